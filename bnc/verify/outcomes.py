"""The `expected` model by its definition: every outcome of the failures where they are few, else a sample."""

import numpy as np

from bnc.arrays import Bools, Floats
from bnc.data.instance import Instance
from bnc.data.network import Network
from bnc.verify.prices import UnitCosts, direct_lanes, unit_costs

_MOST_EVENTS = 16
_MOST_SAMPLES = 4000
_FEWEST_SAMPLES = 20
# Additions, for the exact sum and for a sample.
_EXACT_WORK = 2e8
_SAMPLE_WORK = 6e7
_CELLS_AT_ONCE = 200_000
# A sample misses by six standard errors, or misses outcomes of 14 times its resolution, about once in a million times.
_ERRORS = 6
_UNSEEN = 14


def expected_routing(instance: Instance, network: Network) -> tuple[float, tuple[float, float] | None]:
    """The routing cost, and an interval for it unless it is exact."""
    legs = unit_costs(instance, network)
    lanes = direct_lanes(instance)
    hubs, ends = np.unique(np.array(network.links), return_inverse=True)
    ends = ends.reshape(-1, 2)
    hub_failure = np.zeros(instance.n) if instance.hub_failure is None else instance.hub_failure
    chance = np.append(hub_failure[hubs], [instance.failure[link] for link in network.links])
    uncertain = np.flatnonzero((chance > 0) & (chance < 1))
    p = chance[uncertain]
    work = len(hubs) * (instance.n**2 + instance.n * len(hubs) + len(hubs) ** 2)

    def costs(failures: Bools) -> Floats:
        failed = np.tile(chance == 1, (len(failures), 1))
        failed[:, uncertain] = failures
        dead = failed[:, len(hubs) :] | failed[:, ends].any(axis=2)
        packed = np.ascontiguousarray(np.packbits(dead, axis=1))
        _, first, same = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
        step = _CELLS_AT_ONCE // instance.n**2 + 1
        batches = (dead[first[at : at + step]] for at in range(0, len(first), step))
        parts = [_summed(instance, lanes, _by_hubs(instance, legs, hubs, ends, batch)) for batch in batches]
        return np.asarray(np.concatenate(parts)[same])

    if len(p) <= _MOST_EVENTS and 2 ** len(p) <= max(_EXACT_WORK / work, _FEWEST_SAMPLES):
        failures = (np.arange(2 ** len(p))[:, None] >> np.arange(len(p))) % 2 == 1
        return float(np.where(failures, p, 1 - p).prod(axis=1) @ costs(failures)), None

    # The intact outcome is priced exactly, and the sample is of the others: a first failure, and any after it.
    samples = int(np.clip(_SAMPLE_WORK / work, _FEWEST_SAMPLES, _MOST_SAMPLES))
    random = np.random.default_rng(0)
    is_first = p * np.cumprod(np.append(1, 1 - p[:-1]))
    harmed = float(is_first.sum())
    position = np.arange(len(p)) - random.choice(len(p), (samples, 1), p=is_first / harmed)
    failures = (position == 0) | ((position > 0) & (random.random(position.shape) < p))
    intact, *others = costs(np.vstack([np.zeros(len(p), bool), failures]))
    mean = float(np.mean(others))
    error = _ERRORS * float(np.std(others, ddof=1)) / samples**0.5
    worst = instance.unit_loss * float(instance.flow.sum())
    unseen = _UNSEEN / samples
    least = max(mean - error - unseen * (mean - intact), intact)
    most = min(mean + error + unseen * (worst - mean), worst)
    estimate, low, high = (float(intact + harmed * (value - intact)) for value in (mean, least, most))
    return estimate, (low, high)


def _by_hubs(instance: Instance, legs: UnitCosts, hubs: np.ndarray, ends: np.ndarray, dead: Bools) -> Floats:
    """For each row of dead links, each pair's unit cost or lost cost. A hub reaches itself only over a link or more."""
    collect, transfer, deliver = legs
    chain = np.full((len(dead), len(hubs), len(hubs)), np.inf)
    for k, l in (ends.T, ends.T[::-1]):
        chain[:, k, l] = np.where(dead, np.inf, transfer[hubs[k], hubs[l]])
    for via in range(len(hubs)):
        chain = np.minimum(chain, chain[:, :, via, None] + chain[:, None, via])
    to_last = np.full((len(dead), instance.n, len(hubs)), np.inf)
    for first, hub in enumerate(hubs):
        np.minimum(to_last, collect[:, hub, None] + chain[:, None, first], out=to_last)
    unit = np.tile(np.where(instance.flow > 0, instance.unit_loss, 0), (len(dead), 1, 1))
    for last, hub in enumerate(hubs):
        np.minimum(unit, to_last[:, :, last, None] + deliver[hub], out=unit)
    return unit


def _summed(instance: Instance, lanes: tuple[Floats, Floats], unit: Floats) -> Floats:
    """For each outcome."""
    direct_flow, direct_cost = lanes
    if not direct_flow.any():
        return np.asarray(np.einsum("sod,od->s", unit, instance.flow))
    rest = instance.flow - direct_flow
    with_choice = np.einsum("sod,od->s", np.minimum(unit, direct_cost), direct_flow)
    return np.asarray(with_choice + np.einsum("sod,od->s", np.where(rest > 0, unit, 0), rest))
