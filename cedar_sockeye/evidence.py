"""The commands for the statistical methods."""

import json
import sys
from pathlib import Path

import click

from cedar_sockeye import api
from cedar_sockeye.inputs import (
    as_json,
    locks_option,
    pair,
    rates_option,
    write_csv,
    write_json,
    write_table,
)
from cedar_sockeye.table_options import reads_tables
from data import bundled
from data.dataset import Dataset
from data.reading.numbers import typed_number
from model.errors import InputError, quoted, unknown
from model.evidence import reconcile as method
from model.evidence.drivers import Covariate, fit_drivers
from model.evidence.hindcast import hindcast as run_hindcast
from model.evidence.ricker import BROODS
from model.population.format import Population
from model.population.parts import MAX_AGE
from model.table import Table

MOST_SECONDS = 86_400


def _number(text: str, option: str) -> float:
    try:
        return typed_number(text)
    except InputError as error:
        raise InputError(error.reason, option) from None


def _save(population: Population, out: str) -> None:
    """As a workbook or as JSON, by the name's ending, and never over another file."""
    suffix = Path(out).suffix.lower()
    if suffix == ".xlsx":
        content = api.template(population)
    elif suffix == ".json":
        content = f"{json.dumps(population.stored(), indent=1)}\n".encode()
    else:
        raise InputError("The name must end in .xlsx or .json.", "--out")
    try:
        with Path(out).open("xb") as file:
            file.write(content)
    except FileExistsError:
        reason = f"{out} exists, and may hold your work. Choose another name."
        raise InputError(reason, "--out") from None
    except OSError as error:
        reason = f"Cannot write {out}: {error.strerror}. Choose another place."
        raise InputError(reason, "--out") from None
    click.echo(f"Wrote {out}. {population.about}", err=True)


@click.command(epilog=f"With no FILE, --series is one of: {', '.join(bundled.BROOD_SERIES)}.")
@click.argument("file", required=False)
@click.option("--from", "first", type=int, help="The first brood year.")
@click.option("--to", "last", type=int, help="The last brood year.")
@click.option("--broods", type=click.Choice(list(BROODS)), default="all", show_default=True)
@click.option("--out", metavar="FILE", help="Also write the fit as a population (.xlsx or .json).")
@click.option(
    "--age",
    type=click.IntRange(1, MAX_AGE),
    help="With --out, the age at which its fish return. By default 4, or 2 if runs skip years.",
)
@click.option("--name", help="With --out, its name. By default the stock's, or the file's.")
@as_json
@reads_tables(bundled_series=True, file="brood")
def msy(
    file: Table | None,
    series: str | None,
    first: int | None,
    last: int | None,
    broods: str,
    as_json: bool,
    out: str | None = None,
    age: int | None = None,
    name: str | None = None,
) -> None:
    """Ricker reference points, from the bundled brood tables or from FILE."""
    if out is None and (age is not None or name is not None):
        raise InputError(
            "--age and --name are for the population that this writes. Add it.", "--out"
        )
    result = api.msy(file, series=series, first=first, last=last, broods=broods)
    if out is not None:
        _save(result.population(name, age), out)
    if as_json:
        return write_json(result.outcomes)
    found, intervals = result.estimates, result.intervals
    rows = [
        [
            key,
            "undefined" if value is None else f"{value:,.7g}",
            " to ".join(f"{end:,.7g}" for end in intervals.get(key, ())),
        ]
        for key, value in found.items()
    ]
    write_table([["Measure", "Estimate", "90% interval"], *rows])


