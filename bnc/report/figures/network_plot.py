"""A picture of a network: link width by flow, loops as rings."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from bnc.arrays import Floats
from bnc.data.instance import Instance
from bnc.errors import InputError
from bnc.report.figures.basemap import draw_map
from bnc.report.figures.charts import design_colours
from bnc.report.figures.globe import Mercator
from bnc.report.figures.placement import Canvas, link_course, node_positions
from bnc.report.figures.style import INK, MUTED, PALETTE, Picture, is_drawable
from bnc.report.words import amount, printable
from bnc.study.comparing.comparison import Comparison
from bnc.study.networks.routed_network import RoutedNetwork

_WIDTH = 720
_HEADING = 56
# The busiest nodes are always named, even where their names overlap others.
_ALWAYS_NAMED = 3
# A link that would pass this close to a third hub, in points, bends around it.
_CLEARANCE = 11
_HUB_RADIUS = 5.5
_LOOP_RADIUS = 9.0
_MOST_NODE_LABELS = 100
_LABELS_IN_A_CROWD = 20
_LONGEST_NAME = 24
_LEAST_SHARE = 0.03
LEGEND = (
    "Squares are existing hubs, and discs new ones. Link width shows flow, dashes a link kept for failures, "
    "a ring a loop. "
    "Thin lines lead to the hubs that serve a node, darker for a larger share."
)


def titled_figure(routed: RoutedNetwork) -> Figure:
    """The map of --plot, under its title and legend."""
    figure = Picture(figsize=(_WIDTH / 72, 1))
    axes = figure.add_axes((0, 0, 1, 1))
    top = _draw(axes, routed, PALETTE[4], _WIDTH, _HEADING, all_names=True)
    figure.set_figheight(top / 72)
    axes.text(14, top - 20, _title(routed), size=13, weight="bold")
    legend = LEGEND.replace(", a ring a loop", "") if routed.hides_loops else LEGEND
    axes.text(14, top - 28, legend.replace(". Thin", ".\nThin"), size=8.5, color=MUTED, va="top")
    return figure


def draw_into(axes: Axes, routed: RoutedNetwork) -> None:
    """The same map in someone else's axes, at their width."""
    width = axes.get_window_extent().width * 72 / axes.figure.dpi
    top = _draw(axes, routed, PALETTE[4], max(round(width), 120), 0, all_names=width > 300)
    axes.set(aspect="equal", ylim=(0, top))
    axes.set_title(_title(routed), size=10, parse_math=False)


def _title(routed: RoutedNetwork) -> str:
    model = "" if routed.hides_loops else f", {routed.model.label}"
    return printable(f"{routed.instance.name}{model}: total cost {amount(routed.costs.total)}")


