"""What a change of data would do, said before it is made."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.backend.context import Context
from components.parts.answer import CLEARLY, SOON
from components.parts.controls import todays_values
from data.dataset import Dataset
from data.reading.kinds import KINDS
from data.scenarios import write_scenario
from model import assumed, footing, words
from model.cycle.columns import Unused, why_unused
from model.cycle.counts import counts_by_year
from model.levers import gains_of
from model.outcomes import OUTCOMES, river_parts
from model.projection import project
from model.scenario import Scenario
from model.settings.cedar import FILE
from model.summary import Summary, summary_of
from model.table import Table
from model.values import MIN_YEARS

_OUTCOMES = ("final_level", "chance_at_goal", "collapse_risk")
_ELSEWHERE = {
    "brood": "“Why 100,000?”",
    "counts": "the past on Explore and the hindcast",
    "covariates": "“What drives survival”",
    "series": "“Counts that disagree”",
}
# More runs than this would make a preview slow, and no surer than it needs to be.
MOST_RUNS = 2_000


def changes(old: Table, new: Table) -> list[tuple[int, str, float | None, float | None]]:
    """Each cell that differs: its year, its column, and its value before and after."""

    def cells(table: Table) -> dict[tuple[int, str], float | None]:
        return {
            (y, key): v
            for key, column in table.columns.items()
            for y, v in zip(table.years, column, strict=True)
        }

    before, after = cells(old), cells(new)
    return [
        (*place, before.get(place), after.get(place))
        for place in sorted(before.keys() | after.keys(), key=lambda place: (-place[0], place[1]))
        if before.get(place) != after.get(place)
    ]


def _moves(texts: dict[str, list[str]]) -> str:
    return "; ".join(
        f"{words.lower_first(name)}: {before} to {after}"
        for name, (before, after) in texts.items()
        if before != after
    )


def _near_years(results: list[tuple[Scenario, Summary]]) -> str:
    """The coming year whose spawners move most, if they clearly do. The last years may not."""
    before, after = (
        {scenario.year_zero + year: n for year, n in enumerate(result["spawners"]["median"], 1)}
        for scenario, result in results
    )
    scenario = results[1][0]
    first = scenario.year_zero + scenario.start_up + 1
    years = [year for year in range(first, first + SOON) if year in before and year in after]

    def moved(year: int) -> float:
        low, high = sorted((before[year], after[year]))
        return float(high / max(low, 1))

    if not years or moved(year := max(years, key=moved)) <= 1 + CLEARLY:
        return ""
    return f"spawners in {year}: {words.fish(before[year])} to {words.fish(after[year])}"


def _new_count(context: Context, data: Dataset) -> list[str]:
    """Where the count for the year after the workshop's falls among what was expected."""
    before = footing.fitted(context.scenario, context.rates)
    year = (before.as_of or 0) + 1
    count = counts_by_year(FILE, data.table("rates")).get(year)
    if count is None or count == counts_by_year(FILE, context.rates).get(year):
        return []
    soon = before.baseline().changed(
        {"runs": MOST_RUNS, "years": MIN_YEARS, "options.phase_in": None}
    )
    futures = project(soon, context.rates).series("locks")[before.start_up]
    below = float((futures < count).mean())
    side, share = ("higher", below) if below > 0.5 else ("lower", 1 - below)
    return [
        f"The model expected about {words.fish(float(np.median(futures)))} at the locks in {year}, "
        f"and {words.exact(count)} is {side} than in {words.share(share)} of its futures."
    ]


def _is_overtaken(before: Scenario, after: Scenario) -> bool:
    """Whether the plan starts in a year that the new counts put in the past."""
    if not (before.plan_years and before.as_of and after.as_of):
        return False
    return before.year_zero + before.plan_years.start <= after.as_of


