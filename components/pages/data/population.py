"""Data: choosing a population, and bringing one of your own."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, download, heavy_task, region, task
from components.parts.data_change import change_of
from components.parts.life import life_cycle
from components.parts.params import Choice
from components.parts.population_change import adopted, replacing, switched
from components.parts.widgets import button, card, lead, note, row, task_button, warning
from data.bundled import standing_alone
from data.dataset import Dataset
from data.export import file_name
from data.reading.choices import Account
from data.scenarios import no_change
from data.template.reader import read_file
from data.template.writer import template
from model import cautions, footing, words
from model.errors import InputError
from model.levers import levers_of
from model.population import bundled
from model.population.format import Population
from model.projection import project
from model.scenario import Scenario
from model.settings.cedar import CEDAR
from model.summary import outcome_text, summary_of

# Like an upload's preview, it does not outlast a reload.
CHOSEN = Choice("preview-population", "Population")
_NEEDS = "scenario data upload"


def is_uploading(context: Context) -> bool:
    """Whether the file in hand is a population, and not a table."""
    return context.upload is not None and context.params.get("preview-mode") == "population"


def _names(context: Context) -> dict[str, str]:
    own = {bundled.OWN: f"Yours: {one.name}"} if (one := context.data.population) else {}
    others = {key: bundled.population(key).name for key in bundled.OTHERS}
    return {bundled.CEDAR_FILE: CEDAR} | others | own


def _in_use(context: Context) -> str:
    return context.scenario.life_cycle or bundled.CEDAR_FILE


def _chosen(context: Context) -> str:
    return CHOSEN.read(context, _names(context), _in_use(context))


def _file(key: str, context: Context) -> Population:
    own = context.data.population
    return own if own and key == bundled.OWN else bundled.population(key)


def _start(key: str, context: Context) -> Scenario:
    if key == bundled.CEDAR_FILE:
        return context.data.opening()
    start = Scenario.of(_file(key, context)) if key == bundled.OWN else no_change(key)
    return footing.opening(start, context.rates)


def controls(context: Context) -> list[Any]:
    return [
        row(
            html.Div(
                CHOSEN.control(context, _names(context), _in_use(context)), className="long-names"
            ),
            task_button("Download it as Excel", save_population),
            task_button("Download a blank template", save_blank_population),
            button("Upload a population", "uploadPopulation"),
        ),
        region(population_preview, _NEEDS, "preview-"),
    ]


def layout(context: Context) -> list[Any]:
    """The whole page, for a population with a file."""
    return [card(None, region(population_controls, "data"))]


@task
def population_controls(context: Context) -> list[Any]:
    return controls(context)


def described(start: Scenario) -> list[Any]:
    population = start.file
    return [
        life_cycle(start),
        html.P(population.about) if population.about else None,
        *(note(f"Source: {source}") for source in population.sources),
    ]


def _uploaded(context: Context) -> list[Any]:
    discard, account = button("Discard", "discardTable"), Account()
    try:
        population = read_file(context.uploaded().content, account).population
        start = footing.opening(Scenario.of(population), context.rates)
        warnings = [*account.warnings, *cautions.of_population(population)]
        result = summary_of(start, context.rates)
    except InputError as error:
        return [lead("Nothing was applied."), warning(str(error)), row(discard)]
    if replaced := replacing(context, population):
        warnings.append(replaced)
    first = project(start, context.rates).starting_level
    level, risk = (outcome_text(key, start, result) for key in ("final_level", "collapse_risk"))
    return [
        lead(
            f"{population.name}: {words.counted(len(population.stages), 'stage')} and "
            f"{words.counted(len(levers_of(start)), 'lever')}. With no action, {start.noun} go "
            f"from {words.fish(first)} to {level}. Risk of collapse: {risk}."
        ),
        *map(warning, warnings),
        note(" ".join(account.taken)) if account.taken else None,
        *map(note, account.notes),
        *described(start),
        row(button("Use this population", "usePopulation", kind="primary"), discard),
    ]


@heavy_task
def population_preview(context: Context) -> list[Any]:
    if is_uploading(context):
        return _uploaded(context)
    key = _chosen(context)
    buttons = []
    if key != _in_use(context):
        buttons.append(button("Use this population", "usePopulation", kind="primary"))
    if key == bundled.OWN:
        buttons.append(task_button("Remove it from this browser", remove_population))
    about = [] if key == bundled.CEDAR_FILE else described(_start(key, context))
    how = note(
        "For your own, fill in the blank template or edit a download, and upload it. It stays in "
        "this browser and your workshop file. Each population keeps its own pins."
    )
    return [*about, row(*buttons) if buttons else None, how]


@heavy_task
def use_population(context: Context) -> Update:
    if is_uploading(context):
        return adopted(context, read_file(context.uploaded().content).population)
    return switched(context.data, _start(_chosen(context), context))


@task
def remove_population(context: Context) -> Update:
    data: Dataset = context.data.with_population(None)
    scenario = data.opening() if _in_use(context) == bundled.OWN else context.scenario
    lost = "Its pins are kept, and open again if you upload it again."
    preview = {"effect": [f"Your population would be removed. {lost}"], "cautions": []}
    return Update(
        effects={"data": change_of(data, scenario, "It is removed.") | {"preview": preview}}
    )


@heavy_task
def save_population(context: Context) -> Update:
    population = standing_alone(_file(_chosen(context), context), context.rates)
    return download(file_name(population.name, "xlsx"), template(population))


@heavy_task
def save_blank_population(context: Context) -> Update:
    return download("Population template.xlsx", template())
