"""Every kind of text file, as editors and spreadsheets save it."""

import codecs

import numpy as np
import pytest

from bnc import InputError, read_instance
from tests.io.sample import AP, BLOCKS, DEMAND, FAILURE, FLOW, HUB_COST, NAMES, NODES, ROWS, labelled, text


def european(value, thousands=""):
    return f"{value:,}".replace(",", "_").replace(".", ",").replace("_", thousands)


FORMS = {
    "bom": lambda rows: codecs.BOM_UTF8 + text(rows, ",").encode(),
    "utf-16": lambda rows: text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows, "\t").encode("utf-16-be"),
    "cp1252": lambda rows: text(rows, ",").encode("cp1252"),
    "old mac": lambda rows: text(rows).replace("\n", "\r"),
    "doubled dos": lambda rows: text(rows).replace("\n", " \r\r\n") + "\x1a",
    "semicolons": lambda rows: text(rows, ";", european),
    "declared": lambda rows: "sep=;\n" + text(rows, ";"),
    "decimal commas": lambda rows: text(rows, " ", european),
    "thousands points": lambda rows: text(rows, ";", lambda value: european(value, ".")),
    "thousands spaces": lambda rows: text(rows, ";", lambda value: european(value, " ")),
    "no-break spaces": lambda rows: text(rows, "\t", lambda value: european(value, "\u00a0")),
    "thousands commas": lambda rows: text(rows, ",", "{:,}".format),
    "title": lambda rows: "Network study 2026,,\n,,\n\n" + text(rows, ",").replace("\n", ",\n\n"),
    "case and spaces": lambda rows: text(rows, " , ").upper(),
}
KINDS = {
    "ap": (AP, None),
    "rows": (ROWS, None),
    "blocks": (BLOCKS, None),
    "numbered ends": ([["node1", "node2", "trips", "km"], *ROWS], None),
    "demand": (DEMAND, None),
    "nodes": (NODES, "node_table"),
    "distances": (labelled(FLOW), "distances"),
    "vector": (HUB_COST[:, None].tolist(), "hub_costs"),
    "named vector": ([["node", "cost"], *zip(NAMES[::-1], HUB_COST[::-1], strict=True)], "hub_costs"),
    "matrix": (FAILURE.tolist(), "failure"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_reads_like_the_clean_file(kind, form, write):
    rows, option = KINDS[kind]
    demand = write(text([row[:3] for row in DEMAND] if kind == "nodes" else DEMAND, ","), "demand.csv")
    clean, saved = (
        read_instance(demand, **{option: path}) if option else read_instance(path)
        for path in (write(text(rows, ","), "clean.csv"), write(FORMS[form](rows)))
    )
    for part in ("flow", "distance", "hub_cost", "failure"):
        assert np.array_equal(getattr(clean, part), getattr(saved, part))


def test_a_code_page_is_announced_and_can_be_named(write):
    path = write(text(DEMAND, ",").replace("Köln", "Ağrı").encode("cp1254"))  # noqa: RUF001
    assert any("--encoding" in notice for notice in read_instance(path).notices)
    assert "Ağrı" in read_instance(path, encoding="cp1254").names  # noqa: RUF001


@pytest.mark.parametrize(("number", "as_point", "as_comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
def test_an_ambiguous_mark_needs_the_flag(number, as_point, as_comma, write):
    path = write(f"from;to;flow;km\nA;B;{number};5\n")
    with pytest.raises(InputError, match=r"line 2, field 3.*--decimal"):
        read_instance(path)
    assert read_instance(path, decimal="point").flow[0, 1] == as_point
    assert read_instance(path, decimal="comma").flow[0, 1] == as_comma


def test_mixed_decimal_marks_are_refused(write):
    with pytest.raises(InputError, match="line 3"):
        read_instance(write("from;to;flow;km\nA;B;1,5;5\nB;A;2.5;5\n"))
