"""Arguments of public functions that may also name files. The readers are loaded only when one does."""

import os
from collections.abc import Mapping

from bnc.data.arguments import as_instance, as_model, as_network, solution_in
from bnc.data.instance import Instance
from bnc.data.labels import is_frame
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution


def instance_from(value: object) -> Instance:
    """An instance, or a file or DataFrame that `read_instance` takes without options."""
    if isinstance(value, str | os.PathLike) or is_frame(value):
        from bnc.io.instances import read_instance

        return read_instance(value)
    return as_instance(value)


def result_from(value: object, instance: Instance, what: str) -> tuple[Network, Model | None]:
    """The network in anything that holds one, and the model that it was solved under, if it says."""
    value = solution_in(value)
    if isinstance(value, Network | Solution | list | tuple | Mapping):
        return as_network(value, instance, what), as_model(None, value)
    from bnc.io.bundled import here_or_bundled
    from bnc.io.results.stored_solution import StoredSolution, read_solution

    if isinstance(value, str | os.PathLike):
        value = read_solution(here_or_bundled(value))
    elif is_frame(value):
        value = read_solution(value)  # type: ignore[arg-type]
    if isinstance(value, StoredSolution):
        return value.network(instance), value.model
    return as_network(value, instance, what), None
