"""The one life cycle: adults come home, breed, and their young grow up and return.

A population's file says what the stages are, and stages.py what each kind does. Arrays are shaped
(years, runs), and years are counted from 0.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from model.cycle.stages import (
    BOTH,
    HATCHERY,
    KINDS,
    NATURAL,
    Brood,
    Fish,
    Piece,
    RateOf,
    Values,
    total,
)
from model.population.format import RUN, Population
from model.population.parts import Age, Stage
from model.table import Array

# The hatchery-born among the run, and their share of those that pass the last adult stage.
HATCHERY_RUN = "hatchery run"
HATCHERY_SHARE = "hatchery share"
# Pieces after RUN change the run itself. Those after this act once it has been counted.
COUNTED_RUN = "counted run"
# All the adults that breed: in the river, or in a hatchery.
BRED = "bred"
WEIGHT = "weight"
TINY = 1e-300

# On Linux, freed memory goes back to the system once it is twice the largest block yet freed.
# A scenario can free more than that, and then takes twice as long, fetching it all again. So a
# larger block, which is never touched, is made and freed here.
np.empty(16 * 2**20, np.uint8)


class Step(NamedTuple):
    """A stage, ready to act."""

    key: str
    year: int
    pieces: list[Piece]


class Homing(NamedTuple):
    """An age, with the share of each origin that returns at it."""

    age: int
    shares: dict[str, Values]
    weight: float


@dataclass
class Cycle:
    """A population, ready to be run for some years."""

    population: Population
    rate_of: RateOf
    years: int
    runs: int
    # The counts to keep by year, beside the run and the catch.
    keep: Sequence[str] = ()
    # By a stage's key: what is done in its place, if anything, and the pieces that act after it
    # or on the run.
    instead: Mapping[str, Piece | None] = field(default_factory=dict)
    after: Mapping[str, Sequence[Piece]] = field(default_factory=dict)
    # The years in which a rule changes.
    turns: Sequence[int] = ()
    # In place of the file's start: the breeders of some years, or a count for each start-up year.
    breeders: Callable[[slice], Fish] | None = None
    counted: Array | None = None
    # Whether the young go home as one count, which is quicker where their origin changes nothing.
    pooled: bool = False

    def __post_init__(self) -> None:
        one = self.population
        self.origins = (NATURAL, HATCHERY) if one.has_hatchery else (NATURAL,)
        self.tells_apart = one.tells_adults_apart
        self.young, self.adults = ([*map(self._step, part)] for part in (one.young, one.adults))
        self.ages = [*map(self._homing, sorted(one.ages, key=lambda age: age.age))]
        self.start_up, self.ages_year = one.start_up, one.ages_year
        self.returning = (NATURAL,) if self.pooled else self.origins
        due = [*self.returning]
        if any(age.weight != 1 for age in self.ages):
            due.append(WEIGHT)
        kept = [*dict.fromkeys([RUN, "catch", *self.keep])]
        if not self.pooled:
            kept.append(HATCHERY_RUN)
        # One allocation, which the system hands back far faster than a dozen small ones.
        arrays = np.empty((len(due) + len(kept), self.years + one.oldest, self.runs))
        # The fish on their way home, by the year in which they will arrive.
        self.due = dict(zip(due, arrays, strict=False))
        self.ledger = dict(zip(kept, arrays[len(due) :], strict=True))
        # These are added to, or are never written. Each other count is set in its year.
        arrays[: len(due)] = arrays[:, : self.start_up] = self.ledger["catch"][:] = 0

    def _step(self, stage: Stage) -> Step:
        key = stage.key
        act = self.instead[key] if key in self.instead else KINDS[stage.verb](stage, self.rate_of)
        return Step(key, stage.year, [*filter(None, [act, *self.after.get(key, ())])])

    def _homing(self, age: Age) -> Homing:
        shares = {NATURAL: age.share, HATCHERY: age.hatchery or age.share}
        return Homing(
            age.age, {key: self.rate_of(rate) for key, rate in shares.items()}, age.weight
        )

    def is_counted(self, brood: Brood) -> bool:
        return self.counted is not None and brood.now.start < self.start_up

    @property
    def stages_before_count(self) -> int:
        """The adult stages that the counted fish had already passed."""
        counts = self.population.counts
        return self.population.adult_counts.index(counts[0].of) if counts else 0

    def brood(self, years: slice) -> Brood:
        brood = Brood(years, self.ledger, counts={"catch": 0.0, "take": 0.0})
        brood.now = brood.rows()
        return brood


def run(cycle: Cycle) -> dict[str, Array]:
    """Take every run through the years, and give each count that was kept."""
    population = cycle.population
    for years in _blocks(cycle):
        brood = cycle.brood(years)
        if years.start < cycle.start_up and cycle.counted is None:
            rear(cycle, starting_breeders(cycle, brood), brood, population.start.at)
        else:
            fish, brood.weight = arrive(cycle, brood)
            rear(cycle, breed(cycle, come_home(cycle, fish, brood), brood.weight, brood), brood)
    return {key: counts[: cycle.years] for key, counts in cycle.ledger.items()}


def arrive(cycle: Cycle, brood: Brood) -> tuple[Fish, Array | None]:
    """The adults that are due, and what they count as breeders if their ages matter."""
    now = brood.now
    if cycle.is_counted(brood):
        return _counted_fish(cycle, brood), None
    fish = {origin: cycle.due[origin][now] for origin in cycle.returning}
    weight = cycle.due[WEIGHT][now] / np.maximum(total(fish), TINY) if WEIGHT in cycle.due else None
    if cycle.population.whole_fish:
        for count in fish.values():
            np.floor(count, out=count)
    if not cycle.pooled:
        cycle.ledger[HATCHERY_RUN][now] = fish.get(HATCHERY, 0)
    fish = fish if cycle.tells_apart else {BOTH: total(fish)}
    for piece in cycle.after.get(RUN, ()):
        fish = piece(fish, brood)
    return fish, weight


def _counted_fish(cycle: Cycle, brood: Brood) -> Fish:
    assert cycle.counted is not None
    population, count = cycle.population, cycle.counted[brood.now] * np.ones(cycle.runs)
    if any(stage.take for stage in population.adults[: cycle.stages_before_count]):
        # The count is of what the hatchery left, so it is given its starting breeders.
        years = range(brood.years.start, brood.years.stop)
        taken = population.start_counts(population.start.hatchery, years)
        brood.counts["take"] = np.array(taken)[:, None] * np.ones(cycle.runs)
    if not cycle.tells_apart:
        return {BOTH: count}
    share = population.counts[0].hatchery_share
    origins = {NATURAL: count * (1 - share), HATCHERY: count * share}
    return origins if population.has_hatchery else {NATURAL: count}


def come_home(cycle: Cycle, fish: Fish, brood: Brood) -> Fish:
    """The run passes the adult stages, and is counted after each."""
    brood.counts[RUN] = total(fish)
    for piece in cycle.after.get(COUNTED_RUN, ()):
        fish = piece(fish, brood)
    passed = cycle.stages_before_count if cycle.is_counted(brood) else 0
    for place, (key, _, pieces) in enumerate(cycle.adults):
        for piece in pieces if place >= passed else ():
            fish = piece(fish, brood)
        brood.counts[key] = total(fish)
    if BRED in cycle.ledger:
        bred = np.add(total(fish), brood.counts["take"], out=cycle.ledger[BRED][brood.now])
        if brood.diverted is not None:
            bred += brood.diverted
    for key, counts in cycle.ledger.items():
        if key != "catch" and key in brood.counts:
            counts[brood.now] = brood.counts[key]
    if cycle.tells_apart and HATCHERY_SHARE in cycle.ledger:
        share = fish.get(HATCHERY, 0) / np.maximum(total(fish), TINY)
        cycle.ledger[HATCHERY_SHARE][brood.now] = share
    return fish


def breed(cycle: Cycle, left: Fish, weight: Array | None, brood: Brood) -> Fish:
    """Those left breed in the river, whatever their origin, and those taken in the hatchery."""
    breeders = {NATURAL: total(left)}
    if HATCHERY in cycle.origins:
        breeders[HATCHERY] = brood.counts["take"]
    return breeders if weight is None else {key: n * weight for key, n in breeders.items()}


def rear(cycle: Cycle, fish: Fish, brood: Brood, at: str | None = None) -> None:
    """The young pass their stages. Each age goes home once its last stage is behind it."""
    ages, reached = cycle.ages.copy(), None
    first = [step.key for step in cycle.young].index(at) if at else 0
    for key, year, pieces in cycle.young[first:]:
        if year != reached:
            while ages and ages[0].age < year:
                send_home(cycle, fish, ages.pop(0), brood)
            brood.now, reached = brood.rows(year), year
            if brood.now.start >= cycle.years:
                return
        brood.entered[key] = fish
        for piece in pieces:
            fish = piece(fish, brood)
    if cycle.pooled:
        fish = {NATURAL: total(fish)}
    for age in ages:
        send_home(cycle, fish, age, brood)


def send_home(cycle: Cycle, fish: Fish, homing: Homing, brood: Brood) -> None:
    """Add one age's share of a brood to the run that it will return in."""
    age, shares, weight = homing
    if brood.years.start + age >= cycle.years:
        return
    brood.now, home = brood.rows(cycle.ages_year), brood.rows(age)
    for origin, count in fish.items():
        share = shares[origin](brood, fish)
        back, arriving = count * share, cycle.due[origin][home]
        arriving += back
        if WEIGHT in cycle.due:
            cycle.due[WEIGHT][home] += back * weight
        if age < cycle.young[-1].year:
            brood.gone[origin] = np.minimum(brood.gone.get(origin, 0) + share, 1)


