"""`solve` and `check` as users call them: they take whatever stands for an instance, a model or a network."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

from bnc.atomic import StrPath
from bnc.data.arguments import as_model, as_observers, as_settings
from bnc.data.instance import Instance
from bnc.data.method import Method
from bnc.data.model import Model
from bnc.data.network import Network
from bnc.data.solution import Solution
from bnc.engine import Checkpoints, Limits, Observer
from bnc.io.arguments import instance_from, result_from
from bnc.solving import solver
from bnc.verify import checker

if TYPE_CHECKING:
    from bnc.io.results.stored_solution import StoredSolution


class HasSolution(Protocol):
    """Such as a Plan."""

    @property
    def solution(self) -> Solution: ...


def solve(
    instance: Instance | StrPath,
    model: Model | str | None = None,
    *,
    limits: Limits | None = None,
    method: Method | str | None = None,
    observers: Iterable[Observer] | Observer = (),
    start: "Network | Solution | StoredSolution | StrPath | None" = None,
    checkpoints: Checkpoints | None = None,
    debug_solution: Network | Solution | None = None,
) -> Solution:
    """The cheapest network for `instance` under `model`; λ = 2 by default. The answer has passed `check`.

    `model` may be just a kind, such as "backup". One of the `limits`, or Ctrl-C, ends the search with the best network
    so far and a valid bound. `method` picks the engine and formulation, and `observers` hear of the progress. `start`
    is a first network: a Network, a Solution or a file. `checkpoints` saves and resumes the search. With
    `debug_solution`, a known optimum, any step that wrongly removes it raises DebugSolutionError.
    """
    instance = instance_from(instance)
    if isinstance(method, str):
        method = Method(engine=method)
    return solver.solve(
        instance,
        as_model(model),
        limits=as_settings(limits, Limits, "limits"),
        method=as_settings(method, Method, "method"),
        observers=as_observers(observers),
        start=None if start is None else result_from(start, instance, "start")[0],
        checkpoints=as_settings(checkpoints, Checkpoints, "checkpoints"),
        debug_solution=None if debug_solution is None else result_from(debug_solution, instance, "debug_solution")[0],
    )


def check(
    instance: Instance | StrPath,
    network: "Network | Solution | HasSolution | StoredSolution | StrPath",
    model: Model | str | None = None,
) -> checker.Verdict:
    """Prices a network, and says what keeps it from satisfying `model`. It uses none of the solver's code.

    A solution, a plan or a solution's file is checked under its own model unless another is given. A bare network is
    checked under λ = 2. The instance of a plan, with its options, is `plan.instance`.
    """
    instance = instance_from(instance)
    network, own_model = result_from(network, instance, "the network")
    return checker.check(instance, network, as_model(model) or own_model)
