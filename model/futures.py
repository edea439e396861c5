"""A projection: every future of a scenario, and the one definition of each outcome."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from model.cycle.lifecycle import History
from model.outcomes import FINAL_YEARS, OUTCOMES, PLAN_HATCHERY_SHARE, QUANTILES
from model.scenario import Scenario
from model.table import Array

COLLAPSE_WINDOW = 4
# A median that moves by less than this from one decade to the next is called level.
LEVEL_WITHIN = 0.15


def quantiles(values: Array, levels: list[float]) -> Array:
    """As `np.nanquantile` across runs, from one sort, which is many times faster."""
    ordered = np.sort(values, axis=1)
    last = np.full(len(values), values.shape[1] - 1)
    if np.isnan(ordered[:, -1]).any():
        last = np.maximum(last - np.isnan(ordered).sum(axis=1), 0)
    position = np.outer(levels, last)
    below, year = position.astype(int), np.arange(len(values))
    low, high = ordered[year, below], ordered[year, np.minimum(below + 1, last)]
    return np.asarray(low + (high - low) * (position - below))


def yearly_median(values: Array) -> Array:
    return np.asarray(quantiles(values, [0.5])[0])


def geometric_mean(values: Array) -> Array:
    """Each run's geometric mean over the years given. One empty year makes it 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.exp(np.log(values).mean(axis=0)))


def chance_error(chance: float, runs: int) -> float:
    """Half the width of a chance's 95% Wilson interval: what another seed could change."""
    z = 1.96
    spread = np.sqrt(chance * (1 - chance) / runs + (z / (2 * runs)) ** 2)
    return float(z * spread / (1 + z**2 / runs))


def _first_year(reached: NDArray[np.bool_]) -> int | None:
    return int(reached.argmax()) + 1 if reached.any() else None


def _share_so_far(happened: NDArray[np.bool_], skipped: int, runs: int) -> Array:
    """By year, the share of runs in which it has happened yet. Its rows start after `skipped`."""
    years = len(happened)
    # The most years left at any time that it happened, or 0. This is far quicker than argmax.
    countdown = np.arange(years, 0, -1, dtype=np.min_scalar_type(years))
    left = (happened * countdown[:, None]).max(axis=0)
    firsts = np.bincount(left, minlength=skipped + years + 1)[:0:-1]
    return np.asarray(firsts.cumsum() / runs)