@click.command()
@rates_option
@locks_option
@click.option("--counts", metavar="FILE", help="Observed spawner counts.")
@as_json
@reads_tables(counts="counts", rates="rates", locks="locks")
def hindcast(rates: Table | None, counts: Table | None, as_json: bool, locks: Table | None) -> None:
    """The model through the past beside the counts, as CSV."""
    data = Dataset(rates=rates, locks=locks, counts=counts)
    found = run_hindcast(data.table("rates"), bundled.fry_and_flow(), data.table("counts"))
    columns = {"year": found.years.astype(int).tolist()}
    for key in ("spawners", "observed_spawners", "natural_fry", "observed_fry"):
        columns[key] = getattr(found, key).tolist()
    columns["filled"] = [year in found.filled for year in found.years]
    for key in ("locks", "observed_locks"):
        columns[key] = getattr(found, key).tolist()
    click.echo(f"{found.verdict()} {found.locks_verdict()}", err=True)
    if counts:
        click.echo(found.broodstock_verdict(), err=True)
    if as_json:
        return write_json(columns)
    write_csv([list(columns), *zip(*columns.values(), strict=True)])


def _covariate(text: str) -> Covariate:
    name, _, lag = text.rpartition(":")
    try:
        return Covariate(name, int(lag)) if name else Covariate(text)
    except ValueError:
        return Covariate(text)


@click.command()
@click.argument("file", required=False)
@click.option(
    "--response",
    default="egg_to_fry",
    show_default=True,
    help="A column of FILE, or of the annual rates.",
)
@click.option(
    "--covariate",
    "covariates",
    multiple=True,
    metavar="NAME[:LAG]",
    help="By default, the two river flows.",
)
@click.option("--what-if", metavar="NAME=CHANGE", help="As in peak_incubation_flow_cfs=-1000.")
@rates_option
@as_json
@reads_tables(file="covariates", rates="rates")
def drivers(
    file: Table | None,
    response: str,
    covariates: tuple[str, ...],
    what_if: str | None,
    rates: Table | None,
    as_json: bool,
) -> None:
    """What drives a survival or a count, from the bundled flows or from FILE."""
    table, annual = file or bundled.fry_and_flow(), rates or bundled.rates()
    if file and not covariates:
        raise InputError(f"Name at least one of: {', '.join(table.columns)}.", "--covariate")
    chosen = [
        _covariate(text)
        for text in covariates or ("min_spawning_flow_cfs", "peak_incubation_flow_cfs")
    ]
    source = annual if response not in table.columns and response in annual.columns else table
    if file and source is annual and not rates:
        click.echo(
            f"Your file has no column {quoted(response)}, so the response is the Cedar's own, from "
            "the bundled annual rates.",
            err=True,
        )
    found = fit_drivers(source, response, table, chosen)
    models = [
        {
            "covariates": [chosen[i].label for i in one.terms],
            "aicc": one.aicc,
            "weight": float(weight),
        }
        | {"adjusted_r2": float(one.fit.rsquared_adj), "loo_error": one.loo_error}
        for one, weight in zip(found.ranked, found.weights, strict=True)
    ]
    effects = [found.effect(index) for index in range(len(chosen))]
    changed = None
    if what_if:
        name, change = pair(what_if, "--what-if", "NAME=CHANGE")
        if name not in (names := [one.name for one in chosen]):
            raise unknown("covariate", name, names, "--what-if")
        changed = found.what_if(names.index(name), _number(change, "--what-if"))
    for text in (*found.warnings, "A fit is no proof of cause."):
        click.echo(text, err=True)
    if as_json:
        slopes = [effect._asdict() | {"covariate": effect.covariate.label} for effect in effects]
        scale = "logit" if found.survival else "natural"
        return write_json(
            {"n": len(found.years), "scale": scale, "models": models, "effects": slopes}
            | {"what_if": changed._asdict() if changed else None, "warnings": found.warnings}
        )
    keys = ("aicc", "weight", "adjusted_r2", "loo_error")
    labels = (" + ".join(chosen[i].label for i in one.terms) or "(average)" for one in found.ranked)
    write_table(
        [
            ["Model", *keys],
            *(
                [label, *(f"{one[k]:.4g}" for k in keys)]
                for label, one in zip(labels, models, strict=True)
            ),
        ]
    )
    click.echo()
    rows = [
        [e.covariate.label, f"{e.importance:.3f}", f"{e.slope:+.4g}", f"{e.se:.3g}"]
        for e in effects
    ]
    write_table([["Covariate", "importance", "slope", "se"], *rows])
    if changed:
        low, high = changed.interval
        outside = " This is outside the data." if changed.outside_data else ""
        click.echo(
            f"\nWhat if: from {changed.before:.4g} to {changed.after:.4g} (95%: {low:.4g} to "
            f"{high:.4g}).{outside}"
        )