def effect(context: Context, data: Dataset, scenario: Scenario) -> list[str]:
    """What going from the context's data and scenario to these would do, in sentences."""
    if not all(one.is_bound and one.file.reads_tables for one in (scenario, context.scenario)):
        # The tables bear on the Cedar alone.
        cedar = context.model_copy(update={"scenario": context.data.opening()})
        return effect(cedar, data, data.opening()) if data.own() != context.data.own() else []
    before = context.scenario
    if _is_overtaken(before, scenario):
        # The plan's dates change too, which would be taken for the count's doing.
        before, scenario = before.baseline(), scenario.baseline()
    sides = [(before, context.rates), (scenario, data.table("rates"))]
    sides = [
        (footing.fitted(one, rates).changed({"runs": min(one.runs, MOST_RUNS)}), rates)
        for one, rates in sides
    ]
    averages = [todays_values(*side) for side in sides]
    results = [(one, summary_of(one, rates)) for one, rates in sides]
    survivals = _moves(
        {
            lever.label: [words.percent(today[key]) for today in averages]
            for key, lever in gains_of(context.scenario).items()
            if key not in scenario.file.followers
        }
    )
    keys = list(_OUTCOMES)
    if any(river_parts(result["outcomes"]) for _, result in results):
        keys.append("empty_river_risk")
    outcomes = _moves(
        {
            OUTCOMES[key].label: [OUTCOMES[key].text(r["outcomes"][key], s) for s, r in results]
            for key in keys
        }
    )
    whose = "For the current scenario, with" if scenario.has_changes else "With no action and"
    said = [f"Today's average {survivals}."] * bool(survivals)
    said += _new_count(context, data)
    if changed := "; ".join(filter(None, [_near_years(results), outcomes])):
        said.append(f"{whose} {assumed.climate(scenario)}, {changed}.")
    elif results[0][1] == results[1][1]:
        said.append("The current projection would not change.")
    else:
        said.append("The outcomes would move too little to show.")
    pages = [
        page
        for kind, page in _ELSEWHERE.items()
        if data.table(kind).fingerprint != context.data.table(kind).fingerprint
    ]
    return said + [f"It would change {words.listed(pages)}."] * bool(pages)


def later_start(before: Scenario, after: Scenario) -> list[str]:
    """A warning if moving on to a new count would put off all or part of the current plan."""
    if not (_is_overtaken(before, after) and after.plan_years):
        return []
    start, later = (one.year_name(one.plan_years.start) for one in (before, after))
    return [
        f"The current plan starts in {start}, which will then be past. Moving the workshop on "
        f"will start it in {later}, as if nothing had been done until then. To keep its "
        "dates, adopt it or pin it first, or untick the box below."
    ]


def losses(old: Dataset, new: Dataset) -> list[str]:
    """The user's own numbers that would be dropped or overwritten."""
    said = []
    if old.population and old.population != new.population:
        said.append(f"This replaces your population “{old.population.name}”.")
    for kind, table in old.own().items():
        if kind not in new.own():
            said.append(f"Your own table “{table.name}” would no longer be used.")
        elif lost := sum(was is not None for *_, was, _ in changes(table, new.own()[kind])):
            values = words.counted(lost, "value")
            said.append(f"This replaces or removes {values} of your own table “{table.name}”.")
    return said


def _reason(unused: Unused, scenario: Scenario) -> str:
    if unused.why == "incomplete":
        names = words.listed([f"“{KINDS['rates'].column(key).label}”" for key in unused.lacking])
        return f"These rates are drawn a whole year at a time, so give {names} for that year too."
    if unused.why == "adult_years":
        first, last = scenario.assumptions.adult_years
        return f"Adult survival is drawn from {first} to {last}. Widen those years to take it in."
    if unused.why == "published_ages":
        return "As published, only the ages of 2005 to 2008 count. From today uses every year."
    return "That column is kept for the record."


def unused_cells(old: Table, new: Table, scenario: Scenario) -> list[str]:
    """The new annual rates that no projection would draw on, each with its cause and cure."""
    years: dict[tuple[str, Unused], list[str]] = {}
    for year, key, _, value in reversed(changes(old, new)):
        if value is not None and (unused := why_unused(new, scenario.assumptions, year, key)):
            years.setdefault((key, unused), []).append(str(year))
    cells: dict[Unused, list[str]] = {}
    for (key, unused), some in years.items():
        when = words.listed(some) if len(some) <= 6 else f"{len(some)} years"
        cells.setdefault(unused, []).append(f"“{KINDS['rates'].column(key).label}” in {when}")
    return [
        f"Projections will not use {'; '.join(some)}. {_reason(unused, scenario)}"
        for unused, some in cells.items()
    ]


def preview_of(
    context: Context, data: Dataset, scenario: Scenario, cautions: Sequence[str] = ()
) -> dict[str, list[str]]:
    """What the dialog of assets/modules/data.js says."""
    brought = data.population if data.population != context.data.population else None
    said = [f"It brings the population “{brought.name}”."] if brought else []
    return {
        "effect": [*said, *effect(context, data, scenario)],
        "cautions": [*cautions, *losses(context.data, data)],
    }


def change_of(data: Dataset, scenario: Scenario, message: str) -> dict[str, Any]:
    """The `data` effect. With a `preview` beside it, the browser asks first."""
    return {
        "data": data.model_dump(mode="json"),
        "scenario": write_scenario(scenario),
        "message": message,
    }
