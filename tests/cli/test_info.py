import pytest

from tests.io.sample import DEMAND, text
from tests.support import INSTANCES


@pytest.mark.parametrize("flags", [[], ["--nodes", 9, "--loop-cost", "inf", "--failure", "clustered"]])
def test_conversion_keeps_the_optimum(flags, cli, tmp_path):
    source, converted = INSTANCES / "towns25.txt", tmp_path / "towns.json"
    assert cli("info", source, *flags, "--output", converted).status == 0
    values = [cli("solve", *given, "--json").json["objective"] for given in ([source, *flags], [converted])]
    assert values[0] == pytest.approx(values[1])


def test_shows_what_was_read_and_warns_about_units(cli):
    done = cli("info", INSTANCES / "towns10.json", "--hub-costs", 1e9)
    assert all(words in done.out for words in ("10 nodes", "90 pairs", "paper's formula", "Warning: the cheapest hub"))
    assert cli("info", INSTANCES / "towns10.json", "--json").json["commodities"] == 90


def test_reading_flags_are_recorded_for_check(cli, tmp_path):
    table, solution = tmp_path / "table.csv", tmp_path / "solution.json"
    table.write_text(text([["from", "to", "Q", "km"], *DEMAND[1:]], ","), encoding="utf-8")
    assert cli("solve", table, "--column", "Q").status == 2
    assert cli("solve", table, "--column", "flow=Q", "--output", solution).status == 0
    assert cli("check", table, solution).status == 0
