"""What each kind of stage does to the fish. Arrays are shaped (years, runs).

Each function reads its stage once, and gives the piece that then acts on every brood.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from model.population.parts import Rate, Stage
from model.table import Array

NATURAL, HATCHERY = "natural", "hatchery"
# Adults are kept as one count where no stage tells their origins apart.
BOTH = "both"
Fish = dict[str, Array]


@dataclass
class Brood:
    """A few years' adults, and then their young, on the way through the stages."""

    # The spawning years, counted from 0. Those before that are negative.
    years: slice
    # Counts by calendar year, of which the stages add to the catch.
    ledger: dict[str, Array]
    # The years that they have reached.
    now: slice = field(default_factory=lambda: slice(0, 0))
    # The run, the take, and what each adult stage left.
    counts: dict[str, Any] = field(default_factory=dict)
    # The fish that entered each young stage.
    entered: dict[str, Fish] = field(default_factory=dict)
    # By origin, the share that has gone home at a younger age.
    gone: dict[str, Any] = field(default_factory=dict)
    # What its average adult counts as a breeder, if their ages matter.
    weight: Array | None = None
    # The adults that actions took straight to a hatchery, and the share of its room still free.
    diverted: Array | None = None
    room: Any = 1.0

    def add(self, key: str, more: Any) -> None:
        """Add to one of its counts, which is most often still a plain 0."""
        so_far = self.counts[key]
        self.counts[key] = more if isinstance(so_far, float) and not so_far else so_far + more

    def rows(self, later: int = 0) -> slice:
        """Its years, `later` years on. One from before the first year meets that year's rates."""
        first, end = self.years.start + later, self.years.stop + later
        return slice(first, end) if first >= 0 else slice(0, end - first)


Piece = Callable[[Fish, Brood], Fish]
# A rate's values for some fish, in the years that their brood has reached.
Values = Callable[[Brood, Fish], Any]
RateOf = Callable[[Rate], Values]


def total(fish: Fish) -> Array:
    return reduce(add, fish.values())


def stepped(thresholds: ArrayLike, shares: ArrayLike) -> Callable[[Array], Array]:
    """The share that goes with each count. A count exactly on a threshold is in the higher step."""
    edges, by_step = np.asarray(thresholds, dtype=float)[:, None, None], np.asarray(shares)
    # Counting the thresholds passed is several times faster than np.searchsorted.
    return lambda count: by_step.take(np.add.reduce((count >= edges).view(np.uint8), 0, np.uint8))


def step_share(count: Array, thresholds: ArrayLike, shares: ArrayLike) -> Array:
    return stepped(thresholds, shares)(count)


def _affected(only: str | None, fish: Fish) -> Fish:
    return {only: fish[only]} if only else fish


def _bound(rate: Rate | None, rate_of: RateOf) -> Values:
    return rate_of(rate) if rate else lambda brood, fish: 0.0


def multiply(stage: Stage, rate_of: RateOf) -> Piece:
    """A survival, a loss, or the eggs that each lays. Hatchery fish may have their own rate."""
    usual = _bound(stage.survival or stage.loss or stage.times, rate_of)
    hatchery = rate_of(stage.hatchery) if stage.hatchery else None
    only, is_loss = stage.only, bool(stage.loss)

    def piece(fish: Fish, brood: Brood) -> Fish:
        common, after = usual(brood, fish), {}
        for origin in fish:
            rate = hatchery(brood, fish) if hatchery and origin == HATCHERY else common
            after[origin] = fish[origin] * (1 - rate if is_loss else rate)
        return after

    return (lambda fish, brood: fish | piece(_affected(only, fish), brood)) if only else piece


def _removed(stage: Stage, rate: Values, fish: Fish, brood: Brood) -> tuple[Fish, Any]:
    """The fish left, and the number removed. Those that have already gone home are not there."""
    affected = _affected(stage.only, fish)
    share = rate(brood, affected)
    if isinstance(share, float) and not share:
        return fish, 0.0
    if BOTH in fish and not stage.above and stage.most is None:
        removed = fish[BOTH] * share
        return {BOTH: fish[BOTH] - removed}, removed
    gone = brood.gone
    there = total({key: n * (1 - gone[key]) if key in gone else n for key, n in affected.items()})
    if stage.above:
        share = share * (1 - stage.above / np.maximum(there, stage.above))
    if stage.most is not None:
        share = np.minimum(share, stage.most / np.maximum(there, max(stage.most, 1e-300)))
    return fish | {key: n * (1 - share) for key, n in affected.items()}, there * share


def tally_catch(caught: Array, brood: Brood) -> None:
    # A brood from before the first year only borrows that year's adults.
    if brood.years.start >= 0 or brood.now.start > 0:
        so_far = brood.ledger["catch"][brood.now]
        so_far += caught


def catch(stage: Stage, rate_of: RateOf) -> Piece:
    """A fishery takes a share of the fish, or of those above a count."""
    rate = _bound(stage.catch, rate_of)

    def piece(fish: Fish, brood: Brood) -> Fish:
        left, caught = _removed(stage, rate, fish, brood)
        if left is fish:
            return fish
        brood.add("catch", caught)
        tally_catch(caught, brood)
        return left

    return piece


def take(stage: Stage, rate_of: RateOf) -> Piece:
    """A share of the adults goes to breed in the hatchery."""
    rate = _bound(stage.take, rate_of)

    def piece(fish: Fish, brood: Brood) -> Fish:
        left, taken = _removed(stage, rate, fish, brood)
        brood.add("take", taken)
        return left

    return piece


def release(stage: Stage, rate_of: RateOf) -> Piece:
    """A hatchery adds young, however many adults came back."""
    added = _bound(stage.release, rate_of)
    return lambda fish, brood: fish | {HATCHERY: fish[HATCHERY] + added(brood, fish)}


def beverton_holt(count: Array, size: Any) -> Array:
    """The share that gets through: half of them when there are `size` fish."""
    return np.asarray(1 / (1 + count / size))


def crowding(stage: Stage, rate_of: RateOf) -> Piece:
    """The more fish there are, the smaller the share that gets through."""
    sizes, powers = _bound(stage.size, rate_of), _bound(stage.power, rate_of)

    def piece(fish: Fish, brood: Brood) -> Fish:
        affected = _affected(stage.only, fish)
        count, size = total(affected), sizes(brood, affected)
        if stage.crowding == "beverton_holt":
            share = beverton_holt(count, size)
        elif stage.crowding == "ricker":
            share = np.exp(-count / size)
        elif stage.crowding == "ceiling":
            share = size / np.maximum(count, size)
        else:
            # Gompertz. Under one fish, a negative power would breed a run from next to nothing.
            share = (np.maximum(count, 1) / size) ** powers(brood, affected)
        return fish | {origin: n * share for origin, n in affected.items()}

    return piece


KINDS: dict[str, Callable[[Stage, RateOf], Piece]] = {
    "survival": multiply,
    "loss": multiply,
    "times": multiply,
    "catch": catch,
    "take": take,
    "release": release,
    "crowding": crowding,
}
