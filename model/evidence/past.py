"""The run's past: the headline count where it was counted, and estimates where it was not."""

from functools import lru_cache
from typing import Any

import numpy as np

from model.cycle import engine
from model.cycle.formulas import typical_rates
from model.cycle.readings import with_tables
from model.cycle.resolve import resolve
from model.cycle.stages import Brood, Fish, Values
from model.population.checks import resolved
from model.population.format import RUN
from model.population.parts import Rate
from model.scenario import Scenario
from model.table import Table


def _estimates(usual: Scenario, table: Table, counts: dict[int, float]) -> dict[int, float]:
    """Counts from earlier in the return, passed on through the stages to the headline count.

    Each year has its own rates where they were measured, and otherwise the typical ones.
    """
    population, years = resolve(usual, table), np.array([*counts])
    typical, dated = typical_rates(population), with_tables(usual.file, table).named.rates

    def rate_of(given: Rate) -> Values:
        key, rate = resolved(given, usual.file.named.rates)
        by_year = (
            dict(zip(dated[key].years or (), dated[key].pool or (), strict=False)) if key else {}
        )
        measured = np.array([by_year.get(year, np.nan) for year in counts])
        if rate.column in table.columns:
            measured = table.column(rate.column or "", years)

        def values(brood: Brood, fish: Fish) -> Any:
            return np.where(
                np.isnan(measured)[:, None], typical(given, brood, fish), measured[:, None]
            )

        return values

    cycle = engine.Cycle(population, rate_of, len(years), 1)
    cycle.counted, cycle.start_up = np.array([*counts.values()])[:, None], len(years)
    brood = cycle.brood(slice(0, len(years)))
    engine.come_home(cycle, engine.arrive(cycle, brood)[0], brood)
    return dict(zip(counts, brood.counts[population.charted][:, 0].tolist(), strict=True))


def past_of(
    scenario: Scenario, table: Table, more: tuple[Table, ...] = (), fill_blanks: bool = True
) -> Table | None:
    """Columns `spawners` (the headline count), `estimated` and `locks` (the run).

    `more` has tables of spawners. Each replaces what came before in every year that it lists, even
    with a blank. Without `fill_blanks`, such a blank gets no estimate either.
    """
    return _past(scenario.baseline(), table, more, fill_blanks)


@lru_cache(maxsize=32)
def _past(
    usual: Scenario, table: Table, more: tuple[Table, ...], fill_blanks: bool
) -> Table | None:
    file = usual.file
    in_file = {counted.of: counted.by_year for counted in with_tables(file, table).counts}
    listed: dict[int, float | None] = dict(in_file.get(file.charted, {}))
    for other in more:
        listed |= zip(other.years, other.columns["spawners"], strict=True)
    counted = {year: count for year, count in listed.items() if count is not None}
    known = counted if fill_blanks else listed
    first = next(iter(in_file.values()), {})
    earlier = {year: count for year, count in first.items() if year not in known}
    columns = {
        "spawners": counted,
        "estimated": _estimates(usual, table, earlier) if earlier else {},
        "locks": in_file.get(RUN, {}),
    }
    if not (years := tuple(sorted({year for column in columns.values() for year in column}))):
        return None
    cells = {key: tuple(column.get(year) for year in years) for key, column in columns.items()}
    return Table(name="The past", years=years, columns=cells)
