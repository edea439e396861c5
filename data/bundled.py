"""The tables that come with the program, and their sources."""

from functools import cache
from pathlib import Path

from data.reading.reader import read_table
from model.cycle.readings import with_tables
from model.population.format import Population, read_population
from model.population.records import Counted
from model.scenario import Scenario
from model.settings.cedar import FILE
from model.table import Table

FOLDER = Path(__file__).parent / "tables"

BROOD_SERIES = {
    "cedar": "Cedar River",
    "lake_washington": "All Lake Washington",
    "locks_to_locks": "Locks count to locks return",
    "counted_to_locks": "Spawning-ground count to locks return",
}

_OF_THE_LOCKS = "Counts at the locks: "
LOCKS_SOURCE = next(
    source.removeprefix(_OF_THE_LOCKS).rstrip(".")
    for source in FILE.sources
    if source.startswith(_OF_THE_LOCKS)
)


def sources_of(scenario: Scenario) -> tuple[str, ...]:
    """Those of its population's file, and of the actions there."""
    of_actions = (action.source for action in scenario.file.actions.values() if action.source)
    return (*scenario.file.sources, *of_actions) or ("Its file names no source.",)


def standing_alone(population: Population, table: Table | None = None) -> Population:
    """A file that needs no table: with each column that it names read from this one, or ours."""
    if not population.reads_tables:
        return population
    whole = with_tables(population, table or rates())
    if population == FILE:
        spawners = counts_since_1967()
        cells = zip(spawners.years, spawners.columns["spawners"], strict=True)
        years, values = zip(*(cell for cell in cells if cell[1] is not None), strict=True)
        history = Counted(of=FILE.charted, years=years, values=values)
        whole = whole.replaced(counts=(*whole.counts, history))
    return read_population(whole.stored())


def _read(file: str, kind: str, name: str, stock: str | None = None) -> Table:
    table = read_table((FOLDER / file).read_bytes(), kind, name, stock).table
    return table.model_copy(update={"name": name})


@cache
def rates() -> Table:
    return _read("cedar_annual_rates.csv", "rates", "Cedar River annual rates").with_locks(locks())


@cache
def locks() -> Table:
    return _read("locks_counts.csv", "locks", "Sockeye at the Ballard Locks")


@cache
def brood(series: str = "cedar") -> Table:
    return _read("brood_tables.csv", "brood", BROOD_SERIES[series], series)


@cache
def fry_and_flow() -> Table:
    return _read("cedar_fry_and_flow.csv", "covariates", "Cedar River fry and flows")


@cache
def natural_run() -> Table:
    return _read("cedar_natural_origin_run.csv", "series", "Cedar River natural-origin run")


@cache
def counts() -> Table:
    """Spawners of both origins in the river."""
    table = fry_and_flow()
    columns = {"spawners": table.columns["spawners"]}
    return Table(name="Cedar River spawners", years=table.years, columns=columns)


@cache
def counts_since_1967() -> Table:
    """Before the hatchery's first fry, in 1991, the natural-origin spawners were all of them."""
    run, later = natural_run(), counts()
    early = [year for year in run.years if year < later.years[0]]
    spawners = (*run.columns["escapement"][: len(early)], *later.columns["spawners"])
    return Table(name=later.name, years=(*early, *later.years), columns={"spawners": spawners})


@cache
def locks_and_grounds() -> Table:
    """Lake Washington's spawners, as counted in two places."""
    grounds, locks = brood("counted_to_locks"), brood("locks_to_locks")
    at_locks = dict(zip(locks.years, locks.columns["spawners"], strict=True))
    columns = {
        "spawning-ground count": grounds.columns["spawners"],
        "locks count": tuple(at_locks.get(year) for year in grounds.years),
    }
    return Table(name="Lake Washington counts", years=grounds.years, columns=columns)
