"""The one table of a scenario's controls: each one's label, how it shows, and what an edit does.

The browser sends a field's key with what was typed or chosen. Percentages exist only here.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from components.parts.action_fields import action_field, action_fields
from components.parts.field_kinds import (
    ChangesFromField,
    ChoiceField,
    Field,
    FootingField,
    LastYearField,
    LeverField,
    ModelYearField,
    NumberField,
    OptionSwitch,
    PresetField,
    ResetField,
    ShareField,
    SwitchField,
    ViewField,
)
from model.errors import InputError, unknown
from model.lever_kinds import POINTS
from model.levers import levers_of
from model.population.format import Population
from model.population.parts import in_words
from model.projection import check_data
from model.scenario import Scenario
from model.search import climate
from model.settings.cedar import Slopes
from model.settings.options import offered
from model.table import Table
from model.values import MAX_YEARS

_OF_OPTIONS = [
    ModelYearField("options.phase_in.start", "Starts in", grouped=False),
    NumberField("options.phase_in.years", "Years to full size"),
    NumberField("options.hatchery_capacity", "Most hatchery fry"),
    NumberField("options.run_ceiling", "Most returning adults"),
    NumberField("options.lake_capacity", "Limit that the young approach"),
    NumberField("options.river_capacity", "Mothers that halve survival"),
    NumberField("options.odd_year_factor", "Odd broods, as a multiple of even"),
    NumberField("options.escapement_fishery.trigger", "Fish above a run of"),
    NumberField("options.escapement_fishery.share", "Share of the surplus", "%"),
    *(
        NumberField(f"options.hatchery_fitness.{key}", label, unit)
        for key, label, unit in (
            ("relative_success", "Relative success", "%"),
            ("heritability", "Heritability", "%"),
            ("natural_optimum", "Best trait in the wild", ""),
            ("hatchery_optimum", "Best trait in the hatchery", ""),
            ("trait_variance", "Trait variance", ""),
            ("selection_variance", "Selection variance", ""),
            ("natural_start", "Wild trait today", ""),
            ("hatchery_start", "Hatchery trait today", ""),
        )
    ),
    NumberField("options.bad_years.persistence", "Persistence, 0 to 0.99"),
    NumberField("options.bad_years.synchrony", "Synchrony, 0 to 1"),
]
_START = [
    NumberField("start.river_females", "Starting females, river"),
    NumberField("start.river_males", "Starting males, river"),
    NumberField("start.hatchery_females", "Starting females, hatchery"),
    NumberField("start.hatchery_males", "Starting males, hatchery"),
    NumberField("start_year", "Calendar year of year 1", optional=True, grouped=False),
]
START_FIELDS = [one.key for one in _START if one.key.startswith("start.")]
# What a message adds for those who write JSON: a key's name, or how to write a share.
_FOR_FILES = re.compile(r" \((a fraction: [^)]*|[a-z]+_[a-z_0-9]+)\)")
_STEP = re.compile(r"(hatchery_take|fishery)\.(thresholds|shares)\.(\d\d?)")


def _of_readings(file: Population) -> Iterator[Field]:
    readings = file.readings
    if readings.has_published_timing:
        true_ages = f"True ages, {file.youngest} to {file.oldest}"
        timings = (("published", "As published (a year too long)"), ("ages_3_to_5", true_ages))
        yield ChoiceField("assumptions.timing", "Length of a generation", timings)
    if file.draws_years:
        yield SwitchField("assumptions.uncertain_rates", "Uncertain rates")
        if file.counts:
            yield SwitchField("assumptions.learn_from_counts", "Learn from the later counts")
    if readings.pair:
        yield SwitchField("assumptions.pair_lake_and_ocean", f"Pair {readings.pair_name} survival")
    for end, word in enumerate(("from", "up to") if readings.recent else ()):
        label = f"{readings.recent_name.capitalize()} survival {word}"
        yield NumberField(f"assumptions.adult_years.{end}", label, grouped=False)


def _of_options(scenario: Scenario) -> Iterator[Field]:
    suiting, paths = offered(scenario.file), tuple(climate.paths_of(scenario).items())
    yield from (OptionSwitch(f"switch.{key}", one.label, key) for key, one in suiting.items())
    yield from (one for one in _OF_OPTIONS if one.key.split(".")[1] in suiting)
    if scenario.file.paths:
        yield ChoiceField("options.warming.path", "Climate path", paths)
    if scenario.file.warming:
        quartiles = tuple(climate.QUARTILES.items())
        yield ChoiceField("options.warming.path", "Warming", paths)
        yield ChoiceField("options.warming.quartile", "Climate models", quartiles)
        yield NumberField("options.warming.by_2060", "Own path, by 2060", "°C")
        yield NumberField("options.warming.by_2089", "Own path, by 2089", "°C")


def _of_the_cedars_keys(file: Population) -> Iterator[Field]:
    """See model/settings/cedar.py."""
    yield PresetField("preset", "Published scenario")
    yield SwitchField("fishery.open", "Allow fishing")
    yield Field("population", "Population")
    yield from _START
    for key in Slopes.model_fields:
        name = file.warming[key].label if key in file.warming else in_words(key)
        for part, label in (("slope", "slope"), ("se", "standard error")):
            yield NumberField(f"options.warming.slopes.{key}.{part}", f"{name}: {label}")


@lru_cache(maxsize=16)
def _fields(file: Population, life_cycle: str | None) -> dict[str, Field]:
    """By key, in the order in which a list of settings has them."""
    scenario = Scenario(life_cycle=life_cycle, years=MAX_YEARS).with_file(file)
    found: list[Field] = [ResetField("reset", "Reset all"), ViewField("view", "View")]
    if file.counts:
        found.append(FootingField("footing", "Start"))
        found.append(NumberField("as_of", "Last counted year", grouped=False))
    found += [
        ChangesFromField("changes_from", "Changes start in", optional=True, grouped=False),
        Field("name", "Scenario name"),
        Field("notes", "Notes"),
        *(LeverField(f"lever.{key}", one.label, one) for key, one in levers_of(scenario).items()),
        *(
            ShareField(f"share.{key}", one.label, "%", lever=one)
            for key, one in levers_of(scenario).items()
            if one.unit == POINTS
        ),
        *_of_readings(file),
        NumberField("goal", "Goal", scenario.noun),
        NumberField("collapse_threshold", "Collapse threshold", "fish"),
        *(() if life_cycle else _of_the_cedars_keys(file)),
        LastYearField("years", "Last year", grouped=False),
        NumberField("runs", "Futures (runs)"),
        NumberField("seed", "Seed", grouped=False),
        *_of_options(scenario),
    ]
    return {one.key: one for one in found}


def fields_of(scenario: Scenario) -> dict[str, Field]:
    """Those that its population has, apart from the actions' and the steps of its rules."""
    return _fields(scenario.file, scenario.life_cycle)


