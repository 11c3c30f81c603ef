"""The examples in the docs are run."""

import argparse
import re
import runpy
import shlex
from importlib import import_module

import pytest

import bnc
from bnc.cli.main import COMMANDS
from tests.support import ROOT

PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """The first fenced block under each heading."""
    sections = re.split(r"^#+ ", text_of(page), flags=re.MULTILINE)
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
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL)
    assert examples
    for code in examples:
        assert "\nassert " in code, "each example states its own result"
        exec(code, {})


def assert_shows(output, shown):
    """The output holds what the page shows, in that order. Three dots stand for anything."""
    # How near the proof comes within the gap depends on the processor's rounding.
    shown = re.sub(r"At most \S+ from the best possible: no plan costs less than \S+", "At most ...", shown)
    pieces = [" ".join(piece.split()) for piece in shown.split("...")]
    assert re.fullmatch(".*".join(map(re.escape, pieces)), " ".join(output.split())), output


@pytest.mark.parametrize("page", ["docs/tutorial.md", "docs/recipes.md", "docs/commands.md", "docs/expected.md"])
def test_a_page_followed_word_for_word(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outputs = []
    for name, language, content in re.findall(r"(?:as `(\S+)`:\n\n)?```(\w+)\n(.*?)```", text_of(page), re.DOTALL):
        if name:
            (tmp_path / name).write_text(content, encoding="utf-8")
        elif language == "text":
            assert_shows(outputs[-1], content)
        elif language == "sh":
            for command in re.findall(r"^bnc (.*)", content.replace("\\\n", ""), re.MULTILINE):
                assert not re.search(r"[$*?\[]", command), "shells differ on variables and patterns"
                finished = cli(*shlex.split(command))
                assert finished.status == 0, (command, finished.err)
                outputs.append(finished.out)
    assert outputs


def test_the_readmes_plan_is_the_one_that_the_tutorial_runs():
    command, output = re.search(r"(```sh\nbnc .*?```\n\n```text\n)(.*?)```", text_of("README.md"), re.DOTALL).groups()
    assert command + output in text_of("docs/tutorial.md")


def flags_of(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"bnc.cli.{command}").add_arguments(parser)
    return set(re.findall(r"(?<=\[)--[\w-]+", parser.format_usage()))


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(command):
    """In the command's own section, or in one about all commands."""
    sections = dict(section.split("\n", 1) for section in text_of("docs/commands.md").split("\n## "))
    about_all = [text for heading, text in sections.items() if heading not in COMMANDS]
    documented = set(re.findall(r"--[\w-]+", " ".join([sections[command], *about_all])))
    assert flags_of(command)
    assert flags_of(command) - documented == set()


def test_every_flag_in_the_manual_exists():
    flags = {"--help", "--version"}.union(*map(flags_of, COMMANDS))
    for page in ["README.md", "docs/commands.md", "docs/concepts.md", "docs/formats.md", "docs/models.md"]:
        assert set(re.findall(r"--[a-z][\w-]+", text_of(page))) - flags == set(), page


def test_the_api_reference_is_fresh():
    fresh = runpy.run_path(ROOT / "docs/make_api.py")["api_page"]()
    assert text_of("docs/api.md") == fresh, "run python docs/make_api.py"


def test_the_script_draws_every_picture_of_the_concepts(tmp_path):
    runpy.run_path(ROOT / "docs/make_concepts.py")["draw_all"](tmp_path)
    shown = re.findall(r"\(pictures/(\S+)\)", text_of("docs/concepts.md"))
    assert {path.name for path in tmp_path.iterdir()} == set(shown)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', text_of(page)):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors_of(target), (page.name, path, anchor)


def test_the_citation_names_this_release():
    assert f"\nversion: {bnc.__version__}\n" in text_of("CITATION.cff")


def test_ci_calls_the_readmes_test_command():
    (command,) = (line for line in text_of("README.md").splitlines() if "bin/pytest" in line)
    assert all(step in text_of(".ci/run") for step in command.split(" && "))
