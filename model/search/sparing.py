"""How sparingly can a plan take each of its actions, and still meet the musts?

Each action is tried by itself, with the others as they are. Responses are jumpy, so the settings
are tried in turn, the most sparing first.
"""

from collections.abc import Iterator
from typing import NamedTuple

from model import actions
from model.cycle.triggers import taken_key
from model.projection import project
from model.scenario import Scenario
from model.search.musts import Musts, measured
from model.settings.actions import action_path
from model.table import Table
from model.values import MAX_YEARS

# The triggers to try are these, times each power of ten.
STEPS = (1, 1.5, 2, 3, 5, 7)
POWERS = range(1, 9)


class Sparing(NamedTuple):
    key: str
    # False if the musts are met without it.
    is_needed: bool
    # The lowest trigger that will do, and the share of its years in which it is then taken.
    trigger: float | None = None
    share: float = 1.0
    # The earliest last year that will do for good. None is never.
    stop: int | None = None
    # If that is never: the earliest that only seems to do, because the projection ends.
    seeming_stop: int | None = None


def meets(scenario: Scenario, table: Table, musts: Musts) -> bool:
    return not any(must.is_missed for must in measured(project(scenario, table), musts).values())


def _triggers() -> Iterator[float]:
    return (float(step * 10**power) for power in POWERS for step in STEPS)


def lowest_trigger(
    scenario: Scenario, table: Table, key: str, musts: Musts
) -> tuple[float | None, float]:
    """With the share of years in which it is then taken. None if it is needed in every one."""
    years = len(scenario.years_of(actions.settings(scenario, key)))
    for trigger in _triggers():
        result = project(scenario.changed({f"{action_path(key)}.while_below": trigger}), table)
        share = result.years_bound[taken_key(key)] / years
        if share >= 0.995:
            break
        if not any(must.is_missed for must in measured(result, musts).values()):
            return trigger, share
    return None, 1.0


def years_followed(scenario: Scenario) -> int:
    """As many as the projection looks ahead, up to half of the longest that can be run."""
    return min(scenario.years - scenario.start_up, MAX_YEARS // 2)


def earliest_stop(
    scenario: Scenario, table: Table, key: str, musts: Musts
) -> tuple[int | None, int | None]:
    """The earliest last year that will do, and else the earliest that only seems to.

    Any action can stop shortly before a projection ends, since the harm comes later. So a stop must
    also meet the musts when it is followed for `years_followed` more.
    """
    first = scenario.years_of(actions.settings(scenario, key)).start
    seeming = None
    for last in range(first, scenario.years):
        year = scenario.year_zero + last
        stopped = scenario.changed({f"{action_path(key)}.until": year})
        if meets(stopped, table, musts):
            followed = max(scenario.years, last + years_followed(scenario))
            if followed <= MAX_YEARS and meets(stopped.changed({"years": followed}), table, musts):
                return year, None
            seeming = seeming or year
    return None, seeming


def sparing(scenario: Scenario, table: Table, key: str, musts: Musts) -> Sparing:
    """For one action of a plan that meets the musts."""
    others = scenario.with_actions(scenario.actions.active().keys() - {key})
    if meets(others, table, musts):
        return Sparing(key, is_needed=False)
    trigger = lowest_trigger(scenario, table, key, musts)
    return Sparing(key, True, *trigger, *earliest_stop(scenario, table, key, musts))
