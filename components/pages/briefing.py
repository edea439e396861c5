"""The record of a workshop: a self-contained HTML briefing."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from dash import html
from markupsafe import Markup

from components.backend.context import Context
from components.backend.results import needs_of, with_other_ceiling
from components.backend.tasks import updates
from components.pages import climate
from components.pages.evidence.paper import limits_of
from components.pages.printing import TEMPLATES, static
from components.pages.what_it_takes import hold, learn, lever_map, mix, plans, rank, solve, views
from components.parts import plotly_build, wording
from components.parts.comparison import Comparison
from components.parts.costs import costed
from components.parts.decision import in_brief
from components.parts.kept_decisions import decisions_of
from components.parts.life import life_cycle
from components.parts.waiting import waiting_text
from components.parts.widgets import note, table, warning
from data import bundled
from data.glossary import glossary_of
from data.review import Review
from data.scenarios import title
from model import __version__, actions, footing, words
from model.assumed import assumptions
from model.errors import InputError
from model.futures import COLLAPSE_WINDOW
from model.outcomes import risk_text
from model.scenario import Scenario
from model.search.climate import paths_of

# Each analysis's heading, and the tasks that make it.
EXTRAS: dict[str, tuple[str, list[Callable[[Context], Any]]]] = {
    "solve": ("What it takes, lever by lever", [solve.solutions]),
    "hold": ("Does it hold?", [views.plans_and_views, hold.holds]),
    "plans": ("Which plan?", [plans.plans]),
    "learn": ("What should we learn first?", [learn.worth_learning, learn.learning]),
    "mix": ("Mixes of levers", [mix.mixes]),
    "map": ("Map of two levers", [lever_map.surface]),
    "rank": ("Which stage matters most", [rank.ranking]),
    "climate": ("Climate stress test", [climate.stress_test, climate.goal_under_warming]),
}
USUAL_EXTRAS = ["solve", "hold"]
PRINT_FONT = 12


def extras_of(scenario: Scenario) -> dict[str, tuple[str, list[Callable[[Context], Any]]]]:
    """Those that apply to its population."""
    applies = {"plans": bool(actions.kinds(scenario)), "climate": len(paths_of(scenario)) > 1}
    return {key: extra for key, extra in EXTRAS.items() if applies.get(key, True)}


def findings(compared: Comparison) -> list[dict[str, str]]:
    return [
        {
            "name": one.name,
            "answer": wording.answer(
                one.scenario,
                one.result,
                with_other_ceiling(one.scenario, compared.context.rates, one.result),
                one.today,
            ),
            "changes": wording.changes_text(one.scenario, compared.context.rates),
            "waiting": waiting_text(one.scenario, compared.context.rates)
            if one.scenario.has_changes and not one.scenario.is_as_published
            else "",
            "needs": needs_of(one.scenario, compared.context.rates, one.result),
            "chance": words.share(one.result["outcomes"]["chance_at_goal"]),
            "footing": wording.footing_text(one.scenario),
            "limits": wording.limits_text(one.scenario, one.result),
            "risk": risk_text(one.result["outcomes"]),
            "departures": wording.departures(one.scenario, one.result),
            "notes": one.scenario.notes,
            "seed": str(one.scenario.seed),
            "link": compared.context.link(one.scenario),
        }
        for one in compared.shown
    ]


def _settings(compared: Comparison) -> list[Any]:
    settings = compared.settings()
    differing = [[one.label, *one.texts] for one in settings if one.differs]
    common = [[one.label, one.texts[0]] for one in settings if not one.differs]
    return [
        table("", ["Settings that differ", *compared.names], differing, "words")
        if differing
        else None,
        html.H2("Settings in common"),
        html.Div(
            [html.Div([f"{label}: ", html.B(text)]) for label, text in common], className="common"
        ),
    ]


def _subject(context: Context) -> html.P:
    """Which plan an analysis is of, since it need not be among those compared."""
    scenario, rates = footing.fitted(context.scenario, context.rates), context.rates
    needs = needs_of(scenario, rates)
    changes = wording.changes_text(scenario, rates) or "It changes nothing."
    said = f"This starts from “{title(scenario)}”, with {assumptions([scenario])}. {changes} "
    return note([said, html.Span(needs, className="needs")])


def _collapse_text(scenario: Scenario) -> str:
    where = ", in the river and the hatchery together," if scenario.file.has_hatchery else ""
    return (
        f"A future has collapsed if its breeding adults{where} ever average under "
        f"{words.exact(scenario.collapse_threshold)} over {COLLAPSE_WINDOW} years running. The "
        "risk is the share of futures in which that happens."
    )


def _as_pinned(context: Context) -> Context:
    """The current scenario under its pin's name, if it has the settings of a pin."""
    texts = {"name": "", "notes": ""}
    for pin in context.pins.kept:
        pinned = costed(pin.scenario, context)
        if not context.scenario.name and pinned.changed(texts) == context.scenario.changed(texts):
            return context.model_copy(update={"scenario": pinned})
    return context


