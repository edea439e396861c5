"""Where a scenario starts: as its file or its paper has it, or from today's counts."""

from typing import Any

from model import words
from model.beliefs import beliefs_of, believes_alike, believing
from model.cycle.assumptions import fitted_to
from model.cycle.counts import (
    count_name,
    counts_by_year,
    is_counted_to,
    last_counted,
    start_up_counts,
)
from model.errors import InputError
from model.scenario import Scenario
from model.settings.actions import action_path
from model.settings.options import offered
from model.table import Table


def todays_options(scenario: Scenario) -> dict[str, Any]:
    """The options that a start from today switches on, with their values."""
    suiting = offered(scenario.file).items()
    return {key: option.suggested for key, option in suiting if option.where.today}


def _from(scenario: Scenario, as_of: int) -> dict[str, Any]:
    still_ahead = as_of < (scenario.changes_from or 0) <= as_of + scenario.years - scenario.start_up
    changes: dict[str, Any] = {
        "as_of": as_of,
        "start_year": None,
        "changes_from": scenario.changes_from if still_ahead else None,
    }
    for key, action in scenario.actions.listed().items():
        path = action_path(key)
        if action.start and action.start <= as_of:
            changes[f"{path}.from"] = None
        if action.until and action.until <= as_of:
            changes |= {f"{path}.on": False, f"{path}.until": None}
        elif action.start and action.start <= as_of and still_ahead:
            changes[f"{path}.from"] = as_of + 1
    return changes


def _today(scenario: Scenario, as_of: int) -> dict[str, Any]:
    changes: dict[str, Any] = {
        "assumptions.timing": "ages_3_to_5",
        "assumptions.uncertain_rates": True,
    }
    for key, usual in todays_options(scenario).items():
        # One that the user has set is kept.
        if not scenario.options.is_on(key):
            changes[f"options.{key}"] = usual
    return changes | _from(scenario, as_of)


def _published(scenario: Scenario) -> dict[str, Any]:
    changes: dict[str, Any] = {
        "as_of": None,
        "changes_from": None,
        "assumptions.timing": "published",
        "assumptions.uncertain_rates": False,
        "assumptions.learn_from_counts": False,
    }
    for key, usual in todays_options(scenario).items():
        if getattr(scenario.options, key) == usual:
            changes[f"options.{key}"] = None
    return changes


def _dated(scenario: Scenario, changes: dict[str, Any]) -> Scenario:
    """Odd-year broods need a calendar, so without `as_of` they are given the file's."""
    if changes["as_of"] is None and scenario.options.odd_year_factor is not None:
        year = changes.get("start_year", scenario.start_year)
        changes = changes | {"start_year": year or scenario.file.first_year}
    return scenario.changed(changes)


def from_today(scenario: Scenario, rates: Table) -> Scenario:
    """The same levers from the latest counts, with true ages, uncertain rates and its limits."""
    file = scenario.file
    as_of = scenario.as_of or last_counted(file, rates)
    as_of = as_of or max(counts_by_year(file, rates), default=None)
    if as_of is None:
        raise InputError(
            f"There are no {count_name(file)}s of “{scenario.population}” to start from. Add "
            f"{words.counted(file.start_up, 'year')} of them.",
            "as_of",
        )
    start_up_counts(file, rates, as_of)
    return scenario.changed(_today(scenario, as_of))


def opening(scenario: Scenario, rates: Table) -> Scenario:
    """What a dashboard opens on: the scenario from today, if it has the counts for that."""
    can_start = last_counted(scenario.file, rates) is not None
    return fitted(from_today(scenario, rates) if can_start else scenario, rates)


def as_published(scenario: Scenario) -> Scenario:
    return _dated(scenario, _published(scenario))


def moved_on(scenario: Scenario, as_of: int) -> Scenario:
    """The scenario from another year's counts. Changes that are then in the past start at once."""
    return scenario.changed(_from(scenario, as_of))


def same_footing(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios share a start and a calendar, and the first the other's view."""
    keys = ("as_of", "first_year", "assumptions")
    return all(getattr(one, key) == getattr(other, key) for key in keys) and believes_alike(
        one, other
    )


def brought_over(scenario: Scenario, workshop: Scenario) -> Scenario:
    """The scenario's own plan on the workshop's footing, calendar and view."""
    changes = _from(scenario, workshop.as_of) if workshop.as_of else _published(scenario)
    if bool(scenario.as_of) != bool(workshop.as_of):
        for key, usual in todays_options(workshop).items():
            if getattr(scenario.options, key) in (None, usual):
                changes[f"options.{key}"] = getattr(workshop.options, key)
    shared = {"start_year": workshop.start_year, "assumptions": workshop.assumptions.model_dump()}
    return believing(_dated(scenario, changes | shared), beliefs_of(workshop))


def other_ceiling(scenario: Scenario) -> Scenario | None:
    """The scenario with its ceiling on runs taken off or put on. None if it has no record."""
    ceiling = None if scenario.options.run_ceiling else scenario.file.facts.record_run
    if ceiling == scenario.options.run_ceiling:
        return None
    options = scenario.options.model_copy(update={"run_ceiling": ceiling})
    return scenario.model_copy(update={"options": options})


def fitted(scenario: Scenario, rates: Table) -> Scenario:
    """The scenario, with the nearest start and assumptions that the data allow."""
    if scenario.as_of and not is_counted_to(scenario.file, rates, scenario.as_of):
        latest = last_counted(scenario.file, rates)
        scenario = moved_on(scenario, latest) if latest else as_published(scenario)
    return fitted_to(scenario, rates)


def put_off(scenario: Scenario, years: int) -> Scenario:
    """The same plan from today, begun later. The projection's last year stays.

    So does the year in which an action stops: a later end would pass for a gain from waiting.
    """
    changes: dict[str, Any] = {}
    if scenario.has_moved_levers:
        changes["changes_from"] = scenario.year_zero + scenario.first_change + years
        if phase := scenario.options.phase_in:
            changes["options.phase_in.start"] = phase.start + years
    for key, action in scenario.actions.active().items():
        path, start = action_path(key), scenario.year_zero + scenario.years_of(action).start + years
        if action.until and action.until < start:
            changes |= {f"{path}.on": False, f"{path}.from": None}
        else:
            changes[f"{path}.from"] = start
    return scenario.changed(changes)
