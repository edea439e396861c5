"""The effect that an action has in each future, and how an effect improves a rate."""

from typing import Any

import numpy as np
from scipy.special import expit, logit

from model.cycle.draws import Draws, normals, shared
from model.cycle.pools import scale_odds
from model.settings.actions import Action
from model.table import Array

# The normal score of the 90th percentile.
Z_90 = 1.2816
# Odds of 0 times those of a certainty have no meaning, so a factor never quite is 0.
LEAST_FACTOR = 1e-100


def effect_scores(seed: int, runs: range, key: str) -> Array:
    """Each future's one normal score for an action."""
    return np.asarray(normals(Draws(seed, runs, 1), f"effect of {key}")[0])


def effect_at(action: Action, score: Array) -> Array:
    """From the middle toward the low or the high effect, on the log scale (logit for a share)."""
    if not isinstance(action.effect, tuple):
        return np.full(score.shape, action.effect)
    there, back = (logit, expit) if action.moves_adults else (np.log, np.exp)
    low, middle, high = there(action.effect)
    return np.asarray(
        back(middle + score / Z_90 * np.where(score < 0, middle - low, high - middle))
    )


@shared
def effects(seed: int, runs: range, key: str, action: Action) -> Array:
    """An action's effect in each future."""
    return effect_at(action, effect_scores(seed, runs, key))


@shared
def odds_factors(seed: int, runs: range, key: str, action: Action) -> Array:
    return np.maximum(effects(seed, runs, key, action), LEAST_FACTOR)


def improved(values: Any, factor: Any, scaling: str | None) -> Any:
    """A rate with its odds, or its amount, multiplied. See `scaling` in population/dials.py."""
    if scaling == "odds":
        return scale_odds(values, factor)
    if scaling == "loss":
        return 1 - scale_odds(1 - values, factor)
    if scaling == "near_odds":
        return np.where(values < 1, scale_odds(np.minimum(values, 1), factor), values)
    return values * factor
