"""Which of a population's rates are levers, where each stands, and what moving one does."""

import math
from dataclasses import dataclass
from functools import lru_cache

from scipy.special import expit

from model.errors import InputError, unknown
from model.population.checks import LIMITS, resolved
from model.population.format import Population
from model.population.parts import LARGEST, Rate, along, in_words, unlinked

# A formula has no room for exactly 0 or 100%, so it goes this near.
_EDGE = 1e-12
_GROUPS = ("Growing up", "Coming home", "The hatchery", "Fishing", "Drivers")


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

    @property
    def limits(self) -> tuple[float, float]:
        """What may be typed."""
        if self.use == "rule":
            return 0.0, 100.0
        low, high = LIMITS[self.use]
        if self.unit == "%" and self.use != "driver":
            high = max(1.0, self.usual)
        return max(low, -LARGEST), min(high, LARGEST)


def typical(rate: Rate, population: Population) -> float:
    """A pool's average, or a formula's value with no luck, no trend and its drivers typical."""
    return _typical(rate, population, {})


def _typical(given: Rate, population: Population, known: dict[str, float]) -> float:
    def of(key: str) -> float:
        if key not in known:
            known[key] = _typical(population.rates[key], population, known)
        return known[key]

    _, rate = resolved(given, population.rates)
    if rate.value is not None:
        return rate.value
    if sample := rate.pool or rate.range:
        return sum(sample) / len(sample) if rate.average is None else rate.average
    if rate.curve and rate.of in population.rates:
        return float(along(rate.curve, of(rate.of)))
    slopes = (rate.slopes or {}).items()
    total = rate.centre + sum(_typical(slope, population, known) * of(key) for key, slope in slopes)
    if rate.link == "log":
        return math.exp(min(total, math.log(LARGEST)))
    return float(expit(total)) if rate.link else total


def _round_up(value: float) -> float:
    size = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(n * size for n in (1, 2, 5, 10) if n * size >= value * 0.999999):.3g}")


def _span(rate: Rate, use: str, unit: str, usual: float) -> tuple[float, float, float]:
    """A slider's ends and its step."""
    sample = rate.pool or rate.range or ()
    if use == "rule":
        low, high = 0.0, 2.0
    elif use == "driver":
        reach = 3 * (rate.sd or 0) or max((abs(value - usual) for value in sample), default=0)
        low, high = usual - (reach := reach or abs(usual) or 1), usual + reach
    else:
        low, high = 0.0, _round_up(max(2.5 * usual, *sample, 1e-6) if usual else 1)
        high = min(high, max(1, usual)) if unit == "%" else high
    low = min(usual, low if rate.low is None else max(rate.low, LIMITS.get(use, (0, 0))[0]))
    most = 1 if use == "share" else LARGEST
    high = max(usual, high if rate.high is None else min(rate.high, most))
    step = _round_up(max(high - low, 1e-9 * abs(usual), 1e-6) / (70 if use == "driver" else 120))
    first = max(math.floor(low / step + 1e-9), 1 if use == "size" else -math.inf)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return float(f"{first * step:.12g}"), min(float(f"{last * step:.12g}"), most), step


def _places(population: Population) -> dict[str, tuple[str, str]]:
    """For each rate that a stage uses, in the order of life: its group, and its stage's verb."""
    places: dict[str, tuple[str, str]] = {}
    for stage in population.stages:
        for part, given in stage.rates().items():
            group = _GROUPS[stage in population.adults]
            if part == "hatchery" or stage.only == "hatchery" or stage.take or stage.release:
                group = "The hatchery"
            key, _ = resolved(given, population.rates)
            places.setdefault(
                key, ("Fishing" if stage.catch else group, "loss" if stage.loss else part)
            )
    return places


def _dial(key: str, population: Population, place: tuple[str, str] | None) -> Dial | None:
    rate, use = population.rates[key], population.uses[key]
    group, verb = place or ("Drivers", "")
    # A curve of a driver moves with the driver's own lever.
    is_rule = bool(rate.steps) or (bool(rate.curve) and rate.of not in population.rates)
    if not (is_rule or rate.kind in ("value", "pool", "range", "formula")):
        return None
    drivers = {name for one in population.rates.values() for name in (one.of, *(one.slopes or ()))}
    usually = key in drivers or verb not in ("", "power")
    if not (usually if rate.lever is None else rate.lever):
        return None
    usual, use = (1.0, "rule") if is_rule else (typical(rate, population), use)
    if not abs(usual) <= LARGEST:
        return None
    is_fraction = use == "amount" and 0 < max(rate.pool or (usual,)) <= 1 and verb != "release"
    unit = "%" if use in ("share", "rule") else rate.unit or ("%" if is_fraction else "")
    either_way = use in ("driver", "rule") or verb in ("catch", "take", "loss")
    measured = rate.pool and len(set(rate.pool)) > 1 and rate.average is None and not either_way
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
        (min(rate.pool), max(rate.pool)) if rate.pool and measured else None,
    )


@lru_cache(maxsize=16)
def dials(population: Population) -> dict[str, Dial]:
    """By group, and then in the order of life."""
    named = population.named
    places = _places(named)
    keys = dict.fromkeys([*places, *(key for key in named.rates if key in named.uses)])
    found = [dial for key in keys if (dial := _dial(key, named, places.get(key)))]
    order = list(dict.fromkeys([*_GROUPS, *(dial.group for dial in found)]))
    return {dial.key: dial for dial in sorted(found, key=lambda dial: order.index(dial.group))}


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


def _scaled_rule(key: str, population: Population, factor: float) -> dict[str, Rate]:
    """A rule with all its values multiplied, and any new rates that it then needs.

    A step that names another rate gets a multiple of that rate, so its years are drawn as before.
    """
    rule, most = population.rates[key], min(LIMITS[population.uses[key]][1], LARGEST)
    if rule.curve:
        curve = tuple((count, min(value * factor, most)) for count, value in rule.curve)
        return {key: rule.model_copy(update={"curve": curve})}
    steps, multiples = [], {}
    for count, step in rule.steps or ():
        if step.same_as:
            name = f"{step.same_as} for {key}"  # With spaces, it is the key of no other rate.
            multiples[name] = Rate(slopes={step.same_as: Rate(value=factor)})
            steps.append((count, Rate.model_construct(same_as=name)))
        else:
            steps.append((count, Rate(value=min((step.value or 0) * factor, LARGEST))))
    return multiples | {key: rule.model_copy(update={"steps": tuple(steps)})}


def check_levers(population: Population, levers: tuple[tuple[str, float], ...]) -> None:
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
    population: Population, levers: tuple[tuple[str, float], ...], path: str
) -> dict[str, Rate]:
    """Every rate of `population.named`, on a climate path and with levers moved."""
    rates, known = dict(population.named.rates), dials(population)
    for key, trend in population.paths.get(path, {}).items():
        rates[key] = rates[key].model_copy(update={"trend": trend})
    for key, value in levers:
        if known[key].use == "rule":
            rates |= _scaled_rule(key, population.named, value)
        else:
            rates[key] = _moved(rates[key], known[key], value)
    return rates
