"""Evidence: counts that disagree."""

import base64
from collections.abc import Iterator
from typing import Any

import numpy as np
from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.parts import theme
from components.parts.data_change import change_of, preview_of
from components.parts.params import Amount, Choice, Several, Tick
from components.parts.widgets import (
    button,
    card,
    chart,
    columns,
    fold,
    lead,
    link,
    note,
    row,
    table,
    warning,
)
from data.dataset import Dataset
from data.export import csv_file
from model import words
from model.errors import InputError, check
from model.evidence.reconcile import (
    Question,
    Reconciled,
    fit_structures,
    offset_words,
    paired_counts,
    rank,
    regressions,
    shapes,
)
from model.evidence.regression import akaike_weights
from model.table import Table

RELATED = Several("counts-related", "Related series")
COVARIATE = Choice("counts-covariate", "Covariate of population 1")
LOGS = Tick("counts-logs", "The values are already logs")
ORIGINS = Tick("counts-origins", "Population 1 is hatchery-born and 2 is natural")
WHOLE_LAKE = (
    "These are counts of all Lake Washington's sockeye, not of the Cedar's alone. They would be "
    "drawn and scored as the Cedar's, in place of its own."
)


class _Population:
    def __init__(self, number: int) -> None:
        self.first = number == 1
        self.trusted = Choice(f"counts-trusted-{number}", f"Population {number}: trusted series")
        self.others = Several(f"counts-others-{number}", f"Population {number}: other series")
        self.errors = Choice(
            f"counts-errors-{number}", f"Standard errors of trusted series {number}"
        )
        self.variance = Amount(f"counts-variance-{number}", f"Or its log variance ({number})")

    def defaults(self, names: dict[str, str]) -> tuple[str, list[str]]:
        return (next(iter(names)), list(names)[1:2]) if self.first else ("", [])

    def controls(self, context: Context, names: dict[str, str]) -> html.Div:
        trusted, others = self.defaults(names)
        return row(
            self.trusted.control(context, _or_none(names), trusted),
            self.others.control(context, names, others),
            self.errors.control(context, _or_none(names)),
            self.variance.control(context),
        )


_POPULATIONS = (_Population(1), _Population(2))


def _or_none(names: dict[str, str]) -> dict[str, str]:
    return {"": "None"} | names


def _names(context: Context) -> dict[str, str]:
    return {name: name for name in context.data.table("series").columns}


def _question(context: Context) -> Question:
    names, groups, errors, variances = _names(context), [], {}, {}
    for one in _POPULATIONS:
        usual, others = one.defaults(names)
        if trusted := one.trusted.read(context, _or_none(names), usual):
            groups.append((trusted, *one.others.read(context, names, others)))
            if column := one.errors.read(context, _or_none(names)):
                errors[trusted] = column
            elif not one.variance.is_blank(context):
                variances[trusted] = one.variance.read(context)
    related = tuple(RELATED.read(context, names, []))
    covariate = COVARIATE.read(context, _or_none(names)) or None
    return Question(tuple(groups), related, covariate, errors, variances, LOGS.read(context))


def layout(context: Context) -> list[Any]:
    about: list[Any] = [
        "When two methods count the same fish and disagree, this finds how far one runs above the "
        "other, and makes one series on the trusted method's scale. Bring your own series on the ",
        link("Data page", "data"),
        ".",
    ]
    return [
        card(None, html.P(about), region(count_controls, "data")),
        region(reconciled, params="counts-", answers=True),
    ]


@task
def count_controls(context: Context) -> list[Any]:
    names = _names(context)
    more = [
        _POPULATIONS[1].controls(context, names),
        row(RELATED.control(context, names, []), COVARIATE.control(context, _or_none(names))),
        row(ORIGINS.control(context), LOGS.control(context)),
    ]
    closed = html.Details(
        [html.Summary("A second population, related series and a covariate"), *more]
    )
    return [_POPULATIONS[0].controls(context, names), closed]


def _series_chart(best: Reconciled, index: int, data: Table) -> html.Figure:
    middle, low, high = best.estimate(index)
    group = best.question.populations[index]
    traces = [
        *theme.band(
            "Where a count could fall", best.years, *best.count_interval(index), theme.BLUE, 0.1
        ),
        *theme.band("95% interval", best.years, low, high, theme.BLUE),
        theme.line("Reconciled", best.years, middle, theme.BLUE),
    ]
    for name, colour, symbol in zip(
        group, (theme.INK, *theme.HUES[1:] * 3), theme.SYMBOLS * 2, strict=False
    ):
        counts = np.exp(data.column(name)) if best.question.already_logs else data.column(name)
        traces.append(theme.points(name, data.years, counts, colour, symbol, 7))
    y_axis = theme.axis("Count", "fish", rangemode="tozero")
    figure = theme.figure(
        f"One series, on the scale of {group[0]}", traces, theme.axis("Year", "year"), y_axis
    )
    return chart(
        figure,
        "Markers are the raw counts. The line follows most closely the series that looks the "
        "least noisy.",
        400,
    )


