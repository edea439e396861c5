"""The parties' own views: taking their answers, showing them back, and whether they matter."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, download, heavy_task, region, task
from components.parts import musts
from components.parts.params import Amount, Choice
from components.parts.views import POOL, PREFIX, as_choices, parties_of, party_key, workshop_views
from components.parts.widgets import (
    TextBox,
    button,
    card,
    labelled,
    note,
    row,
    table,
    task_button,
    warning,
)
from data.export import file_name
from data.view_form import blank_form, read_form
from model import actions, words
from model.choice.disagreement import disagreement_text
from model.choice.grid import Grid, Row
from model.errors import InputError, check
from model.parties import COVERED, MAX_PARTIES, Answer, Party, askable, effect_of, in_fish, question
from model.search.plans import each_plan
from model.values import MAX_NAME, Effect
from model.views import POOLED

# Like an upload's preview, what is being typed does not outlast a reload.
NAME, FAULTS = "preview-answer-name", "preview-answer-faults"
ACTION = Choice("preview-answer-action", "Action")
BOXES = {
    "lowest": Amount("preview-answer-lowest", "Lowest"),
    "highest": Amount("preview-answer-highest", "Highest"),
    "best": Amount("preview-answer-best", "Best guess"),
    "sure": Amount("preview-answer-sure", "How sure (%)", str(COVERED)),
}
_WHOSE = "Whose view"


def layout() -> list[Any]:
    return [
        card(
            "The parties' own views",
            region(does_it_matter, params=f"plans- {PREFIX}of-"),
            region(party_list, params=f"{PREFIX} {FAULTS}"),
            region(answer_form, "data ownActions"),
        )
    ]


@task
def answer_form(context: Context) -> list[Any]:
    if not (names := askable(context.scenario)):
        return [note("Parties give their views of actions, and this population has none yet.")]
    whose = TextBox({"param": NAME}, str(context.params.get(NAME) or ""), MAX_NAME)
    return [
        row(labelled(_WHOSE, whose, "wide"), ACTION.control(context, names)),
        region(answer_question, params=ACTION.key),
        row(
            *(box.control(context) for box in BOXES.values()),
            task_button("Add this answer", add_answer, "primary"),
        ),
        row(
            task_button("Download the form", save_form),
            button("Upload a filled form", "uploadViews"),
        ),
        note("The Excel form can be printed, or sent out as homework. It does not show our guess."),
    ]


@task
def answer_question(context: Context) -> html.P:
    key = ACTION.read(context, askable(context.scenario))
    return html.P(question(context.scenario, key, context.rates), className="asked")


def _shown_back(effect: Effect, key: str, context: Context) -> str:
    fish = in_fish(effect, context.scenario, key, context.rates)
    low, middle, high = (words.exact(float(f"{count:.3g}")) for count in fish)
    return middle if low == high else f"{middle} ({low} to {high})"


@task
def add_answer(context: Context) -> Update:
    scenario, key = context.scenario, ACTION.read(context, askable(context.scenario))
    try:
        party = check(Party, {"name": context.params.get(NAME) or "", "effects": {}})
    except InputError as error:
        raise InputError(error.reason, _WHOSE) from None
    if (
        len({party.name.casefold(), *(one.name.casefold() for one in parties_of(context))})
        > MAX_PARTIES
    ):
        raise InputError(f"A workshop takes {MAX_PARTIES} views. Remove one.", _WHOSE)
    answer = Answer(**{part: box.read(context) for part, box in BOXES.items()})
    try:
        effect = effect_of(answer, scenario, key, context.rates)
    except InputError as error:
        raise InputError(
            error.reason, BOXES[error.field].label if error.field in BOXES else ""
        ) from None
    party = party.model_copy(update={"effects": {actions.workshop_names(scenario)[key]: effect}})
    emptied = {BOXES[part].key: "" for part in ("lowest", "highest", "best")}
    back = _shown_back(effect, key, context)
    said = f"“{party.name}” expects {back}, as a range that is {COVERED}% sure."
    return Update(effects={"choices": as_choices([party], context) | emptied, "message": said})


@heavy_task
def save_form(context: Context) -> Update:
    name = file_name(f"{context.scenario.population} views", "xlsx")
    return download(name, blank_form(context.scenario, context.rates))


@heavy_task
def open_form(context: Context) -> Update:
    held = [party.name for party in parties_of(context)]
    form = read_form(context.uploaded().content, context.scenario, context.rates, held)
    views = words.counted(len(form.parties), "view")
    said = f"Read {words.counted(form.answers, 'answer')}, of {views}."
    choices = as_choices(form.parties.values(), context) | {FAULTS: form.faults or None}
    return Update(effects={"choices": choices, "message": said})


@task
def party_list(context: Context) -> list[Any]:
    faults = context.params.get(FAULTS)
    parts: list[Any] = []
    if isinstance(faults, list) and faults:
        parts.append(warning("These answers were left out, and the rest are kept."))
        parts.append(html.Ul([html.Li(str(fault)) for fault in faults], className="faults"))
    if not (parties := parties_of(context)):
        return parts
    scenario, names = context.scenario, actions.workshop_names(context.scenario)
    asked = {
        key: name
        for key, name in askable(scenario).items()
        if any(names[key] in party.effects for party in parties)
    }

    def cells(effects: dict[str, Effect]) -> list[str]:
        return [
            _shown_back(effects[names[key]], key, context) if names[key] in effects else "–"
            for key in asked
        ]

    rows: list[list[Any]] = [
        [
            party.name,
            *cells(party.effects),
            button(
                "Remove",
                "removeView",
                party_key(party.name, scenario),
                name=f"Remove the view {party.name}",
            ),
        ]
        for party in parties
    ]
    for view in workshop_views(context):
        if view.key == POOLED:
            rows.append([view.name, *cells(dict(view.beliefs.effects)), ""])
    headings = ["View", *asked.values(), html.Span("Remove", className="unseen")]
    return [
        *parts,
        table("The parties' answers", headings, rows, "stacked"),
        note(
            f"Fish out of 100: the best guess, and the range stretched or narrowed until it is "
            f"{COVERED}% sure. Where a party gave no answer, its view has the usual effect."
        ),
        POOL.control(context) if len(parties) > 1 else None,
    ]


@heavy_task
def does_it_matter(context: Context) -> Iterator[Update]:
    views = [view for view in workshop_views(context) if view.is_a_partys]
    if len(views) < 2 or not actions.kinds(context.scenario):
        yield Update(
            note("With two parties' answers, this says whether they would choose differently.")
        )
        return
    wanted, rows = musts.read(context), []
    for plan in each_plan(context.scenario, context.rates, musts.on_table(context), wanted):
        rows.append(Row.of(plan))
        yield Update(progress=0)
    grid = Grid(rows, views, wanted, context.rates)
    yield from (Update(progress=done) for done in grid.fill())
    yield Update(html.P(disagreement_text(grid), className="matters"))
