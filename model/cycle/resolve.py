"""A scenario and the tables in use, laid over a population's file. Every projection starts here."""

from collections.abc import Callable
from functools import lru_cache, partial

from model.cycle.readings import as_read
from model.population.dials import rates_with
from model.population.format import Population
from model.population.parts import Rate
from model.scenario import Scenario
from model.settings import cedar
from model.settings.cedar import Fishery, HatcheryTake, Start, Survival
from model.table import Table

Moves = tuple[tuple[str, float], ...]
_latest: tuple[Scenario, Table, Population] | None = None


def resolve(scenario: Scenario, table: Table, also: Moves = ()) -> Population:
    """The population that a scenario runs: its years as the scenario reads them, its levers moved.

    `also` moves more levers. Options and actions act year by year, and so are not in it.
    """
    global _latest
    # One reply asks for the same scenario dozens of times, and hashing it costs more than this.
    if (latest := _latest) and latest[0] is scenario and latest[1] is table and not also:
        return latest[2]
    population = _resolved(scenario, table, also)
    if not also:
        _latest = scenario, table, population
    return population


def _resolved(scenario: Scenario, table: Table, also: Moves) -> Population:
    assumptions = scenario.assumptions
    read = as_read(scenario.file, table, assumptions, bool(scenario.options.bad_years))
    return _moved(
        read,
        scenario.levers + also,
        scenario.options.warming.path,
        scenario.year_zero + 1,
        assumptions.pair_lake_and_ocean,
        scenario.survival,
        scenario.hatchery_take,
        scenario.fishery,
        scenario.start,
    )


def _replace_with(new: Rate, _: Rate) -> Rate:
    return new


@lru_cache(maxsize=64)
def _moved(
    read: Population,
    levers: Moves,
    path: str,
    first_year: int,
    is_paired: bool,
    survival: Survival,
    hatchery_take: HatcheryTake,
    fishery: Fishery,
    start: Start,
) -> Population:
    """The last four are the Cedar's own keys, which every other population leaves alone."""
    edits: dict[str, Callable[[Rate], Rate]] = {}
    for key, change in vars(survival).items():
        if change.is_made:
            paired = is_paired and key in (read.readings.pair or ())
            edits[key] = partial(cedar.changed_survival, key=key, change=change, is_paired=paired)
    rules: dict[str, HatcheryTake | Fishery] = {"hatchery_take": hatchery_take, "fishery": fishery}
    for key, rule in rules.items():
        if rule != cedar.UNCHANGED[key]:
            edits[key] = partial(_replace_with, cedar.changed_rule(rule))
    return read.with_values(
        rates=rates_with(read, levers, path, edits),
        start=cedar.changed_start(read.start, start),
        first_year=first_year,
    )
