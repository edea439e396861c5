"""`live`, which ran the Cedar on a `Rules` object of the caller's own making, on the engine."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from cedar_sockeye.legacy.cedar_facts import START_UP_YEARS
from cedar_sockeye.legacy.cedar_rates import Rates
from model.cycle.engine import HATCHERY_RUN, TINY, Cycle, run
from model.cycle.lifecycle import History
from model.cycle.readings import a_year_late
from model.cycle.stages import (
    BOTH,
    HATCHERY,
    NATURAL,
    Brood,
    Fish,
    Piece,
    Values,
    step_share,
    tally_catch,
)
from model.population.format import RUN, Population
from model.population.parts import Rate
from model.settings.cedar import FILE, Fishery, HatcheryTake
from model.table import Array


def fishery_catch(locks: Array, rule: Fishery) -> Array:
    """Step 2: the catch, by the count at the locks."""
    if not rule.open or locks.max() < rule.thresholds[0]:
        return np.zeros_like(locks)
    return locks * step_share(locks, rule.thresholds, (0.0, *rule.shares))


def hatchery_take(river_return: Array, rule: HatcheryTake) -> Array:
    """Step 4: the adults taken at the weir, by the river return."""
    return river_return * step_share(river_return, rule.thresholds, rule.shares)


def mothers(adults: Array, proportion_female: Array, prespawn_survival: Array) -> Array:
    """Step 6: the females that live to spawn."""
    females = adults * proportion_female
    females *= prespawn_survival
    return females


class Parents(NamedTuple):
    """Those that spawned a brood in the river."""

    mothers: Array
    hatchery_share: Array


class StartUp(NamedTuple):
    """The fish of the start-up years: one number for them all, or a column with one for each."""

    spawners: float | Array
    take: float | Array
    river_mothers: float | Array
    hatchery_mothers: float | Array


class Counted(NamedTuple):
    """A start from the counts at the locks: a column with one for each start-up year."""

    locks: Array


class Earlier(NamedTuple):
    """The rules that hold in the first `years`, before a scenario's changes start."""

    years: int
    catch: Callable[[Array], Array]
    take: Callable[[Array, slice], Array]


@dataclass
class Rules:
    """What people decide, and the optional pieces that act on one stage each."""

    catch: Callable[[Array], Array]
    take: Callable[[Array, slice], Array]
    # See Assumptions.delay.
    delay: int
    on_take: list[Callable[[Array, slice], Array]] = field(default_factory=list)
    on_river_fry: list[Callable[[Array, Parents, slice], Array]] = field(default_factory=list)
    on_presmolts: list[Callable[[Array, Array, slice], tuple[Array, Array]]] = field(
        default_factory=list
    )
    on_run: list[Callable[[Array, Array], tuple[Array, Array]]] = field(default_factory=list)
    earlier: Earlier | None = None
    # The actions that move fish.
    truck: Callable[[Array, slice], tuple[Array, Array]] | None = None
    more_fry: Callable[[Array, slice], Array] | None = None
    rear: Callable[[Array, Array, slice], Array] | None = None

    def in_force(self, now: slice) -> "Rules | Earlier":
        return self.earlier if self.earlier and now.start < self.earlier.years else self


@cache
def _stages(delay: int) -> Population:
    return FILE.replaced(**a_year_late(FILE, "eggs")) if delay else FILE


def _values(rates: Rates, rate: Rate) -> Values:
    """Each of the file's rates is drawn from the tables in use."""
    drawn = getattr(rates, rate.same_as or "")
    return lambda brood, _: drawn[brood.now]


