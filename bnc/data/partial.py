"""Values that may be given for only some of the nodes."""

import math

from bnc.listing import plural

DEFAULTS = {"hub_failure": 0.0, "capacity": math.inf}
"""What the other nodes get."""

_MEANINGS = {"hub_failure": "as hubs they never fail", "capacity": "as hubs they have no limit"}


def unlisted_notice(source: str, option: str, count: int) -> str:
    """Counts the nodes that got the default."""
    return f"{source} gives no value for {plural(count, 'node')}: {_MEANINGS[option]}."
