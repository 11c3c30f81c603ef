"""Distances between coordinates."""

import numpy as np

from bnc.arrays import Floats

_EARTH_RADIUS_KM = 6371.0088


def euclidean_distances(coordinates: Floats) -> Floats:
    x, y = coordinates.T
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))


def great_circle_distances(coordinates: Floats) -> Floats:
    """Kilometres, from longitudes and latitudes."""
    longitude, latitude = np.radians(coordinates).T
    across = np.outer(np.cos(latitude), np.cos(latitude)) * np.sin((longitude[:, None] - longitude) / 2) ** 2
    haversine = np.sin((latitude[:, None] - latitude) / 2) ** 2 + across
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def on_the_globe(coordinates: Floats) -> bool:
    """Whether they could be longitudes and latitudes."""
    longitude, latitude = coordinates.T
    return bool(((longitude >= -180) & (longitude <= 360) & (np.abs(latitude) <= 90)).all())


def evidently_geographic(coordinates: Floats | None, distance: Floats) -> bool:
    """Whether the first distances are the great-circle kilometres between the coordinates."""
    if coordinates is None or not on_the_globe(coordinates) or not distance[:20, :20].any():
        return False
    return bool(np.allclose(great_circle_distances(coordinates[:20]), distance[:20, :20], rtol=0.005, atol=0.5))


def longitudes_near(longitudes: Floats, centre: Floats | float) -> Floats:
    """The same meridians, counted so that they lie within 180 degrees of the `centre`."""
    return np.asarray(longitudes - 360 * np.round((longitudes - centre) / 360))
