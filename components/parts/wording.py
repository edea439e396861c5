"""Scenarios and their results in sentences."""

from typing import Any, NamedTuple

from components.parts.action_words import plan_text, setting_text
from components.parts.answer import course, outlook
from components.parts.field_kinds import Field, LeverField
from components.parts.fields import fields_of
from model import actions, words
from model.assumed import ILLUSTRATION
from model.assumed import climate as climate_text
from model.beliefs import bearing_on, beliefs_of
from model.cycle.counts import counts_name
from model.footing import todays_options
from model.lever_kinds import RuleLever
from model.levers import levers_of
from model.scenario import Scenario
from model.search import climate
from model.settings.assumptions import Assumptions
from model.settings.cedar import Start
from model.settings.options import offered
from model.summary import Summary
from model.table import Table

# Under about this hatchery share, Ford's model has the wild fish recover from today's fitness.
FEW_REARED = 0.2
# How a setting reads where a scenario has none.
ABSENT = frozenset({"not set", "not used", "not taken", "off"})
_PLAN = ("lever.", "changes_from")
_LIMITS = ("hatchery_capacity", "run_ceiling")
_FROM_TODAY = {"timing": "ages_3_to_5", "uncertain_rates": True}


def answer(
    scenario: Scenario, result: Summary, other: Summary | None = None, today: float | None = None
) -> str:
    """Explore's two lines, as one text."""
    return f"{course(scenario, result, today)} {outlook(scenario, result, other, today)}"


def assumptions_text(
    assumptions: Assumptions, usual: Assumptions | None = None, of: Scenario | None = None
) -> list[str]:
    """Those that are not the `usual` ones, and bear on the population. By default, the paper's."""
    of = of or Scenario()
    readings, controls = of.file.readings, fields_of(of)
    usual, (first, last) = usual or Assumptions(), assumptions.adult_years
    paired, unsure = assumptions.pair_lake_and_ocean, assumptions.uncertain_rates
    learned = "survival" if assumptions.learn_from_counts else "nothing"
    texts = {
        "timing": "generations a year too long" if assumptions.delay else "true ages",
        "uncertain_rates": "uncertain rates" if unsure else "rates taken as certain",
        "learn_from_counts": f"{learned} learned from the later counts",
        "pair_lake_and_ocean": f"{readings.pair_name} {'paired' if paired else 'drawn apart'}",
        "adult_years": f"{readings.recent_name} years {first}-{last}",
    }
    return [
        text
        for key, text in texts.items()
        if getattr(assumptions, key) != getattr(usual, key)
        and controls.keys() & {f"assumptions.{key}", f"assumptions.{key}.0"}
    ]


def footing_text(scenario: Scenario) -> str:
    """Where a scenario starts and, as published, how that differs from today."""
    if scenario.as_of:
        return f"It starts from {counts_name(scenario.file)} up to {scenario.as_of}."
    if not scenario.is_as_published:
        return f"It starts in {scenario.year_name(1)}, from the numbers in its file."
    chosen, assumed = scenario.options, scenario.assumptions
    limits = {"hatchery": chosen.hatchery_capacity, "run": chosen.run_ceiling}
    unlimited = " or ".join(name for name, limit in limits.items() if not limit)
    parts = [
        "generations a year too long" * assumed.delay,
        "certain rates" * (not assumed.uncertain_rates),
        unlimited and f"no limit on the {unlimited}",
    ]
    fish = "the 2014-2018 average" if scenario.start == Start() else "the fish that you gave"
    rest = words.listed([part for part in parts if part])
    if not scenario.file.reads_tables:
        fish = "the numbers in its file"
    start = f"As published, it starts in {scenario.year_name(1)} from {fish}"
    return f"{start}, with {rest}." if rest else f"{start}."


def made_on(scenario: Scenario, workshop: Scenario) -> str:
    """How a scenario's footing or view differs from the workshop's, to follow "made"."""
    if scenario.as_of != workshop.as_of:
        if scenario.as_of:
            return f"from the counts to {scenario.as_of}"
        return "as published" if scenario.is_as_published else "from its file's start"
    if scenario.first_year != workshop.first_year:
        return f"with a start in {scenario.year_name(1)}"
    differing = assumptions_text(scenario.assumptions, workshop.assumptions, scenario)
    own, theirs = (bearing_on(scenario, beliefs_of(one)) for one in (scenario, workshop))
    if own.warming != theirs.warming:
        differing.append(climate_text(scenario))
    names = actions.workshop_names(scenario).items()
    if other := [
        key for key, name in names if own.about([name]).effects != theirs.about([name]).effects
    ]:
        called = words.listed([f"“{actions.kind(scenario, key).name}”" for key in other])
        differing.append(f"another effect for {called}")
    return f"with {words.listed(differing) or 'other assumptions'}"


