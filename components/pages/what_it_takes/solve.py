"""What it takes: the target, and the answer for each lever alone."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.what_it_takes import sparing
from components.parts import tracks
from components.parts.action_cards import typed_effects_warning
from components.parts.fields import lever_edits
from components.parts.params import Amount, Choice
from components.parts.widgets import card, edit_button, fold, lead, note, panel, table
from model import actions, words
from model.cautions import hatchery_needs
from model.lever_kinds import ActionLever, Lever, RateLever, RuleLever
from model.levers import LEVERS, action_levers, levers_of
from model.outcomes import river_parts
from model.projection import project
from model.scenario import Scenario
from model.search.solve import Solution, searching
from model.search.targets import DATED, TARGETS, Target

# With more answers than this, the sentence counts them and the tables name them.
MOST_NAMED = 3
# With no record to go by, a rate that needs this many times its usual value is doubted.
FAR = 1.5
LEVER_NAMES = {key: lever.label for key, lever in LEVERS.items()}
KIND = Choice("target-kind", "Target", TARGETS)
DETAIL = {
    **dict.fromkeys(DATED, Amount("target-year", "By year")),
    "level": Amount("target-spawners", "Spawners", "5,000"),
    "chance": Amount("target-chance", "Chance (%)", "75"),
    "risk": Amount("target-risk", "Risk (%)", "5"),
}


def movable(context: Context) -> dict[str, Lever]:
    """The levers, and the actions' sizes."""
    return levers_of(context.scenario) | action_levers(context.scenario)


def movable_names(context: Context) -> dict[str, str]:
    return {key: lever.label for key, lever in movable(context).items()}


def _kinds(context: Context) -> dict[str, str]:
    unfished = not context.scenario.file.has_fishery
    return {key: name for key, name in TARGETS.items() if not (unfished and key == "fishery_by")}


def _is_action(found: Solution) -> bool:
    return isinstance(found.lever, ActionLever)


def _usual_year(context: Context) -> str:
    scenario = context.scenario
    return scenario.year_name(min(Target.year, scenario.years)).removeprefix("year ")


def target(context: Context) -> Target:
    kind = KIND.read(context, _kinds(context))
    wanted = Target(kind)
    if kind in DATED:
        wanted = Target(kind, year=DETAIL[kind].whole(context, _usual_year(context)))
    elif kind == "level":
        wanted = Target(kind, spawners=DETAIL[kind].read(context))
    elif kind == "chance":
        wanted = Target(kind, chance=DETAIL[kind].read(context) / 100)
    elif kind == "risk":
        wanted = Target(kind, risk=DETAIL[kind].read(context) / 100)
    return wanted.ready(context.scenario, context.rates)


def target_controls(context: Context, *more: Any, kind: str = "") -> html.Div:
    controls = [
        KIND.control(context, _kinds(context)),
        region(target_detail, "loads", KIND.key),
        *more,
    ]
    return html.Div(controls, className=f"row {kind}")


@task
def target_detail(context: Context) -> Any:
    detail = DETAIL.get(KIND.read(context, _kinds(context)))
    return detail.control(context, detail.default or _usual_year(context)) if detail else []


def layout(context: Context) -> list[Any]:
    return [
        target_controls(context, kind="picker"),
        region(solutions, params="target-", answers=True),
        panel(sparing.TITLE, sparing.sparing_panel),
    ]


def hatchery_price(scenario: Scenario, context: Context) -> str:
    """What an answer would ask of the hatchery, or leave of the river, to follow its result."""
    result, usual = (summary(one, context.rates) for one in (scenario, scenario.baseline()))
    said = []
    if needs := hatchery_needs(scenario, result, usual):
        said.append(f"It needs {'; and '.join(needs)}.")
    if river_parts(result["outcomes"]):
        risk = words.share(result["outcomes"]["empty_river_risk"])
        said.append(f"The risk of an empty river is {risk}.")
    return f". ⚠ {' '.join(said)}" if said else ""


def _doubt(found: Solution, context: Context) -> str:
    """How an answer goes beyond what is known, if it does."""
    lever, record = found.lever, found.lever.record(context.rates)
    if isinstance(lever, ActionLever) and not lever.is_sized:
        low, _, high = actions.kind(context.scenario, lever.key).usual.effects
        return ", above the high end of its range" * (low < high < found.setting)
    if not (record or lever.either_way or isinstance(lever, ActionLever)):
        usual = lever.value(context.scenario.baseline(), context.rates)
        ratio = found.setting / usual if usual else 0
        return f", {words.times(ratio)} the usual" * (ratio > FAR)
    return ", above any year seen" * lever.beats_record(found.setting, context.rates)


def _solution_row(found: Solution, goal: Target, context: Context) -> list[Any]:
    lever, record = found.lever, found.lever.record(context.rates)
    result, now = found.result_text(goal, context.scenario), lever.text(found.current)
    if isinstance(lever, ActionLever) and lever.key not in context.scenario.actions.active():
        now = "off"
    plan = context.scenario
    if lever.key in (actions.kind(plan, key).stage for key in plan.actions.active()):
        now += ", before its action"
    known = f"Now: {now}" + (f"; best year {lever.text(record[1])}" if record else "")
    doubt = _doubt(found, context) if found.reachable else ""
    unsure = bool(doubt or found.still_falling)
    start = [
        [lever.label, html.Div(known, className="known")],
        html.Td(tracks.track(found, record, unsure), className="picture"),
    ]
    if not found.reachable:
        best = f"at best {result}, with {lever.text(found.setting)}"
        return [*start, *(html.Td(text, className="poor") for text in (found.text(), best)), ""]
    verdict = html.Td(html.B(found.text() + doubt), className="doubt" if unsure else "")
    result += hatchery_price(lever.moved(context.scenario, found.setting), context)
    apply = edit_button("Apply", lever_edits({lever.key: found.setting}), f"Apply: {lever.label}")
    return [*start, verdict, result, apply]


