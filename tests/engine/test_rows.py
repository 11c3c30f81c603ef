import numpy as np
import pytest

from bnc.engine import Row, Rows


def dense(rows, width):
    matrix = np.zeros((len(rows), width))
    matrix[np.repeat(np.arange(len(rows)), rows.lengths()), rows.columns] = rows.values
    return matrix


@pytest.mark.parametrize("seed", range(10))
def test_the_arithmetic_is_that_of_a_dense_matrix(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(7, 9)) * (random.random((7, 9)) < seed / 9)
    rows = Rows.of(Row(np.flatnonzero(line), line[line != 0], lower=i) for i, line in enumerate(matrix))
    x, weights, kept = random.normal(size=9), random.integers(-1, 2, 7), random.random(9) < 0.6
    assert rows.activity(x) == pytest.approx(matrix @ x)
    assert rows.combination(weights, 9) == pytest.approx(weights @ matrix)
    assert np.array_equal(dense(rows.renumbered(np.where(kept, np.cumsum(kept) - 1, -1)), kept.sum()), matrix[:, kept])
    for which in (weights > 0, np.array([6, -2, 0, 0]), np.zeros(0, int)):
        assert np.array_equal(dense(rows.take(which), 9), matrix[which])
        assert np.array_equal(rows.take(which).lower, np.arange(7)[which])


def test_rows_may_hold_any_kind_of_number():
    rows = Rows(np.array([0, 2], np.int64), np.array([2, 0], np.uint8), np.array([3, 4]), np.zeros(1), np.ones(1))
    assert rows.activity(np.arange(6)[::2]).tolist() == [12]


@pytest.mark.parametrize(("starts", "column"), [([0, 1], 3), ([0, 1], -1), ([0, 2], 0), ([1, 0], 0)])
def test_an_index_out_of_range_is_refused(starts, column):
    rows = Rows(np.array(starts), np.array([column]), np.ones(1), np.zeros(1), np.ones(1))
    for use in (
        lambda: rows.activity(np.ones(3)),
        lambda: rows.combination(np.ones(1), 3),
        lambda: rows.renumbered(np.arange(3)),
    ):
        with pytest.raises(ValueError, match="out of range"):
            use()