def _binds(key: str, scenario: Scenario, result: Summary, verb: str = "is reached") -> str:
    """A ceiling or a full hatchery can bind only after the start-up years."""
    given = scenario.start_up if key in _LIMITS else 0
    share = min(1, result["years_bound"].get(key, 0) / (scenario.years - given))
    if not share:
        return "is never reached" if verb == "is reached" else f"never {verb}"
    return f"{verb} in {words.share(share)} of years"


def limits_text(scenario: Scenario, result: Summary, only_met: bool = False) -> str:
    """How often the run's and the hatchery's limits are reached, and what a file leaves unsaid.

    With `only_met`, a limit is left out if it is reached in under one year in a hundred.
    """
    ceiling, fry = scenario.options.run_ceiling, scenario.options.hatchery_capacity
    if only_met:
        is_met = {
            key: result["years_bound"].get(key, 0) >= 0.01 * scenario.years for key in _LIMITS
        }
        ceiling = ceiling if is_met["run_ceiling"] else None
        fry = fry if is_met["hatchery_capacity"] else None
    parts = []
    if (every := scenario.file.run_years[1]) > 1:
        parts.append(f"Only the years with a run are drawn: one in {every}.")
    if not scenario.has_goal:
        parts.append("No goal is given, so we assume that it is to hold the starting level.")
    if ceiling:
        is_record = ceiling == scenario.file.facts.record_run
        size = "the largest on record" if is_record else words.exact(ceiling)
        binds = _binds("run_ceiling", scenario, result)
        parts.append(f"We assume that no run passes {size}; that limit {binds}.")
    if fry:
        full = _binds("hatchery_capacity", scenario, result, "fills")
        parts.append(f"The hatchery, at {words.fish(fry, 3)} fry, {full}.")
    return " ".join(parts)


def _idle(scenario: Scenario, result: Summary) -> list[str]:
    """Why a setting that is on, or a lever that was moved, does nothing here."""
    chosen, usual = scenario.options, scenario.baseline()
    fishing = chosen.escapement_fishery or scenario.fishery.shares != usual.fishery.shares
    rearing = {"egg_to_fry_hatchery", "prespawn_hatchery", "fry_to_presmolt_hatchery"}
    no_take = not any(scenario.hatchery_take.shares) and not scenario.actions.active()
    reasons = {
        "Gradual improvement does nothing until a survival's slider is moved.": (
            chosen.phase_in and scenario.survival == usual.survival and not scenario.levers
        ),
        "The fishery is closed, so its rule does nothing.": fishing and not scenario.fishery.open,
        "No run is large enough to fish, so the fishery's rule does nothing.": (
            fishing and scenario.fishery.open and not result["outcomes"]["fishery_years"]
        ),
        "The hatchery takes no fish, so its survivals hardly matter.": no_take
        and any(scenario.value(f"survival.{key}").is_made for key in rearing),
    }
    return [text for text, applies in reasons.items() if applies]


def option_names(scenario: Scenario) -> dict[str, str]:
    """Those that suit its population, warming among them."""
    names = {key: option.label for key, option in offered(scenario.file).items()}
    return names | ({"warming": "Warming"} if len(climate.paths_of(scenario)) > 1 else {})


def departures(scenario: Scenario, result: Summary) -> str:
    """What differs from the scenario's footing, and how often each capacity binds."""
    usual: dict[str, Any] = {"adult_years": scenario.file.readings.recent_years or (0, 0)}
    usual |= _FROM_TODAY if scenario.as_of else {}
    parts = assumptions_text(scenario.assumptions, Assumptions().model_copy(update=usual), scenario)
    for key, name in option_names(scenario).items():
        if scenario.as_of and key in todays_options(scenario) and not scenario.options.is_on(key):
            parts.append(f"no {name.lower()}")
        elif scenario.options.is_on(key) and key not in _LIMITS:
            paths = climate.paths_of(scenario)
            text = paths[scenario.options.warming.path] if key == "warming" else name
            if key.endswith("capacity"):
                text += f" (which {_binds(key, scenario, result)})"
            parts.append(words.lower_first(text))
    text = f"With {words.listed(parts)}." if parts else ""
    text = " ".join([text, *_idle(scenario, result)])
    if (
        scenario.options.hatchery_fitness
        and (result["outcomes"]["hatchery_share"] or 0) < FEW_REARED
    ):
        text += " With few hatchery fish the wild ones regain fitness, so that option can help."
    if (bad_years := scenario.options.bad_years) and bad_years.synchrony:
        text += " Synchrony raises the average return, so it can make the goal look easier."
    if any(change.range and change.mean is not None for _, change in scenario.survival):
        text += " A moved slider keeps its published range's pattern of years until it is reset."
    if scenario.is_illustration:
        text += f" {ILLUSTRATION}"
    return text.strip()


