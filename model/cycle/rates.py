"""Every rate in every future and year of a scenario, with all that changes it from year to year.

In this order: the draw; the levers, from the year in which they start; actions that set a lever;
odd-year broods; warming; and actions that multiply the odds.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from model import actions
from model.cycle.draws import Draws, shared
from model.cycle.effects import improved, odds_factors
from model.cycle.formulas import Formulas, in_years
from model.cycle.learned import weighing
from model.cycle.pools import Pool
from model.cycle.resolve import Moves, resolve
from model.cycle.stages import Brood, Fish, Values, total
from model.cycle.triggers import Trigger, triggers_of
from model.cycle.warming import warming_factors
from model.population.checks import resolved
from model.population.dials import scaling
from model.population.parts import Rate, rate_named
from model.scenario import Scenario
from model.settings.options import EscapementFishery, PhaseIn, offered
from model.table import Array, Table

_AT_ONCE = PhaseIn(start=1, years=0)


def _by_year(values: Any, draws: Draws) -> Array:
    """A rate with a row for each year, even if it is the same in them all."""
    shape = (draws.years, len(draws.runs))
    return values if np.shape(values) == shape else np.broadcast_to(values, shape)


def blended(old: Array, new: Array, phase: PhaseIn) -> Array:
    """From the old rate to the new in equal yearly steps."""
    # It may have begun before the first year, in a plan that is projected afresh.
    begin, end = max(phase.start - 1, 0), max(phase.start - 1 + phase.years, 0)
    # Most years are wholly before the change or after it, and need no arithmetic.
    steps = begin + 2 - phase.start + np.arange(len(new[begin:end]))
    part = (steps / (phase.years + 1))[:, None]
    between = part * new[begin:end] + (1 - part) * old[begin:end]
    return np.concatenate([old[:begin], between, new[end:]])


@shared
def _improved_in(years: range, values: Array, factor: Array, how: str | None) -> Array:
    before, during, after = np.split(values, [years.start, years.stop])
    better = improved(during, factor, how)
    return np.concatenate([before, better, after]) if len(before) or len(after) else better


def odd_year_scale(factor: float, first_brood: int, years: int) -> Array:
    """A column in which odd years' broods do `factor` times as well as even ones.

    The measured years hold both kinds, so even broods gain what odd ones lose.
    """
    is_odd = (first_brood + np.arange(years))[:, None] % 2 == 1
    return np.asarray(np.where(is_odd, factor, 1.0) * 2 / (1 + factor))


def _during(years: range, inside: Values, outside: Values) -> Values:
    """One rule in some years, counted from 0, and another in the rest."""

    def values(brood: Brood, fish: Fish) -> Any:
        first, end = brood.now.start, brood.now.stop
        if years.start <= first and end <= years.stop:
            return inside(brood, fish)
        if end <= years.start or years.stop <= first:
            return outside(brood, fish)
        is_inside = np.isin(np.arange(first, end), years)[:, None]
        return np.where(is_inside, inside(brood, fish), outside(brood, fish))

    return values


def _when_low(trigger: Trigger, low: Values, otherwise: Values) -> Values:
    def values(brood: Brood, fish: Fish) -> Any:
        return np.where(trigger.acts(brood, brood.now), low(brood, fish), otherwise(brood, fish))

    return values


def _rests_on(given: Rate, levers: Collection[str], rates: Mapping[str, Rate]) -> bool:
    """Whether a rate is one of these levers, or is worked out from one."""
    key, rate = resolved(given, rates)
    named = (rate_named(name) for name in (rate.of or "", *(rate.slopes or ())) if name in rates)
    parts = [*named, *(inner for _, inner in rate.inner())]
    return key in levers or any(_rests_on(part, levers, rates) for part in parts)


def _surplus(rule: EscapementFishery) -> Values:
    """The escapement-goal fishery: a share of the fish above the trigger."""

    def values(brood: Brood, fish: Fish) -> Any:
        count = total(fish)
        return rule.share * np.maximum(count - rule.trigger, 0) / np.maximum(count, 1e-300)

    return values


class _Levered:
    """The rates as the levers leave them: unmoved until the changes start, and moved after.

    The levers of `also` are held at their values throughout.
    """

    def __init__(self, scenario: Scenario, table: Table, draws: Draws, also: Moves = ()) -> None:
        uncertain, pools = weighing(scenario, table), dict[Pool, Array]()

        def formulas(one: Scenario) -> Formulas:
            population = resolve(one, table, also)
            return Formulas(population, population.rates, draws, uncertain=uncertain, pools=pools)

        self.scenario, self.draws, self.held = scenario, draws, dict(also)
        self._blends: dict[tuple[int, int], Array] = {}
        self.phase = scenario.options.phase_in or _AT_ONCE
        if (first := scenario.first_change) > self.phase.start:
            self.phase = self.phase.model_copy(update={"start": first})
        self.moved = self.unmoved = formulas(scenario)
        if (self.phase.start > 1 or self.phase.years) and scenario.has_moved_levers:
            self.unmoved = formulas(scenario.baseline())

    def _is_untouched(self, key: str) -> bool:
        """True where that is plain: no lever has moved it, and it is made from no other rate."""
        if self.unmoved is self.moved:
            return True
        rate = self.moved.rates[key]
        is_its_own = rate.pool or (rate.steps and all(s.value is not None for _, s in rate.steps))
        return bool(is_its_own) and rate is self.unmoved.rates[key]

    def series(self, key: str) -> Any:
        new = self.moved.series(rate := rate_named(key))
        if self._is_untouched(key) or (old := self.unmoved.series(rate)) is new:
            return new
        # A rate that follows another has the very same draws, and need not be blended again.
        if (pair := (id(old), id(new))) not in self._blends:
            both = (_by_year(old, self.draws), _by_year(new, self.draws))
            self._blends[pair] = blended(*both, self.phase)
        return self._blends[pair]

    @cached_property
    def fished_to_goal(self) -> str | None:
        """The key of the catch that the escapement-goal fishery takes the place of."""
        scenario, population = self.scenario, self.moved.population
        if not (scenario.options.escapement_fishery and scenario.fishery.open):
            return None
        stage = population.stage(offered(scenario.file)["escapement_fishery"].where.stage or "")
        key = resolved(stage.rates()["catch"], population.rates)[0]
        return None if key in self.held else key

    def rule(self, key: str) -> Values:
        """A rule is not phased in: it changes at once."""
        new = old = self.moved.rule(key)
        if not self._is_untouched(key):
            old = self.unmoved.rule(key)
        if key == self.fished_to_goal and (fishery := self.scenario.options.escapement_fishery):
            new = _surplus(fishery)
        return new if new is old else _during(range(self.scenario.first_change - 1), old, new)


def _moves_of(scenario: Scenario, action: str) -> Moves:
    """The lever that an action sets, with its value. Empty if it sets none."""
    to = actions.settings(scenario, action).to
    return () if to is None else ((actions.kind(scenario, action).stage, to),)


def _set_levers(scenario: Scenario) -> Iterator[tuple[range, Moves]]:
    """Each stretch of years, counted from 0, in which actions set levers, with those levers."""
    setting = [
        (scenario.years_of(action), actions.kind(scenario, key).stage, action.to)
        for key, action in scenario.actions.active().items()
        if action.to is not None and action.while_below is None and scenario.years_of(action)
    ]
    edges = sorted({edge for years, _, _ in setting for edge in (years.start, years.stop)})
    for first, end in pairwise(edges):
        if moves := {lever: value for years, lever, value in setting if first in years}:
            yield range(first - 1, end - 1), tuple(moves.items())


class YearlyRates:
    """Called by the engine, once for each stage, for the values of its rate."""

    def __init__(self, scenario: Scenario, table: Table, runs: range) -> None:
        self.scenario = scenario
        # There is a year to spare, for the last eggs to hatch.
        self.draws = Draws(scenario.seed, runs, scenario.years + 1, scenario.options.bad_years)
        self._levered = _Levered(scenario, table, self.draws)
        self.population = self._levered.moved.population
        self._set = [
            (years, _Levered(scenario, table, self.draws, moves))
            for years, moves in _set_levers(scenario)
        ]
        self._factors: dict[str, list[tuple[range, Array]]] = defaultdict(list)
        for keys, years, factor in self._each_factor():
            for key in self.population.with_followers(keys):
                self._factors[key].append((years, factor))
        self._series: dict[str, Any] = {}
        self.triggers = triggers_of(scenario, table)
        self._set_when_low = [
            (trigger, _Levered(scenario, table, self.draws, moves))
            for key, trigger in self.triggers.items()
            if (moves := _moves_of(scenario, key))
        ]

    def _each_factor(self) -> Iterator[tuple[tuple[str, ...], range, Array]]:
        """Some rates, some years, and what warming or an action multiplies their odds by."""
        scenario, draws = self.scenario, self.draws
        for keys, factor in warming_factors(scenario, draws):
            yield keys, range(draws.years), factor
        for key, action in scenario.actions.active().items():
            keys, years = actions.kind(scenario, key).entry.odds or (), scenario.years_of(action)
            if keys and years and action.effect != 1 and action.while_below is None:
                yield keys, range(years.start - 1, years.stop - 1), self._factor_of(key)

    def _factor_of(self, action: str) -> Array:
        settings = actions.settings(self.scenario, action)
        return odds_factors(self.draws.seed, self.draws.runs, action, settings)

    def __call__(self, given: Rate) -> Values:
        key, rate = resolved(given, self.population.rates)
        if self.population.is_rule(rate) or key == self._levered.fished_to_goal:
            rule = self._levered.rule(key)
            for years, levered in self._set:
                rule = _during(years, levered.rule(key), rule)
            for trigger, levered in self._set_when_low:
                if _rests_on(given, levered.held, self.population.rates):
                    rule = _when_low(trigger, levered.rule(key), rule)
            return rule
        if met := self.triggered(given):
            return lambda brood, fish: met(brood, brood.now)
        series = self.series(given)
        if isinstance(series, np.ndarray) and len(series) > 1:
            return lambda brood, fish: series[brood.now]
        return lambda brood, fish: series

    def series(self, given: Rate) -> Any:
        """A rate that no count of fish affects: a number, or shaped (years or 1, runs or 1)."""
        key, rate = resolved(given, self.population.rates)
        if not key:
            return rate.value
        if key not in self._series:
            self._series[key] = self._improved(key, self._with_odd_years(key, self._as_set(key)))
        return self._series[key]

    def triggered(self, given: Rate) -> Callable[[Brood, slice], Any] | None:
        """If an action with a trigger bears on a rate: what a brood meets in some rows.

        `series` leaves those actions out, since it cannot know the counts.
        """
        if not (self.triggers and (key := resolved(given, self.population.rates)[0])):
            return None
        held = [
            (trigger, self._improved(key, self._with_odd_years(key, levered.series(key))))
            for trigger, levered in self._set_when_low
            if key in levered.held or np.any(levered.series(key) != self._levered.series(key))
        ]
        factors = [
            (trigger, self._factor_of(action))
            for action, trigger in self.triggers.items()
            if key
            in self.population.with_followers(actions.kind(self.scenario, action).entry.odds or ())
        ]
        series, how = self.series(given), scaling(self.scenario.file, key) if factors else None

        def met(brood: Brood, rows: slice) -> Any:
            values = in_years(series, rows)
            for trigger, other in held:
                values = np.where(trigger.acts(brood, rows), in_years(other, rows), values)
            for trigger, factor in factors:
                values = np.where(trigger.acts(brood, rows), improved(values, factor, how), values)
            return values

        return met if held or factors else None

    def _as_set(self, key: str) -> Any:
        values = self._levered.series(key)
        for years, levered in self._set:
            rows, values = slice(years.start, years.stop), _by_year(values, self.draws).copy()
            values[rows] = in_years(levered.series(key), rows)
        return values

    def _with_odd_years(self, key: str, values: Any) -> Any:
        scenario, population = self.scenario, self.population
        if (factor := scenario.options.odd_year_factor) is None:
            return values
        keys = offered(scenario.file)["odd_year_factor"].where.rates or ()
        if key not in population.with_followers(keys):
            return values
        stage = next(
            stage
            for stage in population.stages
            if any(resolved(rate, population.rates)[0] == key for rate in stage.rates().values())
        )
        age = stage.year if stage in population.young else population.usual_age
        scale = odd_year_scale(factor, population.first_year - age, self.draws.years)
        how = scaling(scenario.file, key)
        if how == "loss":
            return 1 - np.minimum((1 - values) * scale, 1)
        return np.minimum(values * scale, 1) if how == "odds" else values * scale

    def _improved(self, key: str, values: Any) -> Any:
        for years, factor in self._factors.get(key, ()):
            how = scaling(self.scenario.file, key)
            values = _improved_in(years, _by_year(values, self.draws), factor, how)
        return values