@dataclass
class _Ruled:
    """Each of the rules, as a piece of the engine's."""

    rules: Rules

    def limit_run(self, fish: Fish, brood: Brood) -> Fish:
        locks, hatchery = fish[BOTH], brood.ledger[HATCHERY_RUN]
        for cut in self.rules.on_run:
            locks, hatchery[brood.now] = cut(locks, hatchery[brood.now])
        return {BOTH: locks}

    def catch(self, fish: Fish, brood: Brood) -> Fish:
        caught = self.rules.in_force(brood.now).catch(fish[BOTH])
        tally_catch(caught, brood)
        swimming = fish[BOTH] - caught
        if self.rules.truck:
            trucked, brood.counts["trucked mothers"] = self.rules.truck(swimming, brood.now)
            brood.counts["trucked"] = trucked
            swimming -= trucked
        return {BOTH: swimming}

    def take(self, fish: Fish, brood: Brood) -> Fish:
        taken = self.rules.in_force(brood.now).take(fish[BOTH], brood.now)
        for limit in self.rules.on_take:
            taken = limit(taken, brood.now)
        brood.counts["take"] = taken
        if self.rules.truck:
            brood.counts["river_return"] = fish[BOTH] + brood.counts["trucked"]
        return {BOTH: fish[BOTH] - taken}

    def add_trucked(self, fish: Fish, brood: Brood) -> Fish:
        return fish | {HATCHERY: fish[HATCHERY] + brood.counts["trucked mothers"]}

    def hatch(self, fish: Fish, brood: Brood) -> Fish:
        river, hatchery, ledger = fish[NATURAL], fish[HATCHERY], brood.ledger
        for act in self.rules.on_river_fry:
            then = brood.rows()
            share = ledger[HATCHERY_RUN][then] / np.maximum(ledger[RUN][then], TINY)
            river = act(river, Parents(brood.entered["eggs"][NATURAL], share), brood.now)
        if self.rules.more_fry:
            hatchery = self.rules.more_fry(hatchery, brood.now)
        ledger["river fry"][brood.now], ledger["hatchery fry"][brood.now] = river, hatchery
        return {NATURAL: river, HATCHERY: hatchery}

    def leave_lake(self, fish: Fish, brood: Brood) -> Fish:
        natural, hatchery = fish[NATURAL], fish[HATCHERY]
        if self.rules.rear:
            hatchery = self.rules.rear(hatchery, brood.entered["presmolts"][HATCHERY], brood.now)
        for crowd in self.rules.on_presmolts:
            natural, hatchery = crowd(natural, hatchery, brood.now)
        return {NATURAL: natural, HATCHERY: hatchery}

    def after(self) -> dict[str, list[Piece]]:
        """By the stage that each follows."""
        rules = self.rules
        return {
            RUN: [self.limit_run] if rules.on_run else [],
            "mothers": [self.add_trucked] if rules.truck else [],
            "fry": [self.hatch],
            "presmolts": [self.leave_lake] if rules.rear or rules.on_presmolts else [],
        }


def live(rates: Rates, rules: Rules, start: StartUp | Counted, years: int) -> History:
    """Take every run of the Cedar through the years."""
    ruled, runs, first = _Ruled(rules), rates.fecundity.shape[1], slice(START_UP_YEARS)
    cycle = Cycle(
        _stages(rules.delay),
        partial(_values, rates),
        years,
        runs,
        keep=("river_return", "spawners", "river fry", "hatchery fry"),
        instead={"past_fishery": ruled.catch, "spawners": ruled.take},
        after=ruled.after(),
        # Options start with the first eggs laid after the start-up.
        turns=[START_UP_YEARS - rules.delay, rules.earlier.years if rules.earlier else 0],
    )
    if isinstance(start, Counted):
        cycle.counted = start.locks
    else:
        given = {NATURAL: start.river_mothers, HATCHERY: start.hatchery_mothers}
        fish = {key: count * np.ones((START_UP_YEARS, runs)) for key, count in given.items()}
        cycle.breeders = lambda now: {origin: count[now] for origin, count in fish.items()}

    counts = run(cycle)
    if isinstance(start, StartUp):
        counts["spawners"][first] = start.spawners
        counts["river_return"][first] = start.spawners + start.take
        counts[RUN][first] = counts["catch"][first] = np.nan
    counts[HATCHERY_RUN][first] = np.nan
    kept = (RUN, HATCHERY_RUN, "catch", "river_return", "spawners", "river fry", "hatchery fry")
    return History(*(counts[key] for key in kept))
