"""Which of a population's rates are levers, where each stands, and what moving one does."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from scipy.special import expit

from model.errors import InputError, unknown
from model.population.checks import LIMITS, resolved
from model.population.life import LifeCycle
from model.population.parts import LARGEST, Rate, along, in_words, unlinked

# A formula has no room for exactly 0 or 100%, so it goes this near.
_EDGE = 1e-12
Scaling = Literal["odds", "near_odds", "loss", "times"]
OTHER_GROUPS = ("The hatchery", "Fishing", "Drivers")
_GROUPS = ("Growing up", "Coming home", *OTHER_GROUPS)


@dataclass(frozen=True)
class Dial:
    key: str
    label: str
    help: str
    group: str
    # "share", "amount", "size", "driver", or "rule" for a multiple of a rule's steps or curve.
    use: str
    # "%" if it is shown as one.
    unit: str
    # What it is in the file.
    usual: float
    low: float
    high: float
    step: float
    # Whether less of it might be better for the run.
    either_way: bool
    is_catch: bool
    # Its worst and best measured year.
    record: tuple[float, float] | None
    # Its label under its group's heading, and what biologists call it.
    short: str = ""
    term: str = ""
    # For a rule: whether the lever adds to each of its shares. Otherwise it multiplies them.
    adds: bool = False
    # The column of the table of rates that holds its years, if the file does not.
    column: str = ""
    # Whether `usual` is only one of the values that it can have unmoved: it follows another lever,
    # or a scenario's tables or assumptions choose its years.
    depends_on_reading: bool = False

    @property
    def limits(self) -> tuple[float, float]:
        """What may be typed."""
        if self.use == "rule":
            return (self.low, self.high) if self.adds else (0.0, 100.0)
        low, high = LIMITS[self.use]
        if self.unit == "%" and self.use != "driver":
            high = max(1.0, self.usual)
        return max(low, -LARGEST), min(high, LARGEST)


def typical(rate: Rate, population: LifeCycle) -> float:
    """A pool's average, or a formula's value with no luck, no trend and its drivers typical."""
    return _typical(rate, population, {})


def _typical(given: Rate, population: LifeCycle, known: dict[str, float]) -> float:
    def of(key: str) -> float:
        if key not in known:
            known[key] = _typical(population.rates[key], population, known)
        return known[key]

    _, rate = resolved(given, population.rates)
    if rate.value is not None:
        return rate.value
    if rate.kind == "column":
        # It has no value until a table is laid in; see model/cycle/resolve.py.
        return 0.0
    if sample := rate.pool or rate.range:
        return sum(sample) / len(sample) if rate.average is None else rate.average
    if rate.curve and rate.of in population.rates:
        return float(along(rate.curve, of(rate.of)))
    slopes = (rate.slopes or {}).items()
    total = rate.centre + sum(_typical(slope, population, known) * of(key) for key, slope in slopes)
    if rate.link == "log":
        return math.exp(min(total, math.log(LARGEST)))
    return float(expit(total)) if rate.link else total


def round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    size = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(n * size for n in (1, 2, 5, 10) if n * size >= value * 0.999999):.3g}")


def _span(rate: Rate, use: str, unit: str, usual: float) -> tuple[float, float, float]:
    """A slider's ends and its step."""
    sample = rate.pool or rate.range or ()
    if use == "rule":
        low, high = (-1.0, 1.0) if rate.adds else (0.0, 2.0)
    elif use == "driver":
        reach = 3 * (rate.sd or 0) or max((abs(value - usual) for value in sample), default=0)
        low, high = usual - (reach := reach or abs(usual) or 1), usual + reach
    else:
        low, high = 0.0, round_up(max(2.5 * usual, *sample, 1e-6) if usual else 1)
        high = min(high, max(1, usual)) if unit == "%" else high
    least = -1 if rate.adds else LIMITS.get(use, (0, 0))[0]
    low = min(usual, low if rate.low is None else max(rate.low, least))
    most = 1 if use == "share" else LARGEST
    high = max(usual, high if rate.high is None else min(rate.high, most))
    step = round_up(max(high - low, 1e-9 * abs(usual), 1e-6) / (70 if use == "driver" else 120))
    step = rate.step or step
    first = max(math.floor(low / step + 1e-9), 1 if use == "size" else -math.inf)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return float(f"{first * step:.12g}"), min(float(f"{last * step:.12g}"), most), step


