"""What it takes: can an action wait for a small run, and when can it stop?"""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.parts import musts
from components.parts.widgets import edit_button, note, table
from model import actions, words
from model.scenario import Scenario
from model.search.sparing import Sparing, meets, sparing, years_followed

TITLE = "Can we act only when the run is small, and when can we stop?"


@task
def sparing_panel(context: Context) -> list[Any]:
    return [musts.controls(context), region(sparing_answers, params="plans-")]


def _cells(found: Sparing, scenario: Scenario) -> list[Any]:
    name = actions.kind(scenario, found.key).name
    if not found.is_needed:
        return [name, "Not needed: the musts are met without it.", "It need not start."]

    def apply(part: str, value: float, what: str) -> html.Button:
        edits = {f"action.{found.key}.{part}": f"{value:.0f}"}
        return edit_button("Apply", edits, f"Apply the {what}: {name}")

    trigger: list[Any] = ["No: it is needed every year."]
    if found.trigger:
        count, share = words.exact(found.trigger), words.share(found.share)
        said = f"After a count under {count}, which is {share} of its years. "
        trigger = [said, apply("while_below", found.trigger, "trigger")]
    stop: list[Any] = ["Never."]
    if found.stop:
        stop = [f"After {found.stop}. ", apply("until", found.stop, "stop")]
    elif found.seeming_stop:
        end = scenario.year_name(scenario.years)
        stop = [f"Never. A stop after {found.seeming_stop} meets the musts only to {end}."]
    return [name, trigger, stop]


@heavy_task
def sparing_answers(context: Context) -> Iterator[Update]:
    scenario, wanted = context.scenario, musts.read(context)
    keys = [key for key, one in scenario.actions.active().items() if scenario.years_of(one)]
    if not keys:
        yield Update(note("The current plan takes no action. Switch one on, on Explore."))
        return
    if not meets(scenario, context.rates, wanted):
        said = "The current plan misses the musts as it is, so it has nothing to spare."
        yield Update([html.P(said), note(wanted.text(scenario))])
        return
    caption = (
        f"{wanted.text(scenario)} Each answer changes one thing, under the view in force, and only "
        "just meets them: two together may not. A stop must still meet them when followed for "
        f"{years_followed(scenario)} more years."
    )
    rows: list[list[Any]] = []
    yield Update(progress=0)
    for key in keys:
        rows.append(_cells(sparing(scenario, context.rates, key, wanted), scenario))
        headings = ["Action", "Only when the run is small?", "When can it stop?"]
        drawn = table("Triggers and stops", headings, rows, "words stacked")
        yield Update([drawn, note(caption)], len(rows) / len(keys))