def trend(
    median: Sequence[float] | Array, years: int | None = None, scenario: Scenario | None = None
) -> int:
    """Whether a median ends rising (1), level (0) or falling (-1).

    Its last ten years are held against the ten before, or as many as follow the start-up years.
    Give the projection's `years` if the median is only the end of it.
    """
    scenario = scenario or Scenario()
    start_up = scenario.start_up
    span = max(1, min(FINAL_YEARS, ((years or len(median)) - start_up) // 2))
    # Where some years have no run, each span must hold as many that do.
    span -= span % scenario.runs_from(0).step
    if not span:
        return 0
    late, before = sum(median[-span:]), sum(median[-2 * span : -span])
    if max(late, before) < span:
        return 0
    return int(late > before * (1 + LEVEL_WITHIN)) - int(late * (1 + LEVEL_WITHIN) < before)


@dataclass
class Projection:
    """Every run of a scenario. An outcome is worked out when first asked for; None is undefined."""

    scenario: Scenario
    history: History
    # For each capacity that is on, the years in which it binds in the average run.
    years_bound: dict[str, float]
    # The adults that breed in the river, where the headline may count others.
    in_river: Array | None = None

    @cached_property
    def final_years(self) -> slice:
        """The last ten years, less any that are start-up years or that never have a run."""
        return self.scenario.runs_from(
            max(self.scenario.start_up, self.scenario.years - FINAL_YEARS)
        )

    @cached_property
    def _fished(self) -> Array:
        """The catch after the start-up."""
        return self.history.catch[self.scenario.start_up :]

    def hatchery_origin(self, years: slice) -> Array:
        """The hatchery-origin share of river spawners (pHOS), NaN where there are none."""
        history = self.history
        spawning = np.where(history.spawners[years] > 0, history.locks[years], np.nan)
        return history.hatchery_locks[years] / spawning

    def series(self, key: str) -> Array:
        """One of SERIES, shaped (years, runs)."""
        if key == "hatchery_share":
            return self.hatchery_origin(slice(None))
        if key == "fry":
            return self.history.river_fry + self.history.hatchery_fry
        return np.asarray(getattr(self.history, key))

    def bands(self, key: str = "spawners") -> dict[str, Array]:
        return self._spawner_bands if key == "spawners" else self._bands(key)

    def _bands(self, key: str) -> dict[str, Array]:
        levels = quantiles(self.series(key), list(QUANTILES.values()))
        return dict(zip(QUANTILES, levels, strict=True))

    @cached_property
    def _spawner_bands(self) -> dict[str, Array]:
        return self._bands("spawners")

    @cached_property
    def _late_median(self) -> Array:
        """Sorting only these years keeps a search quick."""
        if "_spawner_bands" in vars(self):
            return self._spawner_bands["median"][-2 * FINAL_YEARS :]
        return yearly_median(self.series("spawners")[-2 * FINAL_YEARS :])

    @cached_property
    def final_level(self) -> float:
        return float(self._final_median.mean())

    @property
    def _final_median(self) -> Array:
        years = self.final_years
        return self._late_median[years.start - self.scenario.years :: years.step]

    @property
    def still_falling(self) -> bool:
        return trend(self._late_median, self.scenario.years, self.scenario) < 0

    @property
    def level_held(self) -> float:
        """The final level or, if the median is still falling, no more than its last year's."""
        last = float(self._final_median[-1]) if self.still_falling else math.inf
        return min(self.final_level, last)

    @cached_property
    def _final_hatchery_fry(self) -> Array:
        return self.history.hatchery_fry[self.final_years]

    @property
    def hatchery_fry(self) -> float:
        """The yearly median of the hatchery's fry, averaged over the last years."""
        return float(yearly_median(self._final_hatchery_fry).mean())

    @cached_property
    def year_at_goal(self) -> int | None:
        reached = self.bands()["median"] >= self.scenario.goal
        if self.scenario.as_of:
            # The counted years are past, and no plan reaches anything in them.
            reached[: self.scenario.start_up] = False
        return _first_year(reached)

    @cached_property
    def run_levels(self) -> Array:
        """Where each run ends: its geometric mean of river spawners in the last years."""
        return geometric_mean(self.series("spawners")[self.final_years])

    @cached_property
    def chance_at_goal(self) -> float:
        return float((self.run_levels >= self.scenario.goal).mean())

    def _fallen_by_year(self, adults: Array) -> Array:
        """By year, the share of futures whose four-year mean has been under the threshold."""
        # A run that comes less often than that is judged by its one year in each generation.
        window = max(COLLAPSE_WINDOW, self.final_years.step)
        lead = window - 1
        futures, limit = adults.shape[1], self.scenario.collapse_threshold
        # Only a future with a year under the threshold can have a mean under it.
        adults = adults.compress((adults < limit).any(axis=0), axis=1)
        if not adults.size:
            return np.zeros(len(adults))
        # Summed directly: differences of a running total lose small years after huge ones.
        total = adults[lead:] + adults[lead - 1 : -1]
        for back in range(2, window):
            total += adults[lead - back : -back]
        return _share_so_far(total < window * limit, lead, futures)

    @cached_property
    def collapse_by_year(self) -> Array:
        """The share of runs that have collapsed by each year."""
        return self._fallen_by_year(self.history.river_return)

    @property
    def collapse_risk(self) -> float:
        return float(self.collapse_by_year[-1])

    @cached_property
    def empty_river_risk(self) -> float:
        """As `collapse_risk`, but fish that are trucked or taken to a hatchery do not count."""
        in_river = self.history.spawners if self.in_river is None else self.in_river
        return float(self._fallen_by_year(in_river)[-1])

    def hatchery_share_in(self, years: slice) -> float | None:
        medians = yearly_median(self.hatchery_origin(years))
        known = medians[~np.isnan(medians)]
        return float(known.mean()) if known.size else None

    @cached_property
    def hatchery_share(self) -> float | None:
        return self.hatchery_share_in(self.final_years)

    @property
    def hatchery_share_error(self) -> float:
        """The standard error of `hatchery_share`, from how far each future pulls on each median."""
        shares = self.hatchery_origin(self.final_years)
        shares = shares[~np.isnan(shares).all(axis=1)]
        if not len(shares):
            return 0.0
        lower, median, upper = quantiles(shares, [0.35, 0.5, 0.65])[:, :, None]
        futures = (~np.isnan(shares)).sum(axis=1, keepdims=True)
        # A median moves by the gap between neighbouring values, for each future that crosses it.
        pulls = np.nan_to_num(np.sign(shares - median)) / 2 * (upper - lower) / 0.3 / futures
        error = np.sqrt(np.square(pulls.mean(axis=0)).sum())
        # A handful of futures with any spawners says little, however alike they are.
        return float(max(error, 0.5 / futures.max()))

    @cached_property
    def _is_fished(self) -> NDArray[np.bool_]:
        return self._fished > 0

    @cached_property
    def fishery_years(self) -> float:
        return int(np.count_nonzero(self._is_fished)) / self._is_fished.size

    @cached_property
    def mean_catch(self) -> float:
        return float(self._run_catches.mean())

    @cached_property
    def fishery_by_year(self) -> Array:
        """The share of runs that have had a fishery by each year, the start-up years apart."""
        return _share_so_far(self._is_fished, self.scenario.start_up, self._fished.shape[1])

    @property
    def first_fishery(self) -> int | None:
        return _first_year(self.fishery_by_year >= 0.5)

    @cached_property
    def hatchery_majority(self) -> Array:
        """By year, the runs with a hatchery share over half, less those within it."""
        history = self.history
        over = history.hatchery_locks > PLAN_HATCHERY_SHARE * history.locks
        defined = (history.spawners > 0) & ~np.isnan(history.hatchery_locks)
        above, known = (one.sum(axis=1, dtype=np.int32) for one in (over & defined, defined))
        return np.asarray(2 * above - known)

    @property
    def last_year_over_half(self) -> int | None:
        """The last year in which the median hatchery share is over half."""
        years = np.flatnonzero(self.hatchery_majority > 0)
        return int(years[-1]) + 1 if years.size else None

    @property
    def starting_level(self) -> float:
        """The yearly median of river spawners, averaged over the start-up years."""
        scenario = self.scenario
        if scenario.as_of is None:
            return scenario.starting_level
        counted = self.series("spawners")[: scenario.start_up][scenario.runs_from(0)]
        return float(yearly_median(counted).mean())

    @cached_property
    def _run_catches(self) -> Array:
        """Years that never have a run do not count."""
        years = range(self.scenario.years)[self.scenario.runs_from(self.scenario.start_up)]
        return np.asarray(self._fished.sum(axis=0) / len(years))

    @property
    def median_catch(self) -> float:
        return float(np.median(self._run_catches))

    def outcomes(self) -> dict[str, float | None]:
        return {key: getattr(self, key) for key in OUTCOMES}


class BatchedProjection(Projection):
    """A projection too large to hold whole, with each outcome pooled from its batches of runs.

    Only the spawners are kept. Asking for another series runs the batches again.
    """

    def __init__(self, scenario: Scenario, batches: Callable[[], Iterator[Projection]]) -> None:
        self.scenario, self._batches, self.years_bound = scenario, batches, {}
        self._spawners = np.empty((scenario.years, scenario.runs))
        origins, collapsed, fished, caught = [], np.zeros(scenario.years), 0.0, 0.0
        fry, catches, emptied = [], [], 0
        have_fished, self.hatchery_majority = np.zeros((2, scenario.years))
        for runs, part in self._placed():
            weight = (runs.stop - runs.start) / scenario.runs
            self._spawners[:, runs] = part.series("spawners")
            origins.append(part.hatchery_origin(self.final_years))
            collapsed += np.rint(part.collapse_by_year * (runs.stop - runs.start))
            emptied += round(part.empty_river_risk * (runs.stop - runs.start))
            have_fished += np.rint(part.fishery_by_year * (runs.stop - runs.start))
            self.hatchery_majority += part.hatchery_majority
            fry.append(part._final_hatchery_fry.copy())
            catches.append(part._run_catches)
            fished += weight * part.fishery_years
            caught += weight * part.mean_catch
            for key, years in part.years_bound.items():
                self.years_bound[key] = self.years_bound.get(key, 0) + weight * years
        self._final_hatchery_fry, self._run_catches = np.hstack(fry), np.hstack(catches)
        self._final_origin = np.hstack(origins)
        self.collapse_by_year = collapsed / scenario.runs
        self.empty_river_risk = emptied / scenario.runs
        self.fishery_by_year = have_fished / scenario.runs
        self.fishery_years, self.mean_catch = min(fished, 1.0), caught

    def _placed(self) -> Iterator[tuple[slice, Projection]]:
        first = 0
        for part in self._batches():
            runs = slice(first, first + part.history.spawners.shape[1])
            yield runs, part
            first = runs.stop

    @cached_property
    def history(self) -> History:  # type: ignore[override]
        parts = [part.history for part in self._batches()]
        return History(*map(np.hstack, zip(*parts, strict=True)))

    def series(self, key: str) -> Array:
        if key == "spawners":
            return self._spawners
        whole = np.empty_like(self._spawners)
        for runs, part in self._placed():
            whole[:, runs] = part.series(key)
        return whole

    def hatchery_origin(self, years: slice) -> Array:
        return (
            self._final_origin
            if years == self.final_years
            else self.series("hatchery_share")[years]
        )


def win_share(first: Array, second: Array) -> float:
    """How often one scenario's run ends above the same run of another."""
    runs = min(len(first), len(second))
    return float((first[:runs] > second[:runs]).mean())
