"""The one table of outcomes: what each is called, what it means, and how it is written.

model/futures.py works them out.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from model import words
from model.population.format import RUN, Population
from model.scenario import Scenario

FINAL_YEARS = 10
# The years in which the hatchery share is over this are told, whatever a hatchery's plan allows.
PLAN_HATCHERY_SHARE = 0.5
# The risk of an empty river is given beside that of collapse once it is this much higher.
RISKS_PART = 0.02
BEYOND_RUN = "more than any run on record"
BEYOND_CATCH = "more than any catch on record"
QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}


def beyond_record(spawners: float, scenario: Scenario) -> bool:
    """A count so large is not a finding: nothing is known of how such a run would fare."""
    record = scenario.file.facts.record_run
    return record is not None and spawners > max(record, scenario.goal)


def catch_beyond_record(catch: float, scenario: Scenario) -> bool:
    record = scenario.file.facts.record_catch
    return record is not None and catch > record


def spawners_text(count: float, scenario: Scenario) -> str:
    return BEYOND_RUN if beyond_record(count, scenario) else words.fish_beside(count, scenario.goal)


@dataclass(frozen=True)
class Outcome:
    label: str
    meaning: str
    unit: Literal["fish", "share", "year"]
    more_is_better: bool
    # Whether it is a level of the headline count, to be read beside the goal.
    is_level: bool = False

    def text(self, value: float | None, scenario: Scenario) -> str:
        if self.unit == "year":
            if value is None:
                return f"not by {scenario.year_name(scenario.years)}"
            return scenario.year_name(int(value))
        if self.is_level and value is not None:
            return spawners_text(value, scenario)
        if self.unit == "fish" and catch_beyond_record(value or 0, scenario):
            return BEYOND_CATCH
        write: Callable[[float | None], str] = words.fish if self.unit == "fish" else words.share
        return write(value)


def limit_text(limit: float) -> str:
    return "half" if limit == 0.5 else words.percent(limit)


@lru_cache(maxsize=16)
def _outcomes(population: Population) -> dict[str, Outcome]:
    """Every outcome, in a population's own words."""
    noun = "spawners" if population.charts_spawners else "adults"
    counted = words.lower_first(population.facts.names.get(population.charted, noun))
    spawners = counted if population.charts_spawners else "spawners"
    gaps = " Years that never have a run are left out." if population.run_years[1] > 1 else ""
    aim = ""
    if (limit := population.facts.share_limit) is not None:
        aim = f" The hatchery's plan aims at no more than {limit_text(limit)}."
    in_hatchery = ""
    if population.has_hatchery:
        in_hatchery = (
            " Those that breed in a hatchery count too, so the river itself can be empty more "
            "often."
        )
    return {
        "final_level": Outcome(
            f"{noun.capitalize()}, final 10 years",
            f"The yearly median of {counted}, averaged over the last 10 years.{gaps}",
            "fish",
            True,
            is_level=True,
        ),
        "year_at_goal": Outcome(
            "Goal first reached",
            f"The first year in which the median of {counted} reaches the goal.",
            "year",
            False,
        ),
        "chance_at_goal": Outcome(
            "Chance of ending at the goal",
            f"The share of futures whose geometric mean of {counted} in the last 10 years "
            f"reaches the goal.{gaps}",
            "share",
            True,
        ),
        "collapse_risk": Outcome(
            "Risk of collapse",
            "The share of futures in which the 4-year average of adults that get home to breed "
            "ever falls below the collapse threshold "
            f"({words.exact(population.collapse_threshold)} fish unless changed).{in_hatchery}",
            "share",
            False,
        ),
        "hatchery_share": Outcome(
            "Hatchery share",
            f"The yearly median share of {spawners} that were born in the hatchery (pHOS), "
            f"averaged over the last 10 years.{aim}{gaps}",
            "share",
            False,
        ),
        "fishery_years": Outcome(
            "Years with a fishery",
            "The share of simulated years, after the start-up, in which any fish are caught.",
            "share",
            True,
        ),
        "mean_catch": Outcome(
            "Average yearly catch",
            "The mean catch over all futures and simulated years. Futures that grow without "
            "limit lift it far above what the middle one catches." + gaps,
            "fish",
            True,
        ),
        "first_fishery": Outcome(
            "First fishery",
            "The first year by which half of the futures have had a fishery. It need not open "
            "every year after that.",
            "year",
            False,
        ),
        "median_catch": Outcome(
            "Yearly catch, middle future",
            "Each future's average yearly catch after the start-up, and then the median of those."
            + gaps,
            "fish",
            True,
        ),
        "empty_river_risk": Outcome(
            "Risk of an empty river",
            "The share of futures in which the 4-year average of adults that spawn in the river "
            "ever falls below the collapse threshold. Fish that breed in the hatchery can hold "
            "off a collapse, but do not count here.",
            "share",
            False,
        ),
    }


