"""Pieces of a self-contained page. Every piece of text goes through `tag`, which escapes it."""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

from matplotlib.figure import Figure

from bnc.atomic import StrPath, write_text
from bnc.data.instance import Instance
from bnc.data.options import flag
from bnc.report.figures.style import data_address
from bnc.report.text_tables import TextTable
from bnc.report.words import amount, printable

_NEW_LINE = printable("\n")
_LEFT_OUT = ("format", "encoding", "decimal", "sheet", "column", "node_table", "distances")


def write_page(title: str, body: Iterable[str], path: StrPath) -> None:
    """A whole document around the `body`, with its style sheet inside."""
    style = files("bnc.report.pages").joinpath("report.css").read_text(encoding="utf-8")
    write_text(
        path,
        '<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{tag('title', title)}\n<style>{style}</style></head>\n<body>\n" + "\n".join(body) + "\n</body></html>\n",
    )


def options_table(instance: Instance) -> str:
    """Every option that shapes a cost, given or not, with what came of it."""
    options = {"unit_cost": 1.0, "hub_failure": None, "lost_cost": None, "connectivity": 0, **instance.options}
    values = {
        "hub_costs": instance.hub_cost,
        "link_costs": instance.link_cost,
        "loop_cost": instance.link_cost.diagonal(),
    }
    rows = []
    for name, value in options.items():
        text = _shown(value)
        if name in values and (finite := values[name][values[name] < float("inf")]).size:
            text += f"; in use: {amount(finite.min())} to {amount(finite.max())}"
        if name not in _LEFT_OUT:
            rows.append([flag(name), text])
    return table(TextTable("Cost options", ["option", "value"], rows, numeric=False))


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | dict):
        return "given one by one"
    return "not given" if value is None else f"{value:,.10g}" if isinstance(value, float) else str(value)


def table(content: TextTable) -> str:
    head = "".join(tag("th", title) for title in content.header)
    rows = "".join(
        f"<tr>{tag('th', label)}{''.join(tag('td', cell).replace(_NEW_LINE, '<br>') for cell in cells)}</tr>"
        for label, *cells in content.rows
    )
    return (
        f'<div class="scroll"><table class="{"numeric" if content.numeric else ""}">{tag("caption", content.title)}'
        f"<thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def bullets(items: Iterable[str]) -> str:
    return f"<ul>{''.join(tag('li', item) for item in items)}</ul>"


def image(figure: Figure, description: str) -> str:
    return f'<img alt="{escape(description)}" src="{data_address(figure)}">'


def tag(name: str, text: str, style: str | None = None) -> str:
    """An element around escaped text."""
    opening = f'{name} class="{style}"' if style else name
    return f"<{opening}>{escape(printable(text))}</{name}>"
