"""The options behind a page's figures."""

from bnc.data.instance import Instance
from bnc.data.options import flag
from bnc.report.pages.page import Table
from bnc.report.text_table import TextTable
from bnc.report.words import amount

_LEFT_OUT = ("format", "encoding", "decimal", "sheet", "column", "node_table", "distances")


def options_table(instance: Instance) -> Table:
    """Every option that shapes a cost, given or not, with what came of it."""
    options = {"unit_cost": 1.0, "hub_failure": None, "lost_cost": None, "connectivity": 0, **instance.options}
    values = {
        "hub_costs": instance.hub_cost,
        "link_costs": instance.link_cost,
        "loop_cost": instance.link_cost.diagonal(),
    }
    rows = []
    for name, value in options.items():
        text = _shown(value)
        if name in values and (finite := values[name][values[name] < float("inf")]).size:
            text += f"; in use: {amount(finite.min())} to {amount(finite.max())}"
        if name not in _LEFT_OUT:
            rows.append([flag(name), text])
    return Table(TextTable("Cost options", ["option", "value"], rows, numeric=False))


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | dict):
        return "given one by one"
    return "not given" if value is None else f"{value:,.10g}" if isinstance(value, float) else str(value)
