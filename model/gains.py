"""An action's effect in fish: how many of 100 it brings through, and the way back from that."""

import numpy as np
from scipy.optimize import brentq

from model import actions
from model.cycle.effects import LEAST_FACTOR, improved
from model.cycle.pools import usual_years
from model.population.dials import scaling
from model.population.parts import Stage, in_words
from model.scenario import Scenario
from model.table import Array, Table
from model.values import MAX_EFFECT


def rate_label(scenario: Scenario, rate: str) -> str:
    return scenario.file.named.rates[rate].label or in_words(rate)


def _in_hatchery(stage: Stage) -> str:
    """The key of the rate that a hatchery's fish meet in a named stage."""
    rate = stage.hatchery or stage.rates()[stage.verb]
    return rate.same_as or ""


def acted_on(scenario: Scenario, key: str) -> str:
    """The key of the rate that an action multiplies, or whose odds it does."""
    kind = actions.kind(scenario, key)
    if kind.entry.boost:
        return _in_hatchery(scenario.file.named.stage(kind.entry.boost))
    return kind.stage


def averages(scenario: Scenario, key: str, table: Table, effects: Array) -> tuple[float, Array]:
    """The average of the rate that an action acts on: without it, and under each effect."""
    rate = acted_on(scenario, key)
    years = usual_years(scenario, table, rate)[:, None]
    if actions.kind(scenario, key).entry.boost:
        better = np.minimum(years * effects, 1)
    else:
        better = improved(years, np.maximum(effects, LEAST_FACTOR), scaling(scenario.file, rate))
    return float(years.mean()), better.mean(axis=0)


def without_help(scenario: Scenario, key: str, table: Table) -> float:
    """The share that live through the stages which a diverting action takes its fish past."""
    file, entry = scenario.file.named, actions.kind(scenario, key).entry
    until = file.stage(entry.until or "")
    later = file.adults[file.adult_counts.index(entry.divert) :]
    skipped = [*later, until] if until in file.young else later[: later.index(until) + 1]
    living = 1.0
    for stage in (stage for stage in skipped if stage.survival or stage.loss):
        rate = _in_hatchery(stage) if stage in file.young else stage.rates()[stage.verb].same_as
        mean = float(usual_years(scenario, table, rate or "").mean())
        living *= 1 - mean if stage.loss else mean
    return living


def effect_of_failing(scenario: Scenario, key: str, table: Table) -> float:
    """The effect of an action that is done, and does no good."""
    entry = actions.kind(scenario, key).entry
    if entry.divert:
        return round(without_help(scenario.baseline(), key, table), 3)
    return 0.0 if entry.add else 1.0


def is_a_survival(scenario: Scenario, key: str) -> bool:
    """Whether an action's gain is told as a share that lives, and not as a multiple."""
    entry = actions.kind(scenario, key).entry
    if entry.divert or entry.add:
        return bool(entry.divert)
    return scaling(scenario.file, acted_on(scenario, key)) != "times"


def living_with(scenario: Scenario, key: str, table: Table, effect: float) -> float:
    """With an action at this effect: the share that lives or, for an amount, its multiple."""
    if actions.kind(scenario, key).entry.divert or not is_a_survival(scenario, key):
        return effect
    mean = float(averages(scenario, key, table, np.array([effect]))[1][0])
    return 1 - mean if scaling(scenario.file, acted_on(scenario, key)) == "loss" else mean


def effect_giving(scenario: Scenario, key: str, table: Table, living: float) -> float | None:
    """The inverse of `living_with`. None if no effect that is allowed gives so many."""
    if actions.kind(scenario, key).entry.divert or not is_a_survival(scenario, key):
        return living if living <= MAX_EFFECT else None

    def gap(log_effect: float) -> float:
        return living_with(scenario, key, table, float(np.exp(log_effect))) - living

    ends = np.log(1e-6), np.log(MAX_EFFECT)
    return float(np.exp(brentq(gap, *ends))) if gap(ends[0]) < 0 < gap(ends[1]) else None
