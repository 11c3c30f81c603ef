"""Each dependency at work once. CI also runs this file alone, against a wheel and the lowest declared versions."""

import json
import zipfile
from pathlib import Path

import pytest

import bnc
from bnc.cli.main import main


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("flags", ["--engine scip", "--engine cbc", "--lp mip"])
def test_every_engine_agrees_with_the_tree(flags, capsys):
    objectives = []
    for method in ("", flags):
        assert main(f"solve towns10.json --lambda 3 --json --quiet {method}".split()) == 0
        objectives.append(json.loads(capsys.readouterr().out)["objective"])
    assert objectives[0] == pytest.approx(objectives[1], rel=2e-6)


def test_pictures_and_tables():
    assert (
        main(["solve", "parcels.xlsx", "--unit-cost", "0.001", "--plot", "net.png", "--tables", "net.xlsx", "--quiet"])
        == 0
    )
    assert main(["compare", "towns10.json", "--lambdas", "2", "--report", "report.html", "--quiet"]) == 0
    assert Path("net.png").stat().st_size and "<img" in Path("report.html").read_text(encoding="utf-8")


def test_a_spill_error_in_an_unused_cell_does_not_refuse_the_workbook():
    def row(number, *cells):
        typed = (
            f'"><v>{c}</v>' if isinstance(c, int) else f'" t="{"e" if "#" in c else "str"}"><v>{c}</v>' for c in cells
        )
        return (
            f'<row r="{number}">'
            + "".join(f'<c r="{"ABCDE"[i]}{number}{c}</c>' for i, c in enumerate(typed))
            + "</row>"
        )

    schemas = "http://schemas.openxmlformats.org"
    main_space, relations = f'xmlns="{schemas}/spreadsheetml/2006/main"', f"{schemas}/officeDocument/2006/relationships"

    def relation(kind, target):
        entry = f'<Relationship Id="rId1" Type="{relations}/{kind}" Target="{target}"/>'
        return f'<Relationships xmlns="{schemas}/package/2006/relationships">{entry}</Relationships>'

    rows = row(1, "from", "to", "flow", "km", "note") + row(2, "Ash", "Elm", 7, 5, "#SPILL!")
    with zipfile.ZipFile("book.xlsx", "w") as book:
        book.writestr("_rels/.rels", relation("officeDocument", "xl/workbook.xml"))
        book.writestr("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml"))
        sheets = '<sheets><sheet name="demand" sheetId="1" r:id="rId1"/></sheets>'
        book.writestr("xl/workbook.xml", f'<workbook {main_space} xmlns:r="{relations}">{sheets}</workbook>')
        book.writestr("xl/worksheets/sheet1.xml", f"<worksheet {main_space}><sheetData>{rows}</sheetData></worksheet>")
    assert bnc.read_instance("book.xlsx").flow.tolist() == [[0, 7], [0, 0]]


def test_a_sweep_on_a_cluster(capsys):
    from distributed import LocalCluster

    Path("grid.toml").write_text('instance = "towns10.json"\nlambda = [2, 3]\n')
    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert main(["sweep", "grid.toml", "--scheduler", cluster.scheduler_address]) == 0
    assert "2 optimal" in capsys.readouterr().out


def test_a_download_without_an_address_is_explained(monkeypatch, capsys):
    monkeypatch.setenv("BNC_CACHE", "cache")
    monkeypatch.setenv("BNC_MIRROR", "http://")
    assert main(["fetch", "ap10"]) == 2 and "not a web address" in capsys.readouterr().err