def _places(population: LifeCycle) -> dict[str, tuple[str, str]]:
    """For each rate that a stage uses, in the order of life: its group, and its stage's verb."""
    places: dict[str, tuple[str, str]] = {}
    for stage in population.stages:
        for part, given in stage.rates().items():
            group = _GROUPS[stage in population.adults]
            if part == "hatchery" or stage.only == "hatchery" or stage.take or stage.release:
                group = "The hatchery"
            place = ("Fishing" if stage.catch else group, "loss" if stage.loss else part)
            if given.same_as in population.followers:
                places.setdefault(given.same_as or "", place)
            places.setdefault(resolved(given, population.rates)[0], place)
    return places


def scaling(population: LifeCycle, key: str) -> Scaling | None:
    """How an action or warming can improve a stage's rate, if it can.

    It multiplies the odds of a survival, or those of escaping a loss, or else the amount itself.
    "near_odds" is for a survival whose formula can pass 100%, and such a year is left as it is.
    """
    return _scalings(population).get(key)


@lru_cache(maxsize=16)
def _scalings(population: LifeCycle) -> dict[str, Scaling]:
    named, found = population.named, dict[str, Scaling]()
    for key, (_, part) in _places(named).items():
        rate = resolved(named.rates[key], named.rates)[1]
        if part in ("catch", "take", "power") or named.is_rule(rate):
            continue
        if part == "loss":
            found[key] = "loss"
        elif named.uses[key] == "share":
            found[key] = "odds"
        else:
            found[key] = "near_odds" if rate.unit == "%" else "times"
    return found


def _dial(key: str, population: LifeCycle, place: tuple[str, str] | None) -> Dial | None:
    rate, use = population.rates[key], population.uses[key]
    group, verb = place or ("Drivers", "")
    # A curve of a driver moves with the driver's own lever.
    source = population.rates[population.followers.get(key, key)]
    is_rule = population.is_rule(rate)
    if not (is_rule or source.kind in ("value", "pool", "column", "range", "formula")):
        return None
    drivers = {name for one in population.rates.values() for name in (one.of, *(one.slopes or ()))}
    usually = key in drivers or verb not in ("", "power")
    if not (usually if rate.lever is None else rate.lever):
        return None
    usual = typical(rate, population)
    if is_rule:
        usual, use = 0.0 if rate.adds else 1.0, "rule"
    if not abs(usual) <= LARGEST:
        return None
    pool = source.pool or ()
    is_fraction = use == "amount" and 0 < max(pool or (usual,)) <= 1 and verb != "release"
    unit = "%" if use in ("share", "rule") else rate.unit or ("%" if is_fraction else "")
    either_way = use in ("driver", "rule") or verb in ("catch", "take", "loss")
    measured = len(set(pool)) > 1 and source.average is None and not either_way
    return Dial(
        key,
        rate.label or in_words(key),
        rate.help or "",
        rate.group or group,
        use,
        unit,
        usual,
        *_span(rate, use, unit, usual),
        either_way,
        verb == "catch",
        (min(pool), max(pool)) if measured else None,
        rate.short or rate.label or in_words(key),
        rate.term or "",
        bool(rate.adds),
        source.column or "",
        key in population.followers or bool(source.column or source.years),
    )


@lru_cache(maxsize=16)
def dials(population: LifeCycle) -> dict[str, Dial]:
    """By group, and then by the place that the file gives, or in the order of life."""
    named = population.named
    places = _places(named)
    keys = dict.fromkeys([*places, *(key for key in named.rates if key in named.uses)])
    found = [dial for key in keys if (dial := _dial(key, named, places.get(key)))]
    order = list(dict.fromkeys([*_GROUPS, *(dial.group for dial in found)]))
    found.sort(key=lambda dial: (order.index(dial.group), named.rates[dial.key].place or math.inf))
    return {dial.key: dial for dial in found}


