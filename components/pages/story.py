"""The guided story: the run's past, and then what each kind of help would do from today."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from components.backend.context import Context
from components.parts.controls import todays_values
from data import published
from model import actions, footing, words
from model.cycle.counts import last_counted
from model.levers import LEVERS, levers_of, moved
from model.population.dials import dials
from model.scenario import Scenario
from model.search import climate
from model.settings.cedar import CEDAR, FILE

# Our example of two gains that together could reach the goal. Each is inside the Cedar's record.
TOGETHER = {"fry_to_presmolt": 0.06, "en_route": 0.78}
GAIN = 1.1


class Slide(NamedTuple):
    title: str
    notes: str
    # The scenario on the live chart. A slide with none has a chart of its own.
    scenario: Scenario | None = None
    chart: Literal["history", "comparison", "views", "decision"] | None = None
    # Whether “Side by side” compares it.
    compared: bool = False


def _history(workshop: Scenario, context: Context) -> Slide:
    notes = (
        "Through the 1980s the Cedar often had over 200,000 sockeye spawning. By 2014-2018 it "
        "averaged about 12,000."
    )
    past = context.data.past(workshop.changed({"population": CEDAR}))
    if past and (latest := past.columns["estimated"][-1]):
        notes += f" For {past.years[-1]} we estimate {words.fish(latest)}."
    return Slide("A run that once filled the river", notes, chart="history")


def _slide(title: str, notes: str, name: str, scenario: Scenario, compared: bool = True) -> Slide:
    return Slide(title, notes, scenario.changed({"name": name}), compared=compared)


def _for_any(usual: Scenario, workshop: Scenario, context: Context) -> list[Slide]:
    """No action, each climate path and action, and two examples that any levers allow."""
    levers, now = levers_of(usual).values(), todays_values(usual, context.rates)
    slides = [
        _slide("If we take no action", "Every rate is as its file gives it.", "No action", usual)
    ]
    for path, name in climate.paths_of(usual).items():
        if path not in (usual.options.warming.path, "custom"):
            warm = climate.on_path(usual, path)
            slides.append(_slide(name, "Only the climate differs.", name, warm, compared=False))
    for key, kind in actions.kinds_in(usual.file).items():
        plan = _taking([key], usual, workshop)
        slides.append(_slide(kind.name, kind.about, actions.plan_name(plan), plan))
    survivals = [one for one in levers if one.scale == 100 and not one.either_way and now[one.key]]
    if survivals:
        better = {one.key: min(one.limits[1], round(GAIN * now[one.key], 10)) for one in survivals}
        names = words.listed([f"“{one.label}”" for one in survivals])
        notes = f"This is our example, and not a plan. It raises {names}."
        title = "What if survival were a tenth higher?"
        slides.append(_slide(title, notes, "Survival a tenth higher", moved(usual, better)))
    catches = (one for one in levers if dials(usual.file)[one.key].is_catch)
    if caught := {one.key: one.limits[0] for one in catches if now[one.key] > one.limits[0]}:
        notes = "Every fish that was caught is left in the water."
        slides.append(_slide("What if fishing stopped?", notes, "No fishing", moved(usual, caught)))
    return slides


def _taking(keys: Iterable[str], today: Scenario, workshop: Scenario) -> Scenario:
    """These actions at their usual sizes, with whatever effects the room has typed for them."""
    return today.changed(
        {f"actions.{key}.effect": actions.settings(workshop, key).effect for key in keys}
    )


def story(workshop: Scenario, context: Context) -> list[Slide]:
    """Its notes say only what is changed, since what comes of that depends on the data."""
    today = workshop.baseline()
    if not today.as_of and last_counted(today.file, context.rates):
        today = footing.from_today(today, context.rates)
    if not published.versions_of(today):
        return _for_any(today, workshop, context)
    ours = today.file.actions
    truck, every = (_taking(keys, today, workshop) for keys in (["truck_adults"], ours))
    warming = " These are the rates before warming." if today.options.is_on("warming") else ""
    lake = published.with_levers_of("1.5", today)
    both = moved(today, TOGETHER)

    def shares(key: str, *scenarios: Scenario) -> list[str]:
        return [words.percent(LEVERS[key].value(one, context.rates)) for one in scenarios]

    now, lifted, modest = shares("fry_to_presmolt", today, lake, both)
    home, more = shares("en_route", today, both)

    return [
        _history(today, context),
        _slide(
            "If we take no action",
            f"Only {now} of the young survive the lake, and {home} of the adults at the locks get "
            f"through the warm water to the river.{warming}",
            "No action",
            today,
        ),
        _slide(
            "Can the hatchery do it alone?",
            "Here it takes 80% of a small run, not 50%. Its extra fry meet the same lake, and the "
            "fish that it takes do not spawn in the river.",
            "A larger hatchery take",
            published.with_levers_of("4.3", today),
        ),
        _slide(
            "What if we truck the adults?",
            f"Each year {words.exact(actions.size(truck, 'truck_adults'))} go from the locks to "
            "the hatchery by road, past the warm water. Adults have been trucked since "
            f"{FILE.actions['truck_adults'].since}. How well that works is an assumption.",
            actions.name(truck, "truck_adults"),
            truck,
        ),
        _slide(
            "What if we take every action?",
            f"All {len(ours)} actions at once, for good. Their sizes and effects are "
            "assumptions, and the room can type its own.",
            "Every action",
            every,
        ),
        _slide(
            "What if only the lake improves?",
            f"Here {lifted} of the young survive the lake, in place of {now}.{warming}",
            "The lake alone",
            lake,
        ),
        _slide(
            "Two smaller gains together",
            f"Survivals multiply. Here {modest} of the young survive the lake, and {more} of the "
            f"adults get home.{warming}",
            "Two gains together",
            both,
        ),
    ]
