"""The report's charts."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from bnc.arrays import Floats
from bnc.report.figures.style import INK, MUTED, PALETTE
from bnc.report.text_tables import view_name
from bnc.report.words import printable
from bnc.study.comparing.comparison import MEAN, Comparison, Design

_WIDTH = 10
# Ticks are round numbers, so they use the spare digits only where the axis is narrow.
_SHORT = FuncFormatter(lambda value, _: _short(value, digits=10))


def design_colours(comparison: Comparison) -> dict[str, str]:
    """A colour for each distinct network, by its label."""
    return dict(zip((design.label for design in comparison.ranking), cycle(PALETTE[1:] + PALETTE[:1]), strict=False))


def cost_chart(comparison: Comparison) -> Figure:
    """What each network spends on hubs, links and routing, beyond the one that is cheapest to operate."""
    cheapest, *designs = comparison.ranking

    def parts(design: Design) -> Floats:
        assert design.network and design.setup_cost is not None and design.simulation
        hubs = comparison.instance.hub_cost[list(design.network.hubs)].sum()
        return np.array([hubs, design.setup_cost - hubs, design.simulation.intact_cost, design.operating_cost])

    extra = np.array([parts(design) - parts(cheapest) for design in designs])
    figure = Figure(figsize=(_WIDTH, 1.1 + 0.85 * len(designs)), layout="constrained")
    axes = figure.add_subplot()
    rows = np.arange(len(designs))
    colours = {"hubs": "#56b4e9", "links": "#d55e00", "routing": "#b9c6d3", "operating cost": INK}
    for column, (part, colour) in enumerate(colours.items()):
        bars = axes.barh(rows + 0.2 * (column - 1.5), extra[:, column], 0.19, color=colour, label=part)
        axes.bar_label(bars, [_short(value) for value in extra[:, column]], padding=4, size=8.5)
    axes.set_yticks(rows, [printable(comparison.title(design)) for design in designs])
    axes.set_xlabel(printable(f"more than {comparison.title(cheapest)}"))
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.xaxis.set_major_formatter(_SHORT)
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    figure.legend(loc="outside upper right", ncols=4)
    return figure


def failure_chart(comparison: Comparison) -> Figure:
    """How often each network is down, and how often split, in each scenario."""
    simulated = {comparison.title(design): design.simulation for design in comparison.ranking if design.simulation}
    scenarios = comparison.views[1:]
    colours = list(design_colours(comparison).values())
    figure = Figure(figsize=(_WIDTH, 1.5 + 0.68 * len(simulated)), layout="constrained")
    panels = figure.subplots(2, len(scenarios), sharex="row", sharey=True, squeeze=False)
    for row, (event, share) in zip(panels, (("down", "routable"), ("split", "connected")), strict=True):
        for axes, name in zip(row, scenarios, strict=True):
            results = [simulation.scenarios[name] for simulation in simulated.values()]
            risks = [100 * (1 - getattr(result, share)) for result in results]
            bars = axes.barh(list(simulated), risks, 0.62, color=colours)
            labels = [_risk(risk, result.exact) for risk, result in zip(risks, results, strict=True)]
            axes.bar_label(bars, labels, padding=3, size=8.5)
            axes.set_title(f"{name.upper()}: {event}\n{view_name(name).partition(': ')[2]}", size=9)
            axes.tick_params(length=0, labelcolor=INK, labelbottom=False)
            axes.spines["bottom"].set_visible(False)
        row[0].set_xlim(0, 1.3 * row[0].get_xlim()[1])
    panels[0][0].invert_yaxis()
    return figure


def phi_chart(comparison: Comparison) -> Figure:
    """Each network's Φ against q: for the mean of the scenarios, and for each one."""
    scenarios = list(comparison.views[1:])
    figure = Figure(figsize=(_WIDTH, 6.8), layout="constrained")
    panels = figure.subplot_mosaic([[MEAN] * len(scenarios), scenarios], height_ratios=[1.9, 1])  # type: ignore[list-item]
    for view, axes in panels.items():
        _draw_phi(axes, comparison, view)
    panels[MEAN].set_ylabel("expected total cost Φ(q)")
    panels[MEAN].set_xlabel(
        "q: the surcharge on direct delivery (1 doubles its cost). Shading marks the cheapest design."
    )
    figure.legend(
        panels[MEAN].lines, list(map(comparison.title, comparison.ranking)), loc="outside upper right", ncols=4
    )
    return figure


def _draw_phi(axes: Axes, comparison: Comparison, view: str) -> None:
    lines = comparison.phi(view)
    ranges = comparison.cheapest(view)
    colours = design_colours(comparison)
    last = float(np.clip(4 * ranges[-1].start, 10, 1e4))
    # A scale that is linear up to 1 and logarithmic beyond: the crossings lie orders of magnitude apart.
    q = np.concatenate([np.linspace(0, 1, 20), np.geomspace(1, last, 200)])
    curves = np.array([lines[design.label].at_zero + lines[design.label].slope * q for design in comparison.ranking])
    for design, curve in zip(comparison.ranking, curves, strict=True):
        axes.plot(q, curve, color=colours[design.label], linewidth=2, label=comparison.title(design))
    for span in ranges:
        axes.axvspan(span.start, span.end or max(last, span.start), color=colours[span.design], alpha=0.12, linewidth=0)
    low = curves.min()
    high = max(curves[:, 0].max(), curves[:, -1].min())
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