def _terms_in(text: str, scenario: Scenario) -> dict[str, str]:
    """The glossary's entries for the terms that the text uses."""
    plain = Markup(text).striptags()
    return {
        term: meaning
        for term, meaning in glossary_of(scenario).items()
        if re.search(rf"\b{re.escape(term)}s?\b", plain, re.IGNORECASE)
    }


def write(compared: Comparison, extras: list[str]) -> Iterator[float | bytes]:
    """The share done, again and again, and at last the file."""
    context = _as_pinned(compared.context)
    sections: dict[str, list[Any]] = {}
    for done, key in enumerate(extras):
        heading, functions = EXTRAS[key]
        if key not in extras_of(context.scenario):
            sections[heading] = [note(f"This does not apply to {context.scenario.population}.")]
            continue
        parts: list[Any] = [_subject(context)]
        sections[f"{heading} (from “{title(context.scenario)}”)"] = parts
        for function in functions:
            if function is hold.holds and not hold.has_readings(context):
                continue
            parts.append(None)
            try:
                for update in updates(function, context):
                    parts[-1] = update.children or parts[-1]
                    yield (done + (update.progress or 0)) / len(extras)
            except InputError as error:
                parts[-1] = warning(str(error))
    usual = footing.fitted(context.scenario, context.rates).baseline()
    sections["The life cycle, with no action"] = [life_cycle(usual, context.rates)]
    sections["Every setting"] = _settings(compared)
    # Charts are drawn in the order of the page.
    figures: list[Any] = []
    decided = decisions_of(context).latest
    first_page = [
        in_brief(Review(decided, context.data)) if decided else None,
        compared.conclusion(),
        *compared.flags(),
        compared.short_table(),
        note([html.B("Collapse. "), _collapse_text(context.scenario)]),
    ]
    plans_in_full = [
        compared.medians(height=max(270, 37 * (len(compared.shown) + 1)), font=PRINT_FONT),
        compared.plans(),
    ]
    if any(one.needs for one in compared.shown):
        # The first page warns of what they need, and has room for only one of the two.
        plans_in_full.reverse()
    side_by_side = [
        compared.decision_table("Every outcome"),
        compared.collapse(240),
        compared.small_multiples(),
        compared.trade_off(height=280),
        compared.head_to_head() if len(compared.shown) > 1 else None,
    ]
    content = {
        "population": context.scenario.population,
        "subject": "an illustration"
        if context.scenario.is_illustration
        else "a briefing on recovery options",
        "today": date.today().isoformat(),
        "version": __version__,
        "data": context.data.description(context.scenario),
        "findings": findings(compared),
        "current": {"name": title(context.scenario), "link": context.link(context.scenario)}
        if extras
        else None,
        "first_page": static(first_page, figures),
        "plans": static(plans_in_full, figures),
        "side_by_side": static(side_by_side, figures),
        "sections": {heading: static(parts, figures) for heading, parts in sections.items()},
        "limits": limits_of(context.scenario),
        "has_actions": bool(actions.kinds(context.scenario)),
        "sources": bundled.sources_of(context.scenario),
    }
    template = TEMPLATES.get_template("briefing.html")
    words_only = template.render(content, glossary={}, figures=[]).partition("<main>")[2]
    # The goal's label is in the charts alone.
    glossary = _terms_in(words_only.partition("</main>")[0] + " MSY", context.scenario)
    plotly = Markup(plotly_build.script())
    yield template.render(content, glossary=glossary, figures=figures, plotly=plotly).encode()
