"""Evidence: why 100,000?"""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.parts import theme
from components.parts.charts.recruits import recruits
from components.parts.params import Amount, Choice
from components.parts.population_change import adopted, replacing
from components.parts.widgets import (
    card,
    chart,
    columns,
    edit_button,
    fold,
    lead,
    note,
    panel,
    row,
    table,
    task_button,
    warning,
)
from data import bundled, published
from data.count_gaps import late_gap
from data.from_broods import population_of, usual_age
from model import words
from model.errors import InputError
from model.evidence.ricker import (
    BROODS,
    Bootstrap,
    Ricker,
    best_fry,
    fit_beverton_holt,
    fit_ricker,
)
from model.population.format import Population
from model.population.parts import MAX_AGE
from model.table import Table

SERIES = Choice("goal-series", "Brood table")
PARITY = Choice("goal-broods", "Broods", BROODS)
AGE = Choice("goal-age", "Age at return", {str(age): str(age) for age in range(1, MAX_AGE + 1)})
_POINTS = {
    "s_msy": "Spawners for the largest catch (S_MSY)",
    "s_msy_approx": "The same, by the report's approximation",
    "s_max": "Spawners for the most adults (S_MAX)",
    "s_eq": "Where an unfished run settles (S_EQ)",
    "msy": "The largest average catch (MSY)",
    "u_msy": "The share caught at MSY (U_MSY)",
}


def _series(context: Context) -> dict[str, str]:
    own = {"own": f"Yours: {context.data.brood.name}"} if context.data.brood else {}
    return own | bundled.BROOD_SERIES


def _span(context: Context) -> tuple[Amount, Amount]:
    """Each table has its own span. The bundled ones open on the broods behind the goal."""
    key, years = SERIES.read(context, _series(context)), context.data.table("brood").years
    first, last = (years[0], years[-1]) if key == "own" else (1982, 2002)
    return Amount(f"goal-from-{key}", "From brood", str(first)), Amount(
        f"goal-to-{key}", "To brood", str(last)
    )


def layout(context: Context) -> list[Any]:
    return [
        card(None, region(goal_controls, "data", SERIES.key)),
        region(reference_points, "data", "goal-", answers=True),
        panel(
            "Ours beside McPherson and Woodey's Tables 3 and 7, and the best number of fry",
            report_tables,
        ),
    ]


@task
def goal_controls(context: Context) -> html.Div:
    boxes = (box.control(context) for box in _span(context))
    return row(SERIES.control(context, _series(context)), *boxes, PARITY.control(context))


def _curves(fit: Ricker) -> html.Figure:
    return chart(
        recruits(fit),
        "Above the dotted line a brood more than replaced itself. The goal is where the curve is "
        "farthest above it.",
    )


def _chances(resampled: Bootstrap) -> html.Figure:
    trace = theme.line("Chance", resampled.escapement, resampled.chance_near_msy, theme.BLUE)
    figure = theme.figure(
        "Chance of at least 90% of the largest catch",
        [trace],
        theme.axis("Spawners", "fish"),
        theme.axis("Chance", "share", range=[0, 1]),
    )
    peak = resampled.chance_near_msy.max()
    doubt = ": no number of spawners is a sure thing" if peak < 0.99 else ""
    return chart(figure, f"It peaks at {words.share(peak)}{doubt}.")


def _residuals(fit: Ricker) -> html.Figure:
    trace = theme.points("Residual", fit.years, fit.residuals, theme.BLUE)
    x_axis, y_axis = (
        theme.axis("Brood year", "year"),
        theme.axis("Log of actual over fitted adults"),
    )
    figure = theme.figure(
        "Better and worse broods than the curve",
        [trace],
        x_axis,
        y_axis,
        **theme.level(0, "", colour=theme.GREY),
    )
    return chart(
        figure,
        "A drift from above the line to below it means that the run's productivity has changed.",
    )


def _points(fit: Ricker, resampled: Bootstrap) -> html.Section:
    def text(key: str, value: float | None) -> str:
        return words.share(value) if key == "u_msy" else words.fish(value, 3)

    rows = [
        [
            label,
            text(key, fit.points[key]),
            " to ".join(text(key, end) for end in resampled.intervals.get(key, ())) or "–",
        ]
        for key, label in _POINTS.items()
    ]
    near = " to ".join(words.fish(fit.points[key], 3) for key in ("near_msy_low", "near_msy_high"))
    rows.append(["Spawners that give 90% of MSY", near, "–"])
    rows.append(
        ["S_MSY by Beverton-Holt, as a check", words.fish(fit_beverton_holt(fit).s_msy, 3), "–"]
    )
    test = fit.diagnostics
    return card(
        "Reference points",
        table("Reference points", ["Measure", "Estimate", "90% interval"], rows),
        note(
            f"{len(fit.years)} broods. ln α {fit.ln_alpha:.3f} (p = {test['p_ln_alpha']:.3f}), β "
            f"{fit.beta:.3g} (p = {test['p_beta']:.3f}), σ² {fit.sigma2:.3f}, adjusted R² "
            f"{test['adjusted_r2']:.2f}, Durbin-Watson {test['durbin_watson']:.2f}. The intervals "
            f"leave out the {words.share(resampled.without)} of bootstrap fits that have no S_MSY."
        ),
    )


