"""Rows over hubs and links alone: counts, degrees and λ-cutsets."""

import numpy as np

from bnc.arrays import Ints
from bnc.engine import Point, Row, Rows, Separator
from bnc.formulations.design_columns import DesignColumns
from bnc.models.rules import Needs
from separation.cutsets import Cutset, violated_cutsets


def hub_count_rows(design: DesignColumns, needs: Needs) -> list[Row]:
    """Rows that mention no link but loops."""
    hubs = np.arange(len(design.hubs))
    rows = [Row(hubs, 1, needs.hubs or needs.fewest_hubs, needs.hubs or needs.max_hubs or np.inf)]
    if needs.max_changes is not None:
        # Each of today's hubs counts as closed, until its column takes that back.
        is_new = ~np.isin(design.hubs, needs.todays_hubs)
        rows.append(Row(hubs, np.where(is_new, 1, -1), upper=needs.max_changes - len(needs.todays_hubs)))
    if design.links_are_implied:
        return rows
    loops = _present(design.link_column.diagonal())
    # A network with the fewest hubs possible needs loops: all λ of them, or at least one.
    fewest = needs.min_hubs
    needed = needs.lam or 1
    weights = np.concatenate([np.full(len(hubs), needed), np.ones(len(loops))])
    return [*rows, Row(np.concatenate([hubs, loops]), weights, lower=needed * (fewest + 1))]


def link_rows(design: DesignColumns, needs: Needs) -> list[Row]:
    """The number of links, and the cutsets around each single hub."""
    rows = [Row(np.arange(len(design.hubs), design.link_slice.stop), 1, lower=needs.min_links)]
    if needs.lam:
        rows = [_at_least(_present(links), [k], needs.lam, 0) for k, links in enumerate(design.link_column)]
    for k, links in enumerate(design.link_column) if needs.min_cut else ():
        rows.append(_at_least(_present(np.delete(links, k)), [k], needs.min_cut, 0))
    if needs.min_cut == 1:
        rows.append(_at_least(_between_hubs(design), list(range(len(design.hubs))), 1, -1))
    return rows


def _between_hubs(design: DesignColumns) -> Ints:
    return len(design.hubs) + np.flatnonzero(design.links[:, 0] != design.links[:, 1])


def all_loops_rows(design: DesignColumns, lam: int, all_loops: int) -> list[Row]:
    """What follows from the column `all_loops` being 1, and from its being 0.

    They are valid because every feasible network passes with the column set to "each hub has its loop". If it is 1,
    each hub has its loop and the backbone is (λ - 1)-connected, which takes λ hubs and gives each λ - 1 links. If it
    is 0, the backbone is λ-connected, which takes λ + 1 hubs and gives each λ links.
    """
    hubs = list(range(len(design.hubs)))
    rows = [Row([*hubs, all_loops], lower=lam + 1)]
    for k, columns in enumerate(design.link_column):
        rows.append(_at_least(_present(columns[[k]]), [k, all_loops], 1, -1))
        rows.append(_at_least(np.append(_present(np.delete(columns, k)), all_loops), [k], lam, 0))
    if lam == 2:
        # The hubs are joined by at least a tree.
        rows.append(_at_least(np.append(_between_hubs(design), all_loops), hubs, 1, 0))
    return rows


def cutset_separators(design: DesignColumns, needs: Needs, all_loops: int | None = None) -> dict[str, Separator]:
    """The separator of cutsets, under its name, if the network has to be connected."""
    # With all links and the fewest hubs that the needs allow, every cut is thick enough.
    if design.links_are_implied or not needs.cutsets:
        return {}
    return {"cutset": CutsetSeparator(design, needs, all_loops)}


class CutsetSeparator:
    """Given the column `all_loops`, it stands in a cutset where it is tighter than the hub's own loop."""

    def __init__(self, design: DesignColumns, needs: Needs, all_loops: int | None) -> None:
        self._design = design
        self._lam = needs.lam
        self._min_cut = needs.min_cut
        self._all_loops = all_loops

    def __call__(self, point: Point) -> Rows:
        design = self._design
        lam = self._lam
        z = point.x[: len(design.hubs)]
        y = design.link_values(point.x)
        allowance = design.link_column.diagonal()
        if self._all_loops is not None:
            allowance = np.where(y.diagonal() > point.x[self._all_loops], self._all_loops, allowance)
            np.fill_diagonal(y, np.minimum(y.diagonal(), point.x[self._all_loops]))
        cutsets = violated_cutsets(z, y, lam) if lam > self._min_cut else []
        rows = [self._row(cutset, lam, allowance[cutset.inner]) for cutset in cutsets]
        # With or without loops, λ - 1 links cross every cut.
        crossing = max(self._min_cut, lam - 1 if self._all_loops is not None and point.x[self._all_loops] > 0 else 0)
        if crossing:
            np.fill_diagonal(y, 0)
            rows += [self._row(cutset, crossing, -1) for cutset in violated_cutsets(z, y, crossing)]
        return Rows.of(rows)

    def _row(self, cutset: Cutset, needed: int, allowance: int) -> Row:
        links = _present(np.append(self._design.link_column[cutset.inside][:, ~cutset.inside], allowance))
        if cutset.outer is None:
            return _at_least(links, [cutset.inner], needed, 0)
        return _at_least(links, [cutset.inner, cutset.outer], needed, -needed)


def _present(columns: Ints) -> Ints:
    return columns[columns >= 0]


def _at_least(links: Ints, hubs: list[int], lam: int, constant: int) -> Row:
    """Σ y[links] ≥ λ Σ z[hubs] + constant."""
    return Row(np.append(links, hubs), np.append(np.ones(len(links)), [-lam] * len(hubs)), lower=constant)
