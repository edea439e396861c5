"""The commands that run scenarios."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from cedar_sockeye import api, loading, reports
from cedar_sockeye.inputs import (
    as_json,
    pair,
    population_option,
    runs_scenarios,
    write_csv,
    write_json,
    write_table,
)
from data import bundled, population_results, validation
from data.dataset import Dataset
from model import words
from model.actions import kinds
from model.assumed import assumed_text
from model.cautions import needs_text
from model.cycle.budget import SPAWNERS, generation
from model.errors import InputError, quoted
from model.levers import ACTION_LEVERS, LEVERS, levers_of
from model.scenario import Scenario
from model.search.targets import TARGETS, Target
from model.summary import summary_of

Changes = dict[str, Any]
form_option = click.option(
    "--form", metavar="FILE", help="The parties' own views, as CSV or Excel."
)


@click.command()
@click.argument("scenarios", nargs=-1, required=True)
@as_json
@runs_scenarios
def simulate(
    scenarios: tuple[str, ...],
    as_json: bool,
    changes: Changes,
    today: bool,
    data: Dataset,
    population: Scenario | None,
) -> None:
    """Quantiles of spawners by year, as CSV."""
    result = api.simulate(
        *scenarios, set=changes, today=today, rates=data.table("rates"), population=population
    )
    for caution in (*result.cautions, result.assumes):
        click.echo(caution, err=True)
    if as_json:
        return write_json(result.replies)
    write_csv(result.rows())


def _validate_population(start: Scenario, runs: int, seed: int) -> int:
    click.echo(f"{start.population}. {start.file.about}".strip())
    if not start.has_own_file:
        found = list(population_results.findings(start.life_cycle or "", runs, seed))
        rows = [
            [one.result, one.published, one.ours, one.verdict, one.explanation] for one in found
        ]
        write_table([["Result", "Published", "Ours", "Verdict", "Why"], *rows])
        click.echo(population_results.tally(found))
        return int(any(one.holds is False for one in found))
    one, table = generation(start), bundled.rates()
    each = f"{one.recruits_each:.3g}, of which {one.spawners_each:.3g} go on to spawn"
    click.echo(f"The file can be run. Recruits per spawner: {each}.")
    stages = [[stage.label, words.fish(stage.left, 3)] for stage in one.stages]
    write_table([["Stage", f"From {SPAWNERS} spawners"], *stages])
    levers = [[key, v.text(v.value(start, table))] for key, v in levers_of(start).items()]
    write_table([["Lever", "Now"], *levers])
    return 0


def _check_new_workbook(out: str, option: str) -> None:
    if Path(out).suffix.lower() != ".xlsx":
        raise InputError("The name must end in .xlsx.", option)
    if Path(out[:255]).exists():
        raise InputError(f"{out} exists, and may hold your work. Choose another name.", option)


def _write(out: str, content: bytes) -> None:
    try:
        Path(out).write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {out}: {error.strerror}. Choose another place.", "--out"
        ) from None
    click.echo(f"Wrote {out}", err=True)


@click.command()
@click.option("--out", required=True, metavar="FILE", help="The workbook to write (.xlsx).")
@population_option
def template(out: str, population: str | None) -> None:
    """A population as an Excel workbook, to edit. With no --population, the blank one."""
    _check_new_workbook(out, "--out")
    _write(out, api.template(population))


@click.command()
@click.option("--runs", default=validation.RUNS, show_default=True)
@click.option("--seed", default=1, show_default=True)
@population_option
def validate(runs: int, seed: int, population: str | None = None) -> None:
    """Published results beside ours. Exits with 1 if one is out of tolerance.

    A population of your own has none, so its file is checked and its life cycle is shown.
    """
    if start := loading.population(population):
        sys.exit(_validate_population(start, runs, seed))
    found = list(validation.compare_with_paper(runs, seed))
    rows = [
        [
            one.scenario,
            one.label,
            one.text(one.published),
            one.text(one.ours),
            one.tolerance,
            one.verdict,
            one.explanation,
        ]
        for one in found
    ]
    write_table([["Scenario", "Result", "Paper", "Ours", "Allowed", "Verdict", "Why"], *rows])
    sys.exit(int(any(one.holds is False for one in found)))


@click.command()
@click.argument("scenarios", nargs=-1, required=True)
@click.option(
    "--out", required=True, metavar="FILE", help="A briefing (.html) or a workbook (.xlsx)."
)
@click.option(
    "--include",
    multiple=True,
    type=click.Choice(reports.ANALYSES),
    help="Further analyses of the last scenario. By default, solve and hold.",
)
@runs_scenarios
def report(
    scenarios: tuple[str, ...],
    out: str,
    include: tuple[str, ...],
    changes: Changes,
    today: bool,
    data: Dataset,
    population: Scenario | None,
) -> None:
    """A briefing or a workbook on up to 8 scenarios."""
    suffix = reports.suffix_of(out, "--out")
    loaded = [
        loading.scenario(name, changes, data.table("rates"), today, population)
        for name in scenarios
    ]
    _write(out, reports.content_of(loaded, data, suffix, include or None))


@click.command()
@click.argument("scenario", default="baseline")
@click.option(
    "--lever",
    "key",
    help=f"One of: {', '.join(LEVERS)}. By default, each in turn. Or an action: "
    f"{', '.join(ACTION_LEVERS)}, own_1 and so on. Another population has its own.",
)
@click.option("--target", type=click.Choice(list(TARGETS)), default="goal", show_default=True)
@click.option(
    "--year",
    default=Target.year,
    show_default=True,
    help="For by_year and fishery_by: a calendar year, or one counted from 1.",
)
@click.option("--chance", default=Target.chance, show_default=True, help="For chance.")
@click.option("--risk", default=Target.risk, show_default=True, help="For risk.")
@click.option("--spawners", default=float(Target.spawners), show_default=True, help="For level.")
@as_json
@runs_scenarios
def solve(
    scenario: str,
    key: str | None,
    target: str,
    year: int,
    chance: float,
    risk: float,
    spawners: float,
    as_json: bool,
    changes: Changes,
    today: bool,
    data: Dataset,
    population: Scenario | None,
) -> None:
    """The smallest move of a lever that meets a target."""
    ask = partial(
        api.solve, scenario, target=target, year=year, chance=chance, risk=risk, spawners=spawners
    )
    start = loading.scenario(scenario, changes, data.table("rates"), today, population)
    keys = [key] if key else list(levers_of(start)) or [""]
    with click.progressbar(keys, file=sys.stderr, hidden=not sys.stderr.isatty()) as shown:
        results = [
            ask(one, set=changes, today=today, rates=data.table("rates"), population=population)
            for one in shown
        ]
    click.echo(assumed_text([start], [key] if key in kinds(start) else []), err=True)
    if as_json:
        replies = [one.outcomes for one in results]
        return write_json(replies[0] if key else replies)
    goal = results[0].target
    found = [one.found[0] for one in results]
    click.echo(f"To {goal.text(start)}:")
    rows = [
        [
            one.lever.key,
            one.lever.text(one.current),
            one.text(),
            f"{one.result_text(goal, start)}, with {one.lever.text(one.setting)}",
        ]
        for one in found
    ]
    write_table([["Lever", "Now", "Needed", "Result"], *rows])
    for one in found:
        if one.reachable and not one.already_met:
            solved = one.lever.moved(start, one.setting)
            if needs := needs_text(solved, results[0].rates, summary_of(solved, results[0].rates)):
                click.echo(f"{one.lever.key}: {needs}", err=True)


def _span(text: str) -> tuple[str, list[float]]:
    key, numbers = pair(text, "--lever", "KEY=LOW:HIGH:COUNT")
    try:
        low, high, *count = numbers.split(":", 2)
        return key, [float(low), float(high), *map(int, count)]
    except ValueError:
        raise InputError(f"Write KEY=LOW:HIGH:COUNT, not {quoted(text)}.", "--lever") from None


@click.command()
@click.argument("scenario", default="baseline")
@click.option(
    "--lever",
    "spans",
    multiple=True,
    required=True,
    metavar="KEY=LOW:HIGH[:COUNT]",
    help="COUNT is 11 if left out.",
)
@click.option("--sample", type=int, help="This many random points, in place of a grid.")
@click.option("--workers", type=click.IntRange(1, api.MAX_WORKERS), help="By default, all cores.")
@runs_scenarios
def sweep(
    scenario: str,
    spans: tuple[str, ...],
    sample: int | None,
    workers: int | None,
    changes: Changes,
    today: bool,
    data: Dataset,
    population: Scenario | None,
) -> None:
    """Every outcome over a grid or a sample of levers, as CSV."""
    levers = [_span(text) for text in spans]
    result = api.sweep(
        scenario,
        levers,
        sample=sample,
        workers=workers,
        set=changes,
        today=today,
        rates=data.table("rates"),
        population=population,
    )
    click.echo(assumed_text([result.scenario]), err=True)
    write_csv([result.headings])
    rows, total = result.stream(), result.total
    with click.progressbar(
        rows, length=total, label=f"{total:,} scenarios", file=sys.stderr
    ) as shown:
        write_csv(list(row.values()) for row in shown)


@click.command()
@click.argument("scenario", default="baseline")
@click.option(
    "--action",
    "actions",
    multiple=True,
    metavar="KEY",
    help=f"Up to 8 of: {', '.join(ACTION_LEVERS)}, own_1 and so on. Another population has "
    "its own. By default, all.",
)
@click.option("--collapse-risk", type=float, help="At most this, as in 0.05.")
@click.option("--chance-at-goal", type=float, help="At least this.")
@click.option("--hatchery-share", type=float, help="At most this, in the last 10 years.")
@click.option("--fishery-by", type=int, metavar="YEAR", help="A first one, in half of the futures.")
@click.option("--budget", type=float, help="For any one year. Every action needs a cost.")
@click.option(
    "--views",
    is_flag=False,
    flag_value="all",
    metavar="[KEYS]",
    help="A plan must hold under these views, with commas between. Alone, it means all.",
)
@form_option
@as_json
@runs_scenarios
def plans(
    scenario: str,
    actions: tuple[str, ...],
    as_json: bool,
    changes: Changes,
    data: Dataset,
    **others: Any,
) -> None:
    """Every combination of actions against the musts, as CSV.

    With no must given, they are a collapse risk of 0.05, and the hatchery share that the
    population's file allows: 0.5 for the Cedar.
    """
    result = api.plans(scenario, actions, set=changes, rates=data.table("rates"), **others)
    musts = result.found.musts.text(result.found.every[0].scenario)
    reply = result.outcomes
    said = (
        reply["answer"],
        reply.get("disagreement"),
        musts,
        None if result.grid else reply["assumes"],
    )
    click.echo(" ".join(filter(None, said)), err=True)
    if as_json:
        return write_json(reply)
    write_csv(result.rows())


@click.command()
@click.argument("scenario", default="baseline")
@form_option
@click.option("--blank-form", metavar="FILE", help="Write the form for parties to fill in (.xlsx).")
@as_json
@runs_scenarios
def views(
    scenario: str,
    blank_form: str | None,
    as_json: bool,
    changes: Changes,
    data: Dataset,
    **others: Any,
) -> None:
    """One plan's outcomes under each view, as CSV."""
    if blank_form:
        _check_new_workbook(blank_form, "--blank-form")
    result = api.views(scenario, set=changes, rates=data.table("rates"), **others)
    if blank_form:
        return _write(blank_form, result.form())
    click.echo(result.outcomes["answer"], err=True)
    if as_json:
        return write_json(result.outcomes)
    write_csv(result.rows())