def _moved(rate: Rate, dial: Dial, value: float) -> Rate:
    def shifted(number: float) -> float:
        if dial.use == "driver" or not dial.usual:
            return number + value - dial.usual
        return number * value / dial.usual

    if rate.value is not None:
        return rate.model_copy(update={"value": value})
    if rate.pool or rate.range:
        if dial.use == "share" or rate.average is not None:
            return rate.model_copy(update={"average": min(max(value, 0), 1)})
        sample = tuple(map(shifted, rate.pool or rate.range or ()))
        return rate.model_copy(update={rate.kind: sample})
    if (rate.link and value <= 0) or (rate.link == "logit" and value >= 1):
        return Rate(value=min(max(value, 0), 1))
    top = 1 - _EDGE if rate.link == "logit" else math.inf
    usual = min(max(dial.usual, _EDGE), top) if rate.link else dial.usual
    move = unlinked(rate.link, value) - unlinked(rate.link, usual)
    return rate.model_copy(update={"mean": rate.centre + move, "typical": None})


def with_points(shares: Sequence[float], added: float, lag: float = 0) -> list[float]:
    """A rule's shares with the same added to each. The last rises only by what is beyond `lag`."""
    moved = [share + added for share in shares]
    moved[-1] -= min(max(added, 0), lag)
    return [min(max(share, 0.0), 1.0) for share in moved]


def _scaled_rule(key: str, population: LifeCycle, factor: float) -> dict[str, Rate]:
    """A rule with all its values multiplied, and any new rates that it then needs.

    A step that names another rate gets a multiple of that rate, so its years are drawn as before.
    """
    rule, most = population.rates[key], min(LIMITS[population.uses[key]][1], LARGEST)
    if rule.curve:
        curve = tuple((count, min(value * factor, most)) for count, value in rule.curve)
        return {key: rule.model_copy(update={"curve": curve})}
    if rule.adds and rule.steps:
        counts, shares = zip(*((at, step.value or 0) for at, step in rule.steps), strict=True)
        moved = (
            Rate(value=round(share, 6)) for share in with_points(shares, factor, rule.lag or 0)
        )
        return {key: rule.model_copy(update={"steps": tuple(zip(counts, moved, strict=True))})}
    steps, multiples = [], {}
    for count, step in rule.steps or ():
        if step.same_as:
            name = f"{step.same_as} for {key}"  # With spaces, it is the key of no other rate.
            multiples[name] = Rate(slopes={step.same_as: Rate(value=factor)})
            steps.append((count, Rate.model_construct(same_as=name)))
        else:
            steps.append((count, Rate(value=min((step.value or 0) * factor, LARGEST))))
    return multiples | {key: rule.model_copy(update={"steps": tuple(steps)})}


def check_levers(population: LifeCycle, levers: tuple[tuple[str, float], ...]) -> None:
    known = dials(population)
    for key, value in levers:
        if key not in known:
            raise unknown("lever", key, known, "levers")
        low, high = known[key].limits
        if not low <= value <= high:
            share = " (a fraction: write 8% as 0.08)" if high == 1 else ""
            reason = f"The value must be from {low:g} to {high:g}{share}, but it is {value:g}."
            raise InputError(reason, f"levers.{key}")


def rates_with(
    population: LifeCycle,
    levers: tuple[tuple[str, float], ...],
    path: str,
    edits: Mapping[str, Callable[[Rate], Rate]] | None = None,
) -> dict[str, Rate]:
    """Every rate of `population.named`, on a climate path and with levers moved.

    `edits` has what to do to some rates before that.
    """
    named, known, moves = population.named, dials(population), dict(levers)
    rates, edits = dict(named.rates), edits or {}
    for key, trend in population.paths.get(path, {}).items():
        rates[key] = rates[key].model_copy(update={"trend": trend})
    leaders = (key for key in {**edits, **moves} if key not in named.followers)
    for key in (*leaders, *named.followers):
        dial = known.get(key)
        if leader := named.followers.get(key):
            rates[key] = _following(rates[leader], leader)
            if dial and key in moves:
                dial = replace(dial, usual=typical(rates[key], named.replaced(rates=rates)))
        if key in edits:
            rates[key] = edits[key](rates[key])
        if dial and key in moves:
            if dial.use == "rule":
                rates |= _scaled_rule(key, named, moves[key])
            else:
                rates[key] = _moved(rates[key], dial, moves[key])
    return rates


def _following(rate: Rate, key: str) -> Rate:
    """A copy of the rate called `key`, which meets the same good and bad years."""
    return rate if rate.draw else rate.model_copy(update={"draw": key})
