"""Makes the bundled workbooks: real cities, with made-up parcels, costs and capacities. python docs/make_parcels.py"""

from datetime import datetime
from pathlib import Path

import numpy as np
import xlsxwriter

from bnc.data.geography import great_circle_distances

# Name, latitude, longitude, and a rough size.
CITIES = [
    ("Berlin", 52.52, 13.40, 4.5), ("Hamburg", 53.55, 9.99, 3.0), ("München", 48.14, 11.58, 3.0),
    ("Köln", 50.94, 6.96, 4.0), ("Frankfurt", 50.11, 8.68, 2.7), ("Stuttgart", 48.78, 9.18, 2.4),
    ("Leipzig", 51.34, 12.37, 1.2), ("Hannover", 52.38, 9.73, 1.2), ("Nürnberg", 49.45, 11.08, 1.3),
    ("Amsterdam", 52.37, 4.90, 3.0), ("Bruxelles", 50.85, 4.35, 2.5), ("København", 55.68, 12.57, 2.0),
    ("Zürich", 47.38, 8.54, 1.8), ("Milano", 45.46, 9.19, 4.3), ("Venezia", 45.44, 12.32, 1.3),
    ("Wien", 48.21, 16.37, 2.8), ("Praha", 50.08, 14.44, 2.2), ("Brno", 49.20, 16.61, 0.7),
    ("Budapest", 47.50, 19.04, 3.0), ("Zagreb", 45.81, 15.98, 1.1), ("Warszawa", 52.23, 21.01, 3.1),
    ("Łódź", 51.76, 19.46, 1.0), ("Kraków", 50.06, 19.94, 1.5), ("Wrocław", 51.11, 17.04, 1.2),
    ("Poznań", 52.41, 16.93, 1.0), ("Gdańsk", 54.35, 18.65, 1.2),
]  # fmt: skip
NO_SITE = {"Amsterdam", "København", "Venezia", "Zürich"}
TODAY = [
    ("Frankfurt", "Berlin"),
    ("Berlin", "Łódź"),
    ("Frankfurt", "Frankfurt"),
    ("Berlin", "Berlin"),
    ("Łódź", "Łódź"),
]

names, latitude, longitude, size = zip(*CITIES, strict=True)
distance = great_circle_distances(np.column_stack([longitude, latitude]))
noise = np.random.RandomState(1).uniform(0.8, 1.2, distance.shape)
parcels = np.rint(900 * np.outer(size, size) / (1 + distance / 400) * noise)
sheets = {
    "Cities": [
        ("City", "Latitude", "Longitude", "Hub cost (EUR/day)", "Candidate"),
        *((*city[:3], round(14000 + 2500 * city[3], -2), "no" if city[0] in NO_SITE else "yes") for city in CITIES),
    ],
    "Demand": [
        ("From", "To", "Parcels per day"),
        *((names[i], names[j], parcels[i, j]) for i, j in np.argwhere(distance)),
    ],
    "Links": [("From", "To"), *TODAY],
}


def write(name, sheets):
    """One sheet for each list of rows."""
    with xlsxwriter.Workbook(Path(__file__).parent.parent / "instances" / name) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            sheet.autofit()


write("parcels.xlsx", sheets)

# The same company, now with a limit on what each site can sort, and with each city's home hub today.
header, *cities = sheets["Cities"]
capacities = [round(110_000 + 35_000 * city[3], -3) for city in CITIES]
todays_hubs = sorted({names.index(name) for link in TODAY for name in link})
homes = [names[todays_hubs[nearest]] for nearest in distance[:, todays_hubs].argmin(axis=1)]
sheets["Cities"] = [
    (*header, "Capacity (parcels/day)"),
    *((*row, most) for row, most in zip(cities, capacities, strict=True)),
]
sheets["Spokes"] = [("Node", "Hub"), *zip(names, homes, strict=True)]
write("parcels_capacities.xlsx", sheets)


# A smaller company on the same map, with all that it pays: sorting, hours, and what it costs to open or close a site.
draws = np.random.RandomState(2).uniform(0.85, 1.15, (len(CITIES), 2))
sheets["Cities"] = [
    (*header, "Sort cost (EUR/parcel)", "Sort hours", "One-off opening cost (EUR)", "Closing cost (EUR)"),
    *(
        (
            *row[:3],
            round(row[3] / 4, -2),
            row[4],
            round(0.12 * sorting, 3),
            round(3 * hours, 1),
            60 * row[3],
            20 * row[3],
        )
        for row, (sorting, hours) in zip(cities, draws, strict=True)
    ),
]
sheets["Demand"][1:] = [(*row[:2], round(row[2] / 4)) for row in sheets["Demand"][1:]]
sheets["Settings"] = [
    ("Setting", "Base", "Peak", "Dear fuel", "No Brno", "Notes"),
    ("Today", "Links", None, None, None, "the sheets Links and Spokes"),
    ("Allocation", "single", None, None, None, "one home hub for each city"),
    ("Unit cost", 0.001, None, 0.0013, None, "EUR for a parcel and a km"),
    ("Link cost per distance", 5, None, None, None, "EUR per day for a km of link"),
    ("Direct", 1, None, None, None, "a direct truck costs the same for a parcel and a km"),
    ("Direct load", 1200, None, None, None, "parcels in a direct truck"),
    ("Speed", 65, None, None, None, "km in an hour"),
    ("Promise", 24, None, None, None, "hours"),
    ("Hour cost", 0.01, None, None, None, "EUR for a parcel and an hour"),
    ("Move cost", 25000, None, None, None, "EUR, once, for a city that changes its hub"),
    ("Horizon", 1250, None, None, None, "five years of working days"),
    ("Flow scale", None, 1.6, None, None, "the weeks before Christmas"),
    ("Exclude hubs", None, None, None, "Brno", "if that site cannot be had"),
]
write("parcels_prices.xlsx", sheets)
