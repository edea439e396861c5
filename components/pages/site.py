"""Every page, by its path."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from components.backend.context import Context
from components.backend.tasks import attributes, task
from components.pages import climate, compare, decision, explore, present
from components.pages.data import population, tables
from components.pages.evidence import counts, drivers, goal, hindcast, paper
from components.pages.evidence import population as results
from components.pages.what_it_takes import learn, lever_map, plans, solve, views
from components.parts.widgets import card, link, live_text, panel
from data.bundled import sources_of
from data.glossary import glossary_of
from model.assumed import ILLUSTRATION

# Each item's name, by the path that it leads to. That of a decision is shown once there is one.
MAIN_MENU = {
    "": "Explore",
    "compare": "Compare",
    "what-it-takes/mix": "What it takes",
    "does-it-hold": "Does it hold?",
    decision.PATH: "Decision",
    "evidence": "Evidence",
    "data": "Data",
}
# The addresses of panels that were once pages, and the page that each is on.
PANELS = {
    lever_map.PATH: "what-it-takes",
    "what-it-takes/hold": "does-it-hold",
    climate.PATH: "does-it-hold",
}


class Page(NamedTuple):
    layout: Callable[[Context], Any]
    # A page with no question lays out its own heading.
    question: str = ""
    tab: str = ""


def section_of(path: str) -> str:
    """The item of the main menu that a page comes under."""
    path = PANELS.get(path, path)
    if path in MAIN_MENU:
        return path
    first = path.split("/")[0]
    return "what-it-takes/mix" if first == "what-it-takes" else first


def _how_much(context: Context) -> list[Any]:
    is_asked_for = context.path == lever_map.PATH
    two = panel("Map: how do two levers trade off?", lever_map.map_panel, asked_for=is_asked_for)
    return [*solve.layout(context), two]


def _glossary(context: Context) -> list[Any]:
    return [
        card("Glossary", paper.definitions(glossary_of(context.scenario))),
        card("Limits of the model", paper.definitions(paper.limits_of(context.scenario))),
        card("Sources", *map(html.P, sources_of(context.scenario))),
    ]


PAGES = {
    "": Page(explore.layout),
    "present": Page(present.layout),
    "compare": Page(compare.layout, "Which option is better, and at what price?"),
    decision.PATH: Page(decision.layout, "What did we decide, and is it on track?"),
    "what-it-takes/mix": Page(
        plans.layout, "Which plan gives us what we must have?", "Which plan?"
    ),
    "what-it-takes": Page(_how_much, "How much must change?", "How much?"),
    "what-it-takes/rank": Page(learn.layout, "What should we learn first?", "What to learn"),
    "does-it-hold": Page(views.layout, "Which plans hold, whoever is right?"),
    "evidence": Page(
        paper.layout, "Does this model give the published results?", "Published results"
    ),
    "evidence/hindcast": Page(
        hindcast.layout, "How does the model do against what was counted?", "Hindcast"
    ),
    "evidence/goal": Page(goal.layout, "Why 100,000 spawners?", "Why 100,000?"),
    "evidence/drivers": Page(drivers.layout, "What would move a survival?", "What drives survival"),
    "evidence/counts": Page(counts.layout, "Can we trust the counts?", "Counts that disagree"),
    "data": Page(tables.layout, "What went in, and how do we add this year's numbers?"),
    "glossary": Page(_glossary, "What do the words mean?"),
}


def _not_here(why: str) -> Page:
    line: list[Any] = [f"{why} You can choose another population on ", link("Data", "data"), "."]
    return Page(lambda _: [html.P(line)], "This page does not apply to this population.")


_ON_TABLES = _not_here("It works on tables of counts, and this population has none.")
# For a population whose file holds all of its numbers, those that differ.
FILE_PAGES = PAGES | {
    "evidence": Page(results.layout, PAGES["evidence"].question),
    **{path: _ON_TABLES for path in PAGES if path.startswith("evidence/")},
    "data": Page(population.layout, "Which population, and how does it live?"),
}
_MISSING = Page(lambda _: [link("Go to Explore", "")], "There is no page at this address.")


@task
def page(context: Context) -> Any:
    file = context.scenario.file
    pages, key = (PAGES, context.path)
    if not file.reads_tables:
        pages, key = FILE_PAGES, f"{context.path} {file.fingerprint}"
    here, section = PANELS.get(context.path, context.path), section_of(context.path)
    shown = pages.get(here, _MISSING)
    if not shown.question:
        return html.Div(shown.layout(context), key=key)
    head: list[Any] = [html.H1(shown.question)]
    if section in ("what-it-takes/mix", "does-it-hold"):
        start: list[Any] = [
            "Starting from the current scenario: ",
            link(live_text("title", tag=html.B), ""),
            html.Span(", from today", **attributes(data_when="today")),
            html.Span(", as published", **attributes(data_when="published")),
        ]
        cautions: list[Any] = [live_text("needs", "needs", html.Span)]
        if context.scenario.is_illustration:
            cautions += [" ", html.Span(ILLUSTRATION, className="needs")]
        if section != "does-it-hold":
            start += [", with ", live_text("assumes", tag=html.Span)]
        head.append(html.P([*start, ". ", *cautions], className="question"))
    tabs = [
        link(one.tab, path, path == here)
        for path, one in pages.items()
        if one.tab and section_of(path) == section
    ]
    if shown.tab:
        head.append(html.Nav(tabs, className="tabs", **attributes(aria_label=MAIN_MENU[section])))
    return html.Div(
        [html.Div(head, className="page-head"), *shown.layout(context)],
        className="page",
        key=key,
    )
