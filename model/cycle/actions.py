"""What the actions that move fish do: divert, add and boost. rates.py has odds and set.

Each gives pieces that act just after a stage. Arrays are shaped (years, runs).
"""

from typing import NamedTuple

import numpy as np

from model.cycle.effects import effects
from model.cycle.engine import COUNTED_RUN
from model.cycle.hatchery import Capacity
from model.cycle.products import left_of_each
from model.cycle.rates import YearlyRates
from model.cycle.stages import HATCHERY, NATURAL, Brood, Fish, Piece, total
from model.cycle.triggers import Trigger
from model.population.format import RUN
from model.population.offers import SIZES, ActionEntry
from model.scenario import Scenario
from model.table import Array

# By the key of the stage that each follows.
Pieces = list[tuple[str, Piece]]


class Moving(NamedTuple):
    """An action that moves fish: what its file says, its number by year, and its effect."""

    key: str
    entry: ActionEntry
    # A column with its number of fish or eggs in each year that it is taken, and 0 in the others.
    number: Array
    # One for each future.
    effect: Array
    trigger: Trigger | None = None

    def number_now(self, brood: Brood) -> Array:
        number = self.number[brood.now]
        return number * self.trigger.acts(brood, brood.now) if self.trigger else number


def moving_actions(scenario: Scenario, runs: range) -> list[Moving]:
    found = []
    for key, action in scenario.actions.active().items():
        entry, years = scenario.file.actions.get(key), scenario.years_of(action)
        if entry and entry.verb in SIZES and years:
            number = np.zeros((scenario.years + 1, 1))
            number[years.start - 1 : years.stop - 1] = getattr(action, SIZES[entry.verb])
            effect = effects(scenario.seed, runs, key, action)
            found.append(Moving(key, entry, number, effect))
    return found


def divert(action: Moving, rates: YearlyRates, capacity: Capacity | None) -> Pieces:
    """Some adults are carried past the later stages, as by a truck, up to the stage `until`.

    They skip the deaths on the way, and the action's effect is the share of them that lives.
    If `until` is an adult stage, they rejoin the others after it. If it is a young stage they go
    to the hatchery, meet its stages before that one, and have first call on its room.
    """
    population, entry = rates.population, action.entry
    until, on_the_way = population.stage(entry.until or ""), f"{action.key} on the way"
    to_hatchery = until in population.young
    before = [s for s in population.in_hatchery(until.key) if s != until] if to_hatchery else []
    left_by_then = left_of_each(rates, before)
    admitted = capacity.admitting(until.key) if capacity else None

    def set_off(fish: Fish, brood: Brood) -> Fish:
        count = total(fish)
        moved = np.minimum(action.number_now(brood), entry.most_share * count)
        if to_hatchery:
            arriving = moved * left_by_then(brood) * action.effect
            if brood.weight is not None:
                arriving = arriving * brood.weight
            if admitted:
                fits = admitted(arriving, brood)
                moved, arriving = moved * fits, arriving * fits
            brood.counts[on_the_way] = {HATCHERY: arriving}
            brood.diverted = moved if brood.diverted is None else brood.diverted + moved
        leaving = _by_origin(moved, fish)
        if not to_hatchery:
            brood.counts[on_the_way] = {key: n * action.effect for key, n in leaving.items()}
        return {origin: count - leaving[origin] for origin, count in fish.items()}

    def rejoin(fish: Fish, brood: Brood) -> Fish:
        # The start-up's breeders were never adults on their way home.
        arriving = brood.counts.get(on_the_way, {})
        return fish | {origin: fish[origin] + count for origin, count in arriving.items()}

    return [
        (COUNTED_RUN if entry.divert == RUN else entry.divert or "", set_off),
        (until.key, rejoin),
    ]


def _by_origin(number: Array, fish: Fish) -> Fish:
    """A number of the fish, shared among their origins as they are."""
    if len(fish) == 1:
        return dict.fromkeys(fish, number)
    share = np.minimum(number / np.maximum(total(fish), 1e-300), 1)
    return {origin: count * share for origin, count in fish.items()}


def _reared_origin(rates: YearlyRates) -> str:
    return HATCHERY if rates.population.has_hatchery else NATURAL


def add(action: Moving, rates: YearlyRates, capacity: Capacity | None) -> Pieces:
    """Eggs or young from elsewhere meet one stage as the hatchery's own do.

    They fill what room the hatchery has left, and each then counts as the effect of a local one.
    """
    stage, origin = rates.population.stage(action.entry.add or ""), _reared_origin(rates)
    survival = left_of_each(rates, [stage])

    def piece(fish: Fish, brood: Brood) -> Fish:
        added = action.number_now(brood) * survival(brood)
        if capacity and capacity.stage == stage.key:
            added = capacity.room_for(added, fish[origin])
        return fish | {origin: fish[origin] + added * action.effect}

    return [(stage.key, piece)]


def boost(action: Moving, rates: YearlyRates, capacity: Capacity | None) -> Pieces:
    """Up to a number of the hatchery's young have one survival multiplied, to 100% at most."""
    stage, origin = rates.population.stage(action.entry.boost or ""), _reared_origin(rates)
    survival = rates(stage.hatchery or stage.rates()["survival"])
    taken = f"boosted at {stage.key}"

    def piece(fish: Fish, brood: Brood) -> Fish:
        usual, so_far = survival(brood, fish), brood.counts.get(taken, 0.0)
        helped = np.minimum(brood.entered[stage.key][origin] - so_far, action.number_now(brood))
        brood.counts[taken] = so_far + helped
        gain = np.minimum(usual * action.effect, 1) - usual
        return fish | {origin: fish[origin] + helped * gain}

    return [(stage.key, piece)]


VERBS = {"divert": divert, "add": add, "boost": boost}
