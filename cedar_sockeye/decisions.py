"""Adopting a plan and checking it, in Python and as commands."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cedar_sockeye import api, loading
from cedar_sockeye.inputs import (
    as_json,
    locks_option,
    population_option,
    rates_option,
    runs_scenarios,
    write_csv,
    write_json,
)
from cedar_sockeye.loading import GivenPopulation, GivenScenario, GivenTable
from cedar_sockeye.results import Result, Rows, drawn
from cedar_sockeye.table_options import reads_tables
from components.parts.adoption import adopted
from components.parts.charts.decision import decision_chart
from data.dataset import Dataset
from data.decisions import Decision, read_decision
from data.reading.cells import file_bytes
from data.review import Review
from model import errors
from model.decision.checks import Check
from model.errors import InputError
from model.search.musts import Musts, usual_musts
from model.table import Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

GivenDecision = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(repr=False)
class Checked(Result):
    review: Review

    @property
    def outcomes(self) -> list[dict[str, Any]]:
        """What `check --json` writes: one entry for each later year."""
        return [asdict(one) for one in self.review.checks]

    @property
    def answer(self) -> str:
        review = self.review
        afresh = review.afresh.text if review.afresh else ""
        said = (review.decided, review.standing, review.how_little, afresh)
        return " ".join(filter(None, said))

    def rows(self) -> Rows:
        yield [field.name for field in fields(Check)]
        yield from map(astuple, self.review.checks)

    def figure(self) -> "Figure":
        return drawn(decision_chart(self.review))


def _own(given: GivenTable | None, kind: str) -> Table | None:
    return None if given is None else loading.table(given, kind)


def _write_new(out: str | os.PathLike[str], decision: Decision) -> None:
    try:
        with Path(out).open("x", encoding="utf-8") as file:
            json.dump(decision.stored(), file, ensure_ascii=False)
    except FileExistsError:
        reason = f"{out} exists, and may hold an earlier decision. Choose another name."
        raise InputError(reason, "out") from None
    except OSError as error:
        reason = f"Cannot write {out}: {error.strerror}. Choose another place."
        raise InputError(reason, "out") from None


def adopt(
    scenario: GivenScenario = "baseline",
    *,
    out: str | os.PathLike[str] | None = None,
    note: str = "",
    musts: Mapping[str, float] | None = None,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: api.Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> dict[str, Any]:
    """Freeze a plan with its forecast of the counts, and give the record. `out` gets it too.

    `musts` has the names that `plans` takes. The other arguments are those of `simulate`.
    """
    data = Dataset(rates=_own(rates, "rates"), locks=_own(locks, "locks"))
    sizes = {"runs": runs, "years": years, "seed": seed}
    plan = api.prepared(scenario, data.table("rates"), set, today, population, **sizes)
    if plan.as_of is None and plan.file.counts:
        raise InputError("Only a plan from today can be adopted. Add --today (today=True).")
    wanted = errors.check(Musts, loading.plain(musts)) if musts else usual_musts(plan)
    decision = adopted(plan, data, wanted, note)
    if out is not None:
        _write_new(out, decision)
    return decision.stored()


def _decision(given: GivenDecision) -> Decision:
    if isinstance(given, Mapping):
        return read_decision(loading.plain(given))
    content = file_bytes(str(given))
    try:
        return read_decision(content)
    except InputError as error:
        raise InputError(str(error), str(given)) from None


def check(
    decision: GivenDecision,
    *,
    locks: GivenTable | None = None,
    rates: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> Checked:
    """Hold the counts since against a record from `adopt`, or its file.

    `locks` has the new counts, for any population. `rates` and `population` serve only to project
    the plan afresh, where it was made on your own.
    """
    record, start = _decision(decision), loading.population(population)
    own = start.file if start and start.has_own_file else None
    counts = {}
    if table := _own(locks, "locks"):
        cells = zip(table.years, table.columns["locks"], strict=True)
        counts = {year: count for year, count in cells if count is not None}
    review = Review(record, Dataset(rates=_own(rates, "rates")).with_population(own), counts)
    for remark in review.remarks:
        loading.notify(remark)
    return Checked(review)


@click.command("adopt")
@click.argument("scenario", default="baseline")
@click.option("--out", required=True, metavar="FILE", help="The record to write (JSON).")
@click.option("--note", default="", help="Who agreed, and why.")
@click.option("--collapse-risk", type=float, help="A must: at most this, as in 0.05.")
@click.option("--chance-at-goal", type=float, help="A must: at least this.")
@click.option("--hatchery-share", type=float, help="A must: at most this.")
@click.option("--fishery-by", type=int, metavar="YEAR", help="A must: a first one.")
@click.option("--budget", type=float, help="A must: for any one year.")
@runs_scenarios
def adopt_command(scenario: str, changes: api.Changes, data: Dataset, **others: Any) -> None:
    """Freeze a plan from today with its forecast of the counts, for `check`.

    With no must given, they are those of `plans`.
    """
    musts = {key: must for key in Musts.model_fields if (must := others.pop(key)) is not None}
    record = adopt(scenario, musts=musts, set=changes, rates=data.rates, locks=data.locks, **others)
    click.echo(f"Adopted “{record['name']}”. {record['expected']} Wrote {others['out']}", err=True)


@click.command("check")
@click.argument("file")
@locks_option
@rates_option
@population_option
@as_json
@reads_tables(rates="rates", locks="locks")
def check_command(file: str, as_json: bool, **others: Any) -> None:
    """Each count since a plan was adopted, against its frozen forecast, as CSV."""
    result = check(file, **others)
    click.echo(result.answer, err=True)
    if as_json:
        return write_json(result.outcomes)
    write_csv(result.rows())
