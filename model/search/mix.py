"""Combinations of levers that meet a target with little effort.

This is a search, not a proof. It walks out from the current scenario along many directions, trims
each combination that meets the target, and then trades effort between levers while that pays.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations

from model.errors import InputError
from model.lever_kinds import Lever
from model.levers import distinct, moved
from model.projection import project
from model.scenario import Scenario
from model.search.targets import Target
from model.table import Table

MAX_LEVERS = 6
SHOWN = 5
# Two mixes are distinct if this share of their effort goes to different levers.
DISTINCT = 0.2
_WALK = 6

Steps = tuple[int, ...]


@dataclass(frozen=True)
class Offer:
    """A lever on the table: the most thought achievable, and the cost of a percentage point."""

    lever: Lever
    limit: float
    cost: float | None = None


@dataclass(frozen=True)
class Mix:
    settings: dict[str, float]
    # The user's cost or, without costs, the sum of the shares used of what is achievable.
    effort: float
    measure: float
    hatchery_share: float | None
    chance_at_goal: float | None = None
    still_falling: bool = False


class _Search:
    def __init__(
        self,
        scenario: Scenario,
        table: Table,
        offers: list[Offer],
        target: Target,
        ceiling: float | None,
    ) -> None:
        self.scenario, self.table, self.offers = scenario, table, offers
        self.target, self.ceiling = target, ceiling
        self.ladders = [self._ladder(offer) for offer in offers]
        self.tops = [len(ladder) - 1 for ladder in self.ladders]
        self.tried: dict[Steps, Mix | None] = {}

    def _ladder(self, offer: Offer) -> list[float]:
        lever, now = offer.lever, offer.lever.value(self.scenario, self.table)
        lever.moved(self.scenario, offer.limit)
        low, high = sorted((now, offer.limit))
        ladder = [value for value in lever.candidates(now) if low - 1e-9 <= value <= high + 1e-9]
        return [now, *ladder]

    def efforts(self, steps: Steps) -> list[float]:
        return [
            abs(ladder[step] - ladder[0])
            * (
                1 / (abs(ladder[-1] - ladder[0]) or 1)
                if offer.cost is None
                else offer.lever.scale * offer.cost
            )
            for offer, ladder, step in zip(self.offers, self.ladders, steps, strict=True)
        ]

    def effort(self, steps: Steps) -> float:
        return sum(self.efforts(steps))

    def mix(self, steps: Steps) -> Mix | None:
        """The mix at these steps, if it meets the target and the ceiling."""
        if steps not in self.tried:
            settings = {
                offer.lever.key: ladder[step]
                for offer, ladder, step in zip(self.offers, self.ladders, steps, strict=True)
                if step
            }
            result = project(moved(self.scenario, settings), self.table)
            self.tried[steps] = None
            if self.target.met(result) and (result.hatchery_share or 0) <= (
                1 if self.ceiling is None else self.ceiling
            ):
                measure = self.target.measure(result)
                self.tried[steps] = Mix(
                    settings,
                    self.effort(steps),
                    measure,
                    result.hatchery_share,
                    result.chance_at_goal,
                    result.still_falling,
                )
        return self.tried[steps]

    def nearest(self, fails: Steps, meets: Steps) -> Steps:
        """Bisect the line between two points for one that only just meets the target."""
        while True:
            middle = tuple((a + b) // 2 for a, b in zip(fails, meets, strict=True))
            if middle in (fails, meets):
                return meets
            fails, meets = (fails, middle) if self.mix(middle) else (middle, meets)

    def walk(self, start: Steps, end: Steps) -> Steps | None:
        last = start
        for part in range(_WALK + 1):
            point = tuple(
                a + math.ceil((b - a) * part / _WALK) for a, b in zip(start, end, strict=True)
            )
            if self.mix(point):
                return self.nearest(last, point)
            last = point
        return None

    def trim(self, steps: Steps) -> Steps:
        """Lower levers until none can come down one step."""
        for index, step in enumerate(steps):
            if step and self.mix(lower := _with(steps, index, step - 1)):
                none = _with(steps, index, 0)
                return self.trim(none if self.mix(none) else self.nearest(none, lower))
        return steps

    def trade(self, steps: Steps) -> Iterator[Steps]:
        """Cheaper and cheaper mixes, by doing more of one lever and less of another."""
        for part in (2, 4, 10, 30):
            improved = True
            while improved:
                improved = False
                for up, down in permutations(range(len(steps)), 2):
                    higher = min(self.tops[up], steps[up] + max(1, self.tops[up] // part))
                    more = _with(steps, up, higher)
                    if steps[down] and more != steps and self.mix(more):
                        other = self.nearest(_with(more, down, -1), more)
                        if self.effort(other) < self.effort(steps) - 1e-12:
                            steps, improved = self.trim(other), True
                    yield steps

    def directions(self) -> list[Steps]:
        count = len(self.offers)
        weights = [{index: 1.0} for index in range(count)]
        for a, b in combinations(range(count), 2):
            weights += [{a: 1, b: 1}, {a: 1, b: 0.4}, {a: 0.4, b: 1}]
        if count > 2:
            everything = dict.fromkeys(range(count), 1.0)
            weights += [everything, *(everything | {i: w} for i in range(count) for w in (0, 0.4))]
        ends = [
            tuple(math.ceil(w.get(i, 0) * top) for i, top in enumerate(self.tops)) for w in weights
        ]
        return list(dict.fromkeys(ends))

    def shortlist(self, found: list[Steps]) -> list[Mix]:
        def split(steps: Steps) -> list[float]:
            return [part / (self.effort(steps) or 1) for part in self.efforts(steps)]

        def alike(one: Steps, other: Steps) -> bool:
            return (
                sum(abs(a - b) for a, b in zip(split(one), split(other), strict=True))
                < 2 * DISTINCT
            )

        chosen: list[Steps] = []
        for steps in sorted(found, key=self.effort):
            if not any(alike(steps, other) for other in chosen):
                chosen.append(steps)
        return [mix for steps in chosen[:SHOWN] if (mix := self.mix(steps))]


def _with(steps: Steps, index: int, step: int) -> Steps:
    return (*steps[:index], step, *steps[index + 1 :])


def _check(offers: list[Offer], ceiling: float | None) -> None:
    if not 1 <= len(offers) <= MAX_LEVERS:
        raise InputError(f"Put between 1 and {MAX_LEVERS} levers on the table.")
    distinct([offer.lever for offer in offers])
    if len({offer.cost is None for offer in offers}) > 1:
        raise InputError("Give a cost for every lever on the table, or for none of them.")
    if any(offer.cost is not None and not 0 < offer.cost <= 1e12 for offer in offers):
        raise InputError("A cost must be more than 0, and at most a trillion.")
    if ceiling is not None and not 0 <= ceiling <= 1:
        raise InputError("The ceiling on hatchery share must be between 0% and 100%.")


def find_mixes(
    scenario: Scenario,
    table: Table,
    offers: list[Offer],
    target: Target,
    ceiling: float | None = None,
) -> Iterator[tuple[float, list[Mix]]]:
    """The share of the search done, and the cheapest distinct mixes so far."""
    target = target.ready(scenario, table)
    _check(offers, ceiling)
    search = _Search(scenario, table, offers, target, ceiling)
    origin = (0,) * len(offers)
    if search.mix(origin):
        yield 1.0, search.shortlist([origin])
        return
    if not any(search.tops):
        raise InputError("These limits leave no room to improve. Raise a limit, or add a lever.")
    found: list[Steps] = []
    directions = search.directions()
    for done, end in enumerate(directions, 1):
        if steps := search.walk(origin, end):
            found.append(search.trim(steps))
        yield 0.8 * done / len(directions), search.shortlist(found)
    if found:
        for steps in search.trade(min(found, key=search.effort)):
            found.append(steps)
            yield 0.9, search.shortlist(found)
    yield 1.0, search.shortlist(found)
