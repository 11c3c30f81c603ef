"""Draws the pictures of concepts.md into docs/pictures: python docs/make_concepts.py"""

from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch

# Hubs have capital letters, and other places small ones. A link or a route is spelt by its stops: "AB", "oACd".
POSITIONS = {
    "A": (2.0, 1.0),
    "B": (4.5, 3.0),
    "C": (7.0, 1.0),
    "o": (0.3, 1.0),
    "p": (0.9, 2.4),
    "q": (2.9, 3.6),
    "r": (6.1, 3.6),
    "d": (8.7, 1.0),
}
HOME_SPOKES = ("oA", "pA", "qB", "rB", "dC")
LOOP_CENTRES = {"A": (2.0, 0.45), "B": (4.5, 3.55), "C": (7.0, 0.45)}
INK = "#243447"
GREY = "#9aa5b1"
ROUTE = "#d95f02"
DETOUR = "#1b7f79"


def draw_network(ax: Axes, title: str, links: Iterable[str], spokes: Iterable[str] = HOME_SPOKES) -> None:
    """All the places, with these links and spokes. A link such as "AA" is a loop."""
    ax.set(xlim=(-0.2, 9.2), ylim=(-0.7, 4.3), aspect="equal")
    ax.set_title(title, color=INK, fontsize=11)
    ax.axis("off")
    for spoke in spokes:
        draw_line(ax, spoke, GREY, 1.2)
    for link in links:
        draw_line(ax, link, INK, 2.5)
    for name, (x, y) in POSITIONS.items():
        if name.isupper():
            ax.plot(x, y, "s", markersize=19, color=INK, zorder=4)
            ax.text(x, y, name, color="white", ha="center", va="center", zorder=5)
        else:
            ax.plot(x, y, "o", markersize=15, color="white", markeredgecolor=GREY, zorder=4)
            ax.text(x, y, name, color=INK, ha="center", va="center", zorder=5, fontsize=9)


def draw_line(ax: Axes, ends: str, colour: str, width: float) -> None:
    """A spoke, a link or a loop."""
    first, second = ends
    if first == second:
        ax.add_patch(Circle(LOOP_CENTRES[first], 0.42, fill=False, color=colour, linewidth=width))
    else:
        ax.plot(*zip(POSITIONS[first], POSITIONS[second], strict=True), color=colour, linewidth=width, zorder=1)


def draw_route(ax: Axes, stops: str, colour: str = ROUTE) -> None:
    """An arrow for each leg."""
    for first, second in pairwise(stops):
        if first == second:
            draw_line(ax, first + second, colour, 3)
            continue
        style = {"arrowstyle": "-|>", "mutation_scale": 16, "shrinkA": 8, "shrinkB": 9, "linewidth": 3}
        ax.add_patch(FancyArrowPatch(POSITIONS[first], POSITIONS[second], color=colour, zorder=3, **style))


def write(ax: Axes, x: float, y: float, text: str, colour: str = INK) -> None:
    """A centred label."""
    ax.text(x, y, text, color=colour, ha="center", va="center", fontsize=10)


def cross_out(ax: Axes, x: float, y: float) -> None:
    """Marks what has failed."""
    ax.plot(x, y, "x", markersize=17, markeredgewidth=3.5, color="#c1121f", zorder=6)


def hub(ax: Axes) -> None:
    draw_network(ax, "Three hubs among eight places", ["AB", "BC"])
    write(ax, 7.0, 0.25, "hub")
    write(ax, 0.3, 0.3, "place")


def one_spoke(ax: Axes) -> None:
    draw_network(ax, "Single allocation: one spoke each", ["AB", "BC"])
    write(ax, 0.75, 1.72, "spoke", GREY)


def several_spokes(ax: Axes) -> None:
    draw_network(ax, "Multiple allocation: any hub", ["AB", "BC"], (*HOME_SPOKES, "pB", "qA", "rC"))


def link(ax: Axes) -> None:
    draw_network(ax, "From o to d over one link", ["AB", "BC", "AC"])
    draw_route(ax, "oACd")
    write(ax, 4.5, 0.6, "link A – C", ROUTE)


def loop(ax: Axes) -> None:
    draw_network(ax, "From o to p through one hub", ["AB", "BC", "AA"])
    draw_route(ax, "oAAp")
    write(ax, 3.4, 0.3, "loop at A", ROUTE)


def chain(ax: Axes) -> None:
    draw_network(ax, "From o to d over a chain of two links", ["AB", "BC"])
    draw_route(ax, "oABCd")


def alpha(ax: Axes) -> None:
    draw_network(ax, "With α = 0.5, this route costs 100 + 150 + 100", ["AB", "BC", "AC"])
    draw_route(ax, "oACd")
    write(ax, 1.1, 0.5, "100 km")
    write(ax, 4.5, 0.5, "300 km × 0.5")
    write(ax, 7.9, 0.5, "100 km")


def draw_cut(ax: Axes, remark: str) -> None:
    """The cut around hub A."""
    ax.plot([3.3, 3.3], [-0.1, 2.9], "--", color=ROUTE, linewidth=2)
    write(ax, 4.5, -0.45, remark, ROUTE)


def ring(ax: Axes) -> None:
    draw_network(ax, "λ = 2: a ring", ["AB", "BC", "AC"])
    draw_cut(ax, "two links cross the cut")


def tree_with_loops(ax: Axes) -> None:
    draw_network(ax, "λ = 2 too: a tree with loops", ["AB", "BC", "AA", "BB", "CC"])
    draw_cut(ax, "one link crosses, and A has its loop")


def unprotected(ax: Axes) -> None:
    draw_network(ax, "unprotected", ["AB", "AC"])
    draw_route(ax, "oACd")
    write(ax, 4.5, -0.3, "one link, and nothing fails")


def backup(ax: Axes) -> None:
    draw_network(ax, "backup", ["AB", "AC"])
    draw_route(ax, "oACd")
    draw_route(ax, "ABd", DETOUR)
    cross_out(ax, 4.5, 1.0)
    write(ax, 4.5, -0.3, "if A – C fails, one other link takes over")


def protected_by_lambda(ax: Axes) -> None:
    draw_network(ax, "lambda", ["AB", "BC", "AC"])
    draw_route(ax, "oACd")
    write(ax, 4.5, 0.55, "cost × (1 + β p)", ROUTE)
    write(ax, 4.5, -0.3, "two links at each cut; the detour is estimated")


def expected(ax: Axes) -> None:
    draw_network(ax, "expected", ["AB", "BC", "AC"])
    draw_route(ax, "oACd")
    draw_route(ax, "ABC", DETOUR)
    cross_out(ax, 4.5, 1.0)
    write(ax, 4.5, -0.3, "whatever fails, the cheapest chain that is left")


PICTURES: dict[str, list[Callable[[Axes], None]]] = {
    "hub": [hub],
    "spoke": [one_spoke, several_spokes],
    "link": [link],
    "loop": [loop],
    "chain": [chain],
    "alpha": [alpha],
    "lambda": [ring, tree_with_loops],
    "model-unprotected": [unprotected],
    "model-backup": [backup],
    "model-lambda": [protected_by_lambda],
    "model-expected": [expected],
}


def draw_all(folder: Path) -> None:
    """One file for each picture, with its panels side by side."""
    for name, panels in PICTURES.items():
        figure = Figure(figsize=(4 * len(panels), 2.4), layout="constrained")
        for ax, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
            panel(ax)
        figure.savefig(folder / f"{name}.png", dpi=100)


if __name__ == "__main__":
    draw_all(Path(__file__).with_name("pictures"))
