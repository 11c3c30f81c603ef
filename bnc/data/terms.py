"""The optional prices and limits of an instance: sorting, direct lanes, vehicles, time and change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bnc.arrays import Floats
from bnc.data.attributes import ATTRIBUTES, TERMS, Attribute, Shape
from bnc.data.dataset import Dataset
from bnc.data.instance import Instance
from bnc.data.model import Model, model_on, needs_one_hub
from bnc.data.naming import NodeFinder, given_network
from bnc.data.network import Network, numbered_from_one
from bnc.data.options import InstanceOptions, flag
from bnc.errors import InputError

_ONE_OFF = tuple(attribute for attribute in TERMS if "horizon" in attribute.needs)
_OF_CHANGE = tuple(attribute for attribute in TERMS if attribute.group == ATTRIBUTES["today"].group)


def terms_from(
    data: Dataset, options: InstanceOptions, supplied: Mapping[str, Floats], n: int, notices: list[str]
) -> dict[str, Any]:
    """Those that are given, by role or else by name. Refuses one that lacks what it needs."""
    terms = {}
    for attribute in TERMS:
        value = supplied.get(attribute.role) if attribute.role else options.given.get(attribute.name)
        if value is None or not _has_what_it_needs(attribute, options, notices):
            continue
        if attribute.shape is Shape.NETWORK:
            value = _network(value, data, n, flag(attribute.name), notices)
        terms[attribute.role or attribute.name] = value
    if "vehicle" in terms and (allocation := options.given.get("allocation")) not in (None, "single"):
        raise needs_one_hub("vehicle", allocation)
    if "horizon" in terms and not any((each.role or each.name) in terms for each in _ONE_OFF):
        notices.append(
            "--horizon has no effect, since nothing is paid once (--opening-cost, --closing-cost, --move-cost)."
        )
        del terms["horizon"]
    return terms


def _has_what_it_needs(attribute: Attribute, options: InstanceOptions, notices: list[str]) -> bool:
    lacking = [name for name in attribute.needs if options.given.get(name) is None]
    if not lacking:
        return True
    is_in_data = options.given.get(attribute.name) is None
    values = f"the data's {attribute.part}"
    if is_in_data and lacking[0] == attribute.needs[0]:
        notices.append(f"{values.capitalize()} are left out: they count only with {flag(lacking[0])}.")
        return False
    needed = ", and ".join(f"{flag(name)} ({ATTRIBUTES[name].help})" for name in lacking)
    if is_in_data:
        raise InputError(f"{values} need {needed}; add that")
    raise InputError(f"{flag(attribute.name)} needs {needed}; add that, or leave {flag(attribute.name)} out")


def _network(value: Any, data: Dataset, n: int, where: str, notices: list[str]) -> Network:
    find = NodeFinder(data, where)
    network = given_network(value, find, where)
    notices += find.notices
    if not network.hubs:
        raise InputError(f"{where}: it has no hub; list at least one")
    if (last := max(network.hubs)) >= n:
        raise InputError(f"--nodes {n} leaves out node {last + 1}, which is a hub of {where}; keep more nodes")
    return Network(network.hubs, network.links, [spoke for spoke in network.spokes if spoke[0] < n])


def recorded_today(terms: Mapping[str, Any]) -> dict[str, Any]:
    """Today's network is recorded only where it shapes the problem, so that other plans keep their format version."""
    return {"today": numbered_from_one(terms["today"]) if terms.keys() & {"horizon", "max_changes"} else None}


def require_terms_of(instance: Instance, model: Model) -> None:
    """Refuses by name what the model cannot price."""
    given = [each for each in TERMS if (each.role or each.name) in instance.terms]
    if not model.prices_failures and (refused := [flag(each.name) for each in given if each.only_expected]):
        raise InputError(
            f"the {model.kind} model cannot take {' or '.join(refused)}; use `bnc plan` or --model expected, "
            "or leave that out"
        )
    if "move_cost" in instance.terms and model_on(instance, model).allocation != "single":
        raise InputError("--move-cost needs each place at one home hub; add --allocation single, or leave it out")


def without_change(instance: Instance) -> Instance:
    """With no cost of change, and no limit on it."""
    dropped = {each.role or each.name for each in _OF_CHANGE}
    return replace(instance, terms={name: value for name, value in instance.terms.items() if name not in dropped})


def with_max_changes(instance: Instance, changes: int) -> Instance:
    """The instance must have a `today`."""
    terms = {**instance.terms, "max_changes": changes}
    return replace(instance, terms=terms, options={**instance.options, "max_changes": changes, **recorded_today(terms)})
