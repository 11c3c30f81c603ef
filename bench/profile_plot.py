"""Dolan and Moré's performance profile."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bnc.report.figures.style import PALETTE, house_style, save_figure

_COLOURS = {"python-mip": PALETTE[5], "tree": PALETTE[4], "SCIP": PALETTE[6], "CBC": PALETTE[2]}


def plot_profile(seconds: Mapping[str, Sequence[float]], path: Path) -> None:
    """`seconds` has each method's time on each instance, infinite where it did not finish."""
    times = np.array(list(seconds.values()))
    with np.errstate(invalid="ignore"):
        ratios = times / times.min(axis=0)
    last = 2 * ratios[np.isfinite(ratios)].max(initial=1)
    with house_style():
        figure = Figure(figsize=(9, 4.2), layout="constrained")
        axes = figure.add_subplot(xscale="log", xlim=(1, last), ylim=(-0.02, 1.02))
        for method, ratio in zip(seconds, ratios, strict=True):
            steps = np.concatenate([[1], np.sort(ratio[np.isfinite(ratio)]), [last]])
            colour = next(colour for word, colour in _COLOURS.items() if word in method)
            dashes = "--" if "strengthened" in method else ":" if "paper" in method else "-"
            axes.step(
                steps, (ratio <= steps[:, None]).mean(axis=1), where="post", label=method, color=colour, ls=dashes
            )
        axes.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances solved")
        # The house style turns off the math text that a log axis labels itself with.
        axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")
        axes.grid()
        figure.legend(loc="outside right center")
        save_figure(figure, path)
