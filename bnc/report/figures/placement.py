"""Where nodes and their names go in a picture."""

from collections.abc import Iterator

import numpy as np

from bnc.arrays import Floats
from bnc.data.instance import Instance

DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)], float)


def node_positions(instance: Instance) -> Floats:
    """From flat coordinates or, without any, laid out so as to match the distances."""
    squared = ((instance.distance + instance.distance.T) / (2 * instance.distance.max() or 1)) ** 2
    if instance.coordinates is None:
        # Classical multidimensional scaling.
        centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
        values, vectors = np.linalg.eigh(-centred / 2)
        return np.pad((vectors * np.sqrt(np.maximum(values, 0)))[:, :-3:-1], ((0, 0), (0, int(instance.n == 1))))
    # Degrees of longitude are shorter than degrees of latitude: the distances say by how much.
    steps = (instance.coordinates[:50, None] - instance.coordinates[:50]).reshape(-1, 2) ** 2
    across, up = np.linalg.lstsq(steps, squared[:50, :50].ravel())[0]
    return np.asarray(instance.coordinates * [np.sqrt(across / up) if 0.1 * up < across < 1.2 * up else 1, 1])


def link_course(start: Floats, end: Floats, hubs: Floats, clearance: float) -> Floats:
    """Points along a link: straight, or bent as little as keeps it clear of the other `hubs`.

    A straight link over a third hub would look like two links that meet there.
    """
    length = float(np.hypot(*(end - start)))
    # Nothing can be kept clear of a hub that lies right beside one of the ends.
    hubs = hubs[np.minimum(np.hypot(*(hubs - start).T), np.hypot(*(hubs - end).T)) > 2 * clearance]
    if not len(hubs) or length < clearance:
        return np.array([start, end])
    steps = np.linspace(0, 1, int(length / 4) + 2)[:, None]
    sideways = np.array([start[1] - end[1], end[0] - start[0]]) / length
    for bend in (0, 1.5, -1.5, 2.5, -2.5, 4, -4):
        course = start + steps * (end - start) + 4 * steps * (1 - steps) * bend * clearance * sideways
        if np.linalg.norm(course[:, None] - hubs, axis=2).min() >= clearance:
            return course if bend else np.array([start, end])
    return np.array([start, end])


class Canvas:
    """Keeps what is drawn as points and boxes, in typographic points, to find free room for labels."""

    def __init__(self, size: Floats) -> None:
        self._size = size
        self._ink = np.zeros((0, 2))
        self._boxes = np.zeros((0, 2, 2))

    def add_line(self, start: Floats, end: Floats) -> None:
        """Labels avoid it where they can."""
        self._ink = np.vstack([self._ink, np.linspace(start, end, int(np.hypot(*(end - start)) / 4) + 2)])

    def add_box(self, centre: Floats, half: Floats | float) -> None:
        """Labels keep off it. `half` is half its width and height."""
        self._boxes = np.concatenate([self._boxes, [[centre - half, centre + half]]])

    def place(self, anchor: Floats, half: Floats, gaps: tuple[float, ...], optional: bool = False) -> Floats | None:
        """The centre of a box near `anchor` that covers the least. An optional box must cover no other."""
        centre = min(self._around(anchor, half, gaps), key=lambda option: self._clutter(option, half, anchor))
        if optional and self._overlaps(centre, half):
            return None
        self.add_box(centre, half)
        return centre

    @staticmethod
    def _around(anchor: Floats, half: Floats, gaps: tuple[float, ...]) -> Iterator[Floats]:
        for gap in gaps:
            yield from anchor + DIRECTIONS * (half + gap / np.hypot(*DIRECTIONS.T)[:, None])

    def _overlaps(self, centre: Floats, half: Floats) -> int:
        outside = (centre < half).any() or (centre + half > self._size).any()
        hits = ((self._boxes[:, 0] < centre + half) & (centre - half < self._boxes[:, 1])).all(axis=1)
        # Leaving the picture is worse than covering several boxes.
        return int(np.count_nonzero(hits)) + (10 if outside else 0)

    def _clutter(self, centre: Floats, half: Floats, anchor: Floats) -> float:
        covered = (np.abs(self._ink - centre) < half + 2).all(axis=1).sum()
        gap = np.hypot(*np.maximum(np.abs(centre - anchor) - half, 0))
        return float(30 * self._overlaps(centre, half) + covered + gap / 4)
