"""Dolan and Moré's performance profile."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bnc.report.figures import PALETTE, house_style, save_figure


def plot_profile(seconds: Mapping[str, Sequence[float]], path: Path) -> None:
    """`seconds` has each method's time on each instance, infinite where it did not finish."""
    times = np.array(list(seconds.values()))
    with np.errstate(invalid="ignore"):
        ratios = times / times.min(axis=0)
    last = 2 * ratios[np.isfinite(ratios)].max(initial=1)
    with house_style():
        figure = Figure(figsize=(9, 4.2), layout="constrained")
        axes = figure.add_subplot(xscale="log", xlim=(1, last), ylim=(-0.02, 1.02))
        for number, (method, ratio) in enumerate(zip(seconds, ratios, strict=True)):
            steps = np.concatenate([[1], np.sort(ratio[np.isfinite(ratio)]), [last]])
            colour, dashes = PALETTE[(4 + number) % len(PALETTE)], "--" if "paper" in method else "-"
            axes.step(
                steps, (ratio <= steps[:, None]).mean(axis=1), where="post", label=method, color=colour, ls=dashes
            )
        axes.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances solved")
        axes.grid()
        figure.legend(loc="outside right center")
        save_figure(figure, path)
