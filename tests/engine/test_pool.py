import numpy as np

from bnc.engine import Row, Rows
from bnc.engine.pool import CutPool

NONE = np.zeros(0, int)


def test_only_violated_cuts_outside_the_lp_come_back():
    pool = CutPool()
    ids = pool.add(Rows.of([Row([0], lower=1), Row([1], lower=1), Row([0, 1], upper=5)]), NONE)
    rows, returned = pool.violated(np.zeros(2), in_lp=ids[:1])
    assert returned.tolist() == [ids[1]] and rows.columns.tolist() == [1]


def test_cuts_age_out_unless_they_are_in_the_lp():
    pool = CutPool(max_age=2)
    ids = pool.add(Rows.of([Row([0], lower=1), Row([1], lower=1)]), NONE)
    for _ in range(6):
        pool.violated(np.ones(2), in_lp=ids[1:])
    assert pool.violated(np.zeros(2), NONE)[1].tolist() == [ids[1]]
