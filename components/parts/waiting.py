"""The cost of waiting: the same plan begun later, and judged in the same last year."""

from components.backend.results import summary
from model import footing, words
from model.errors import InputError
from model.futures import LEVEL_WITHIN
from model.outcomes import last_years, outcomes_of, river_parts, spawners_text
from model.scenario import Scenario
from model.summary import Summary
from model.table import Table

WAITS = (5, 10)


def _risks(results: list[Summary], key: str) -> list[str]:
    risks = [words.share(result["outcomes"][key]) for result in results]
    return ["under 1%"] * len(risks) if set(risks) == {"0%", "under 1%"} else risks


def _measures(scenario: Scenario, results: list[Summary]) -> dict[str, list[str]]:
    """By what it measures, each figure for a start now and after each wait."""
    found, end = [result["outcomes"] for result in results], scenario.year_name(scenario.years)
    measures = {f"the risk of collapse by {end}": _risks(results, "collapse_risk")}
    if any(map(river_parts, found)):
        measures["the risk of an empty river"] = _risks(results, "empty_river_risk")
    for key, name in (
        ("first_fishery", "the first fishery"),
        ("year_at_goal", "reaching the goal"),
    ):
        if found[0][key] and key in outcomes_of(scenario):
            years = (outcomes[key] for outcomes in found)
            measures[name] = [scenario.year_name(y) if y else f"after {end}" for y in years]
    levels = [outcomes["final_level"] for outcomes in found]
    if not found[0]["year_at_goal"] and max(levels) > (1 + LEVEL_WITHIN) * min(levels):
        counts = [words.about(spawners_text(level, scenario)) for level in levels]
        measures[f"the number of spawners in {last_years(scenario)}"] = counts
    return measures


def _clause(what: str, texts: list[str]) -> str:
    now, sooner, later = texts
    if sooner == now:
        return f"{what} stays {now} or becomes {later}"
    return f"{what} goes from {now} to {' or '.join(dict.fromkeys([sooner, later]))}"


def _stopping(scenario: Scenario) -> str:
    """A plan keeps the year in which it stops, so waiting makes it shorter."""
    years = scenario.plan_years
    if years[-1] == scenario.years:
        return ""
    stops = f" It still stops in {scenario.year_name(years[-1])}, so waiting makes it shorter"
    if lost := [wait for wait in WAITS if wait >= len(years)]:
        return f"{stops}, and {lost[0]} years leave none of it."
    return f"{stops}."


def waiting_text(scenario: Scenario, table: Table) -> str:
    if not scenario.plan_years:
        return "Choose an action or move a lever, and this will say what waiting would cost."
    if scenario.is_as_published:
        return "As published, every plan starts at once. Choose From today to try waiting."
    end, now = scenario.year_name(scenario.years), summary(scenario, table)
    if now["spawners"] == summary(scenario.baseline(), table)["spawners"]:
        return f"This plan gives the same spawners as no action to {end}, so waiting costs nothing."
    too_late = f"Waiting {WAITS[-1]} years would start it after {end}. Choose a later last year."
    if scenario.plan_years.start + WAITS[-1] > scenario.years:
        return too_late
    try:
        results = [now, *(summary(footing.put_off(scenario, wait), table) for wait in WAITS)]
    except InputError:
        # Its levers start later than its first action.
        return too_late
    measures = _measures(scenario, results)
    clauses = [_clause(what, texts) for what, texts in measures.items() if len(set(texts)) > 1]
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    change = "; ".join(clauses) or f"its results by {end} are about the same"
    waits = " or ".join(map(str, WAITS))
    return f"If this plan begins {waits} years later, {change}.{_stopping(scenario)}"
