import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

import bnc
from bnc.data.fingerprint import differing_parts, fingerprint, is_weak
from bnc.engine.checkpoint import _checksum
from tests.support import INSTANCES, random_instance

PARTS = ["distance", "flow", "transfer", "hub_cost", "link_cost", "failure"]


def towns(dear, cost=24000):
    hub_costs = np.full(25, 8000.0)
    hub_costs[list(dear)] = cost
    return bnc.read_instance(INSTANCES / "towns25.txt", hub_costs=hub_costs, link_costs=500)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("value", [24000, np.inf, 0, 8000.01])
def test_no_two_pairs_of_edits_collide(part, value):
    instance, seen = random_instance(0, 12), []
    for pair in itertools.combinations(range(12), 2):
        array = np.full(getattr(instance, part).shape, 8000.0)
        array.flat[list(pair)] = value
        seen.append(fingerprint(replace(instance, **{part: array})))
    assert all(differing_parts(one, other) for one, other in itertools.combinations(seen, 2))


@pytest.mark.parametrize("part", PARTS)
def test_swaps_and_permutations_are_noticed_and_rounding_is_not(part):
    random, instance = np.random.default_rng(1), random_instance(1, 40)
    original, array = fingerprint(instance), getattr(instance, part)
    for count in [2, 3, 4, 30] * 10:
        edited, places = array.copy(), random.choice(array.size, count, replace=False)
        edited.flat[places] = edited.flat[random.permutation(places)]
        parts = differing_parts(original, fingerprint(replace(instance, **{part: edited})))
        assert len(parts) == (not np.array_equal(edited, array))
    rounded = array * (1 + 2.3e-16 * random.integers(-2, 3, array.shape))
    assert not differing_parts(original, fingerprint(replace(instance, **{part: rounded})))


def test_another_instances_checkpoint_and_solution_are_refused(tmp_path):
    solution = bnc.solve(towns([7, 8]), checkpoints=bnc.Checkpoints(save=tmp_path / "search.json"))
    bnc.write_solution(solution, tmp_path / "net.json")
    with pytest.raises(bnc.InputError, match="hub costs differ"):
        bnc.solve(towns([1, 14]), checkpoints=bnc.Checkpoints(resume=tmp_path / "search.json"))
    assert bnc.read_solution(tmp_path / "net.json").foreign_parts(towns([1, 14])) == ["hub costs"]


def test_a_weak_checkpoint_keeps_its_notice_and_cannot_bring_forbidden_hubs(tmp_path):
    path = tmp_path / "search.json"
    bnc.solve(towns([7, 8], np.inf), limits=bnc.Limits(nodes=1), checkpoints=bnc.Checkpoints(save=path))
    document = json.loads(path.read_text())
    content = document["content"]
    content["fingerprint"] = {part: value for part, value in content["fingerprint"].items() if "/" not in part}
    path.write_text(json.dumps(document | {"sha256": _checksum(content)}))
    with pytest.raises(bnc.InputError, match="another instance"):
        bnc.solve(towns([1, 14], np.inf), checkpoints=bnc.Checkpoints(resume=path))
    resumed = bnc.solve(towns([7, 8], np.inf), checkpoints=bnc.Checkpoints(resume=path, save=path))
    assert "weaker test" in resumed.notices[0] and is_weak(json.loads(path.read_text())["content"]["fingerprint"])
