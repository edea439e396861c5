"""The parties' own views of the actions: asked in fish, turned into effects, and pooled.

The four questions are those of the IDEA protocol (Hemming and others 2018).
"""

from collections.abc import Callable, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field
from scipy.special import expit, logit, ndtr

from model import actions, gains, words
from model.beliefs import believing
from model.cycle.effects import Z_90
from model.errors import Checked, InputError
from model.population.offers import MAX_ACTIONS
from model.population.parts import at_most
from model.scenario import Scenario
from model.settings.actions import MAX_OWN_ACTIONS
from model.table import Array, Table
from model.usual_view import usual_beliefs
from model.values import MAX_EFFECT, Effect, Name, low_middle_high

MAX_PARTIES = 12
# An effect's range holds this share of the futures, and an answer's is stretched to match.
COVERED = 80
LEAST_SURE = 50


class Answer(NamedTuple):
    """Each number of fish is out of 100, and `sure` is in percent."""

    lowest: float
    highest: float
    best: float
    sure: float


def _named(name: str) -> str:
    if not name.strip():
        raise InputError("Give the view a name, such as that of the party whose it is.")
    return name.strip()


class Party(Checked):
    """A named view: its own effect for some actions, by their names in the workshop."""

    name: Annotated[Name, AfterValidator(_named)]
    effects: Annotated[
        dict[Annotated[str, Field(max_length=200)], Effect],
        at_most(4 * (MAX_ACTIONS + MAX_OWN_ACTIONS), "effects"),
    ]


def askable(scenario: Scenario) -> dict[str, str]:
    """By key, a name of its own for each action that has an effect."""
    kinds = actions.kinds(scenario)
    names = words.told_apart(kind.name for kind in kinds.values())
    named = zip(kinds, names, strict=True)
    return {key: name for key, name in named if kinds[key].usual.effect is not None}


def _unmoved(scenario: Scenario, table: Table) -> Scenario:
    """An answer is about today's survival, wherever the sliders are and whatever is in force."""
    unmoved = scenario.baseline().model_copy(update={"actions": scenario.actions})
    return believing(unmoved, usual_beliefs(unmoved, table))


def question(scenario: Scenario, key: str, table: Table) -> str:
    """What to ask. It gives today's number, and not our assumption of the action's effect."""
    scenario, kind = _unmoved(scenario, table), actions.kind(scenario, key)
    if kind.entry.add:
        return f"“{kind.name}”: for every 100 adults that local young give, how many would these?"
    if kind.entry.divert:
        now = words.exact(round(100 * gains.without_help(scenario, key, table)))
        return f"Of 100 adults that swim, {now} now live. With “{kind.name}”, how many would?"
    what = gains.rate_label(scenario, gains.acted_on(scenario, key))
    if not gains.is_a_survival(scenario, key):
        return f"{what}: for every 100 now, how many would there be with “{kind.name}”?"
    now = f"{100 * gains.living_with(scenario, key, table, 1):.2g}".replace("1e+02", "100")
    return f"{what}: of 100 fish, {now} now live. With “{kind.name}”, how many would?"


def _scale(is_share: bool) -> tuple[Callable[..., Array], Callable[..., Array]]:
    """To an effect's own scale, and back."""
    return (logit, expit) if is_share else (np.log, np.exp)


def _as_effect(values: Sequence[float] | Array) -> Effect:
    low, middle, high = (float(f"{value:.6g}") for value in values)
    return middle if low == high else (low, middle, high)


def stretched(effects: Sequence[float], sure: float, is_share: bool = False) -> Effect:
    """A range that someone is `sure` of, in percent, as one that holds COVERED percent."""
    there, back = _scale(is_share)
    values = there(np.array(effects))
    return _as_effect(back(values[1] + (values - values[1]) * COVERED / sure))


def _check(answer: Answer, most: float) -> None:
    for part in ("lowest", "highest", "best"):
        if not 0 < getattr(answer, part) < most:
            reason = f"The number must be above 0 and under {words.exact(most)}"
            raise InputError(f"{reason}, but it is {getattr(answer, part):g}.", part)
    if answer.lowest > answer.highest:
        reason = f"The lowest ({answer.lowest:g}) is above the highest ({answer.highest:g})."
        raise InputError(f"{reason} Swap them.", "lowest")
    if not answer.lowest <= answer.best <= answer.highest:
        reason = f"The best guess ({answer.best:g}) must lie between the lowest and the highest."
        raise InputError(reason, "best")
    if not LEAST_SURE <= answer.sure <= 100:
        raise InputError(
            f"How sure must be from {LEAST_SURE}% to 100%, but it is {answer.sure:g}%. If you are "
            "less sure than that, widen the range.",
            "sure",
        )


def effect_of(answer: Answer, scenario: Scenario, key: str, table: Table) -> Effect:
    """An error's field is the part of the answer that is at fault."""
    scenario, is_share = _unmoved(scenario, table), bool(actions.kind(scenario, key).entry.divert)
    _check(answer, 100 if gains.is_a_survival(scenario, key) else 100 * MAX_EFFECT)
    today = gains.living_with(scenario, key, table, 1)
    if answer.highest <= 1 and answer.highest < 100 * today / 5:
        reason = "These look like fractions. Give fish out of 100: 35, and not 0.35."
        raise InputError(f"{reason} If you mean so few, put the highest above 1.", "highest")
    effects = []
    for part in ("lowest", "best", "highest"):
        effect = gains.effect_giving(scenario, key, table, getattr(answer, part) / 100)
        if effect is None:
            raise InputError("This is too far from today's number to model. Check it.", part)
        effects.append(effect)
    effect = stretched(effects, answer.sure, is_share)
    low, _, high = low_middle_high(effect)
    if high > MAX_EFFECT or (is_share and high >= 1) or low <= 0:
        reason = "Allowing for how sure you are, this range is too wide to model."
        raise InputError(f"{reason} Narrow it.", "lowest" if low <= 0 else "highest")
    return effect


def in_fish(effect: Effect, scenario: Scenario, key: str, table: Table) -> list[float]:
    """An effect's low, middle and high, as numbers out of 100."""
    scenario, ends = _unmoved(scenario, table), low_middle_high(effect)
    return [100 * gains.living_with(scenario, key, table, end) for end in ends]


def pooled(effects: Sequence[Effect], is_share: bool = False) -> Effect:
    """The 10th, 50th and 90th percentile of the average of these distributions.

    Averaging their percentiles would hide how far they disagree.
    """
    there, back = _scale(is_share)
    inside = np.clip([low_middle_high(effect) for effect in effects], 1e-9, MAX_EFFECT)
    low, middle, high = there(np.minimum(inside, 1 - 1e-6) if is_share else inside).T

    def below(value: float) -> float:
        spread = np.where(value < middle, middle - low, high - middle) / Z_90
        return float(ndtr((value - middle) / np.maximum(spread, 1e-12)).mean())

    def edge(share: float) -> float:
        under, over = float(low.min()) - 1, float(high.max()) + 1
        for _ in range(60):
            half = (under + over) / 2
            under, over = (half, over) if below(half) < share else (under, half)
        return under

    # Between two parties who are far apart, the middle lies halfway.
    ends = [(edge(share - 1e-9) + edge(share + 1e-9)) / 2 for share in (0.1, 0.5, 0.9)]
    return _as_effect(back(np.array(ends)))
