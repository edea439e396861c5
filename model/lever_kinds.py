"""The kinds of lever: where each stands in a scenario, how it is moved, and how it is written."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from model import actions, words
from model.cycle.readings import as_read
from model.cycle.resolve import resolve
from model.errors import InputError
from model.population.checks import resolved
from model.population.dials import Dial, dials, typical, with_points
from model.population.offers import SIZES
from model.scenario import Scenario
from model.settings import cedar
from model.table import Array, Table
from model.values import MAX_EFFECT

POINTS = "points on today's rule"
# The most that the solver will ask of any survival.
TOP_SURVIVAL = 0.99


@dataclass(frozen=True)
class Lever:
    """A survival under one of the Cedar's own keys. Its value is the pool's average.

    `low`, `high` and `step` shape the slider.
    """

    key: str
    label: str
    term: str
    help: str
    low: float = 0.0
    high: float = 1.0
    step: float = 0.01

    @property
    def limits(self) -> tuple[float, float]:
        """What may be typed, which can be more than the slider shows."""
        return 0.0, 1.0

    @property
    def scale(self) -> int:
        """What a value is multiplied by on screen."""
        return 100

    @property
    def unit(self) -> str:
        return "%"

    @property
    def either_way(self) -> bool:
        """Whether less of it might be better for the run."""
        return False

    def value(self, scenario: Scenario, table: Table) -> float:
        population = resolve(scenario, table)
        return typical(population.rates[self.key], population)

    def is_moved(self, scenario: Scenario) -> bool:
        return bool(getattr(scenario.survival, self.key).is_made)

    def is_typed(self, scenario: Scenario) -> bool:
        """Whether its value is one that the user gave, and so is shown in full."""
        return getattr(scenario.survival, self.key).mean is not None

    def unmoved(self, scenario: Scenario) -> Scenario:
        """With its slider back where it began. Unlike `reset`, this keeps a published range."""
        return self.with_mean(scenario, None)

    def number(self, value: float) -> float:
        """A value as its box shows it."""
        return round(self.scale * value, 1)

    def moved(self, scenario: Scenario, value: float) -> Scenario:
        self._check(value)
        return self.with_mean(scenario, float(value))

    def with_mean(self, scenario: Scenario, mean: float | None) -> Scenario:
        change = getattr(scenario.survival, self.key).model_copy(update={"mean": mean})
        survival = scenario.survival.model_copy(update={self.key: change})
        return scenario.model_copy(update={"survival": survival})

    def reset(self, scenario: Scenario) -> Scenario:
        return scenario.changed({f"survival.{self.key}": None})

    def record(self, table: Table) -> tuple[float, float] | None:
        """The worst and the best year measured."""
        _, rate = resolved(cedar.FILE.rates[self.key], cedar.FILE.rates)
        return _record(table, rate.column or "")

    def beats_record(self, value: float, table: Table) -> bool:
        """Whether it is above the best year measured, by enough to read as another number."""
        _, best = self.record(table) or (value, value)
        return value > best and self.text(value) != self.text(best)

    def candidates(self, current: float) -> list[float]:
        """Every setting worth trying, nearest first: slider steps, then whole points beyond it."""
        top = min(self.high, TOP_SURVIVAL)
        values = _multiples(self.step, current, top) + _multiples(0.01, top, TOP_SURVIVAL)
        return [value for value in dict.fromkeys(values) if value > current + 1e-9]

    def text(self, value: float) -> str:
        return words.percent(value)

    def _check(self, value: float) -> None:
        low, high = self.limits
        if not low <= value <= high:
            raise InputError(
                f"The value must be between {self.text(low)} and {self.text(high)}.", self.key
            )


@lru_cache(maxsize=256)
def _record(table: Table, key: str) -> tuple[float, float]:
    if not table.has(key):
        return 0.0, 0.0
    values = table.complete(key)
    return float(values.min()), float(values.max())


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [round(n * step, 12) for n in range(first, last + 1)]


def _nearest_first(values: list[float], current: float) -> list[float]:
    moves = [value for value in values if abs(value - current) > 1e-9]
    return sorted(moves, key=lambda value: round(abs(value - current), 9))


def _points_text(added: float) -> str:
    points = round(100 * added, 1)
    return f"{points:+g} points".replace("-", "−") if points else "today's rule"


@dataclass(frozen=True)
class RuleLever(Lever):
    """A step rule under one of the Cedar's own keys. Its value is added to every step."""

    today: tuple[float, ...] = ()
    # The paper's versions raise the last step of the take from 5% to 10%, not to 15%.
    last_step_lag: float = 0.0

    @property
    def limits(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def unit(self) -> str:
        return self.term

    @property
    def either_way(self) -> bool:
        return True

    def _ladder(self, added: float) -> Array:
        return np.array(with_points(self.today, added, self.last_step_lag))

    @lru_cache(maxsize=256)  # noqa: B019 (levers live as long as the program)
    def _position(self, shares: tuple[float, ...]) -> float:
        """The setting at which today's rule has the same average share."""
        mean = sum(shares) / len(shares)
        if mean >= self._ladder(self.high).mean():
            return self.high
        found = brentq(lambda added: self._ladder(added).mean() - mean, self.low, self.high)
        return round(float(found), 6) + 0.0

    def value(self, scenario: Scenario, table: Table) -> float:
        return self._position(getattr(scenario, self.key).shares)

    def is_moved(self, scenario: Scenario) -> bool:
        return self.key in scenario.moved_keys

    def is_typed(self, scenario: Scenario) -> bool:
        return False

    def unmoved(self, scenario: Scenario) -> Scenario:
        return self.moved(scenario, 0)

    def moved(self, scenario: Scenario, value: float) -> Scenario:
        self._check(value)
        rule = getattr(scenario, self.key)
        position = self._position(rule.shares)
        standard = len(rule.shares) == len(self.today) and np.allclose(
            rule.shares, self._ladder(position), atol=1e-5
        )
        if standard:
            shares = self._ladder(value)
        else:
            # A rule of the user's own keeps its shape: its steps all move by the same amount.
            own, mean = np.array(rule.shares), self._ladder(value).mean()
            shares = np.clip(
                own + brentq(lambda x: np.clip(own + x, 0, 1).mean() - mean, -1, 1), 0, 1
            )
        rule = rule.model_copy(update={"shares": tuple(shares.round(6).tolist())})
        return scenario.model_copy(update={self.key: rule})

    def reset(self, scenario: Scenario) -> Scenario:
        return scenario.changed({self.key: None})

    def record(self, table: Table) -> None:
        return None

    def candidates(self, current: float) -> list[float]:
        return _nearest_first(_multiples(self.step, self.low, self.high), current)

    def text(self, value: float) -> str:
        return _points_text(value)


@dataclass(frozen=True)
class ActionLever(Lever):
    """An action's number of fish or eggs, or else its middle effect. Moving it switches it on."""

    # The most that the solver tries.
    top: float = 0.0

    @property
    def is_sized(self) -> bool:
        return self.term in SIZES.values()

    @property
    def limits(self) -> tuple[float, float]:
        return 0.0, 1e9 if self.is_sized else MAX_EFFECT

    @property
    def scale(self) -> int:
        return 1

    @property
    def unit(self) -> str:
        return self.term

    def value(self, scenario: Scenario, table: Table) -> float:
        size = actions.size(scenario, self.key)
        return size if self.key in scenario.actions.active() else self.low

    def _effects(self, scenario: Scenario, middle: float) -> list[float]:
        """The low and the high gain grow in step with the middle one."""
        now = actions.settings(scenario, self.key).effects
        if now[1] == 1:
            now = actions.kind(scenario, self.key).usual.effects
        if now[1] == 1 or now[0] == now[2] or not middle:
            return [middle]
        ends = (1 + (end - 1) * (middle - 1) / (now[1] - 1) for end in (now[0], now[2]))
        return sorted([middle, *(round(min(max(end, 1e-4), MAX_EFFECT), 4) for end in ends)])

    def moved(self, scenario: Scenario, value: float) -> Scenario:
        self._check(value)
        size = actions.kind(scenario, self.key).size
        setting = float(value) if size else self._effects(scenario, float(value))
        return actions.switched_on(scenario, self.key, {size or "effect": setting})

    def reset(self, scenario: Scenario) -> Scenario:
        return scenario.with_actions(scenario.actions.active().keys() - {self.key})

    def record(self, table: Table) -> None:
        return None

    def candidates(self, current: float) -> list[float]:
        """Slider steps, then steps ten times as long."""
        values = _multiples(self.step, current, self.high)
        values += _multiples(10 * self.step, self.high, self.top)
        return [value for value in dict.fromkeys(values) if value > current + 1e-9]

    def text(self, value: float) -> str:
        if self.is_sized:
            return f"{actions.count_text(value)} {self.term}"
        return f"{words.exact(round(value, 2))}{self.term}"


@dataclass(frozen=True, kw_only=True)
class SettingLever(ActionLever):
    """The value that an action gives to another lever."""

    sets: Lever

    @property
    def limits(self) -> tuple[float, float]:
        return self.sets.limits

    @property
    def scale(self) -> int:
        return self.sets.scale

    def value(self, scenario: Scenario, table: Table) -> float:
        if self.key in scenario.actions.active():
            return actions.size(scenario, self.key)
        return self.sets.value(scenario, table)

    def moved(self, scenario: Scenario, value: float) -> Scenario:
        self._check(value)
        return actions.switched_on(scenario, self.key, {"to": float(value)})

    @property
    def either_way(self) -> bool:
        return self.sets.either_way

    def candidates(self, current: float) -> list[float]:
        return self.sets.candidates(current)

    def text(self, value: float) -> str:
        return self.sets.text(value)


@dataclass(frozen=True, kw_only=True)
class RateLever(Lever):
    """A rate stored under `levers`. Its value is the rate's average, or its typical year."""

    dial: Dial

    @property
    def limits(self) -> tuple[float, float]:
        return self.dial.limits

    @property
    def scale(self) -> int:
        return 100 if self.dial.unit == "%" else 1

    @property
    def unit(self) -> str:
        if self.dial.use == "rule":
            return POINTS if self.dial.adds else "% of the rule"
        return self.dial.unit

    @property
    def either_way(self) -> bool:
        return self.dial.either_way

    def value(self, scenario: Scenario, table: Table) -> float:
        if self.is_moved(scenario):
            return float(dict(scenario.levers)[self.key])
        if self.key in scenario.file.followers:
            return super().value(scenario, table)
        return dials(as_read(scenario.file, table, scenario.assumptions, False))[self.key].usual

    def is_moved(self, scenario: Scenario) -> bool:
        return self.key in dict(scenario.levers)

    def is_typed(self, scenario: Scenario) -> bool:
        return self.is_moved(scenario)

    def moved(self, scenario: Scenario, value: float) -> Scenario:
        self._check(value)
        is_back = value == self.dial.usual and not self.dial.depends_on_reading
        return self.with_mean(scenario, None if is_back else float(value))

    def with_mean(self, scenario: Scenario, mean: float | None) -> Scenario:
        moves = dict(scenario.levers) | {self.key: mean}
        levers = tuple(sorted(move for move in moves.items() if move[1] is not None))
        return scenario.model_copy(update={"levers": levers})

    def reset(self, scenario: Scenario) -> Scenario:
        return self.with_mean(scenario, None)

    def record(self, table: Table) -> tuple[float, float] | None:
        if self.dial.column and not self.either_way:
            return _record(table, self.dial.column)
        return self.dial.record

    def candidates(self, current: float) -> list[float]:
        """Slider steps. A survival goes on beyond its slider."""
        if self.dial.use == "share" and not self.either_way:
            return super().candidates(current)
        values = _multiples(self.step, self.low, self.high)
        return _nearest_first([v for v in values if self.either_way or v > current], current)

    def number(self, value: float) -> float:
        """As shown: to a slider's step, or three digits where that says more."""
        places = max(0, -math.floor(math.log10(self.scale * self.step) + 1e-9))
        shown = round(self.scale * value, places)
        if self.dial.use != "driver" and not self.dial.adds and abs(shown) < 10:
            return float(f"{self.scale * value:.{2 if shown < 1 else 3}g}")
        return round(self.scale * value, max(places, int(abs(shown) < 100))) + 0.0

    def text(self, value: float) -> str:
        if self.dial.adds:
            return _points_text(value)
        number = words.exact(self.number(value)).replace("-", "−")
        return f"{number} {self.unit}".strip().replace(" %", "%")
