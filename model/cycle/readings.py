"""A population's measured years, as the tables in use give them and as a scenario reads them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from model.errors import InputError
from model.population.format import Population
from model.population.parts import Rate
from model.population.records import Counted
from model.settings.assumptions import Assumptions
from model.table import Table

_CURES = {
    "assumptions.adult_years": "Choose adult years that have one",
    "assumptions.timing": "Choose the true ages (ages_3_to_5), which use every year",
    "assumptions.pair_lake_and_ocean": "Draw lake and ocean survival apart",
}


def _no_year(
    keys: Sequence[str], span: tuple[int, int] | None = None, field: str = ""
) -> Exception:
    when = f" in {span[0]}-{span[1]}" if span else ""
    cure = _CURES.get(field, "Fill in at least one year")
    return InputError(f"No year{when} has a value for {' and '.join(keys)}. {cure}.", field)


def drawn_together(population: Population) -> dict[str, list[str]]:
    """By the name of their random numbers, the keys of the rates that have measured years."""
    groups = defaultdict(list)
    for key, rate in population.named.rates.items():
        if rate.kind in ("pool", "column"):
            groups[rate.draw or key].append(key)
    return groups


def hatchery_columns(population: Population) -> list[str]:
    """The columns of the table of rates that hold the hatchery's own rates."""
    rates = (population.rates.get(s.hatchery.same_as or "") for s in population.young if s.hatchery)
    return [rate.column for rate in rates if rate and rate.column]


def _counts_from(counted: Counted, table: Table) -> Counted:
    if not counted.column:
        return counted
    counts = {}
    if table.locks and counted.column in table.locks.columns:
        cells = zip(table.locks.years, table.locks.columns[counted.column], strict=True)
        counts = {year: count for year, count in cells if count is not None}
    found = {"years": tuple(counts), "values": tuple(counts.values()), "column": None}
    return counted.model_copy(update=found)


@lru_cache(maxsize=32)
def with_tables(population: Population, table: Table) -> Population:
    """The file with each `column` read from the table, so that it needs no table any more.

    Rates that are drawn together keep the years that have them all. Shares by age add up to 1.
    """
    if not population.reads_tables:
        return population
    rates = {
        key: rate.model_copy(update={"column": None}) for key, rate in population.rates.items()
    }
    columns = {k: str(rate.column) for k, rate in population.rates.items() if rate.kind == "column"}
    # A run with no hatchery has no such rates, and no other run's may stand in for them.
    if not any(map(table.has, in_hatchery := hatchery_columns(population))):
        for key in [key for key, column in columns.items() if column in in_hatchery]:
            rates[key] = rates[key].model_copy(update={"pool": (0.0,), "draw": key})
            del columns[key]
    for group in drawn_together(population).values():
        if not (keys := [key for key in group if key in columns]):
            continue
        values = np.array([table.column(columns[key]) for key in keys])
        whole = ~np.isnan(values).any(axis=0)
        if not whole.any():
            raise _no_year([columns[key] for key in keys])
        values, years = values[:, whole], tuple(np.array(table.years)[whole].tolist())
        if population.age_rates == set(keys):
            values = values / values.sum(axis=0)
        for key, pool in zip(keys, values.tolist(), strict=True):
            rates[key] = rates[key].model_copy(update={"pool": tuple(pool), "years": years})
    counts = tuple(_counts_from(counted, table) for counted in population.counts)
    return population.replaced(rates=rates, counts=counts)


def _in_years(rate: Rate, years: Sequence[int]) -> Rate:
    measured = dict(zip(rate.years or (), rate.pool or (), strict=True))
    return rate.model_copy(update={"pool": tuple(map(measured.get, years)), "years": tuple(years)})


def _keep_shared_years(
    rates: dict[str, Rate], keys: Sequence[str], span: tuple[int, int] | None, field: str
) -> None:
    """Leave these rates with only the years, within a span, that have them all."""
    if not (keys := [key for key in keys if rates[key].years]):
        return
    years = sorted(set.intersection(*(set(rates[key].years or ()) for key in keys)))
    years = [year for year in years if not span or span[0] <= year <= span[1]]
    if not years:
        raise _no_year(keys, span, field)
    rates |= {key: _in_years(rates[key], years) for key in keys}


def _rank(rates: dict[str, Rate], keys: Sequence[str], by: Sequence[str]) -> None:
    """Put these rates' years in order, from the worst to the best for the rates `by` together."""
    order = np.argsort(np.prod([rates[key].pool or () for key in by], axis=0), kind="stable")
    for key in keys:
        parts = {part: getattr(rates[key], part) for part in ("pool", "years")}
        ordered = {part: tuple(row[n] for n in order) for part, row in parts.items() if row}
        rates[key] = rates[key].model_copy(update=ordered)


def a_year_late(population: Population, first: str) -> dict[str, Any]:
    """The parts of the life cycle with a young stage, and all that follows it, a year later."""
    at = population.young.index(population.stage(first))
    later = (stage.model_copy(update={"year": stage.year + 1}) for stage in population.young[at:])
    return {
        "young": (*population.young[:at], *later),
        "ages": tuple(age.model_copy(update={"age": age.age + 1}) for age in population.ages),
        "ages_year": population.ages_year + 1,
        "start": population.start.model_copy(update={"years": population.start_up}),
    }


@lru_cache(maxsize=64)
def as_read(file: Population, table: Table, assumptions: Assumptions, ranked: bool) -> Population:
    """The file with the tables laid in, every rate named, and its years chosen and put in order.

    `ranked` puts them in order even if the file does not ask for that.
    """
    population = with_tables(file, table).named
    readings, rates = population.readings, dict(population.rates)
    groups, parts = drawn_together(population), {}
    # The first rate of a group is the one that it is named for, if there is one.
    ranked_by = {name: [name if name in keys else keys[0]] for name, keys in groups.items()}
    if readings.pair and assumptions.pair_lake_and_ocean:
        first, second = (rates[key].draw or key for key in readings.pair)
        groups[first] += groups.pop(second)
        ranked_by[first] = list(readings.pair)
        _keep_shared_years(rates, groups[first], None, "assumptions.pair_lake_and_ocean")
        rates |= {key: rates[key].model_copy(update={"draw": first}) for key in groups[first]}
    for name, keys in groups.items():
        if set(keys) & set(readings.recent):
            _keep_shared_years(rates, keys, assumptions.adult_years, "assumptions.adult_years")
        if set(keys) & population.age_rates:
            if readings.published_ages and assumptions.timing == "published":
                _keep_shared_years(rates, keys, readings.published_ages, "assumptions.timing")
        elif ranked or readings.ranked:
            _rank(rates, keys, ranked_by[name])
    if readings.late_stage and assumptions.timing == "published":
        parts = a_year_late(population, readings.late_stage)
    return population.replaced(rates=rates, **parts)
