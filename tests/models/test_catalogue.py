import pytest

import bnc
from bnc.data.model import MODELS
from bnc.models.catalogue import rules_for
from tests.support import random_instance


def test_a_bare_new_name_is_neither_solved_nor_checked(monkeypatch):
    monkeypatch.setitem(MODELS, "novel", ())
    instance, model, network = random_instance(0, 4), bnc.Model("novel"), bnc.Network([0], [(0, 0)])
    with pytest.raises(bnc.InputError, match="no rules for the novel"):
        bnc.solve(instance, model)
    with pytest.raises(bnc.InputError, match="checker does not know the novel"):
        bnc.check(instance, network, model)


@pytest.mark.parametrize("kind", MODELS)
def test_a_models_public_attributes_agree_with_its_rules(kind):
    model = bnc.Model(kind, lam=3)
    needs = rules_for(random_instance(0, 4), model).needs
    assert (model.min_hubs, model.min_links, model.connectivity) == (needs.min_hubs, needs.min_links, needs.lam)
