"""A scenario's life cycle: its population's stages, with its options and actions hung on them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from model.cycle import actions, options, stages
from model.cycle.counts import start_up_counts
from model.cycle.engine import BRED, HATCHERY_RUN, HATCHERY_SHARE, Cycle, run
from model.cycle.hatchery import Capacity
from model.cycle.products import joined
from model.cycle.rates import YearlyRates
from model.cycle.stages import HATCHERY, NATURAL, Brood, Fish, Piece
from model.cycle.triggers import taken_key, triggers_of
from model.errors import InputError
from model.population.format import RUN, Population
from model.scenario import Scenario
from model.settings.options import offered
from model.table import Array, Table

# The young of each origin after the one young stage that is charted.
YOUNG = {NATURAL: "river fry", HATCHERY: "hatchery fry"}


class History(NamedTuple):
    """Every future's fish, shaped (years, runs). What the start-up years do not give is NaN.

    The names are the Cedar's. `locks` is the run, `spawners` the headline count, and
    `river_return` all that breed: in the river, or in a hatchery.
    """

    locks: Array
    hatchery_locks: Array
    catch: Array
    river_return: Array
    spawners: Array
    river_fry: Array
    hatchery_fry: Array


class Lived(NamedTuple):
    history: History
    # The adults that breed in the river.
    in_river: Array
    # For each limit that is on, the years in which it binds, over all the futures. Likewise
    # for each action with a trigger, the years in which it is taken.
    bound: Counter[str]


@contextmanager
def in_bounds() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            yield
    except FloatingPointError:
        raise InputError(
            "These rates multiply to more than any number can hold. Look for one in the wrong "
            "units, or a crowding power that is too large."
        ) from None


def keep_young(fish: Fish, brood: Brood) -> Fish:
    for origin, count in fish.items():
        brood.ledger[YOUNG[origin]][brood.now] = count
    return fish


def _origins_matter(scenario: Scenario, population: Population) -> bool:
    """Whether a grown fish's origin can change any count, and not only the hatchery share."""
    return bool(
        population.tells_adults_apart
        or population.whole_fish
        or scenario.options.hatchery_fitness
        or any(age.hatchery for age in population.ages)
        # Some go home while the rest still have stages to pass.
        or population.youngest < population.young[-1].year
    )


def _seen_before(scenario: Scenario, population: Population, followed: Collection[str]) -> set[str]:
    """The stages whose entering fish are needed: by the pieces that follow them, or by another."""
    keys = set(followed)
    if scenario.options.river_capacity:
        keys.add(offered(scenario.file)["river_capacity"].where.of or "")
    if population.start.at and not scenario.as_of:
        keys.add(population.start.at)
    return keys


def _pieces(
    scenario: Scenario, rates: YearlyRates, capacity: Capacity | None, bound: Counter[str]
) -> Iterator[tuple[str, Piece]]:
    """Each with the key of the stage that it follows. After any one stage, this is their order."""
    chosen, suiting, draws = scenario.options, offered(scenario.file), rates.draws
    moving = [
        one._replace(trigger=rates.triggers.get(one.key))
        for one in actions.moving_actions(scenario, draws.runs)
    ]

    def of_actions(verb: str) -> actions.Pieces:
        found = (
            actions.VERBS[verb](one, rates, capacity) for one in moving if one.entry.verb == verb
        )
        return [piece for pieces in found for piece in pieces]

    def stage_of(option: str) -> str:
        return suiting[option].where.stage or ""

    yield RUN, options.run_ceiling(chosen.run_ceiling, bound)
    yield from of_actions("divert")
    yield from of_actions("boost")
    if ford := chosen.hatchery_fitness:
        stage, shape = stage_of("hatchery_fitness"), (draws.years, len(draws.runs))
        yield stage, options.hatchery_fitness(ford, stage, rates.population, shape)
    if size := chosen.river_capacity:
        spawners_at = suiting["river_capacity"].where.of or ""
        yield stage_of("river_capacity"), options.river_capacity(size, spawners_at, bound)
    yield from of_actions("add")
    if size := chosen.lake_capacity:
        yield stage_of("lake_capacity"), options.lake_capacity(size, bound)


