"""A picture of a network: link width by flow, loops as rings."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from bnc.arrays import Floats
from bnc.atomic import StrPath
from bnc.data.instance import Instance
from bnc.data.solution import Solution
from bnc.models.routes import Routes
from bnc.report.figures import FAINT, INK, MUTED, PALETTE, house_style, save_figure
from bnc.report.placement import Canvas, node_positions
from bnc.report.words import amount, printable

_HEADING = 44
_HUB_RADIUS, _LOOP_RADIUS = 5.5, 9.0
_MOST_NODE_LABELS = 100
_LONGEST_NAME = 24
LEGEND = "Link width shows flow, dashes a link kept for failures, a ring a loop. Grey lines lead to the nearest hub."


def plot_solution(instance: Instance, solution: Solution, routes: Routes, path: StrPath) -> None:
    with house_style():
        figure = network_figure(instance, solution.hubs, routes, PALETTE[4], width=640, heading=_HEADING)
        top = figure.get_figheight() * 72
        title = printable(f"{instance.name}, {solution.model.label}: cost {amount(solution.objective)}")
        figure.axes[0].text(14, top - 20, title, size=13, weight="bold")
        figure.axes[0].text(14, top - 36, LEGEND, size=8.5, color=MUTED)
        save_figure(figure, path)


def network_figure(
    instance: Instance, hubs: tuple[int, ...], routes: Routes, colour: str, width: int, heading: int = 0
) -> Figure:
    """One unit of the axes is one typographic point, so that text and geometry can be laid out together."""
    position = node_positions(instance)
    position = position - position.min(axis=0)
    margin = 14 + width / 22
    inner = width - 2 * margin
    position *= inner / (max(position[:, 0].max(), position[:, 1].max() / 0.85) or 1)
    size = np.array([width, position[:, 1].max() + 2 * margin])
    position += (size - position.max(axis=0)) / 2

    figure = Figure(figsize=(width / 72, (size[1] + heading) / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, size[1] + heading))
    axes.set_axis_off()
    canvas = Canvas(size)
    nearest = np.array(hubs)[instance.distance[:, hubs].argmin(axis=1)]
    axes.add_collection(LineCollection(list(np.stack([position, position[nearest]], 1)), colors=FAINT, linewidths=0.7))
    x, y = position.T
    axes.scatter(x, y, s=9, color=MUTED, linewidths=0, zorder=2)
    axes.scatter(x[list(hubs)], y[list(hubs)], s=(2 * _HUB_RADIUS) ** 2, color=INK, edgecolors="white", zorder=5)
    for hub in hubs:
        canvas.add_box(position[hub], _HUB_RADIUS)
    _draw_links(axes, canvas, position, routes.link_flows, colour)
    _draw_names(axes, canvas, position, instance, hubs, all_nodes=bool(heading))
    return figure


def _draw_links(axes: Axes, canvas: Canvas, position: Floats, flows: dict[tuple[int, int], float], colour: str) -> None:
    busiest = max(flows.values()) or 1
    for (k, l), flow in sorted(flows.items(), key=lambda item: item[0][0] == item[0][1]):
        width, dashes = 0.9 + 5 * flow / busiest, "-" if flow else "--"
        if k != l:
            axes.plot(*position[[k, l]].T, color=colour, linewidth=width, linestyle=dashes, alpha=0.8, zorder=3)
            canvas.add_line(position[k], position[l])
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
    others = [node for node in by_traffic if node not in hubs] if all_nodes and instance.n <= _MOST_NODE_LABELS else []
    for node in others:
        canvas.add_box(position[node], 1.5)
    for node in [*hubs, *others]:
        is_hub = node in hubs
        name = printable(instance.names[node]) if instance.names else str(node + 1)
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
        if (centre := canvas.place(position[node], half, gaps, optional=not is_hub)) is None:
            label.remove()
        else:
            label.set_position((centre[0], centre[1]))