def field(key: str, scenario: Scenario | None = None) -> Field:
    """One of `fields_of`, or of a rule's step or an action. By default, of the Cedar."""
    scenario = scenario or Scenario()
    if found := fields_of(scenario).get(key) or action_field(key, scenario):
        return found
    if has_steps(scenario) and (step := _STEP.fullmatch(key)):
        is_take, number = step[1] == "hatchery_take", int(step[3]) + 1
        if step[2] == "thresholds":
            return NumberField(
                key, f"Step {number}: {'river return' if is_take else 'locks count'}"
            )
        start = f"step {number - is_take}" if number > is_take else "the smallest runs"
        return NumberField(key, f"{'Take' if is_take else 'Catch'} from {start}", "%")
    raise unknown("control", key, fields_of(scenario))


def has_steps(scenario: Scenario) -> bool:
    """Whether each step of its rules can be typed."""
    return "fishery.open" in fields_of(scenario)


def step_fields(scenario: Scenario) -> list[Field]:
    return [
        field(f"{rule}.{part}.{index}", scenario)
        for rule in (("hatchery_take", "fishery") if has_steps(scenario) else ())
        for part in ("thresholds", "shares")
        for index in range(len(scenario.value(f"{rule}.{part}")))
    ]


def every_field(scenario: Scenario) -> list[Field]:
    return [*fields_of(scenario).values(), *step_fields(scenario), *action_fields(scenario)]


def lever_edits(settings: dict[str, float]) -> dict[str, Any]:
    return {f"lever.{key}": {"exactly": value} for key, value in settings.items()}


def apply_edits(
    scenario: Scenario, edits: list[tuple[str, Any]], table: Table
) -> tuple[Scenario, dict[str, str]]:
    """The scenario with every edit that can be made, and a message for each that cannot.

    One edit may make room for another, as when two thresholds move past each other.
    """
    errors: dict[str, str] = {}
    for key, value in edits:
        try:
            edited = field(key, scenario).edited(scenario, value, table)
            check_data(edited, table)
            scenario = edited
        except InputError as error:
            errors[key] = f"{field(key, scenario).label}: {_FOR_FILES.sub('', error.reason)}"
    failed = [edit for edit in edits if edit[0] in errors]
    if 0 < len(failed) < len(edits):
        return apply_edits(scenario, failed, table)
    return scenario, errors
