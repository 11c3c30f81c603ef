"""What a self-contained page is made of. page.jinja lays out every one, and escapes all text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from bnc.report.pages.base_map import BaseMap
from bnc.report.pages.line_charts import Chart
from bnc.report.text_table import TextTable
from bnc.report.words import printable

_LONGEST_WORD = 12
_SCRIPTS = ("map_state.js", "map_camera.js", "map_drawing.js", "map_panel.js", "map_controls.js")


class Text(NamedTuple):
    """A paragraph, perhaps after a bold `label`. Its `style` is a class of page.css."""

    text: str
    style: str = ""
    label: str = ""


class Bullets(NamedTuple):
    """A list."""

    items: Sequence[str]


class Table(NamedTuple):
    """Each row may have the key of an outage that it `shows` on the map, and `bars` for its load and its room."""

    content: TextTable
    style: str = ""
    text_columns: Sequence[int] = ()
    shows: Sequence[str] = ()
    bars: Sequence[tuple[float, float]] = ()


class Image(NamedTuple):
    """`address` holds the picture itself."""

    address: str
    description: str
    caption: str = ""
    remark: str = ""


class Group(NamedTuple):
    """Blocks side by side."""

    blocks: "Sequence[Block]"
    style: str = "pair"


class Map(NamedTuple):
    """The scripts draw the `data` over the `background`. `views` has a title for each network in it, by its key."""

    background: BaseMap
    data: dict[str, Any]
    views: dict[str, str]
    legend: str


class Button(NamedTuple):
    """It `shows` the outage of that key on the map."""

    text: str
    shows: str


Block = Text | Bullets | Table | Image | Group | Chart | Button


class Section(NamedTuple):
    """One without blocks is left out. A `closed` one opens on a click."""

    id: str
    title: str
    blocks: Sequence[Block]
    closed: bool = False


class KeyFigure(NamedTuple):
    """One of the few at the top, with a `remark` below it."""

    id: str
    name: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Page:
    """The `answer` stands first, with its `figures` and the blocks that `lead` up to the `map`. On paper,
    those are the first page.
    """

    title: str
    answer: str
    sections: Sequence[Section]
    figures: Sequence[KeyFigure] = ()
    lead: Sequence[Block] = field(default_factory=list)
    map: Map | None = None

    def html(self) -> str:
        """The whole document. It has a script only if it has a map."""
        environment = Environment(
            loader=PackageLoader("bnc.report.pages", "."),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {
            "printable": printable,
            "breaking": _breaking,
            "kind": lambda block: type(block).__name__,
        }
        environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
        own_files = files("bnc.report.pages")
        return environment.get_template("page.jinja").render(
            page=self,
            style=own_files.joinpath("page.css").read_text(encoding="utf-8"),
            script="\n".join(own_files.joinpath(name).read_text(encoding="utf-8") for name in _SCRIPTS),
        )


def _breaking(text: str) -> str:
    """The class for a cell. Only a very long word may break, or a narrow column would break short ones too."""
    return "long" if max(map(len, text.split()), default=0) > _LONGEST_WORD else ""