def comparison_figure(comparison: Comparison) -> Figure:
    """A panel for each distinct network, the cheapest to operate first."""
    designs = comparison.ranking
    colours = design_colours(comparison)
    width = 360
    if not designs:
        raise InputError("no design has a network to draw")
    columns = 2 if len(designs) == 4 else min(len(designs), 3)
    rows = -(-len(designs) // columns)
    figure = Picture()
    for number, design in enumerate(designs):
        row, column = divmod(number, columns)
        axes = figure.add_axes((column / columns, 1 - (row + 1) / rows, 0.985 / columns, 0.985 / rows))
        top = _draw(axes, comparison.plan_of(design), colours[design.label], width, _HEADING, all_names=False)
        axes.text(4, top - 22, printable(comparison.title(design)), size=11, weight="bold")
        axes.text(4, top - 37, f"operating cost {amount(design.operating_cost)}", size=9, color=MUTED)
        figure.set_size_inches(columns * width / 72, rows * top / 72)
    return figure


def network_figure(routed: RoutedNetwork, colour: str, width: int, heading: int = 0, all_names: bool = False) -> Figure:
    """The bare map, `width` points wide, with room for a `heading` above it."""
    figure = Picture(figsize=(width / 72, 1))
    figure.set_figheight(_draw(figure.add_axes((0, 0, 1, 1)), routed, colour, width, heading, all_names) / 72)
    return figure


def _draw(axes: Axes, routed: RoutedNetwork, colour: str, width: int, heading: int, all_names: bool) -> float:
    """One unit of the axes is one typographic point, so that text and geometry can be laid out together.

    Returns the height.
    """
    instance = routed.instance
    hubs = routed.network.hubs
    globe = routed.instance.coordinates if routed.instance.geographic else None
    projection = None if globe is None else Mercator.around(globe, instance.flow)
    raw = projection.nodes(globe) if projection and globe is not None else node_positions(instance)
    margin = 14 + width / 22
    extent = np.ptp(raw, axis=0)
    scale = (width - 2 * margin) / (max(extent[0], extent[1] / 0.85) or 1)
    size = np.array([width, scale * extent[1] + 2 * margin])
    shift = (size - scale * extent) / 2 - scale * raw.min(axis=0)
    position = scale * raw + shift
    canvas = Canvas(size)

    axes.set(xlim=(0, width), ylim=(0, size[1] + heading))
    axes.set_axis_off()
    if projection:
        draw_map(axes, projection, scale, shift, size)
    _draw_allocation(axes, routed, position)
    x, y = position.T
    axes.scatter(x, y, s=9, color=MUTED, linewidths=0, zorder=2)
    for hub in hubs:
        shape = "s" if hub in instance.existing_hubs else "o"
        axes.scatter(x[hub], y[hub], s=(2 * _HUB_RADIUS) ** 2, marker=shape, color=INK, edgecolors="white", zorder=5)
        canvas.add_box(position[hub], _HUB_RADIUS)
    _draw_links(axes, canvas, position, routed.shown_link_flows, colour)
    _draw_names(axes, canvas, position, instance, hubs, all_names)
    return float(size[1] + heading)


def _draw_allocation(axes: Axes, routed: RoutedNetwork, position: Floats) -> None:
    traffic = routed.instance.flow.sum(axis=0) + routed.instance.flow.sum(axis=1)
    shares = {pair: flow / traffic[pair[0]] for pair, flow in routed.flows.loads.spokes.items()}
    shown = {pair: share for pair, share in shares.items() if share >= _LEAST_SHARE and pair[0] != pair[1]}
    colours = [to_rgba(MUTED, min(0.12 + 0.65 * share, 1)) for share in shown.values()]
    widths = [0.4 + 0.6 * share for share in shown.values()]
    axes.add_collection(
        LineCollection(
            [position[list(pair)] for pair in shown], colors=colours, linewidths=widths, zorder=1, gid="allocation"
        )
    )


def _draw_links(axes: Axes, canvas: Canvas, position: Floats, flows: dict[tuple[int, int], float], colour: str) -> None:
    busiest = max(flows.values(), default=0) or 1
    hubs = {end for link in flows for end in link}
    for (k, l), flow in sorted(flows.items(), key=lambda item: item[0][0] == item[0][1]):
        width = 0.9 + 5 * flow / busiest
        dashes = "-" if flow else "--"
        if k != l:
            course = link_course(position[k], position[l], position[sorted(hubs - {k, l})], _CLEARANCE)
            axes.plot(*course.T, color=colour, linewidth=width, linestyle=dashes, alpha=0.8, zorder=3)
            for start, end in pairwise(course):
                canvas.add_line(start, end)
        elif (spot := canvas.place(position[k], np.full(2, _LOOP_RADIUS), (_HUB_RADIUS + 3,))) is not None:
            x, y = position[k] + (spot - position[k]) * (_LOOP_RADIUS + 3) / np.hypot(*(spot - position[k]))
            canvas.add_box(np.array([x, y]), _LOOP_RADIUS + width / 2)
            axes.add_patch(
                Circle((x, y), _LOOP_RADIUS, fill=False, color=colour, lw=width, ls=dashes, alpha=0.8, zorder=4)
            )


def _draw_names(
    axes: Axes, canvas: Canvas, position: Floats, instance: Instance, hubs: tuple[int, ...], all_nodes: bool
) -> None:
    by_traffic = np.argsort(-(instance.flow.sum(axis=0) + instance.flow.sum(axis=1))).tolist()
    if not all_nodes:
        by_traffic = by_traffic[:1]
    elif instance.n > _MOST_NODE_LABELS:
        by_traffic = by_traffic[:_LABELS_IN_A_CROWD]
    others = [node for node in by_traffic if node not in hubs]
    for node in others:
        canvas.add_box(position[node], 1.5)
    for node in [*hubs, *others]:
        is_hub = node in hubs
        name = printable(instance.name_of(node))
        if not is_drawable(name):
            name = str(node + 1)
        label = axes.text(
            0,
            0,
            name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…",
            size=10 if is_hub else 7,
            weight="bold" if is_hub else "normal",
            color=INK if is_hub else MUTED,
            ha="center",
            va="center",
            zorder=6,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
        )
        half = np.array(label.get_window_extent().size) * 72 / axes.figure.dpi / 2
        gaps = (_HUB_RADIUS + 3, _HUB_RADIUS + 11) if is_hub else (3,)
        is_needed = is_hub or node in by_traffic[:_ALWAYS_NAMED]
        centre = canvas.place(position[node], half, (*gaps, 14) if is_needed else gaps, optional=not is_needed)
        if centre is None:
            label.remove()
        else:
            label.set_position((centre[0], centre[1]))
