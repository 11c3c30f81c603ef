"""What all pictures share: colours, style and saving."""

import base64
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from bnc.atomic import StrPath, replacing
from bnc.errors import InputError
from bnc.listing import first_few
from bnc.report.words import printable

INK = "#1c2733"
MUTED = "#66727f"
FAINT = "#d5dbe1"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ("#7f8790", "#e69f00", "#56b4e9", "#009e73", "#0059a0", "#cc79a7", "#d55e00")
# Fonts for the scripts that matplotlib's own lacks, as Linux, Windows and macOS have them.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Noto Sans CJK KR", "Source Han Sans", "WenQuanYi Zen Hei"),
    *("WenQuanYi Micro Hei", "Droid Sans Fallback", "IPAGothic", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
    *("PingFang SC", "Hiragino Sans", "Apple SD Gothic Neo", "Arial Unicode MS"),
)
_IMAGE_TYPES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


@contextmanager
def house_style() -> Iterator[None]:
    """matplotlib's settings for every picture of ours."""
    settings = {
        # A name with two dollar signs is not a formula.
        "text.parse_math": False,
        "font.family": list(_font_families()),
        "font.size": 9.5,
        "text.color": INK,
        "axes.edgecolor": FAINT,
        "axes.labelcolor": MUTED,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "grid.color": "#e9edf1",
        "legend.frameon": False,
        "svg.hashsalt": "bnc",
    }
    with matplotlib.rc_context(settings):  # type: ignore[arg-type]
        yield


@cache
def _font_families() -> tuple[str, ...]:
    installed = set(font_manager.get_font_names())
    return ("DejaVu Sans", *(family for family in _FALLBACK_FONTS if family in installed))


@cache
def _drawable_characters() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(family)) for family in _font_families())
    return frozenset(code for font in fonts for code in font.get_charmap())


def is_drawable(text: str) -> bool:
    """Whether the installed fonts have all its characters."""
    return all(ord(character) in _drawable_characters() for character in text)


def font_notice(names: Iterable[str]) -> str | None:
    """What to say where some names would come out as boxes."""
    lacking = [name for name in names if not is_drawable(printable(name))]
    if not lacking:
        return None
    return (
        f"No installed font has the characters of {first_few(lacking, 3)}, so pictures show those nodes by number. "
        "Install one, such as Noto Sans CJK, and delete matplotlib's cache of fonts."
    )


class Picture(Figure):
    """A figure that a notebook shows even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        with house_style():
            self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def require_image_type(path: StrPath) -> None:
    """Refuses an ending that is no kind of image."""
    if Path(path).suffix.lower() not in _IMAGE_TYPES:
        raise InputError(f"{path}: cannot tell the kind of image; end the name in {', '.join(_IMAGE_TYPES)}")


def save_figure(figure: Figure, path: StrPath) -> None:
    """Atomically, in the format that the ending names."""
    with house_style(), replacing(path) as scratch:
        figure.savefig(scratch, dpi=150)


def data_address(figure: Figure) -> str:
    """The figure as SVG, in an address that a page can embed."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
