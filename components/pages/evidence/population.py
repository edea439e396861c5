"""Evidence, for a population with a file: its published results beside ours."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region
from components.pages.evidence.learned import learning_from_counts
from components.parts.widgets import card, lead, link, note, table
from data.population_results import Finding, findings, tally
from data.validation import RUNS
from model.assumed import ILLUSTRATION


def layout(context: Context) -> list[Any]:
    population = context.scenario.file
    if context.scenario.has_own_file:
        where = link("Data", "data")
        return [
            html.P(
                [
                    "Your own population has no published results here. ",
                    where,
                    " draws its life cycle.",
                ]
            ),
            region(learning_from_counts),
        ]
    sources = (note(f"Source: {source}") for source in population.sources)
    return [
        region(population_results, ""),
        card("What is the authors', and what is ours", html.P(population.about), *sources),
    ]


def _tone(finding: Finding) -> str:
    if finding.holds is False:
        return "bad"
    return "poor" if finding.standing else "good"


@heavy_task
def population_results(context: Context) -> Iterator[Update]:
    found = []
    for one in findings(context.scenario.life_cycle or ""):
        found.append(one)
        yield Update(progress=1 - 1 / (1 + len(found)))
    rows = [
        [
            one.result,
            one.published,
            one.ours,
            html.Td(one.verdict, className=_tone(one)),
            one.explanation,
        ]
        for one in found
    ]
    said = tally(found)
    if context.scenario.is_illustration:
        said = f"{ILLUSTRATION} {said}"
    headings = ["Result", "Published", "Ours", "Verdict", "Why"]
    yield Update(
        [
            lead(said),
            card(
                None,
                table("Published results", headings, rows, "words results stacked"),
                note(f"Computed from {RUNS:,} futures, with no action. Nothing is tuned to match."),
            ),
        ]
    )
