"""An outage in a planner's words."""

import math

from bnc.data.instance import Instance
from bnc.report.place_words import link_name, names
from bnc.report.units import Units
from bnc.report.words import share
from bnc.study.networks.outages import Outage


def outage_name(instance: Instance, outage: Outage) -> str:
    """What is down."""
    hubs = [f"hub {instance.name_of(hub)}" for hub in outage.hubs]
    links = [
        f"the loop at {instance.name_of(k)}" if k == l else f"link {link_name(instance, (k, l))}"
        for k, l in outage.links
    ]
    return " and ".join([*hubs, *links])


def outage_sentences(instance: Instance, outage: Outage) -> list[str]:
    """What it costs, and what is not delivered."""
    what = f"With {outage_name(instance, outage)} down"
    units = Units(instance)
    comparison = "the same as while nothing is down"
    if outage.extra:
        usual = f"the {units.money(outage.routing - outage.extra)} that it costs while nothing is down"
        comparison = f"which is {units.money(outage.extra)} more than {usual}"
    cost = f"carrying the flow costs {units.cost(outage.routing)}, {comparison}"
    if instance.link_vehicle:
        cost += ", empty space aside"
    if not outage.cut_off:
        delivery = "All flow is still delivered."
        if outage.delivered < 1:
            delivery = f"As at any other time, {share(1 - outage.delivered)} of the flow is not delivered."
        sentences = [f"{what}, {cost}. {delivery}"]
    elif outage.is_priced:
        price = f"With undelivered flow at {units.money(instance.unit_loss)} a unit, {cost}."
        sentences = [f"{what}, {_loss(instance, outage)}.", price]
    else:
        rest = f", and for the rest, {cost}" if outage.delivered else ""
        sentences = [f"{what}, {_loss(instance, outage)}.", f"That loss has no price (--lost-cost){rest}."]
    if outage.still_shipping:
        places = names(instance, outage.still_shipping)
        sentences.append(f"Only the work as a hub stops: the own flow of {places} still goes, through other hubs.")
    return sentences


def _loss(instance: Instance, outage: Outage) -> str:
    lost = f"{share(outage.cut_off)} of the flow is cut off"
    if math.isfinite(instance.unit_loss) and instance.lost_cost is not None:
        lost += " or no longer worth delivering"
    stranded = [node for node, part in outage.cut_off_by_node.items() if part > 1 - 1e-9]
    if stranded and outage.delivered:
        lost += f", including all of {names(instance, stranded, 6)}"
    if (usual := 1 - outage.delivered - outage.cut_off) > 1e-12:
        lost += f". That is on top of the {share(usual)} that is never delivered"
    return lost
