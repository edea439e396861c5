"""A plan's forecast of the counts, with its warning line, in a form that can be frozen."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from model.cycle.counts import counts_by_year
from model.cycle.lifecycle import counts_ahead
from model.errors import Checked, InputError
from model.futures import geometric_mean, quantiles
from model.population.parts import MAX_AGE
from model.projection import BATCH, check_data
from model.scenario import Scenario
from model.table import Array, Table
from model.values import MAX_YEARS, CalendarYear, Count, Fraction, Number

# The percentiles that are kept of each year's count. They are part of the stored format.
LEVELS = (0, 1, 2, 5, *range(10, 95, 5), 95, 98, 99, 100)
# So are the years in a running mean, and the share of futures under the warning line.
WINDOW = 4
WARNED = 0.1
# However few the room was using, since the line is kept for years.
FUTURES = 10_000
KEPT_COUNTS = 20
Fish = Annotated[Number, Field(ge=0)]


class Foretold(Checked):
    """One year that has a run."""

    year: CalendarYear
    percentiles: Annotated[tuple[Fish, ...], Field(min_length=len(LEVELS), max_length=len(LEVELS))]
    # The running mean is under this in one future in ten.
    warning: Fish
    # The share of futures under the line if the plan did nothing at all.
    idle_below: Fraction
    # The share of the plan's own futures that have been under the line by then.
    false_alarms: Fraction

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if any(later < earlier for earlier, later in pairwise(self.percentiles)):
            raise InputError("The percentiles must not fall.", "percentiles")
        return self

    def at(self, level: int) -> float:
        return self.percentiles[LEVELS.index(level)]

    def percentile_of(self, count: float) -> float:
        """From 0 to 100. A count that many futures share lies in the middle of them."""
        tied = [level for level, one in zip(LEVELS, self.percentiles, strict=True) if one == count]
        if tied:
            return (tied[0] + tied[-1]) / 2
        return float(np.interp(np.log1p(count), np.log1p(self.percentiles), LEVELS))


class Forecast(Checked):
    # The last counted year, and the latest counts as they then stood.
    as_of: CalendarYear
    counts: Annotated[tuple[tuple[CalendarYear, Count], ...], Field(max_length=KEPT_COUNTS)]
    years: Annotated[tuple[Foretold, ...], Field(min_length=1, max_length=MAX_YEARS)]
    # The first year whose count the plan can move. None if it moves none.
    first_moved: CalendarYear | None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        years = [self.as_of, *(one.year for one in self.years)]
        if not all(0 < later - earlier <= MAX_AGE for earlier, later in pairwise(years)):
            raise InputError("The years must follow on from as_of, in order.", "years")
        return self

    def window(self, year: int) -> list[int]:
        """The years whose counts make up a year's running mean."""
        known = (*dict(self.counts), *(one.year for one in self.years))
        return _window(year, set(known))


def _window(year: int, with_a_run: set[int]) -> list[int]:
    return [one for one in range(year - WINDOW + 1, year + 1) if one in with_a_run]


def _futures(scenario: Scenario, table: Table) -> dict[int, Array]:
    """By calendar year, each future's count."""
    runs, size = range(FUTURES), BATCH // scenario.years
    counts = np.hstack([counts_ahead(scenario, table, runs[at : at + size]) for at in runs[::size]])
    rows = range(scenario.years)[scenario.runs_from(scenario.start_up)]
    return {scenario.year_zero + row + 1: counts[row - scenario.start_up] for row in rows}


def _running_means(futures: Mapping[int, Array], past: Mapping[int, float]) -> Array:
    every = {year: np.full(FUTURES, count) for year, count in past.items()} | dict(futures)
    windows = ([every[one] for one in _window(year, set(every))] for year in futures)
    return np.array([geometric_mean(np.array(window)) for window in windows])


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def forecast_of(scenario: Scenario, table: Table) -> Forecast:
    if (as_of := scenario.as_of) is None:
        raise InputError(
            "Only a plan that starts from today's counts can be checked against later ones. "
            "Start it from today, or add counts to the population's file."
        )
    check_data(scenario, table)
    runs = scenario.runs_from(0)
    past = {
        year: count
        for year, count in counts_by_year(scenario.file, table).items()
        if as_of - KEPT_COUNTS < year <= as_of
        and (year - scenario.year_zero - 1 - runs.start) % runs.step == 0
    }
    planned, idle = (_futures(one, table) for one in (scenario, scenario.baseline()))
    means = _running_means(planned, past)
    line = np.array([*map(_rounded, quantiles(means, [WARNED])[0])])[:, None]
    spreads = quantiles(np.array([*planned.values()]), [level / 100 for level in LEVELS]).T
    idle_below = (_running_means(idle, past) < line).mean(axis=1)
    false_alarms = np.logical_or.accumulate(means < line).mean(axis=1)
    years = tuple(
        Foretold(
            year=year,
            percentiles=tuple(map(_rounded, spreads[row])),
            warning=float(line[row, 0]),
            idle_below=float(idle_below[row]),
            false_alarms=float(false_alarms[row]),
        )
        for row, year in enumerate(planned)
    )
    moved = (year for year in planned if not np.allclose(planned[year], idle[year], 1e-9, 0))
    return Forecast(
        as_of=as_of, counts=tuple(past.items()), years=years, first_moved=next(moved, None)
    )