@click.command()
@click.argument("file", required=False)
@click.option(
    "--population",
    "populations",
    multiple=True,
    metavar="TRUSTED,OTHER...",
    help="The series that count one population.",
)
@click.option(
    "--related", multiple=True, metavar="SERIES", help="A series that may rise and fall with them."
)
@click.option("--covariate", metavar="COLUMN", help="Acts on the first population.")
@click.option(
    "--se",
    "errors",
    multiple=True,
    metavar="SERIES=COLUMN",
    help="A series' standard errors, or its CVs.",
)
@click.option(
    "--variance",
    "variances",
    multiple=True,
    metavar="SERIES=VALUE",
    help="Its variance on the log scale.",
)
@click.option("--logs", is_flag=True, help="The values are already logs.")
@click.option("--structure", "only", multiple=True, type=int, help="Fit only these, by number.")
@click.option(
    "--time-limit",
    type=float,
    default=method.TIME_LIMIT,
    show_default=True,
    help="Seconds.",
)
@as_json
@reads_tables(file="series")
def reconcile(
    file: Table | None,
    populations: tuple[str, ...],
    related: tuple[str, ...],
    covariate: str | None,
    errors: tuple[str, ...],
    variances: tuple[str, ...],
    logs: bool,
    only: tuple[int, ...],
    time_limit: float,
    as_json: bool,
) -> None:
    """One series from counts that disagree, as CSV."""
    if not 0 <= time_limit <= MOST_SECONDS:
        raise InputError(f"Give from 0 to {MOST_SECONDS:,} seconds.", "--time-limit")
    table = file or bundled.locks_and_grounds()
    if file and not populations:
        raise InputError(
            f"Name the trusted series first, from: {', '.join(map(quoted, table.columns))}.",
            "--population",
        )
    question = method.Question(
        tuple(tuple(name.strip() for name in text.split(",")) for text in populations)
        or (tuple(table.columns),),
        related,
        covariate,
        dict(pair(text, "--se", "SERIES=COLUMN") for text in errors),
        {
            name: _number(v, "--variance")
            for name, v in (pair(text, "--variance", "SERIES=VALUE") for text in variances)
        },
        logs,
    )
    fits = method.fit_structures(table, question, only, time_limit)
    with click.progressbar(
        fits, length=len(only or method.shapes(question)), label="Fitting", file=sys.stderr
    ) as shown:
        ranked = method.rank(list(shown))
    best = ranked[0]
    for one in ranked:
        verdict = f"AICc {one.aicc:.1f}" if one.fit.converged else "did not converge"
        click.echo(f"{one.shape.number}. {one.shape.description}: {verdict}", err=True)
    for offset in best.offsets():
        click.echo(method.offset_words(*offset), err=True)
    for caution in best.cautions(table):
        click.echo(caution, err=True)
    headings, *rows = best.rows()
    if not as_json:
        return write_csv([headings, *rows])
    structures = [
        {
            "number": one.shape.number,
            "description": one.shape.description,
            "parameters": one.fit.parameter_count,
            "log_likelihood": one.fit.log_likelihood,
            "aicc": one.aicc,
            "converged": one.fit.converged,
            "offsets": {name: offset for name, _, offset, _ in one.offsets()},
            "drift": one.fit.drift.tolist(),
            "process_covariance": one.fit.process.tolist(),
            "observation_variances": dict(
                zip(question.series, one.fit.observation.tolist(), strict=True)
            ),
        }
        for one in ranked
    ]
    write_json(
        {
            "structures": structures,
            "series": [dict(zip(headings, row, strict=True)) for row in rows],
        }
    )
