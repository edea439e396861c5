"""Evidence: how the model did in the past, and the run's history."""

import math
from typing import Any

import numpy as np
from dash import html

from components.backend.context import Context
from components.backend.tasks import region, task
from components.pages.evidence.learned import learning_from_counts
from components.pages.evidence.paper import OVERLAP
from components.parts import theme
from components.parts.charts.axes import goal_line
from components.parts.charts.trajectory import past_bars
from components.parts.widgets import chart, columns, lead, note, warning
from data import bundled
from model import words
from model.evidence.foresight import AS_OF, foresight
from model.evidence.hindcast import RECENT_YEARS, Hindcast, hindcast
from model.settings.cedar import CEDAR, FILE


def layout(context: Context) -> list[Any]:
    return [region(future_test, "data"), region(learning_from_counts), region(past)]


def history_chart(context: Context, large: bool = False) -> html.Figure:
    scenario = context.scenario.changed({"population": CEDAR})
    known, font = context.data.past(scenario), 19 if large and not context.narrow else 13
    figure = theme.figure(
        "The Cedar River run since 1967",
        past_bars(known, "spawners", 0, math.inf) if known else [],
        theme.axis("Year", "year"),
        theme.axis("River spawners", "fish", rangemode="tozero"),
        font={"size": font},
        barmode="overlay",
        showlegend=False,
        **goal_line(scenario.goal, font=font),
    )
    return chart(
        figure,
        "The dark bars are counts, to 2007 from McPherson and Woodey (2009). The pale bars are "
        "estimates: the count at the locks, less those that die on the way and those taken to the "
        "hatchery.",
    )


@task
def future_test(context: Context) -> list[Any]:
    """Always on the bundled rates, since a user's own may have been measured in those years."""
    found = foresight(bundled.rates().with_locks(context.data.table("locks")))
    low, middle, high = found.bands
    above = [f"above {words.share(share)}" for share in found.percentiles]
    traces = [
        *theme.band("Middle half of futures", found.years, low, high, theme.BLUE),
        theme.line("Middle future", found.years, middle, theme.BLUE),
        theme.points("Counted", found.years, found.counts, theme.INK, size=10, cliponaxis=False),
    ]
    figure = theme.figure(
        f"A test of the future: what the model expects from {AS_OF}, and what came",
        traces,
        theme.axis("Year", "year", dtick=max(1, len(found.years) // 8)),
        theme.axis("Adults at the locks", "fish", rangemode="tozero"),
        hovermode="x unified",
    )
    places = words.listed([f"{a} in {y}" for a, y in zip(above, found.years, strict=True)])
    return [
        lead(found.verdict()),
        chart(figure, f"{found.caveat()} Among the futures, the count was {places}.", 300),
    ]


def _against(
    title: str, found: Hindcast, modelled: Any, observed: Any, *more: theme.Trace
) -> theme.Figure:
    traces = [
        theme.line("Model", found.years, modelled, theme.BLUE),
        theme.points("Counted", found.years, observed, theme.INK),
        *more,
    ]
    start = {
        "type": "rect",
        "x0": found.years[0],
        "x1": found.years[FILE.start_up - 1],
        "yref": "paper",
        "y0": 0,
        "y1": 1,
    }
    label = {"text": "Start", "textposition": "bottom center"}
    shade = start | {
        "fillcolor": theme.GRID,
        "opacity": 0.6,
        "line": {"width": 0},
        "layer": "below",
        "label": label,
    }
    y_axis = theme.axis(title, "fish", rangemode="tozero")
    return theme.figure(
        f"{title}: model against counts", traces, theme.axis("Year", "year"), y_axis, shapes=[shade]
    )


@task
def past(context: Context) -> list[Any]:
    found = hindcast(context.rates, bundled.fry_and_flow(), context.data.table("counts"))
    filled = found.spawners[np.isin(found.years, found.filled)]
    spawners = _against(
        "River spawners",
        found,
        found.spawners,
        found.observed_spawners,
        theme.points(
            "Rests on a filled rate", found.filled, filled, theme.HUES[1], "circle-open", 12
        ),
        *(
            theme.line("2014-2018 average count", RECENT_YEARS, [count] * 2, theme.INK, 2, "dot")
            for count in filter(None, [found.recent_count])
        ),
    )
    fry = _against("Natural fry", found, found.natural_fry, found.observed_fry)
    return [
        html.H2("The hindcast: each past year on its own measured rates"),
        lead(found.verdict()),
        note(found.broodstock_verdict()) if context.data.counts else None,
        warning(OVERLAP),
        None
        if not context.scenario.is_renamed
        else warning("The hindcast always starts from the Cedar River's own fish."),
        columns(
            chart(
                spawners,
                "Rings mark years whose main brood, en-route survival or take was not measured, so "
                "that an average stands in.",
            ),
            chart(
                fry,
                "The life cycle of Explore, with true ages and each year's own rates and take.",
            ),
            chart(
                _against("Adults at the locks", found, found.locks, found.observed_locks),
                f"{found.locks_verdict()} Survival at sea was itself worked out from counts at the "
                "locks, so this is not an independent check. The counts include the lake's other, "
                "smaller runs.",
            ),
            history_chart(context),
        ),
        note(
            "Trust the trend, and not any one year. The bundled spawner counts end in 2007; those "
            "that you bring on the Data page are drawn and scored in their place."
        ),
    ]