def rule_text(scenario: Scenario, key: str) -> str:
    rule = getattr(scenario, key)
    if key == "fishery" and not rule.open:
        return "closed"
    if rule.thresholds == getattr(Scenario(), key).thresholds:
        return (
            " / ".join(words.percent(share) for share in rule.shares) + " from small runs to large"
        )
    starts = (0, *rule.thresholds) if key == "hatchery_take" else rule.thresholds
    steps = zip(rule.shares, starts, strict=True)
    return "; ".join(f"{words.percent(share)} from {words.exact(start)}" for share, start in steps)


def changes_text(scenario: Scenario, table: Table) -> str:
    """All that a scenario does for the fish."""
    usual, parts = scenario.baseline(), []
    for key, lever in levers_of(scenario).items():
        if isinstance(lever, RuleLever):
            if scenario.value(key) != usual.value(key):
                parts.append(f"{lever.label}: {rule_text(scenario, key)}")
        elif lever.is_moved(scenario):
            before, after = (lever.text(lever.value(one, table)) for one in (usual, scenario))
            parts.append(f"{lever.label}: {before} to {after}")
    if parts and scenario.changes_from:
        parts.append(f"These start in {scenario.changes_from}")
    return " ".join([*(f"{part}." for part in parts), plan_text(scenario)]).strip()


def _option_text(scenario: Scenario, table: Table, option: str) -> str:
    """An option with all of its settings that are in force."""
    if not scenario.options.is_on(option):
        return "off"
    unused = "quartile" if scenario.options.warming.path == "custom" else "by_"
    return "; ".join(
        f"{words.lower_first(field.label)} = {field.text(scenario, table)}"
        for key, field in fields_of(scenario).items()
        if key.startswith(f"options.{option}") and not key.startswith(f"options.warming.{unused}")
    )


class Setting(NamedTuple):
    label: str
    # Its value in each scenario.
    texts: list[str]
    is_lever: bool = False

    @property
    def differs(self) -> bool:
        return len(set(self.texts)) > 1


def _actions(scenarios: list[Scenario]) -> list[Setting]:
    """A row for each action that any of them takes."""
    rows: dict[tuple[str, int], list[str]] = {}
    for place, scenario in enumerate(scenarios):
        names = [actions.kind(scenario, key).name for key in scenario.actions.active()]
        for index, key in enumerate(scenario.actions.active()):
            row = (names[index], names[:index].count(names[index]))
            rows.setdefault(row, ["not taken"] * len(scenarios))[place] = setting_text(
                scenario, key
            )
    return [Setting(name, texts, is_lever=True) for (name, _), texts in rows.items()]


def settings(scenarios: list[Scenario], table: Table) -> list[Setting]:
    """Every setting of the scenarios, in words."""

    def text(field: Field, scenario: Scenario) -> str:
        if isinstance(field, LeverField) and isinstance(field.lever, RuleLever):
            return rule_text(scenario, field.lever.key)
        return field.text(scenario, table) if field.applies(scenario) else "not used"

    listed_elsewhere = (
        "preset",
        "footing",
        "reset",
        "view",
        "share.",
        "name",
        "notes",
        "fishery.open",
        "options.",
        "switch.",
    )
    return (
        [
            Setting(field.label, [text(field, one) for one in scenarios], key.startswith(_PLAN))
            for key, field in fields_of(scenarios[0]).items()
            if not key.startswith(listed_elsewhere) and any(map(field.applies, scenarios))
        ]
        + _actions(scenarios)
        + [
            Setting(name, [_option_text(one, table, key) for one in scenarios])
            for key, name in option_names(scenarios[0]).items()
        ]
    )
