"""A test of the future: start from an earlier year, and see where the later counts fell."""

from dataclasses import dataclass

import numpy as np

from model import words
from model.cycle.counts import counts_by_year
from model.errors import InputError
from model.footing import from_today
from model.futures import quantiles
from model.projection import project
from model.scenario import Scenario
from model.settings.cedar import FILE
from model.table import Array, Table
from model.values import MAX_YEARS

# The last year with measured survivals, so that no later count helped to set one.
AS_OF = 2018
RUNS = 10_000
# With a larger share of the counts than this inside the middle half, the bands are called too wide.
MOST_INSIDE = 0.75
# With fewer counts, that would often happen by chance.
FEWEST_YEARS = 5


@dataclass(frozen=True)
class Foresight:
    years: list[int]
    counts: Array
    # The lower quartile, the median and the upper quartile of the futures' counts.
    bands: Array
    # The share of futures below each count.
    percentiles: Array
    # How far the log count swings between these years, as an SD: counted, and in the middle future.
    swings: tuple[float, float] | None = None

    @property
    def inside(self) -> int:
        return int(((self.percentiles >= 0.25) & (self.percentiles <= 0.75)).sum())

    def _too_wide(self) -> str:
        """Well over half inside the middle half is a fault too, and no better fit."""
        if len(self.years) < FEWEST_YEARS or self.inside <= MOST_INSIDE * len(self.years):
            return ""
        said = " About half should be, so its bands are probably too wide"
        if self.swings is None or self.swings[1] <= self.swings[0]:
            return f"{said}."
        counted, modelled = self.swings
        return (
            f"{said}: it swings more from year to year than the counts did (a log SD of "
            f"{modelled:.2f}, against {counted:.2f})."
        )

    def verdict(self) -> str:
        return (
            f"Started from the counts to {AS_OF}, the model has {self.inside} of the "
            f"{words.counted(len(self.years), 'later count')} inside the middle half of its "
            f"futures.{self._too_wide()}"
        )

    def caveat(self) -> str:
        widths = self.bands[2] / np.maximum(self.bands[0], 1)
        span = " to ".join(dict.fromkeys(f"{end(widths):.0f}" for end in (min, max)))
        return (
            f"That half is wide, a factor of {span}, and the years are not independent, so this is "
            "a weak test. The model was also put together after those years were counted."
        )


def foresight(rates: Table) -> Foresight:
    horizon, counted = AS_OF + MAX_YEARS - FILE.start_up, counts_by_year(FILE, rates)
    later = {year: n for year, n in counted.items() if AS_OF < year <= horizon}
    if not later:
        raise InputError(f"The test needs locks counts after {AS_OF}. Add them on the Data page.")
    years = max(10, max(later) - AS_OF + FILE.start_up)
    scenario = from_today(Scenario(as_of=AS_OF, runs=RUNS, years=years), rates)
    rows = [scenario.model_year(year) - 1 for year in later]
    futures, counts = project(scenario, rates).series("locks")[rows], np.array([*later.values()])
    below = (futures < counts[:, None]).mean(axis=1)
    swings = None
    if len(later) > 1:
        counted, modelled = (np.log1p(fish).std(axis=0, ddof=1) for fish in (counts, futures))
        swings = float(counted), float(np.median(modelled))
    return Foresight(list(later), counts, quantiles(futures, [0.25, 0.5, 0.75]), below, swings)
