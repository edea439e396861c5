"""Evidence: our results beside the paper's, and what the paper does not say."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import Update, heavy_task, region
from components.parts import theme
from components.parts.charts.axes import count_axis, goal_line, year_axis
from components.parts.charts.labels import Frame
from components.parts.charts.overlay import Shown, overlay
from components.parts.widgets import card, chart, columns, lead, note, panel, table
from data import bundled, published
from data.validation import RUNS, compare_with_paper
from model.projection import project
from model.scenario import Scenario
from model.settings.cedar import FILE

OVERLAP = (
    "Egg-to-fry survival in the river was measured on all spawners, so it already holds those that "
    "died unspawned. The hindcast therefore takes no more off. The published projections, and "
    "ours, do take them off again, and so count those deaths twice."
)
POSSIBLE_SLIP = (
    "In the paper's Table 2, the river's prespawn survival for 2017 and 2018 equals the hatchery "
    "females' to three digits. That may be a slip. We use both as printed."
)
UNSAID = {
    "There is a fishery in the model": "The paper's equations have none, but the authors' program "
    "catches 15% to 45% of the run once 200,000 pass the locks. This rule, not the habitat, is why "
    "many scenarios level off near 70,000 spawners.",
    "Each generation takes an extra "
    "year": "The authors' program makes eggs from the previous year's "
    "mothers, so decline and recovery are both slower than in nature. “As published” keeps this, "
    "to match the paper. “From today” uses true ages.",
    "Scenario 6 makes a hatchery "
    "run": "The paper quotes a hatchery share of 20-25% for version 6.5, "
    "but that is the share of fry. About 84% of the spawning adults would be hatchery-born, "
    "against the plan's limit of half.",
    "Prespawn deaths are counted twice": OVERLAP,
    "Two values may be a slip": POSSIBLE_SLIP,
}
LIMITS = UNSAID | {
    "The record is "
    "short": "Rates are drawn from 5 to 18 measured years each. As published, the model "
    "takes those years for the whole truth. From today, each future weighs them differently, which "
    "widens the bands. Either way they leave out years unlike any seen.",
    "The published model has no "
    "limits": "Unless those options are on, improvements arrive overnight, "
    "the lake and the hatchery never fill, hatchery fish are as fit as wild ones, and the climate "
    "does not change. From today, the hatchery does fill, and runs are held to the largest on "
    "record. That ceiling is our assumption: a bound from experience, not a measured capacity.",
    "A slider is not an action": "The model says what a survival would do for the run. It does not "
    "say whether any action can deliver that survival, or at what cost.",
    "An action's effect is assumed": "The low, middle and high effects start as this project's "
    "assumptions, and no expert's. Trucking's gain rests on the gap between the locks and river "
    "counts being real deaths.",
    "“No action” is not what is being done": "Adults have been trucked since "
    f"{FILE.actions['truck_adults'].since}, and eggs have been brought in from Baker Lake. "
    "“No action” has neither.",
}
_FIGURES = {"1": "6a", "5": "6b", "6": "6c", "7": "6d", "2": "7a", "3": "7b", "4": "7c"}
_RUNS_DRAWN = 100


def limits_of(scenario: Scenario) -> dict[str, str]:
    if scenario.file.reads_tables:
        return LIMITS
    about = {"This population": scenario.file.about} if scenario.file.about else {}
    return about | {
        "The bands hold only what the file does": "They show the good and bad years, and the "
        "doubts, that the population's file gives. Whatever it leaves out is not in them.",
        "A slider is not an action": LIMITS["A slider is not an action"],
    }


def definitions(entries: dict[str, str]) -> html.Dl:
    return html.Dl(
        [part for name, text in entries.items() for part in (html.Dt(name), html.Dd(text))]
    )


def layout(context: Context) -> list[Any]:
    return [
        region(paper_results, ""),
        card("What the paper does not tell you", definitions(UNSAID)),
        panel("The paper's figures, drawn from this model", paper_figures, "narrow"),
    ]


@heavy_task
def paper_results(context: Context) -> Iterator[Update]:
    found, total = [], len(published.records("published_results.csv"))
    for one in compare_with_paper():
        found.append(one)
        yield Update(progress=len(found) / total)
    rows = [
        [
            one.scenario,
            one.label,
            one.text(one.published),
            one.text(one.ours),
            f"±{one.tolerance}" if one.tolerance else "–",
            html.Td(one.verdict, className={True: "good", False: "bad", None: "poor"}[one.holds]),
            one.explanation,
        ]
        for one in found
    ]
    checked = [one.holds for one in found if one.holds is not None]
    yield Update(
        [
            lead(
                f"This model matches {sum(checked)} of the {total} results in Kendall and others "
                f"(2023). {total - len(checked)} differ for known reasons."
            ),
            card(
                None,
                table(
                    "Published results",
                    ["Scenario", "Result", "Paper", "Ours", "Allowed", "Verdict", "Why"],
                    rows,
                    "words results stacked",
                ),
                note(
                    f"Computed from {RUNS:,} futures, always on the bundled data. Nothing is "
                    "tuned to match."
                ),
            ),
        ]
    )


def _figure_5() -> html.Figure:
    scenario = published.scenario("baseline")
    projection = project(scenario, bundled.rates())
    years = range(scenario.year_zero + 1, scenario.year_zero + scenario.years + 1)
    grey = theme.faint(theme.GREY, 0.25)
    traces = [
        theme.line(
            f"Future {number}", years, run.round(), grey, 1, showlegend=False, hoverinfo="skip"
        )
        for number, run in enumerate(projection.history.spawners[:, :_RUNS_DRAWN].T, 1)
    ]
    traces.append(theme.line("Median", years, projection.bands()["median"], theme.INK, 3))
    y_axis = count_axis("River spawners", 1.2 * scenario.goal)
    figure = theme.figure(
        "Figure 5: the baseline",
        traces,
        year_axis([scenario])[1],
        y_axis,
        showlegend=False,
        **goal_line(scenario.goal),
    )
    return chart(
        figure, f"The first {_RUNS_DRAWN} of {scenario.runs:,} futures, and the median of them all."
    )


@heavy_task
def paper_figures(context: Context) -> list[Any]:
    charts = [_figure_5()]
    for number, figure in _FIGURES.items():
        scenarios = [published.scenario(key) for key in published.family(number)]
        shown = [
            Shown(one.name, one, summary(one, bundled.rates()), colour)
            for one, colour in zip(scenarios, theme.HUES, strict=False)
        ]
        title = f"Figure {figure}: {published.FAMILIES[number].lower()}"
        # A larger take alone gives so few fish that a linear axis would show one line.
        frame = Frame.of(context.narrow, letters=24)
        drawn = overlay(title, shown, scenarios[0].goal, log=number == "4", frame=frame)
        charts.append(chart(drawn, "Each line is one version's median."))
    return [columns(*charts)]
