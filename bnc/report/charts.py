"""The report's charts."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from bnc.report.figures import INK, MUTED, PALETTE
from bnc.report.tables import view_name
from bnc.study.comparison import MEAN, Comparison

_WIDTH = 10
# Ticks are round numbers, so they use the spare digits only where the axis is narrow.
_SHORT = FuncFormatter(lambda value, _: _short(value, digits=10))


def design_colours(comparison: Comparison) -> dict[str, str]:
    return dict(zip((design.label for design in comparison.designs), cycle(PALETTE), strict=False))


def cost_chart(comparison: Comparison) -> Figure:
    costs = {design.label: design.solution.costs for design in comparison.designs if design.solution.costs}
    figure = Figure(figsize=(_WIDTH, 0.9 + 0.42 * len(costs)), layout="constrained")
    axes, left = figure.add_subplot(), np.zeros(len(costs))
    for part, colour in (("hubs", INK), ("links", "#d55e00"), ("routing", "#b9c6d3")):
        values = np.array([getattr(each, part) for each in costs.values()])
        bars = axes.barh(list(costs), values, 0.62, left, color=colour, label=part)
        left = left + values
    axes.bar_label(bars, [_short(total) for total in left], padding=4)
    axes.invert_yaxis()
    axes.margins(x=0.08)
    axes.xaxis.set_major_formatter(_SHORT)
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    figure.legend(loc="outside upper right", ncols=3)
    return figure


def failure_chart(comparison: Comparison) -> Figure:
    simulated = {design.label: design.simulation for design in comparison.designs if design.simulation}
    scenarios, colours = comparison.trials.scenarios, design_colours(comparison)
    figure = Figure(figsize=(_WIDTH, 0.9 + 0.34 * len(simulated)), layout="constrained")
    panels = figure.subplots(1, len(scenarios), sharex=True, sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, scenarios, strict=True):
        results = [simulation.scenarios[name] for simulation in simulated.values()]
        risks = [100 * (1 - result.routable) for result in results]
        bars = axes.barh(list(simulated), risks, 0.62, color=[colours[label] for label in simulated])
        labels = [_risk(risk, result.exact) for risk, result in zip(risks, results, strict=True)]
        axes.bar_label(bars, labels, padding=3, size=8.5)
        axes.set_title(view_name(name).replace(": ", "\n"), size=9)
        axes.tick_params(length=0, labelcolor=INK, labelbottom=False)
        axes.spines["bottom"].set_visible(False)
    panels[0].invert_yaxis()
    panels[0].set_xlim(0, 1.3 * panels[0].get_xlim()[1])
    return figure


def phi_chart(comparison: Comparison) -> Figure:
    scenarios = list(comparison.trials.scenarios)
    figure = Figure(figsize=(_WIDTH, 6.8), layout="constrained")
    panels = figure.subplot_mosaic([[MEAN] * len(scenarios), scenarios], height_ratios=[1.9, 1])  # type: ignore[list-item]
    for view, axes in panels.items():
        _draw_phi(axes, comparison, view)
    panels[MEAN].set_ylabel("expected total cost Φ(q)")
    panels[MEAN].set_xlabel(
        "q: the surcharge on direct delivery (1 doubles its cost). Shading marks the cheapest design."
    )
    figure.legend(*panels[MEAN].get_legend_handles_labels(), loc="outside upper right", ncols=7)
    return figure


def _draw_phi(axes: Axes, comparison: Comparison, view: str) -> None:
    lines, ranges, colours = comparison.phi(view), comparison.cheapest(view), design_colours(comparison)
    last = float(np.clip(4 * ranges[-1].start, 10, 1e4))
    # A scale that is linear up to 1 and logarithmic beyond: the crossings lie orders of magnitude apart.
    q = np.concatenate([np.linspace(0, 1, 20), np.geomspace(1, last, 200)])
    curves = np.array([line.at_zero + line.slope * q for line in lines.values()])
    for label, curve in zip(lines, curves, strict=True):
        axes.plot(q, curve, color=colours[label], linewidth=2, label=label)
    for span in ranges:
        axes.axvspan(span.start, span.end or max(last, span.start), color=colours[span.design], alpha=0.12, linewidth=0)
    low, high = curves.min(), max(curves[:, 0].max(), curves[:, -1].min())
    room = max(high - low, 1e-4 * high) or 1
    axes.set_xscale("symlog", linthresh=1, linscale=0.6)
    axes.set(xlim=(0, last), ylim=(low - 0.15 * room, high + 0.5 * room))
    axes.xaxis.set_major_formatter(_SHORT)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(_SHORT)
    axes.set_title(
        view_name(view).replace(": ", "\n"), size=10 if view == MEAN else 8.5, color=INK if view == MEAN else MUTED
    )
    axes.grid(axis="y")


def _short(value: float, digits: int = 4) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e4, "k")):
        if abs(value) >= size:
            return f"{value / (1e3 if suffix == 'k' else size):.{digits}g}{suffix}"
    return f"{value:.{digits}g}"


def _risk(percentage: float, exact: bool) -> str:
    if percentage == 0:
        return "0%" if exact else "none seen"
    return "<0.001%" if percentage < 0.001 else f"{percentage:.{3 if percentage >= 10 else 2}g}%"
