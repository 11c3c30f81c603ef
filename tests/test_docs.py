"""The examples in the docs are run."""

import re

import pytest

import bnc
from tests.support import ROOT


def blocks(page):
    """The first fenced block under each heading."""
    sections = re.split(r"^#+ ", (ROOT / page).read_text(encoding="utf-8"), flags=re.MULTILINE)
    found = ((section.partition("\n")[0], re.search(r"```\w*\n(.*?)```", section, re.DOTALL)) for section in sections)
    return {heading.partition(" (")[0]: block[1] for heading, block in found if block}


@pytest.mark.parametrize(
    ("heading", "options"),
    [
        ("Native JSON", {}),
        ("AP layout", {}),
        ("Rows `i j flow distance`", {}),
        ("Two matrices", {"format": "flow-distance"}),
        ("Captioned blocks", {}),
        ("Demand table", {}),
        ("Demand table", {"node_table": "Node table", "hub_costs": "Side files"}),
        ("Labelled matrix", {"distances": "Demand table"}),
    ],
)
def test_format_examples(heading, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = blocks("docs/formats.md")
    if "node_table" in options:
        examples["Demand table"] = examples["Demand table"].replace(",km", ",note")
    for name, content in examples.items():
        (tmp_path / name).write_text(content)
    assert bnc.read_instance(heading, **options).flow[:2, :2].tolist() == [[0, 7], [2, 0]]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/engine.md", "docs/tutorial.md"])
def test_python_examples(page):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples
    for code in examples:
        exec(code, names := {})
        assert (names.get("solution") or names["result"]).status == "optimal"


def test_command_examples(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = blocks("docs/commands.md")
    (tmp_path / "grid.toml").write_text(examples.pop("sweep"))
    assert [cli(*command.split()[1:]).status for command in examples.values()] == [0] * 4
    assert "16 optimal" in cli("sweep", "grid.toml").out


def test_the_tutorial(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    costs = re.search(r'COSTS="(.*)"', page)[1]
    commands = re.findall(r"^bnc (.*)", page.replace("$COSTS", costs), re.MULTILINE)
    assert {cli(*command.split()).status for command in commands} == {0}
    assert {path.suffix for path in tmp_path.iterdir()} == {".json", ".png", ".html", ".xlsx", ".geojson"}


def test_the_expected_models_example(cli):
    assert "lost flow" in cli(*blocks("docs/expected.md")["Which model?"].split()[1:], "--nodes", 12).out


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
        assert [target for target in targets if not (page.parent / target).exists()] == []


def test_ci_calls_the_readmes_test_command():
    (command,) = (
        line for line in (ROOT / "README.md").read_text(encoding="utf-8").splitlines() if "bin/pytest" in line
    )
    assert all(step in (ROOT / ".ci/run").read_text() for step in command.split(" && "))
