"""Files of hub costs, link costs and failure probabilities."""

import math

from bnc.arrays import Floats
from bnc.errors import InputError
from bnc.io.grid import Grid
from bnc.io.number_stream import NumberStream
from bnc.io.numbers import Quantity


def side_vector(grid: Grid, quantity: Quantity) -> Floats:
    stream = NumberStream(grid)
    return stream.take(0, len(stream), quantity)


def side_matrix(grid: Grid, quantity: Quantity) -> Floats:
    stream = NumberStream(grid)
    n = math.isqrt(len(stream))
    if n * n != len(stream):
        raise InputError(f"{stream.end()}: {len(stream)} numbers do not make a square matrix; complete it")
    return stream.take(0, n * n, quantity).reshape(n, n)
