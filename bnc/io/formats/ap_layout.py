"""The Australia Post layout: n, coordinates, flows, then perhaps p and three factors, hub costs, capacities."""

from itertools import takewhile

import numpy as np

from bnc.data.dataset import Dataset
from bnc.data.geography import euclidean_distances
from bnc.data.validation import require_node_count
from bnc.errors import InputError
from bnc.io.cells.number_stream import NumberStream
from bnc.io.cells.numbers import COORDINATE, FLOW, QUANTITIES, Quantity

DISTANCE_SCALE = 0.001
_TRAILER = 4
_PER_NODE = ("hub_cost", "capacity")


def fits_ap(stream: NumberStream) -> bool:
    """Whether the count of numbers is one that the layout allows."""
    n = stream.leading_count()
    return n is not None and len(stream) - _body(n) in (0, n, _TRAILER, _TRAILER + n, _TRAILER + 2 * n)


def has_ap_lines(stream: NumberStream) -> bool:
    """Whether a line with the count is followed by lines of two coordinates."""
    return stream.widths[0] == 1 and set(stream.widths[1 : 1 + min(stream.leading_count() or 0, 4)]) == {2}


def parse_ap(stream: NumberStream, name: str) -> Dataset:
    """Distances are straight lines between the coordinates."""
    n = stream.leading_count()
    if n is None:
        raise InputError(f"{stream.place(0)}: the AP layout starts with the number of nodes; correct it")
    require_node_count(n, stream.place(0))
    extra = len(stream) - _body(n)
    if not fits_ap(stream) or (extra == n != _TRAILER and _starts_like_trailer(stream, n)):
        raise InputError(
            f"{stream.end()}: the file ends after {len(stream):,} numbers, but {n} nodes in the AP layout take "
            f"{_body(n):,}, then perhaps 4 parameters, {n} hub costs and {n} capacities; "
            "it is cut short or has numbers to spare, so get the whole file or correct the count"
        )
    trailer = _TRAILER if extra > n or (extra == _TRAILER and (n != _TRAILER or _starts_like_trailer(stream, n))) else 0
    if trailer:
        stream.take(_body(n), _TRAILER, Quantity("parameter"))
        stream.grid.note("The four numbers after the flows (p and three cost factors) are not used by these models.")
    roles = _PER_NODE[: (extra - trailer) // n]
    coordinates = stream.take(1, 2 * n, COORDINATE).reshape(n, 2)
    return Dataset(
        name=name,
        coordinates=coordinates,
        distance=euclidean_distances(coordinates),
        flow=stream.take(1 + 2 * n, n * n, FLOW).reshape(n, n),
        values={role: stream.take(_body(n) + trailer + at * n, n, QUANTITIES[role]) for at, role in enumerate(roles)},
        distance_scale=DISTANCE_SCALE,
    )


def ap_text(data: Dataset) -> str:
    """Coordinates, flows, hub costs and capacities. The layout has no place for names or other distances."""
    assert data.coordinates is not None
    coordinates = np.round(data.coordinates * data.distance_scale / DISTANCE_SCALE, 6)
    lines = [[data.n], *coordinates.tolist(), *data.flow.tolist(), [min(3, data.n)], [1.0], [0.5], [1.0]]
    for role in takewhile(data.values.__contains__, _PER_NODE):
        lines += data.values[role][:, None].tolist()
    return "".join(" ".join(map(repr, line)) + "\n" for line in lines)


def _body(n: int) -> int:
    return 1 + 2 * n + n * n


def _starts_like_trailer(stream: NumberStream, n: int) -> bool:
    p, *factors = stream.values[_body(n) : _body(n) + _TRAILER].tolist()
    return len(factors) == 3 and p.is_integer() and 1 <= p <= n and max(factors) <= 10
