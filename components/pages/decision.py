"""Our decision: what was adopted, and how has it turned out?"""

import json
from datetime import date
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, download, heavy_task, region, task
from components.pages import printing
from components.parts import decision as parts
from components.parts import musts
from components.parts.adoption import adopted
from components.parts.costs import costed
from components.parts.data_change import change_of
from components.parts.kept_decisions import (
    MAX_DECISIONS,
    PREFIX,
    decisions_of,
    stored_decisions,
    undone_key,
)
from components.parts.params import Amount, Choice
from components.parts.views import parties_of
from components.parts.widgets import (
    button,
    card,
    fold,
    lead,
    link,
    note,
    row,
    task_button,
    warning,
)
from data.decisions import Decision
from data.export import file_name
from data.review import Review
from data.workshop import StoredScenario
from model import footing, words
from model.cycle.counts import count_name, counts_by_year, last_counted
from model.decision.afresh import with_counts
from model.errors import Checked, InputError, check
from model.values import Count, Notes

PATH = "compare/decision"
# None of these outlasts a reload.
SHOWN = Choice("preview-decision", "Decision")
YEAR = Amount("preview-count-year", "Year")
COUNT = Amount("preview-count", "Count")
ADOPTING = "preview-adopting"
# The latest years of counts that one page has room for.
PRINTED_YEARS = 8


def layout(context: Context) -> list[Any]:
    return [
        region(decision_controls, "data", f"{PREFIX} {SHOWN.key}"),
        region(decision_review, "data", f"{PREFIX} {SHOWN.key}", answers=True),
    ]


def _names(decisions: dict[str, Decision]) -> dict[str, str]:
    """The latest first."""
    return {key: f"{one.date}: {one.name}" for key, one in reversed(decisions.items())}


def _shown(context: Context) -> tuple[str, Review]:
    if not (standing := decisions_of(context).standing):
        raise InputError("No plan has been adopted yet.")
    key = SHOWN.read(context, _names(standing))
    return key, Review(standing[key], context.data)


@task
def decision_review(context: Context) -> list[Any]:
    if not decisions_of(context).standing:
        where: list[Any] = [
            link("Compare", "compare"),
            " or ",
            link("Which plan?", "what-it-takes/mix"),
        ]
        why = ". That freezes its forecast, and each autumn's count is then held against it here."
        return [lead("No plan has been adopted yet."), html.P(["Adopt one on ", *where, why])]
    _, review = _shown(context)
    return [parts.answer(review), *parts.in_full(review)]


def _next_year(context: Context) -> str:
    scenario = context.scenario
    latest = max(counts_by_year(scenario.file, context.rates), default=date.today().year)
    return str(latest + scenario.runs_from(0).step)


def _choices_button(label: str, choices: dict[str, Any], name: str | None = None) -> html.Button:
    return button(label, "effects", {"choices": choices}, name=name)


def _undone(decisions: dict[str, Decision]) -> html.Details | None:
    rows = [
        row(
            html.Span(name),
            _choices_button("Restore", {undone_key(key): None}, f"Restore {name}"),
            button("Delete", "deleteDecision", [key, undone_key(key)], name=f"Delete {name}"),
        )
        for key, name in _names(decisions).items()
    ]
    return fold("Adoptions that were undone", *rows) if rows else None


def _controls(standing: dict[str, Decision], context: Context) -> html.Section:
    key, _ = _shown(context)
    return card(
        None,
        row(
            SHOWN.control(context, _names(standing)) if len(standing) > 1 else None,
            YEAR.control(context, _next_year(context)),
            COUNT.control(context),
            task_button("Add the count", add_count, "primary"),
            task_button("One-page report (HTML)", save_report),
            task_button("The record (JSON)", save_decision),
            _choices_button("Undo this adoption", {undone_key(key): True}),
        ),
        note(
            f"Type each autumn's {count_name(context.scenario.file)} here. To fill a gap or "
            "correct a count, give its year."
        ),
    )


@task
def decision_controls(context: Context) -> list[Any]:
    found = decisions_of(context)
    elsewhere = f"Kept for other populations: {words.counted(found.elsewhere, 'decision')}."
    unreadable = (
        f"{words.counted(found.unreadable, 'stored decision')} cannot be read: damaged, or from a "
        "newer version. Such records stay untouched, here and in saved files."
    )
    return [
        _controls(found.standing, context) if found.standing else None,
        _undone(found.undone),
        note(elsewhere) if found.elsewhere else None,
        warning(unreadable) if found.unreadable else None,
    ]


class _Adopting(Checked):
    scenario: StoredScenario
    note: Notes = ""


@heavy_task
def adopt_plan(context: Context) -> Update:
    if len(stored_decisions(context)) >= MAX_DECISIONS:
        raise InputError(
            f"A workshop holds {MAX_DECISIONS} decisions. Undo one and delete it, on its page."
        )
    if not isinstance(context.params.get(ADOPTING), dict):
        raise InputError("Choose a plan to adopt.")
    given = check(_Adopting, context.params[ADOPTING])
    plan = costed(context.data.bound(given.scenario), context)
    decision = adopted(plan, context.data, musts.read(context), given.note, parties_of(context))
    key = PREFIX + decision.id
    made = {"key": key, "undone": undone_key(key), "record": decision.stored(), "path": PATH}
    return Update(effects={"adopted": made})


class _NewCount(Checked):
    count: Count


@task
def add_count(context: Context) -> Update:
    """A plan on Explore keeps its start, since moving it on would put it off by a year."""
    scenario, next_year = context.scenario, _next_year(context)
    counts = counts_by_year(scenario.file, context.rates)
    year, first = YEAR.whole(context, next_year), min(counts, default=0)
    if not first <= year <= int(next_year) + 10:
        raise InputError(f"Give a year from {first} to {int(next_year) + 10}.", YEAR.label)
    if (year - int(next_year)) % scenario.runs_from(0).step:
        raise InputError(f"There is no run in {year}. The next is in {next_year}.", YEAR.label)
    try:
        count = check(_NewCount, {"count": COUNT.read(context)}).count
    except InputError as error:
        raise InputError(error.reason, COUNT.label) from None
    scenario, table = with_counts(scenario, context.rates, counts | {year: count})
    if table.locks and scenario.file.reads_tables:
        data = context.data.with_table("locks", table.locks)
    else:
        data = context.data.with_population(scenario.file)
    if scenario.as_of and not scenario.has_changes:
        scenario = footing.moved_on(scenario, last_counted(scenario.file, table) or scenario.as_of)
    was = f", in place of {words.exact(counts[year])}" if year in counts else ""
    said = f"The count for {year} is {words.exact(count)}{was}."
    cleared = {YEAR.key: str(max(year + scenario.runs_from(0).step, int(next_year))), COUNT.key: ""}
    return Update(effects={"data": change_of(data, scenario, said), "choices": cleared})


@task
def save_report(context: Context) -> Update:
    _, review = _shown(context)
    page = [parts.answer(review), *parts.in_full(review, 310, PRINTED_YEARS)]
    name = f"{review.decision.population} autumn report {max(review.counts, default='')}"
    return download(file_name(name, "html"), printing.report(review.decision.population, page))


@task
def save_decision(context: Context) -> Update:
    decision = _shown(context)[1].decision
    content = json.dumps(decision.stored(), ensure_ascii=False).encode()
    return download(file_name(f"Decision {decision.date} {decision.name}", "json"), content)