def _cycle(
    scenario: Scenario, table: Table, runs: range, bound: Counter[str], by_origin: bool
) -> Cycle:
    rates, file = YearlyRates(scenario, table, runs), scenario.file
    population, capacity, turns = rates.population, None, []
    instead: dict[str, Piece | None] = {}
    if most := scenario.options.hatchery_capacity:
        capacity = Capacity(most, file.options["hatchery_capacity"].stage or "", rates, bound)
        takes = (stage for stage in population.adults if stage.take)
        instead = {stage.key: capacity.limited(stages.take(stage, rates)) for stage in takes}
    if scenario.options.hatchery_fitness:
        # It starts with the first young to reach its stage after the start-up.
        stage = population.stage(file.options["hatchery_fitness"].stage or "")
        turns.append(population.start_up - stage.year)
    after = defaultdict(list)
    for key, piece in _pieces(scenario, rates, capacity, bound):
        after[key].append(piece)
    keep = [population.charted, population.adult_counts[-1], file.counted_at, BRED]
    if rates.triggers:
        turns += range(scenario.years)
    if population.tells_adults_apart:
        keep.append(HATCHERY_SHARE)
    if by_origin and file.charted_young:
        after[file.charted_young].append(keep_young)
        keep += YOUNG.values() if population.has_hatchery else [YOUNG[NATURAL]]
    # Rounding down to whole fish would show the last digit of a product taken in another order.
    if not (by_origin or population.whole_fish or rates.triggers):
        instead |= joined(rates, _seen_before(scenario, population, after), after)
    pooled = not (by_origin or _origins_matter(scenario, population))
    cycle = Cycle(
        population, rates, scenario.years, len(runs), keep, instead, after, turns, pooled=pooled
    )
    if scenario.as_of:
        cycle.counted = start_up_counts(file, table, scenario.as_of)[:, None]
    return cycle


def history_of(cycle: Cycle) -> tuple[History, Array]:
    """Run it, and give its history and the adults that breed in the river."""
    with in_bounds():
        counts = run(cycle)
    population, first = cycle.population, slice(cycle.start_up)
    adults, catch = counts[RUN], counts["catch"]
    headline, in_river = counts[population.charted], counts[population.adult_counts[-1]]
    if population.charted == RUN:
        adults = adults.copy()
    if cycle.pooled:
        hatchery = np.broadcast_to(np.nan, adults.shape)
    else:
        hatchery = adults * counts[HATCHERY_SHARE] if cycle.tells_apart else counts[HATCHERY_RUN]
        hatchery[first] = np.nan
    if cycle.counted is None:
        headline[first] = in_river[first] = np.array(population.starting_headline)[:, None]
        counts[BRED][first] = headline[first] + population.start.taken
    if cycle.counted is None or cycle.stages_before_count:
        adults[first] = catch[first] = np.nan
    young = (
        counts[key] if key in counts else np.broadcast_to(0.0, headline.shape)
        for key in YOUNG.values()
    )
    return History(adults, hatchery, catch, counts[BRED], headline, *young), in_river


def lived(scenario: Scenario, table: Table, runs: range, by_origin: bool = True) -> Lived:
    """Take some of a scenario's futures through the years.

    Without `by_origin` it takes shortcuts. The counts that tell origins apart are then all NaN, and
    the others may differ in their last digit.
    """
    bound: Counter[str] = Counter()
    with in_bounds():
        cycle = _cycle(scenario, table, runs, bound, by_origin)
    history, in_river = history_of(cycle)
    if not by_origin:
        unknown = np.broadcast_to(np.nan, in_river.shape)
        history = history._replace(hatchery_locks=unknown, river_fry=unknown, hatchery_fry=unknown)
    for key, trigger in triggers_of(scenario, table).items():
        bound[taken_key(key)] = round(trigger.years_taken(cycle.ledger))
    return Lived(history, in_river, bound)


def counts_ahead(scenario: Scenario, table: Table, runs: range) -> Array:
    """What would be counted where the population is counted, after the start-up."""
    with in_bounds():
        counts = run(_cycle(scenario, table, runs, Counter(), by_origin=True))
    return counts[scenario.file.counted_at][scenario.start_up :].copy()
