"""What should we learn first? Where the spread among a plan's futures comes from.

Each future drew its own effect for each action, and its own weights on each stage's measured years.
A regression on those draws says how much of the spread each explains, with no new runs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from model import actions, words
from model.cycle.draws import Draws, normals, weights_by
from model.cycle.effects import effect_scores
from model.cycle.learned import weighing
from model.cycle.pools import scenario_pools
from model.cycle.readings import drawn_together
from model.cycle.resolve import resolve
from model.cycle.warming import slope_scores, warmed_stages
from model.errors import InputError
from model.population.parts import in_words
from model.projection import project
from model.scenario import Scenario
from model.table import Array, Table

FEWEST_RUNS = 200


class Source(NamedTuple):
    # "effect", "record", "warming" or "luck".
    kind: str
    name: str
    share: float


def shares(outcome: Array, groups: list[Array]) -> list[float]:
    """The share of an outcome's variance that is lost when each group of columns is left out.

    What a group of that size would explain by chance is taken off. The groups are independent, so
    the shares add up.
    """
    runs, total = len(outcome), outcome.var(ddof=1)

    def unexplained(kept: list[Array]) -> float:
        design = np.column_stack([np.ones(runs), *kept])
        fitted, _, rank, _ = np.linalg.lstsq(design, outcome, rcond=None)
        return float(np.square(outcome - design @ fitted).sum() / (runs - rank) / total)

    rest = unexplained(groups)
    lost = [max(0, unexplained(groups[:i] + groups[i + 1 :]) - rest) for i in range(len(groups))]
    return [float(share * max(0, 1 - rest) / (sum(lost) or 1)) for share in lost]


def _bent(score: Array) -> Array:
    """Columns for a response that need not be straight, nor the same on both sides."""
    score = (score - score.mean()) / score.std()
    return np.column_stack([score, np.abs(score), score**2])


class Unknown(NamedTuple):
    """Something that is not known, and that each future therefore draws for itself."""

    # "effect", "record" or "warming".
    kind: str
    name: str
    # What each future drew: one number or more, each with a value for every future.
    drawn: list[Array]


def _effects(scenario: Scenario) -> Iterator[Unknown]:
    for key, action in scenario.actions.active().items():
        if isinstance(action.effect, tuple) and scenario.years_of(action):
            scores = effect_scores(scenario.seed, range(scenario.runs), key)
            yield Unknown("effect", actions.kind(scenario, key).name, [scores])


def _records(scenario: Scenario, table: Table) -> Iterator[Unknown]:
    """The true average of each group of measured years, and of each formula with an error."""
    population, pools = resolve(scenario, table), scenario_pools(scenario, table)
    once, labelled = Draws(scenario.seed, range(scenario.runs), 1), scenario.file.named.rates

    def label(key: str) -> str:
        return (labelled[key].label if key in labelled else None) or in_words(key)

    groups = drawn_together(population) if scenario.assumptions.uncertain_rates else {}
    for stream, keys in groups.items():
        # Survivals multiply, so what a future's weights change is the mean of the logs.
        logs = {
            key: np.log(np.maximum(pools[key].shift(pools[key].unshifted()), 1e-4))
            for key in keys
            if key in population.uses and key not in population.age_rates
        }
        if varying := {key: values for key, values in logs.items() if np.ptp(values) > 1e-9}:
            named = [key for key in varying if key not in population.followers] or [*varying]
            first, *others = sorted(named, key=lambda key: key != stream)
            name = label(first)
            if len(others) == 1:
                name += f", and {words.lower_first(label(others[0]))}"
            elif others:
                name += " and more"
            drawn = weights_by(weighing(scenario, table), once, stream, len(pools[first].values))
            means = [values @ drawn for values in varying.values()]
            yield Unknown("record", name, means)
    for key, rate in population.rates.items():
        if rate.se and key in population.uses and key not in population.followers:
            yield Unknown("record", label(key), [normals(once, f"{rate.draw or key} se")[0]])


def unknowns(scenario: Scenario, table: Table) -> list[Unknown]:
    found = [*_effects(scenario), *_records(scenario, table)]
    unsure = [key for key, stage in warmed_stages(scenario).items() if stage.se]
    if scenario.options.is_on("warming") and unsure:
        scores = [slope_scores(scenario.seed, range(scenario.runs), key) for key in unsure]
        found.append(Unknown("warming", "How much warming hurts", scores))
    return found


def sources_of_spread(scenario: Scenario, table: Table) -> list[Source]:
    """Largest first, with luck last. It is empty if every future ends alike."""
    from scipy.stats import rankdata

    if scenario.runs < FEWEST_RUNS:
        raise InputError(f"This needs {FEWEST_RUNS} futures or more. Ask for more.")
    levels = project(scenario, table).run_levels
    if np.ptp(levels) <= 1e-9 * levels.max():
        return []
    drawn = unknowns(scenario, table)
    # Levels span many powers of ten and flatten at any limit, so their ranks are what is explained.
    found = shares(rankdata(levels), [np.hstack([*map(_bent, one.drawn)]) for one in drawn])
    sources = [Source(one.kind, one.name, share) for one, share in zip(drawn, found, strict=True)]
    luck = Source("luck", "Good and bad years, and all else", 1 - sum(found))
    return [*sorted(sources, key=lambda source: -source.share), luck]
