"""Evidence: what drives survival?"""

import math
from typing import Any

import numpy as np
from dash import html

from components.backend.context import Context
from components.backend.tasks import heavy_task, region, task
from components.parts import theme
from components.parts.fields import lever_edits
from components.parts.params import Amount, Choice, Several
from components.parts.widgets import (
    card,
    chart,
    columns,
    edit_button,
    fold,
    lead,
    link,
    note,
    row,
    table,
    warning,
)
from model import words
from model.cycle.pools import scale_odds, scenario_pools
from model.errors import InputError
from model.evidence.drivers import Covariate, Drivers, fit_drivers
from model.levers import LEVERS, gains_of
from model.scenario import Scenario
from model.settings.cedar import FILE

RESPONSE = Choice("drivers-pick-response", "What to explain")
CHOSEN = Several("drivers-pick-covariates", "Possible drivers")
MOVED = Choice("drivers-moved", "What if this driver…")
STAGE = Choice(
    "drivers-stage",
    "Stage that it stands for",
    {key: v.label for key, v in gains_of(Scenario()).items()},
)
_NAMES = {
    "egg_to_fry": "Egg-to-fry survival, 1991-2007",
    "fry_to_adult": "Fry-to-adult survival",
    "min_spawning_flow_cfs": "Lowest spawning flow (cfs)",
    "peak_incubation_flow_cfs": "Peak winter flow (cfs)",
}


def _name(column: str) -> str:
    return _NAMES.get(column, column.replace("_", " "))


def _responses(context: Context) -> tuple[dict[str, str], str]:
    own = {f"column:{key}": _name(key) for key in context.data.table("covariates").columns}
    stages = {
        f"rate:{k}": f"{v.label} (annual rates)"
        for k, v in gains_of(Scenario()).items()
        if k in context.rates.columns
    }
    return own | stages, "column:egg_to_fry" if "column:egg_to_fry" in own else next(iter(stages))


def _covariates(context: Context) -> tuple[dict[str, str], list[str]]:
    response = RESPONSE.read(context, *_responses(context))
    names = {key: _name(key) for key in context.data.table("covariates").columns}
    others = [key for key in names if f"column:{key}" != response]
    return names, [key for key in others if key.endswith("flow_cfs")] or others[:2]


def _lag(column: str) -> Amount:
    return Amount(f"drivers-lag-{column}", f"Lag of {_name(column)}, in years", "0")


def _what_if(context: Context) -> tuple[dict[str, str], str, Amount]:
    """The drivers that can be moved, the one that is, and by how much: at first, a usual swing."""
    chosen = {key: _name(key) for key in CHOSEN.read(context, *_covariates(context))}
    moved = MOVED.read(context, chosen, "peak_incubation_flow_cfs")
    values = context.data.table("covariates").complete(moved) if chosen else np.zeros(1)
    swing = 10.0 ** math.floor(math.log10(values.std())) if values.size and values.std() else 1
    return chosen, moved, Amount(f"drivers-change-{moved}", "…changed by", words.exact(-swing))


def layout(context: Context) -> list[Any]:
    return [
        card(
            None,
            region(driver_picker, "data"),
            region(driver_boxes, "data", "drivers-pick- drivers-moved"),
            note(
                [
                    "A lag of 1 uses the year before. Bring your own drivers on the ",
                    link("Data page", "data"),
                    ".",
                ]
            ),
        ),
        region(driver_fit, params="drivers-", answers=True),
    ]


@task
def driver_picker(context: Context) -> html.Div:
    return row(
        RESPONSE.control(context, *_responses(context)),
        CHOSEN.control(context, *_covariates(context)),
    )


@task
def driver_boxes(context: Context) -> html.Div:
    chosen, moved, change = _what_if(context)
    source = RESPONSE.read(context, *_responses(context))
    stage = (
        [STAGE.control(context)] if context.data.covariates and source.startswith("column:") else []
    )
    lags = (_lag(column).control(context) for column in chosen)
    return row(MOVED.control(context, chosen, moved), change.control(context), *lags, *stage)


def _response_chart(found: Drivers, index: int, response: str) -> html.Figure:
    along, middle, low, high = found.curve(index)
    name = _name(found.covariates[index].name)
    traces = [
        *theme.band("95% interval", along, low, high, theme.BLUE, hoverinfo="skip"),
        theme.line("Fitted", along, middle, theme.BLUE),
        theme.points(
            "Years",
            found.values[index],
            found.response,
            theme.INK,
            hovertext=[f"{y:.0f}" for y in found.years],
        ),
    ]
    figure = theme.figure(
        name,
        traces,
        theme.axis(name, tickformat=",~r"),
        theme.axis(response, "share" if found.survival else ""),
    )
    return chart(
        figure, "Each dot is a year. The line holds the other drivers at their averages.", 320
    )


