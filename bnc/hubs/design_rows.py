"""Rows over hubs and links alone: counts, degrees and λ-cutsets."""

import numpy as np

from bnc.arrays import Ints
from bnc.engine import Point, Row, Rows, Separator
from bnc.hubs.layout import Layout
from bnc.hubs.model import Model
from separation.cutsets import Cutset, violated_cutsets


def hub_count_rows(layout: Layout, model: Model) -> list[Row]:
    """Rows that mention no link but loops."""
    hubs = np.arange(len(layout.hubs))
    rows = [Row(hubs, 1, model.hubs or model.min_hubs, model.hubs or np.inf)]
    loops = _present(layout.link_column.diagonal())
    # A network with the fewest hubs possible needs loops: all λ of them, or at least one.
    fewest = model.min_hubs
    needed = model.connectivity or 1
    weights = np.concatenate([np.full(len(hubs), needed), np.ones(len(loops))])
    return [*rows, Row(np.concatenate([hubs, loops]), weights, lower=needed * (fewest + 1))]


def link_rows(layout: Layout, model: Model) -> list[Row]:
    """The number of links or, with λ, the cutset around each single hub."""
    if not model.connectivity:
        return [Row(np.arange(len(layout.hubs), layout.width), 1, lower=model.min_links)]
    return [_at_least(_present(links), [k], model.lam, 0) for k, links in enumerate(layout.link_column)]


def cutset_separators(layout: Layout, model: Model) -> dict[str, Separator]:
    return {"cutset": CutsetSeparator(layout, model.lam)} if model.connectivity else {}


class CutsetSeparator:
    def __init__(self, layout: Layout, lam: int) -> None:
        self._layout, self._lam = layout, lam

    def __call__(self, point: Point) -> Rows:
        layout = self._layout
        cutsets = violated_cutsets(point.x[: len(layout.hubs)], layout.link_values(point.x), self._lam)
        return Rows.of(map(self._row, cutsets))

    def _row(self, cutset: Cutset) -> Row:
        columns, k = self._layout.link_column, cutset.inner
        links = _present(np.append(columns[cutset.inside][:, ~cutset.inside], columns[k, k]))
        if cutset.outer is None:
            return _at_least(links, [k], self._lam, 0)
        return _at_least(links, [k, cutset.outer], self._lam, -self._lam)


def _present(columns: Ints) -> Ints:
    return columns[columns >= 0]


def _at_least(links: Ints, hubs: list[int], lam: int, constant: int) -> Row:
    """Σ y[links] ≥ λ Σ z[hubs] + constant."""
    return Row(np.append(links, hubs), np.append(np.ones(len(links)), [-lam] * len(hubs)), lower=constant)
