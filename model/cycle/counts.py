"""The counts that a projection from today starts on."""

from functools import lru_cache

import numpy as np

from model import words
from model.cycle.readings import with_tables
from model.errors import InputError
from model.population.format import Population
from model.table import Array, Table


@lru_cache(maxsize=32)
def counts_by_year(population: Population, table: Table) -> dict[int, float]:
    """The first of its file's counts. A year between them that never has a run counts as 0."""
    if not population.counts:
        return {}
    counts = with_tables(population, table).counts[0].by_year
    run, every = population.run_years
    years = range(min(counts, default=0) - every + 1, max(counts, default=0)) if counts else ()
    empty = {year: 0.0 for year in years if (year - population.first_year - run) % every}
    return dict(sorted((empty | counts).items()))


def count_name(population: Population) -> str:
    """What to call the count that it starts on, as in "locks count"."""
    place = population.counts[0].place if population.counts else None
    return f"{place.removeprefix('the ')} count" if place else "count"


def counts_name(population: Population) -> str:
    """The same in full, as in "the counts at the locks"."""
    place = population.counts[0].place if population.counts else None
    return f"the counts at {place}" if place else "the counts"


def _missing(population: Population, table: Table, as_of: int) -> list[int]:
    counts = counts_by_year(population, table)
    return [
        year for year in range(as_of - population.start_up + 1, as_of + 1) if year not in counts
    ]


def is_counted_to(population: Population, table: Table, as_of: int) -> bool:
    """Whether each of the start-up years that end in `as_of` has a count."""
    return not _missing(population, table, as_of)


def last_counted(population: Population, table: Table) -> int | None:
    """The last year that a projection can start from."""
    years = reversed(counts_by_year(population, table))
    return next((year for year in years if is_counted_to(population, table, year)), None)


def start_up_counts(population: Population, table: Table, as_of: int) -> Array:
    """The counts of the start-up years that end in `as_of`."""
    first, name = as_of - population.start_up + 1, count_name(population)
    counts = counts_by_year(population, table)
    if not all(year in counts for year in range(first, as_of + 1)):
        missing = words.listed([*map(str, _missing(population, table, as_of))])
        latest = last_counted(population, table)
        raise InputError(
            f"There is no {name} for {missing}, and a start from {as_of} needs {first} to "
            f"{as_of}. Add what is missing to the {name}s"
            + (f", or start from {latest}." if latest else "."),
            "as_of",
        )
    return np.array([counts[year] for year in range(first, as_of + 1)])
