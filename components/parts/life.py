"""A population's life cycle as a picture: each stage in turn, with the fish that are left."""

from dash import html

from components.backend.tasks import attributes
from components.parts.widgets import note
from model import words
from model.cycle.budget import SPAWNERS, Generation, Stage, generation
from model.population.format import Population
from model.scenario import Scenario
from model.table import NO_TABLE, Table


def change_text(stage: Stage) -> str:
    if stage.survival is None or stage.survival == 1:
        return ""
    if stage.survival < 1e-6:
        return "almost none left"
    if stage.survival < 1:
        return f"{words.percent(stage.survival)} left"
    return (
        f"× {words.fish(stage.survival, 3) if stage.survival >= 100 else f'{stage.survival:.3g}'}"
    )


def count_text(stage: Stage) -> str:
    return words.fish(stage.left, 3)


def recruits_text(one: Generation, population: Population) -> str:
    wild = " wild-born" * population.has_hatchery
    text = f"In a typical year each spawner leaves {one.recruits_each:,.2f}{wild} returning adults"
    if round(one.spawners_each, 2) != round(one.recruits_each, 2):
        text += f", of which {one.spawners_each:,.2f} go on to spawn" + " in the river" * bool(wild)
    enough = "enough" if one.spawners_each >= 1 else "too few"
    if abs(one.spawners_each - 1) < 0.02:
        enough = "just about enough"
    return f"{text}: {enough} to replace it{' without the hatchery' * bool(wild)}."


def _hatchery_text(population: Population) -> str:
    """Where its fish join in, since the counts leave them out."""
    names = [stage.name for stage in population.young]
    released = next((n for n, stage in enumerate(population.young) if stage.release), None)
    if released is None:
        return "Hatchery-born fish are left out."
    later = [f"“{name}”" for name in names[released + 1 :]]
    first = f"next meet {later[0]}" if later else "meet no more losses before they return"
    return f"Hatchery-born fish are left out. Those released {first}."


def caveat(population: Population) -> str:
    parts = {
        "Crowding is as it is at the starting number of spawners.": any(
            stage.crowding for stage in population.stages
        ),
        _hatchery_text(population): population.has_hatchery,
        "Counts at sea include the fish that have already gone home.": (
            population.young[-1].year > population.youngest
        ),
        "Good and bad years move the real run above and below this.": True,
    }
    return " ".join(text for text, applies in parts.items() if applies)


def life_cycle(scenario: Scenario, table: Table = NO_TABLE) -> html.Div:
    population, one = scenario.file, generation(scenario, table)

    def box(name: str, count: str, detail: str, kind: str) -> html.Li:
        return html.Li(
            [html.Span(name), html.B(count), html.Small(detail or "\u00a0")], className=kind
        )

    ages = sorted(age.age for age in population.ages)
    at = f"at age {ages[0]}" if len(ages) == 1 else f"at ages {ages[0]} to {ages[-1]}"
    boxes = [
        box("Spawners", str(SPAWNERS), "to start with", "adult"),
        *(box(s.label, count_text(s), change_text(s), "young") for s in one.young),
        box(one.returning.label, count_text(one.returning), at, "adult"),
        *(box(s.label, count_text(s), change_text(s), "adult") for s in one.adults),
    ]
    if one.adults and "spawners" not in one.adults[-1].label.lower():
        boxes.append(box("Spawners", count_text(one.adults[-1]), "a generation on", "adult"))
    return html.Div(
        [
            html.Ol(boxes, className="life", **attributes(aria_label="The life cycle")),
            html.P(
                [
                    html.B(f"Recruits per spawner: {one.recruits_each:,.2f}. "),
                    recruits_text(one, population),
                ]
            ),
            note(caveat(population)),
        ]
    )