def starting_breeders(cycle: Cycle, brood: Brood) -> Fish:
    if cycle.breeders:
        return cycle.breeders(brood.now)
    population, years = cycle.population, range(brood.years.start, brood.years.stop)

    def column(counts: tuple[float, ...]) -> Array:
        return np.array(population.start_counts(counts, years), float)[:, None].repeat(
            cycle.runs, 1
        )

    # A rate that depends on a count of adults is given the only one that these years have.
    shown = column(population.start.shown or population.start.natural)
    brood.counts |= dict.fromkeys([RUN, *(stage.key for stage in population.adults)], shown)
    return {origin: column(getattr(population.start, origin)) for origin in cycle.origins}


def _blocks(cycle: Cycle) -> Iterator[slice]:
    """No fish is back before the youngest age, so that many years can be worked out at once.

    No block straddles the end of the start-up, a turn, or the last year that a stage falls in.
    Broods from before the first year, whose old fish return after the start-up, go one by one.
    """
    population, start_up = cycle.population, cycle.population.start_up
    later = {stage.year for stage in population.young} | {population.ages_year, 0}
    edges = {*range(start_up - population.oldest, 0), 0, start_up, *cycle.turns}
    edges |= {cycle.years - years for years in later}
    for begin, end in pairwise(sorted(edges)):
        step = population.youngest if begin >= start_up else end - begin
        yield from (slice(first, min(first + step, end)) for first in range(begin, end, step))
