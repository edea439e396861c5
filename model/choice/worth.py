"""What would change the choice: the value of knowing one thing before choosing among some plans.

Each plan's result in each future is regressed on what that future drew for the one unknown. Knowing
it, a room would take the plan with the best fitted result. The value is how much better that does,
on average, than the plan that is best on average (Strong, Oakley and Brennan 2014).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.projection import project
from model.scenario import Scenario
from model.search.learning import FEWEST_RUNS, Unknown, unknowns
from model.settings.actions import MAX_OWN_ACTIONS, OwnAction
from model.table import Array, Table
from model.words import told_apart


class Worth(NamedTuple):
    kind: str
    name: str
    # The gain in spawners, as a share: 0.46 is 46% more.
    gain: float
    # The share of futures in which knowing it would lead to another plan.
    switches: float


class Choice(NamedTuple):
    # Which of the plans is best on average, with nothing more known.
    best: int
    # Largest first.
    worths: list[Worth]


def _result(plan: Scenario, table: Table) -> Array:
    """Each future's mean log spawners in its last years. One fish is added, as a run can be 0."""
    result = project(plan, table)
    return np.asarray(np.log1p(result.series("spawners")[result.final_years]).mean(axis=0))


def value_of_knowing(results: Array, drawn: Sequence[Array]) -> tuple[float, float]:
    """The gain in the mean result, and how often the choice changes. Each plan has a column."""
    scores = [(values - values.mean()) / (values.std() or 1) for values in drawn]
    cubic = [score**power for score in scores for power in (1, 2, 3)]
    design = np.column_stack([np.ones(len(results)), *cubic])
    fitted = design @ np.linalg.lstsq(design, results, rcond=None)[0]
    best = int(results.mean(axis=0).argmax())
    regret = fitted.max(axis=1) - fitted[:, best]
    return float(regret.mean()), float((regret > 1e-9).mean())


def _own_taken(plan: Scenario) -> dict[tuple[str, str], OwnAction]:
    """By name and stage."""
    taken = [action for action in plan.actions.own if action.on]
    names = told_apart(action.name for action in taken)
    return {(name, action.stage): action for name, action in zip(names, taken, strict=True)}


def _in_the_same_places(plans: Sequence[Scenario]) -> list[Scenario]:
    """A room's own action draws its effect by its place in a list, so the plans share one list."""
    taken = [*map(_own_taken, plans)]
    every = {key: action for own in taken for key, action in own.items()}
    if len(every) > MAX_OWN_ACTIONS:
        raise InputError(
            f"These plans have {len(every)} actions of your own, and this takes "
            f"{MAX_OWN_ACTIONS}. Remove a pin."
        )
    shared = []
    for plan, own in zip(plans, taken, strict=True):
        listed = (
            own.get(key) or one.model_copy(update={"on": False}) for key, one in every.items()
        )
        actions = plan.actions.model_copy(update={"own": tuple(listed)})
        shared.append(plan.model_copy(update={"actions": actions}))
    return shared


def worth_of_learning(plans: Sequence[Scenario], table: Table) -> Choice:
    """The plans must meet the same futures."""
    if plans[0].runs < FEWEST_RUNS:
        raise InputError(f"This needs {FEWEST_RUNS} futures or more. Ask for more.")
    plans = _in_the_same_places(plans)
    results = np.column_stack([_result(plan, table) for plan in plans])
    found: dict[tuple[str, float], Unknown] = {}
    for plan in plans:
        for unknown in unknowns(plan, table):
            # Two actions can share a name, but not their draws.
            which = unknown.drawn[0][0] if unknown.kind == "effect" else 0.0
            found.setdefault((unknown.name, which), unknown)
    worths = []
    for unknown in found.values():
        gain, switches = value_of_knowing(results, unknown.drawn)
        worths.append(Worth(unknown.kind, unknown.name, float(np.expm1(gain)), switches))
    return Choice(int(results.mean(axis=0).argmax()), sorted(worths, key=lambda one: -one.gain))
