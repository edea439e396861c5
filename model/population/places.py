"""Whether a file's actions, options, counts and readings name places that its life cycle has.

Each error names the dotted key at fault.
"""

from collections.abc import Iterable, Sequence

from model.errors import InputError, quoted, unknown
from model.population.checks import RUN, resolved
from model.population.dials import check_levers, scaling
from model.population.life import LifeCycle
from model.population.offers import ActionEntry, OptionEntry
from model.population.parts import Stage
from model.population.records import Counted, Facts, Readings

# The parts that each option needs in its entry. It can have no others of these three.
_NEEDS = {
    "hatchery_capacity": ("stage",),
    "lake_capacity": ("stage",),
    "river_capacity": ("stage", "of"),
    "odd_year_factor": ("rates",),
    "escapement_fishery": ("stage",),
    "hatchery_fitness": ("stage",),
}
_WITH_NO_NUMBER = ("phase_in", "hatchery_fitness", "bad_years")


def _stage(key: str | None, stages: Iterable[Stage], what: str, place: str) -> Stage:
    known = {stage.key: stage for stage in stages}
    if key not in known:
        raise unknown(what, key, known, place)
    return known[key]


def _count(life: LifeCycle, key: str, place: str) -> int:
    """Its place among the counts of adults."""
    if key not in life.adult_counts:
        raise unknown("count of adults", key, life.adult_counts, place)
    return life.adult_counts.index(key)


def _is_plain(life: LifeCycle, stage: Stage) -> bool:
    """Whether it multiplies each fish alike, however many there are."""
    rates = (resolved(rate, life.rates)[1] for rate in stage.rates().values())
    return stage.verb in ("survival", "loss", "times") and not any(map(life.is_rule, rates))


def _check_plain(life: LifeCycle, stages: Sequence[Stage], place: str) -> None:
    for stage in stages:
        if not _is_plain(life, stage):
            reason = f"“{stage.name}” depends on how many fish there are, which this cannot allow"
            raise InputError(f"{reason} for. Choose another stage.", place)


def check_scaled(life: LifeCycle, keys: Sequence[str], place: str) -> None:
    """Each must be a survival, or an amount of which more is better."""
    known = [key for key in life.named.uses if scaling(life, key)]
    for key in keys:
        if key not in known:
            raise unknown("survival", key, known, place)


def check_action(life: LifeCycle, action: ActionEntry, place: str) -> None:
    here = f"{place}.{action.verb}"
    if action.odds:
        check_scaled(life, action.odds, here)
    elif action.set:
        try:
            check_levers(life, ((action.set, action.to or 0.0),))
        except InputError as error:
            is_unknown = error.field == "levers"
            raise InputError(error.reason, here if is_unknown else f"{place}.to") from None
    elif action.divert:
        later = life.adults[_count(life, action.divert, here) :]
        onward = [*later, *life.young] if life.has_hatchery else later
        until = _stage(action.until, onward, "later stage", f"{place}.until")
        if until in life.young:
            _check_plain(life, life.in_hatchery(until.key), f"{place}.until")
    else:
        stage = _stage(action.add or action.boost, life.young, "young stage", here)
        _check_plain(life, [stage], here)
        if stage.only == "natural" and life.has_hatchery:
            reason = "This acts on the hatchery's young, which do not meet that stage."
            raise InputError(f"{reason} Choose another.", here)
        if action.boost and not stage.survival:
            raise InputError("Only a survival can be boosted. Choose such a stage.", here)


def _check_parts(key: str, option: OptionEntry, place: str) -> None:
    for part in ("stage", "of", "rates"):
        is_needed = part in _NEEDS.get(key, ())
        if is_needed != (getattr(option, part) is not None):
            cure = "needs this. Give it" if is_needed else "has no use for this. Leave it out"
            raise InputError(f"The option {cure}.", f"{place}.{part}")
    if key in _WITH_NO_NUMBER:
        if option.suggested is not None:
            reason = "The option has several settings, and not one number. Leave this out."
            raise InputError(reason, f"{place}.suggested")
        return
    low, high = {"odd_year_factor": (0, 2), "escapement_fishery": (0, 1e9)}.get(key, (1, 1e12))
    if option.suggested is None or not low <= option.suggested <= high:
        reason = f"Give the value that the option starts with, from {low} to {high:,.0f}."
        raise InputError(reason, f"{place}.suggested")


def check_option(life: LifeCycle, key: str, option: OptionEntry, place: str) -> None:
    _check_parts(key, option, place)
    here = f"{place}.stage"
    if key.startswith("hatchery") and not life.has_hatchery:
        raise InputError("No stage takes or releases hatchery fish. Leave this option out.", place)
    if option.rates:
        check_scaled(life, option.rates, f"{place}.rates")
    elif key == "escapement_fishery":
        _stage(option.stage, (one for one in life.adults if one.catch), "catch of adults", here)
    elif option.stage:
        stage = _stage(option.stage, life.young, "young stage", here)
        if option.of:
            earlier = life.young[: life.young.index(stage) + 1]
            _stage(option.of, earlier, "earlier young stage", f"{place}.of")
        if key == "hatchery_capacity":
            _check_plain(life, life.in_hatchery(stage.key), here)
        if key == "hatchery_fitness" and not stage.survival:
            raise InputError("Fitness acts on a survival. Choose such a stage.", here)


def check_counts(life: LifeCycle, counts: Sequence[Counted]) -> None:
    for index, counted in enumerate(counts):
        _count(life, counted.of, f"counts.{index}.of")
        if any(other.of == counted.of for other in counts[:index]):
            reason = f"{quoted(counted.of)} is counted twice. Join the two, or keep one."
            raise InputError(reason, f"counts.{index}.of")
    if not counts:
        return
    passed = life.adult_counts.index(counts[0].of)
    if passed > life.adult_counts.index(life.charted):
        reason = "A projection starts from the first of the counts, so that cannot come after the"
        raise InputError(f"{reason} count that is charted. Chart a later one.", "counts.0.of")
    if life.start.at and any(stage.take for stage in life.adults[:passed]):
        reason = "These are counted after the hatchery's take, which is then not known."
        raise InputError(f"{reason} Put an earlier count first.", "counts.0.of")


def _check_dated(life: LifeCycle, keys: Iterable[str], place: str) -> None:
    dated = [key for key, rate in life.rates.items() if rate.years or rate.kind == "column"]
    for key in keys:
        if key not in dated:
            raise unknown("rate with yearly values", key, dated, place)


def check_readings(life: LifeCycle, readings: Readings) -> None:
    if readings.late_stage:
        _stage(readings.late_stage, life.young, "young stage", "readings.late_stage")
    if readings.published_ages:
        _check_dated(life, sorted(life.named.age_rates), "readings.published_ages")
    _check_dated(life, readings.recent, "readings.recent")
    _check_dated(life, readings.pair or (), "readings.pair")
    if readings.pair and len({life.rates[key].draw or key for key in readings.pair}) == 1:
        raise InputError("These are always drawn together. Leave this out.", "readings.pair")


def check_names(life: LifeCycle, facts: Facts) -> None:
    young = [stage.key for stage in life.young]
    for key in facts.names:
        if key not in (known := [RUN, life.charted, *young]):
            raise unknown("count", key, dict.fromkeys(known), f"facts.names.{key}")
    if len(facts.names.keys() & young) > 1:
        raise InputError("Only one young stage can be charted. Name one.", "facts.names")