def _tables(found: Drivers) -> html.Div:
    def size(value: float) -> str:
        return f"{100 * value:.1f} points" if found.survival else f"{value:,.3g}"

    models = [
        [
            " + ".join(_name(found.covariates[term].name) for term in model.terms)
            or "The average alone",
            f"{model.aicc - found.ranked[0].aicc:.1f}",
            words.share(weight),
            f"{abs(model.fit.rsquared_adj) if not model.terms else model.fit.rsquared_adj:.3f}",
            size(model.loo_error),
        ]
        for model, weight in list(zip(found.ranked, found.weights, strict=True))[:10]
    ]
    effects = [
        [
            _name(effect.covariate.name),
            words.share(effect.importance),
            f"{effect.r2_alone:.2f}",
            "–" if effect.r2_lost_if_dropped is None else f"{effect.r2_lost_if_dropped:.2f}",
            f"{effect.slope:+.3g} ({effect.interval[0]:+.2g} to {effect.interval[1]:+.2g})",
        ]
        for effect in map(found.effect, range(len(found.covariates)))
    ]
    return columns(
        card(
            "Which set of drivers explains it best",
            table(
                "Ranked models",
                ["Drivers", "AICc gap", "Support", "Adjusted R²", "Miss on a left-out year"],
                models,
                "stacked",
            ),
            note(
                "Support is the model's share of the evidence. The miss shows how well it "
                "predicts a year that it has not seen."
            ),
        ),
        card(
            "Each driver's part",
            table(
                "Drivers",
                ["Driver", "Importance", "R² alone", "R² lost if dropped", "Slope (95%)"],
                effects,
                "stacked",
            ),
            note(
                "Importance adds up the support of the models that hold the driver."
                + " Slopes are in logits per unit." * found.survival
            ),
        ),
    )


def _send_buttons(
    found: Drivers, index: int, shift: float, stage: str, context: Context
) -> list[Any]:
    pool = scenario_pools(context.scenario, context.rates)[stage]
    mean = round(
        float(scale_odds(pool.shift(pool.unshifted()), np.exp(np.clip(shift, -30, 30))).mean()), 3
    )
    effect = found.effect(index)
    warmed = next(name for name, one in FILE.warming.items() if stage in one.rates or name in stage)
    slope = {
        f"options.warming.slopes.{warmed}.{k}": round(v, 4)
        for k, v in (("slope", effect.slope), ("se", effect.se))
    }
    # The bundled drivers hold no temperature.
    bundled = context.data.covariates is None
    return [
        row(
            edit_button("Send to Explore", lever_edits({stage: mean})),
            None
            if bundled
            else edit_button("Send to warming, if this driver is in °C", slope, go="climate"),
        ),
        note(
            "Explore gets the same change in the odds of survival, which takes "
            f"“{LEVERS[stage].label}” from {words.percent(pool.mean)} to {words.percent(mean)}."
        ),
    ]


@heavy_task
def driver_fit(context: Context) -> list[Any]:
    names, usual = _responses(context)
    choice = RESPONSE.read(context, names, usual)
    source, column = choice.split(":", 1)
    chosen, moved, box = _what_if(context)
    drivers = context.data.table("covariates")
    covariates = [Covariate(name, _lag(name).whole(context)) for name in chosen]
    found = fit_drivers(context.rates if source == "rate" else drivers, column, drivers, covariates)
    index, change = list(chosen).index(moved), box.read(context)
    if abs(change) > 1e12:
        raise InputError("The change is too large. Type a smaller one.", box.label)
    result = found.what_if(index, change)

    def text(value: float) -> str:
        return words.percent(value) if found.survival else words.exact(float(f"{value:.3g}"))

    stage = (
        column
        if source == "rate"
        else STAGE.read(context)
        if context.data.covariates
        else {"egg_to_fry": "egg_to_fry_river"}.get(column)
    )
    cautions = [
        *found.warnings,
        *["This what-if lies outside the data, so the fit is a guess there."] * result.outside_data,
    ]
    return [
        lead(
            f"With {words.lower_first(chosen[moved])} {words.exact(abs(change))} "
            f"{'higher' if change > 0 else 'lower'}, a typical year's "
            f"{'survival' if found.survival else names[choice]} goes from {text(result.before)} "
            f"to {text(result.after)} (95% interval: {text(result.interval[0])} to "
            f"{text(result.interval[1])})."
        ),
        *(
            _send_buttons(found, index, result.shift, stage, context)
            if stage and found.survival
            else ()
        ),
        warning(
            " ".join(
                [
                    "A fit is no proof of cause: something else may have changed in the same "
                    "years.",
                    *cautions,
                ]
            )
        ),
        columns(*(_response_chart(found, i, names[choice]) for i in range(len(covariates)))),
        fold("The models tried, and each driver's slope", _tables(found)),
    ]