def _caveat(found: list[Solution], context: Context) -> str:
    """Keeps “enough” from being read as “possible”."""
    enough = [one for one in found if one.reachable]
    beyond = [one for one in enough if _doubt(one, context)]
    if not beyond:
        return ""
    which = f"{len(beyond)} of those {'is' if len(beyond) == 1 else 'are'}"
    if beyond == enough:
        which = "That is" if len(beyond) == 1 else "Each of those is"

    def bound(one: Solution) -> str:
        if _is_action(one):
            return "our range for the action"
        return "the best year seen" if one.lever.record(context.rates) else "a modest gain"

    bounds = dict.fromkeys(map(bound, beyond))
    return f" {which} beyond {' or '.join(bounds)}."


def _way(one: Solution) -> str:
    falling = " (though the run is still falling)" * one.still_falling
    if isinstance(one.lever, ActionLever):
        return f"“{one.lever.label}” at {one.text()}{falling}"
    joint = "at" if isinstance(one.lever, RuleLever) else "to"
    name = (
        f"“{one.lever.label}”"
        if isinstance(one.lever, RateLever)
        else words.lower_first(one.lever.label)
    )
    return f"{name} {joint} {one.text()}{falling}"


def _sentence(found: list[Solution], wish: str) -> str:
    levers, taken = (
        [_way(one) for one in found if one.reachable and _is_action(one) != is_lever]
        for is_lever in (True, False)
    )
    if not levers and not taken:
        what = "lever or action" if any(map(_is_action, found)) else "lever"
        return f"No single {what} is enough to {wish}. Try several together."
    if len(levers) + len(taken) > MOST_NAMED:
        counts = [words.counted(len(s), n) for s, n in ((levers, "lever"), (taken, "action")) if s]
        falling = sum(one.reachable and one.still_falling for one in found)
        caveat = f" With {falling} of them, the run is still falling at the end." * bool(falling)
        return f"To {wish}, any one of {' or '.join(counts)} is enough by itself.{caveat}"
    by_action = f"take {'; or '.join(taken)}."
    if not levers:
        return f"To {wish} with one action alone, {by_action}"
    first = f"To {wish} with one lever alone, move {'; or '.join(levers)}."
    return f"{first} With one action, {by_action}" if taken else first


def _solved(found: list[Solution], goal: Target, context: Context) -> list[Any]:
    wish, apply = goal.text(context.scenario), html.Span("Apply", className="unseen")
    unfinished = len(found) < len(movable(context))
    # Those that are enough come first, once all are known.
    ordered = found if unfinished else sorted(found, key=lambda one: not one.reachable)
    levers = [_solution_row(one, goal, context) for one in ordered if not _is_action(one)]
    taken = [_solution_row(one, goal, context) for one in ordered if _is_action(one)]
    ends = ["Needed alone", "Result", apply]
    caveat = note(
        "Each keeps the years and the range of effects on its card. Whether so large an action "
        "could be done is for the room to judge."
    )
    drawn = table(
        "Each action alone", ["Action", tracks.key(False), *ends], taken, "stacked solved"
    )
    typed = typed_effects_warning(context.scenario, actions.kinds(context.scenario))
    by_action = card(None, typed, drawn, caveat) if taken else None
    none_enough = taken and not any(one.reachable for one in found if _is_action(one))
    answer = _sentence(found, wish) + _caveat(found, context)
    answer += " All this is on top of what the plan already does." * context.scenario.has_changes
    return [
        lead(f"Finding what it takes to {wish}…" if unfinished else answer),
        card(
            None,
            table(
                "Each lever alone",
                ["Lever", tracks.key(any(one.lever.record(context.rates) for one in found)), *ends],
                levers,
                "stacked solved",
            ),
            note(
                "Each answer is the smallest slider step that works, up to 99% survival. A run "
                "that is still falling must hold the level in its last year too."
                + " A ± is how far a chance could move with other random futures."
                * (not goal.counts_fish)
            ),
        ),
        fold("No action is enough alone: the best that each can do", by_action)
        if none_enough
        else by_action,
    ]


@heavy_task
def solutions(context: Context) -> Iterator[Update]:
    goal, scenario, levers = target(context), context.scenario, movable(context)
    now = project(scenario, context.rates)
    if goal.met(now):
        result = goal.result_text(
            goal.measure(now), scenario, now.still_falling, now.chance_at_goal
        )
        said = f"This scenario already meets the target. It gives {result}."
        if river_parts(now.outcomes()):
            said += f" The risk of an empty river is {words.share(now.empty_river_risk)}."
        met = lead(said)
        more = "“Does it hold?” tries it under other readings of the data."
        yield Update([met, note(more)])
        return
    if not levers:
        yield Update(note("This population's file marks none of its rates as a lever."))
    found: list[Solution] = []
    for done, lever in enumerate(levers.values()):
        for best in searching(scenario, context.rates, lever, goal):  # noqa: B007
            yield Update(progress=done / len(levers))
        found.append(best)
        yield Update(_solved(found, goal, context), (done + 1) / len(levers))