def _regression_chart(data: Table, question: Question, other: str, trusted: str) -> html.Figure:
    pairs = paired_counts(data, question, trusted, other)
    along = np.linspace(pairs[1].min(), pairs[1].max(), 40)
    traces = [theme.points("Years", pairs[1], pairs[0], theme.INK)]
    for fit, colour, dash in zip(regressions(pairs), theme.HUES, theme.DASHES, strict=False):
        name = f"{'Log-log' if fit.logged else 'Plain'} (R² {fit.r2:.2f})"
        traces.append(theme.line(name, along, fit.predict(along), colour, dash=dash))
    figure = theme.figure(
        "The simple alternative: a regression",
        traces,
        theme.axis(other, "fish"),
        theme.axis(trusted, "fish"),
    )
    return chart(
        figure, "This treats each year alone and one count as exact, so it cannot fill gaps.", 320
    )


def _share_chart(best: Reconciled) -> html.Figure:
    middle, low, high = best.hatchery_share()
    traces = [
        *theme.band("95% interval", best.years, low, high, theme.BLUE),
        theme.line("Hatchery share", best.years, middle, theme.BLUE),
    ]
    y_axis = theme.axis("Hatchery share", "share", range=[0, 1])
    return chart(
        theme.figure("Hatchery share over time", traces, theme.axis("Year", "year"), y_axis),
        height=320,
    )


def _ranking(ranked: list[Reconciled]) -> html.Section:
    weights = iter(akaike_weights([one.aicc for one in ranked if one.fit.converged]))
    rows = [
        [
            f"{one.shape.number}. {one.shape.description}",
            one.fit.parameter_count,
            f"{one.fit.log_likelihood:.1f}",
            f"{one.aicc:.1f}",
            words.share(next(weights)) if one.fit.converged else "did not converge",
        ]
        for one in ranked
    ]
    return card(
        "Structures tried, best first",
        table(
            "Structures",
            ["How the true run changes", "Terms", "Log-likelihood", "AICc", "Support"],
            rows,
            "stacked",
        ),
        note("A lower AICc is better. The offset is taken to be the same in every year."),
    )


def _as_counts(best: Reconciled, both_origins: bool, context: Context) -> dict[str, Any]:
    """The change of data. The user's own counts are kept in the years that the series lacks."""
    own = context.data.counts
    total = sum(best.estimate(index)[0] for index in range(1 + both_origins))
    cells = dict(zip(own.years, own.columns["spawners"], strict=True)) if own else {}
    cells |= dict(zip(best.years.tolist(), np.round(total).tolist(), strict=True))
    years = sorted(cells)
    counts = {
        "name": "reconciled counts",
        "years": years,
        "columns": {"spawners": [cells[year] for year in years]},
    }
    data = check(Dataset, context.data.model_dump() | {"counts": counts})
    cautions = [] if context.data.series else [WHOLE_LAKE]
    change = change_of(data, context.scenario, "The reconciled series is now the observed counts.")
    return change | {"preview": preview_of(context, data, context.scenario, cautions)}


def _take_away(best: Reconciled, both_origins: bool, context: Context) -> html.Div:
    file = {
        "name": "reconciled counts.csv",
        "base64": base64.b64encode(csv_file(best.rows())).decode(),
    }
    buttons: list[Any] = [button("Download (CSV)", "effects", {"download": file})]
    try:
        use = _as_counts(best, both_origins, context)
        buttons.append(button("Use as the observed counts", "effects", {"data": use}))
    except InputError:
        buttons.append(note("These values are too large to be spawner counts."))
    return row(*buttons)


@heavy_task
def reconciled(context: Context) -> Iterator[Update]:
    question, data, fits = _question(context), context.data.table("series"), []
    for fit in fit_structures(data, question):
        fits.append(fit)
        yield Update(progress=fit.shape.number / len(shapes(question)))
    ranked = rank(fits)
    best, both_origins = ranked[0], ORIGINS.read(context) and len(question.populations) == 2
    offsets, unfinished = best.offsets(), sum(not one.fit.converged for one in ranked)
    sentence = (
        " ".join(offset_words(*offset) for offset in offsets)
        or "With one series there is no offset; the line smooths it."
    )
    workings = [
        _ranking(ranked),
        *(_regression_chart(data, question, other, trusted) for other, trusted, _, _ in offsets),
    ]
    yield Update(
        [
            lead(sentence),
            warning(
                f"{words.counted(unfinished, 'structure')} did not converge in time, so a better "
                "fit may exist."
            )
            if unfinished
            else None,
            *map(warning, best.cautions(data)),
            _take_away(best, both_origins, context),
            columns(
                *(_series_chart(best, index, data) for index in range(len(question.populations)))
            ),
            _share_chart(best) if both_origins else None,
            fold("The structures tried, and a simple regression", columns(*workings)),
        ]
    )
