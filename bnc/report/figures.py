"""What all pictures share: colours, style and saving."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from bnc.atomic import StrPath, replacing
from bnc.errors import InputError

INK, MUTED, FAINT = "#1c2733", "#66727f", "#d5dbe1"
# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ("#7f8790", "#e69f00", "#56b4e9", "#009e73", "#0059a0", "#cc79a7", "#d55e00")
_IMAGE_TYPES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


@contextmanager
def house_style() -> Iterator[None]:
    settings = {
        # A name with two dollar signs is not a formula.
        "text.parse_math": False,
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
    with matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Picture(Figure):
    """A figure that a notebook shows even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        with house_style():
            self.savefig(buffer := io.BytesIO(), format="png", dpi=100)
        return buffer.getvalue()


def require_image_type(path: StrPath) -> None:
    if Path(path).suffix.lower() not in _IMAGE_TYPES:
        raise InputError(f"{path}: cannot tell the kind of image; end the name in {', '.join(_IMAGE_TYPES)}")


def save_figure(figure: Figure, path: StrPath) -> None:
    with house_style(), replacing(path) as scratch:
        figure.savefig(scratch, dpi=150)


def data_address(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
