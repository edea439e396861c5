"""Which assumptions a population's file, and the table of rates in use, allow."""

from itertools import product

from model.cycle.readings import as_read, with_tables
from model.errors import InputError
from model.population.format import Population
from model.scenario import Scenario
from model.settings.assumptions import Assumptions
from model.table import Table


def whole_record(population: Population, table: Table) -> tuple[int, int] | None:
    """The first and the last year of the rates that are usually drawn from recent years alone."""
    rates = with_tables(population, table).rates
    years = [year for key in population.readings.recent for year in rates[key].years or ()]
    return (min(years), max(years)) if years else None


def readings(scenario: Scenario, table: Table) -> list[Assumptions]:
    """Each combination that the data allow: the adult years in use against the other span."""
    own, offered = scenario.assumptions, scenario.file.readings
    timings = ("published", "ages_3_to_5") if offered.has_published_timing else (own.timing,)
    pairings = (False, True) if offered.pair else (own.pair_lake_and_ocean,)
    spans = [own.adult_years]
    if (every_year := whole_record(scenario.file, table)) and offered.recent_years:
        spans = [offered.recent_years if own.adult_years == every_year else spans[0], every_year]
    possible = []
    for timing, paired, span in product(timings, pairings, dict.fromkeys(spans)):
        changes = {"timing": timing, "pair_lake_and_ocean": paired, "adult_years": span}
        try:
            as_read(scenario.file, table, reading := own.model_copy(update=changes), False)
        except InputError:
            continue
        possible.append(reading)
    return possible


def fitted_to(scenario: Scenario, table: Table) -> Scenario:
    """The scenario, with the nearest assumptions that the data allow if they rule out its own."""
    own = scenario.assumptions
    try:
        as_read(scenario.file, table, own, False)
    except InputError:
        possible = readings(scenario, table)
        if not possible:
            raise
        nearest = max(possible, key=lambda other: len(set(other) & set(own)))
        return scenario.model_copy(update={"assumptions": nearest})
    return scenario