def _table(context: Context) -> Table:
    key = SERIES.read(context, _series(context))
    return context.data.table("brood") if key == "own" else bundled.brood(key)


def _fit(context: Context) -> Ricker:
    first, last = (box.whole(context) for box in _span(context))
    return fit_ricker(_table(context), first, last, PARITY.read(context))


def _population(context: Context, fit: Ricker) -> Population:
    broods = _table(context)
    age = AGE.read(context, default=str(usual_age(fit, broods)))
    return population_of(fit, broods, age=int(age))


def _as_a_population(context: Context, fit: Ricker) -> html.Section:
    """The offer to project this fit, with what that would assume and what it would replace."""
    title = "Project these broods into the future"
    age = AGE.control(context, default=str(usual_age(fit, _table(context))))
    try:
        population = _population(context, fit)
    except InputError as error:
        return card(title, note(error.reason), row(age) if error.field == "age" else None)
    cautions = filter(None, [late_gap(population), replacing(context, population)])
    return card(
        title,
        note(population.about),
        *map(warning, cautions),
        row(age, task_button("Use this fit as my population", use_fit)),
    )


@heavy_task
def use_fit(context: Context) -> Update:
    return adopted(context, _population(context, _fit(context)))


@heavy_task
def reference_points(context: Context) -> list[Any]:
    key, fit = SERIES.read(context, _series(context)), _fit(context)
    resampled, best = fit.bootstrap(), fit.points["s_msy"]
    if best is None or not resampled.intervals:
        return [
            lead(fit.why_no_msy),
            *map(warning, fit.cautions),
            columns(_curves(fit), _residuals(fit)),
            _as_a_population(context, fit),
        ]
    low, high = resampled.intervals["s_msy"]
    goal = max(1.0, float(f"{best:.2g}"))
    return [
        lead(
            f"These broods give their largest lasting catch at {words.about(words.fish(best))} "
            f"spawners. That is uncertain: anything from {words.fish(low)} to {words.fish(high)} "
            "fits the data (90% interval)."
        ),
        *map(warning, fit.cautions),
        None
        if key == "own"
        else warning(
            "The goal of 100,000 is a round number within such estimates. They come from broods "
            "up to 2002, when far more adults survived to spawn than do now."
        ),
        row(edit_button(f"Use {words.exact(goal)} as goal", {"goal": goal}, go=None)),
        columns(_curves(fit), _chances(resampled)),
        _as_a_population(context, fit),
        fold(
            "Reference points, and how well the curve fits",
            columns(_points(fit, resampled), _residuals(fit)),
        ),
    ]


@heavy_task
def report_tables(context: Context) -> list[Any]:
    rows = []
    for printed in published.records("published_reference_points.csv"):
        fit = fit_ricker(
            bundled.brood(printed["series"]),
            int(printed["first"]),
            int(printed["last"]),
            printed["broods"],
        )
        ours, theirs = fit.points["s_msy_approx"] or 0, float(printed["s_msy"])
        rows.append(
            [
                f"{bundled.BROOD_SERIES[printed['series']]}, "
                f"{printed['first']}-{printed['last']}, {printed['broods']}",
                printed["table"],
                f"{theirs:,.0f}",
                html.Td(f"{ours:,.0f}", className="bad" if abs(ours / theirs - 1) > 0.01 else ""),
                printed["sigma2"] or "–",
                f"{fit.sigma2:.4f}",
                words.share(float(printed["u_msy"])),
                words.share(fit.points["u_msy"]),
            ]
        )
    even, odd = (best_fry(bundled.fry_and_flow(), broods) for broods in ("even", "odd"))
    fit = fit_ricker(bundled.brood(), 1982, 2002)
    ours_90, theirs_90 = (
        " to ".join(map(words.fish, fit.bootstrap(productive_only=only).intervals["s_msy"], (3, 3)))
        for only in (False, True)
    )
    headings = ["Broods", "Table", "Their S_MSY", "Ours", "Their σ²", "Ours", "Their U_MSY", "Ours"]
    return [
        html.P(
            f"The best number of natural fry is about {even:.0f} million for even broods and "
            f"{odd:.0f} million for odd ones (the report: 21 and 12 million). It rests on only 11 "
            "broods."
        ),
        html.P(
            f"For 1982-2002 the report's 90% interval is 49,000 to 133,000, and ours is {ours_90}. "
            f"Dropping the resamples with ln α ≤ 0 gives {theirs_90}, which is the likely cause. "
            "We keep them, since they fit the data too."
        ),
        table("The report's tables", headings, rows),
        note(
            "S_MSY here is the report's approximation. A value in bold red differs by over 1% "
            "from what the report's own data give. The report also misprints a σ² and some "
            "harvest rates."
        ),
    ]
