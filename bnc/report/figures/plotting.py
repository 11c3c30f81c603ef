"""Pictures from Python. matplotlib is imported only once one is asked for."""

import warnings
from typing import TYPE_CHECKING

from bnc.data.instance import Instance
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.errors import InputError
from bnc.extras import require_extra
from bnc.study.comparing.comparison import Comparison
from bnc.study.networks.routed_network import RoutedNetwork

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(
    instance: Instance | Comparison,
    solution: Solution | Network | None = None,
    model: Model | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Figure":
    """A matplotlib figure of a solution or a network: on a map, if the nodes have latitudes and longitudes.

    A bare network is routed by `model`, or else as unprotected. Given only a `Comparison`, it draws each distinct
    network. With `ax`, one network is drawn into those axes, and their figure is returned. It needs the `plot` extra.
    """
    require_extra("matplotlib", "plot", "bnc.plot")
    from matplotlib.axes import Axes

    from bnc.report.figures.network_plot import comparison_figure, draw_into, titled_figure
    from bnc.report.figures.style import font_notice, house_style

    if ax is not None and (isinstance(instance, Comparison) or not isinstance(ax, Axes)):
        raise InputError(
            "ax takes one matplotlib Axes, for one network; to draw a design, give its instance and solution"
        )
    with house_style():
        if isinstance(instance, Comparison):
            figure = comparison_figure(instance)
            names = instance.instance.names
        elif solution is None:
            raise InputError("give an Instance, then a Solution or a Network")
        else:
            routed = RoutedNetwork.of(instance, solution, model)
            if ax is None:
                figure = titled_figure(routed)
            else:
                draw_into(ax, routed)
                figure = ax.figure.figure
            names = routed.instance.names
    if notice := font_notice(names or ()):
        warnings.warn(notice, stacklevel=2)
    return figure
