"""Draws coasts and borders behind a network."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from bnc.arrays import Floats
from bnc.report.figures.globe import Mercator, visible_outlines

_SEA = "#e4eef6"
_LAND = "#fbfaf6"
_COAST = "#b5c7d6"
_BORDER = "#cdc7ba"


def draw_map(axes: Axes, projection: Mercator, scale: float, shift: Floats, size: Floats) -> None:
    """A projected point p is drawn at scale p + shift. Without the package, the background stays blank."""
    if (found := visible_outlines(projection, scale, shift, size)) is None:
        return
    frame = Rectangle((0, 0), size[0], size[1], color=_SEA, linewidth=0, zorder=0)
    axes.add_patch(frame)
    shores = found.shores
    colours = [_LAND if is_land else _SEA for is_land, _ in shores]
    for layer in (
        PolyCollection(
            [points for _, points in shores], facecolors=colours, edgecolors=_COAST, linewidths=0.4, zorder=0.1
        ),
        LineCollection(found.borders, colors=_BORDER, linewidths=0.6, zorder=0.2),
    ):
        axes.add_collection(layer)
        layer.set_clip_path(frame)
