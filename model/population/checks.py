"""What must hold between the parts of a population. Each error names the dotted key at fault."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from model.errors import InputError, quoted, unknown
from model.population.parts import LARGEST, Age, Rate, Stage, Start

RUN = "run"
TALLIES = (RUN, "catch", "take")
# Shares by age that were rounded for print can add up to a little over 1.
ROUNDING = 0.005
# A formula with no link is taken to stay within this many standard deviations of its mean.
_SPREAD = 3
# From the narrowest: what a rate that is put to each use may be.
LIMITS = {
    "share": (0.0, 1.0),
    "size": (1e-9, math.inf),
    "amount": (0.0, math.inf),
    "driver": (-math.inf, math.inf),
}
_USES = {"times": "amount", "release": "amount", "size": "size", "power": "driver"}
Rates = Mapping[str, Rate]
Paths = Mapping[str, Mapping[str, Sequence[tuple[float, float]]]]


def _placed(adults: Sequence[Stage], young: Sequence[Stage]) -> Iterator[tuple[str, Stage]]:
    for part, stages in (("young", young), ("adults", adults)):
        yield from ((f"{part}.{index}", stage) for index, stage in enumerate(stages))


def every_rate(rates: Rates, stages: Sequence[Stage], ages: Sequence[Age]) -> list[Rate]:
    outer = [*rates.values(), *(rate for stage in stages for rate in stage.rates().values())]
    outer += [rate for age in ages for rate in (age.share, age.hatchery) if rate]
    return [*outer, *(inner for rate in outer for _, inner in rate.inner())]


def check_count(rates: Rates, stages: Sequence[Stage], ages: Sequence[Age], most: int) -> None:
    """A rate that is written out inside a stage or another rate counts too."""
    inside = every_rate(rates, stages, ages)[len(rates) :]
    if (count := len(rates) + sum(not rate.is_plain for rate in inside)) > most:
        raise InputError(f"There are {count} rates, and the most is {most}.", "rates")


def check_stages(
    adults: Sequence[Stage], young: Sequence[Stage], ages: Sequence[Age], has_hatchery: bool
) -> None:
    if not young:
        raise InputError("Give at least one stage between spawning and return.", "young")
    if not ages:
        raise InputError("Give the share that returns at one age or more.", "ages")
    seen, oldest = set(TALLIES), max(one.age for one in ages)
    for place, stage in _placed(adults, young):
        if stage.key in seen:
            raise InputError(f"{quoted(stage.key)} is taken. Choose another name.", f"{place}.key")
        seen.add(stage.key)
        is_adult = place.startswith("adults")
        if is_adult and stage.year:
            reason = "An adult stage happens in the year of return. Leave its year out."
            raise InputError(reason, f"{place}.year")
        if stage.verb == ("release" if is_adult else "take"):
            reason = "Only adults can be taken to a hatchery, and only young released from one."
            raise InputError(reason, f"{place}.{stage.verb}")
        if stage.year > oldest:
            reason = f"No fish reaches year {stage.year}, since the oldest return at {oldest}."
            raise InputError(f"{reason} Give an earlier year.", f"{place}.year")
        if not has_hatchery and (stage.hatchery or stage.only == "hatchery"):
            reason = "No stage takes or releases hatchery fish. Add one, or leave this out."
            raise InputError(reason, f"{place}.{'hatchery' if stage.hatchery else 'only'}")
    for index, (before, stage) in enumerate(pairwise(young), 1):
        if stage.year < before.year:
            raise InputError(
                f"The stages are out of order: “{stage.name}” is in year {stage.year}, after "
                f"“{before.name}” in year {before.year}. Move it up, or mend its year.",
                f"young.{index}.year",
            )


def check_ages(ages: Sequence[Age], ages_year: int) -> None:
    for index, one in enumerate(ages):
        if any(other.age == one.age for other in ages[:index]):
            raise InputError(f"Age {one.age} is given twice. Keep one.", f"ages.{index}.age")
    if ages_year > (youngest := min(one.age for one in ages)):
        raise InputError(f"This cannot be later than the youngest age, {youngest}.", "ages_year")


def check_start(start: Start, young: Sequence[Stage], oldest: int, has_hatchery: bool) -> None:
    if start.at and start.at not in (keys := [stage.key for stage in young]):
        raise unknown("young stage", start.at, keys, "start.at")
    for part in ("natural", "hatchery", "shown"):
        if len(getattr(start, part) or ()) > oldest:
            reason = f"Only the last {oldest} years can matter, since no fish is older."
            raise InputError(f"{reason} Give that many counts, or fewer.", f"start.{part}")
    if not any(start.natural) and not has_hatchery:
        raise InputError("There are no fish to start from. Give some.", "start.natural")


def check_headline(headline: str | None, adults: Sequence[Stage]) -> None:
    if headline and headline not in (keys := [RUN, *(stage.key for stage in adults)]):
        raise unknown("count", headline, keys, "headline")


def check_paths(paths: Paths, rates: Rates) -> None:
    for name, trends in paths.items():
        if name in ("none", "custom"):
            raise InputError(f"{quoted(name)} is taken. Choose another name.", f"paths.{name}")
        for key in trends:
            if key not in rates:
                raise unknown("rate", key, rates, f"paths.{name}.{key}")
            if rates[key].kind != "formula":
                reason = "Only a formula can follow a path. Give this rate a link or an sd."
                raise InputError(reason, f"paths.{name}.{key}")


class _Walk:
    """Follows each rate from where it is used, and notes what it must be."""

    def __init__(self, rates: Rates, paths: Paths, adults: Sequence[Stage]) -> None:
        self.rates, self.paths = rates, paths
        self.counts = [*TALLIES, *(stage.key for stage in adults)]
        self.uses: dict[str, str] = {}
        self.done: set[tuple[str, str, int | None]] = set()
        self.open: list[str] = []

    def name(self, key: str, use: str, place: str, known: int | None) -> None:
        """`known` is how many of the counts exist by then, or None where no count may be used."""
        if key not in self.rates:
            raise unknown("rate", key, self.rates, place)
        if key in self.open:
            circle = " needs ".join([*self.open[self.open.index(key) :], key])
            raise InputError(f"These rates go in a circle: {circle}. Break it.", place)
        self.uses[key] = min(use, self.uses.get(key, use), key=list(LIMITS).index)
        if (key, use, known) not in self.done:
            self.done.add((key, use, known))
            self.open.append(key)
            self.rate(self.rates[key], use, f"rates.{key}", known, key)
            self.open.pop()

    def rate(self, rate: Rate, use: str, place: str, known: int | None, key: str = "") -> None:
        if rate.same_as:
            return self.name(rate.same_as, use, place, known)
        if rate.curve and rate.of and rate.of not in self.counts:
            self.name(rate.of, "driver", f"{place}.of", None)
        elif rate.steps or rate.curve:
            self._check_count(rate, place, known)
        for driver in rate.slopes or ():
            self.name(driver, "driver", f"{place}.slopes.{driver}", None)
        for part, inner in rate.inner():
            self.rate(inner, use if rate.steps else "driver", f"{place}.{part}", None)
        self._check_values(rate, use, place, key)

    def _check_count(self, rate: Rate, place: str, known: int | None) -> None:
        if rate.of and rate.of not in self.counts:
            raise unknown("count", rate.of, self.counts, f"{place}.of")
        if known is None:
            reason = "A rate that depends on a count of fish can be used only by a stage or an age."
            raise InputError(reason, f"{place}.{rate.kind}")
        if rate.of and self.counts.index(rate.of) >= known:
            reason = f"The stages are out of order: {quoted(rate.of)} is not yet known here."
            raise InputError(f"{reason} Use an earlier count.", f"{place}.of")

    def _check_values(self, rate: Rate, use: str, place: str, key: str) -> None:
        low, high = LIMITS[use]
        wanted = {
            "share": "a share, from 0 to 1 (write 8% as 0.08)",
            "size": "above 0",
            "amount": "0 or more",
        }.get(use)
        trends = [path[key] for path in self.paths.values() if key in path]
        for part, value in _extremes(rate, trends):
            if low <= value <= high:
                continue
            if rate.kind != "formula":
                raise InputError(f"This must be {wanted}, but it is {value:g}.", f"{place}.{part}")
            link = "logit" if use == "share" else "log"
            reason = f"This must be {wanted}, but the formula can leave that range."
            raise InputError(f"{reason} Give it the link {link}.", f"{place}.link")


def _extremes(
    rate: Rate, trends: Sequence[Sequence[tuple[float, float]]] = ()
) -> list[tuple[str, float]]:
    """The values between which a rate lies, leaving out those of the rates inside it."""
    if rate.kind == "formula":
        if rate.link:
            return [("link", 1e-9), ("link", 1.0 if rate.link == "logit" else LARGEST)]
        reach = math.inf if rate.slopes else _SPREAD * math.hypot(rate.sd or 0, rate.se or 0)
        moves = [0, *(y for points in (rate.trend or (), *trends) for _, y in points)]
        ends = (rate.centre + min(moves) - reach, rate.centre + max(moves) + reach)
        return [("mean", end) for end in ends]
    if rate.value is not None:
        return [("value", rate.value)]
    if rate.curve:
        return [(f"curve.{index}.1", y) for index, (_, y) in enumerate(rate.curve)]
    return [(f"{rate.kind}.{n}", value) for n, value in enumerate(rate.pool or rate.range or ())]


def resolved(rate: Rate, rates: Rates, key: str = "") -> tuple[str, Rate]:
    """The rate that a name stands for in the end, with its own name."""
    while rate.same_as:
        key, rate = rate.same_as, rates[rate.same_as]
    return key, rate


def _most(rate: Rate, rates: Rates) -> float:
    _, rate = resolved(rate, rates)
    inner = [_most(choice, rates) for _, choice in rate.steps or ()]
    return 1.0 if rate.average else max(inner or [value for _, value in _extremes(rate)] or [0])


def _check_shares(ages: Sequence[Age], rates: Rates, origin: str) -> None:
    """Shares that are drawn together are added year by year, and the rest at their largest."""
    total, years = 0.0, dict[tuple[str, int], list[Sequence[float]]]()
    for age in ages:
        key, rate = resolved(getattr(age, origin) or age.share, rates, "ages")
        if rate.pool and rate.average is None:
            years.setdefault((rate.draw or key, len(rate.pool)), []).append(rate.pool)
        else:
            total += _most(rate, rates)
    total += sum(max(map(sum, zip(*pools, strict=True))) for pools in years.values())
    if total > 1 + ROUNDING:
        cure = "Draw them together, so that each year's add up" if len(years) > 1 else "Lower one"
        reason = f"The shares by age can add up to {total:.1%}, which is more than a whole brood."
        raise InputError(f"{reason} {cure}.", f"ages.{len(ages) - 1}.{origin}")


def _check_draws(rates: Rates) -> None:
    first: dict[str, str] = {}
    for key, rate in rates.items():
        if rate.pool:
            other = first.setdefault(rate.draw or key, key)
            years = rates[other].years
            same_years = None in (rate.years, years) or rate.years == years
            if len(rate.pool) != len(rates[other].pool or ()) or not same_years:
                reason = f"This is drawn together with {quoted(other)}, so it needs the same years."
                raise InputError(f"{reason} Fill them in, or draw it apart.", f"rates.{key}.pool")


def uses(
    rates: Rates, adults: Sequence[Stage], young: Sequence[Stage], ages: Sequence[Age], paths: Paths
) -> dict[str, str]:
    """Check every rate, and say of each named one that is in use which of LIMITS it is held to."""
    every = every_rate(rates, [*young, *adults], ages)
    walk = _Walk(rates, paths, adults)
    for key, rate in zip([*rates, *[""] * len(every)], every, strict=False):
        if rate.curve and rate.of in rates and rate.of in walk.counts:
            reason = f"{quoted(rate.of)} names both a rate and a count. Rename one."
            raise InputError(reason, f"rates.{key}.of" if key else f"rates.{rate.of}")
    for place, stage in _placed(adults, young):
        known = walk.counts.index(stage.key) if stage.key in walk.counts else len(walk.counts)
        for part, rate in stage.rates().items():
            use = _USES.get(stage.verb if part == "hatchery" else part, "share")
            walk.rate(rate, use, f"{place}.{part}", known)
    for index, age in enumerate(ages):
        for part in ("share", "hatchery"):
            if rate := getattr(age, part):
                walk.rate(rate, "share", f"ages.{index}.{part}", len(walk.counts))
    in_use = dict(walk.uses)
    for key in rates:
        walk.name(key, "driver", f"rates.{key}", len(walk.counts))
    for origin in ("share", "hatchery"):
        _check_shares(ages, rates, origin)
    _check_draws(rates)
    return in_use