@lru_cache(maxsize=16)
def _that_apply(population: Population, has_goal: bool) -> dict[str, Outcome]:
    has_fishery, opens = population.has_fishery, population.fishes_only_large_runs
    applies = {
        "year_at_goal": has_goal,
        "hatchery_share": population.has_hatchery,
        "fishery_years": opens,
        "first_fishery": opens,
        "mean_catch": has_fishery,
        "median_catch": has_fishery,
        "empty_river_risk": any(stage.take for stage in population.adults),
    }
    return {key: one for key, one in _outcomes(population).items() if applies.get(key, True)}


def outcomes_of(scenario: Scenario) -> dict[str, Outcome]:
    """Those that mean something for its population."""
    return _that_apply(scenario.file, scenario.has_goal)


def series_of(scenario: Scenario) -> dict[str, str]:
    """What can be charted by year for its population, under its own names."""
    population = scenario.file
    names = {stage.key: f"Adults after “{stage.name}”" for stage in population.adults}
    names[RUN] = "Returning adults"
    if population.charts_spawners:
        names[population.charted] = "Spawners"
    names |= population.facts.names
    series = {"spawners": names[population.charted]}
    if population.charted != RUN:
        series["locks"] = names[RUN]
    if population.has_fishery:
        series["catch"] = "Fish caught"
    if population.has_hatchery:
        series["hatchery_share"] = "Hatchery share of spawners"
    if population.charted_young:
        series["fry"] = names[population.charted_young]
    return series


# Every outcome and every series, in the words of the population that has them all.
OUTCOMES, SERIES = outcomes_of(Scenario()), series_of(Scenario())


def river_parts(outcomes: Mapping[str, float | None]) -> bool:
    """Whether the risk of collapse alone would hide that of an empty river."""
    return (outcomes["empty_river_risk"] or 0) - (outcomes["collapse_risk"] or 0) >= RISKS_PART


def risk_text(outcomes: Mapping[str, float | None]) -> str:
    """The risk of collapse, with that of an empty river wherever the two part."""
    text = words.share(outcomes["collapse_risk"])
    if river_parts(outcomes):
        return f"{text} (empty river: {words.share(outcomes['empty_river_risk'])})"
    return text


def last_years(scenario: Scenario) -> str:
    """The years that a final level is of."""
    if scenario.first_year is None:
        return "its last years"
    first = max(scenario.start_up, scenario.years - FINAL_YEARS) + 1
    return f"{scenario.year_name(first)}-{scenario.year_name(scenario.years)}"


def dated(key: str, value: float | None, scenario: Scenario) -> float | None:
    """An outcome's value, with a year put on the calendar."""
    if value is None or OUTCOMES[key].unit != "year" or scenario.first_year is None:
        return value
    return value + scenario.year_zero


def score(key: str, value: float | None, scenario: Scenario) -> float:
    """Higher is better. What is undefined is worst, and so is a figure beyond the record."""
    if value is None or is_beyond_record(key, value, scenario):
        return -math.inf
    return (dated(key, value, scenario) or 0) * (1 if OUTCOMES[key].more_is_better else -1)


def is_beyond_record(key: str, value: float | None, scenario: Scenario) -> bool:
    if key in ("mean_catch", "median_catch"):
        return catch_beyond_record(value or 0, scenario)
    return key == "final_level" and beyond_record(value or 0, scenario)
