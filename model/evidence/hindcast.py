"""The model run through the past, on each year's own rates, against what was counted."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from model import words
from model.cycle import engine
from model.cycle.columns import AGES, HATCHERY_RATES, last_adult_year
from model.cycle.formulas import typical_rates
from model.cycle.lifecycle import YOUNG, keep_young
from model.cycle.stages import HATCHERY, NATURAL, Values
from model.errors import InputError
from model.population.format import RUN
from model.population.parts import Rate
from model.settings.cedar import FILE, Start
from model.table import Array, Table

FIRST_YEAR = 2000
_START_UP = FILE.start_up
# The years whose average count is the default Start.
RECENT_YEARS = (2014, 2018)
_JUVENILE = ("egg_to_fry_river", "egg_to_fry_hatchery", "fry_to_presmolt", "presmolt_to_adult")
_ADULT = ("en_route", "taken_to_hatchery", "prespawn_river", "prespawn_hatchery")


@dataclass(frozen=True)
class Hindcast:
    years: Array
    spawners: Array
    natural_fry: Array
    observed_spawners: Array
    observed_fry: Array
    # The years whose spawners rest on an average in place of a rate that was not measured.
    filled: Array
    locks: Array | None = None
    observed_locks: Array | None = None
    # The spawners and the hatchery's take together.
    river_return: Array | None = None
    # The mean count in RECENT_YEARS, if any of them was counted.
    recent_count: float | None = None

    def misses(self, what: str) -> dict[int, float]:
        """Modelled over observed, for each year after the start that has a count above zero."""
        modelled, observed = {
            "spawners": (self.spawners, self.observed_spawners),
            "river_return": (self.river_return, self.observed_spawners),
            "locks": (self.locks, self.observed_locks),
        }.get(what, (self.natural_fry, self.observed_fry))
        if modelled is None or observed is None:
            return {}
        return {
            int(self.years[i]): float(modelled[i] / observed[i])
            for i in range(_START_UP, len(self.years))
            if observed[i] > 0
        }

    def _factors(self, what: str) -> list[float]:
        """How many times too high or too low each year is."""
        return [max(ratio, 1 / ratio) for ratio in self.misses(what).values() if ratio]

    def locks_verdict(self) -> str:
        if not (factors := self._factors("locks")):
            return "There is no locks count to check these years against."
        return (
            f"Against {words.counted(len(factors), 'count')} at the locks, the model typically "
            f"misses by a factor of {np.median(factors):.1f}, and at worst by {max(factors):.1f}."
        )

    def _span(self, what: str) -> str:
        factors = self._factors(what)
        return " to ".join(dict.fromkeys(f"{end(factors):.1f}" for end in (min, max) if factors))

    def broodstock_verdict(self) -> str:
        """For a user's own counts, which may be of more than the river's spawners."""
        if not (span := self._span("river_return")):
            return ""
        return (
            "If the counts include the fish taken to the hatchery, the like figure is all that "
            f"reach the river, and that misses by a factor of {span}."
        )

    def verdict(self) -> str:
        """The error, as it is."""
        factors = self._factors("spawners")
        text = "There is no count to check single years against."
        if factors:
            span = self._span("spawners")
            text = (
                f"In the {words.counted(len(factors), 'year')} with a count, the model misses by "
                f"a factor of {span}."
            )
        recent = (self.years >= RECENT_YEARS[0]) & (self.years <= RECENT_YEARS[1])
        if recent.sum() == _START_UP:
            first, last = self.spawners[:_START_UP].mean(), self.spawners[recent].mean()
            text += (
                f" It goes from {words.about(words.fish(first))} spawners a year to "
                f"{words.about(words.fish(last))} in 2014-2018"
            )
            counted = f", when the counts averaged {words.fish(self.recent_count)}"
            text += counted * (self.recent_count is not None) + "."
        if len(factors) < _START_UP and not self.misses("locks"):
            text += " Expect larger misses in the years not checked."
        return text


def _recent_count(history: Table, counts: Table) -> float | None:
    """The Cedar's published average goes only with the Cedar's own counts, which end in 2007."""
    if (recent := counts.complete("spawners", span=RECENT_YEARS)).size:
        return float(recent.mean())
    own = (history.years, history.columns["spawners"])
    return Start().spawners if (counts.years, counts.columns["spawners"]) == own else None


def _run(rates: dict[str, Array], mothers: dict[str, Array], years: int) -> dict[str, Array]:
    """The Cedar's stages on these rates, and on its file's own where none is given here."""
    in_file = typical_rates(FILE.named)

    def rate_of(rate: Rate) -> Values:
        if (values := rates.get(rate.same_as or "")) is None:
            return partial(in_file, rate)
        return lambda brood, _: values[brood.now]

    keep = ("spawners", "river_return", *YOUNG.values())
    cycle = engine.Cycle(FILE.named, rate_of, years, 1, keep, after={"fry": [keep_young]})
    cycle.breeders = lambda now: {origin: count[now] for origin, count in mothers.items()}
    return {key: counts[:, 0] for key, counts in engine.run(cycle).items()}


def hindcast(table: Table, history: Table, counts: Table) -> Hindcast:
    """From the spawners and hatchery fry of 2000-2004 in `history`, to the last adults."""
    for key in ("taken_to_hatchery", *HATCHERY_RATES):
        if not table.has(key):
            raise InputError(f'The hindcast needs the column "{key}" in the annual rates.')
    last = last_adult_year(table)
    if last < FIRST_YEAR + _START_UP:
        raise InputError("The hindcast starts in 2000, and needs annual rates for 2005 or later.")
    years = np.arange(FIRST_YEAR, last + 1)

    def own(key: str, later: int = 0) -> Array:
        values = table.column(key, years + later)
        return np.where(np.isnan(values), np.nanmean(table.column(key)), values)[:, None]

    ages = np.array([own(key, later=int(key[-1])) for key in AGES])
    rate = {key: own(key) for key in ("proportion_female", "fecundity", *_JUVENILE, *_ADULT)}
    # Egg-to-fry survival was measured on all spawners, so prespawn deaths are already in it.
    rate["prespawn_river"] = np.ones_like(rate["prespawn_river"])
    rate["hatchery_take"] = rate.pop("taken_to_hatchery")
    rate["fry_to_presmolt_hatchery"] = rate["fry_to_presmolt"]
    rate |= dict(zip(AGES, ages / np.maximum(ages.sum(axis=0), 1e-12), strict=True))

    first = slice(0, _START_UP)
    spawners = history.column("spawners", years[first])[:, None]
    hatchery_fry = 1e6 * history.column("hatchery_fry_millions", years[first])[:, None]
    fry_each = np.maximum(rate["fecundity"] * rate["egg_to_fry_hatchery"], 1e-12)[first]
    mothers = {
        NATURAL: spawners * rate["proportion_female"][first],
        HATCHERY: hatchery_fry / fry_each,
    }
    run = _run(rate, mothers, len(years))
    run["spawners"][first] = run["river_return"][first] = spawners[:, 0]
    run[RUN][first] = np.nan

    def blank(keys: tuple[str, ...], earlier: int = 0) -> Array:
        return np.isnan(sum(table.column(key, years - earlier) for key in keys))

    # Most adults are four years old, so that brood's rates are the ones that count.
    filled = (blank(_ADULT[:2]) + blank(_JUVENILE, earlier=4)) * (years >= years[_START_UP])
    return Hindcast(
        years.astype(float),
        run["spawners"],
        run[YOUNG[NATURAL]],
        counts.column("spawners", years),
        1e6 * history.column("natural_fry_millions", years),
        years[filled].astype(float),
        run[RUN],
        table.locks.column("locks", years) if table.locks else None,
        run["river_return"],
        _recent_count(history, counts),
    )
