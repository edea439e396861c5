"""The commands that run scenarios."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import click

from cedar_sockeye.inputs import as_json, pair, runs_scenarios, write_csv, write_json, write_table
from data import validation
from data.dataset import Dataset
from model import sweep as sweeps
from model.errors import InputError, quoted
from model.levers import LEVERS, lever
from model.outcomes import OUTCOMES
from model.pools import scenario_pools
from model.scenario import Scenario
from model.solve import solve as solve_lever
from model.targets import TARGETS, Target

Load = Callable[[str], Scenario]


@click.command()
@click.argument("scenarios", nargs=-1, required=True)
@as_json
@runs_scenarios
def simulate(scenarios: tuple[str, ...], as_json: bool, load: Load, data: Dataset) -> None:
    """Quantiles of river spawners by year, as CSV."""
    from components.results import TRAJECTORY_HEADINGS, summary, trajectory_rows

    loaded = [load(name) for name in scenarios]
    results = [summary(scenario, data.table("rates")) for scenario in loaded]
    if as_json:
        return write_json(results)
    write_csv([TRAJECTORY_HEADINGS])
    for given, scenario, result in zip(scenarios, loaded, results, strict=True):
        write_csv(trajectory_rows(scenario.name or given, result))


@click.command()
@click.option("--runs", default=validation.RUNS, show_default=True)
@click.option("--seed", default=1, show_default=True)
def validate(runs: int, seed: int) -> None:
    """Published results beside ours. Exits with 1 if one is out of tolerance."""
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
    type=click.Choice(["solve", "hold", "mix", "map", "rank", "climate", "none"]),
    help="Further analyses of the last scenario. By default, solve and hold.",
)
@runs_scenarios
def report(
    scenarios: tuple[str, ...], out: str, include: tuple[str, ...], load: Load, data: Dataset
) -> None:
    """A briefing or a workbook on up to 8 scenarios."""
    from components import briefing
    from components.comparison import Comparison
    from components.context import Context

    kind = Path(out).suffix.lower()
    if kind not in (".html", ".xlsx"):
        raise InputError("The name must end in .html or .xlsx.", "--out")
    loaded = [load(name) for name in scenarios]
    for scenario in loaded:
        scenario_pools(scenario, data.table("rates"))
    compared = Comparison.of(Context(scenario=loaded[-1], data=data), loaded)
    extras = [key for key in dict.fromkeys(include or briefing.USUAL_EXTRAS) if key != "none"]
    *_, content = (
        briefing.write(compared, extras) if kind == ".html" else [briefing.workbook(compared)]
    )
    assert isinstance(content, bytes)
    try:
        Path(out).write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {out}: {error.strerror}. Choose another place.", "--out"
        ) from None
    click.echo(f"Wrote {out}", err=True)


@click.command()
@click.argument("scenario", default="baseline")
@click.option("--lever", "key", help=f"One of: {', '.join(LEVERS)}. By default, each in turn.")
@click.option("--target", type=click.Choice(list(TARGETS)), default="goal", show_default=True)
@click.option("--year", default=Target.year, show_default=True, help="For by_year.")
@click.option("--chance", default=Target.chance, show_default=True, help="For chance.")
@click.option("--risk", default=Target.risk, show_default=True, help="For risk.")
@as_json
@runs_scenarios
def solve(
    scenario: str,
    key: str | None,
    target: str,
    year: int,
    chance: float,
    risk: float,
    as_json: bool,
    load: Load,
    data: Dataset,
) -> None:
    """The smallest move of a lever that meets a target."""
    start, goal = load(scenario), Target(target, year, chance, risk)
    levers = [lever(key)] if key else list(LEVERS.values())
    with click.progressbar(levers, file=sys.stderr, hidden=not sys.stderr.isatty()) as shown:
        found = [solve_lever(start, data.table("rates"), one, goal) for one in shown]
    if as_json:
        replies = [
            {
                "reachable": one.reachable,
                "value": one.setting if one.reachable else None,
                "lever": one.lever.key,
                "current": one.current,
                "already_met": one.already_met,
                "best_setting": one.setting,
                "result": one.measure,
                "target": goal.text(start),
            }
            for one in found
        ]
        return write_json(replies[0] if key else replies)
    click.echo(f"To {goal.text(start)}:")
    rows = [
        [
            one.lever.key,
            one.lever.text(one.current),
            one.text(),
            f"{goal.measure_text(one.measure, start)} with {one.lever.text(one.setting)}",
        ]
        for one in found
    ]
    write_table([["Lever", "Now", "Needed", "Result"], *rows])


def _span(text: str) -> sweeps.Span:
    key, numbers = pair(text, "--lever", "KEY=LOW:HIGH:COUNT")
    chosen = lever(key)
    try:
        low, high, *count = numbers.split(":", 2)
        return sweeps.Span(chosen, float(low), float(high), int(count[0]) if count else 11)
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
@click.option(
    "--workers",
    type=click.IntRange(1, 61),
    default=min(61, os.cpu_count() or 1),
    help="By default, all cores.",
)
@runs_scenarios
def sweep(
    scenario: str,
    spans: tuple[str, ...],
    sample: int | None,
    workers: int,
    load: Load,
    data: Dataset,
) -> None:
    """Every outcome over a grid or a sample of levers, as CSV."""
    start, table, chosen = load(scenario), data.table("rates"), [_span(text) for text in spans]
    scenario_pools(start, table)
    total, points = sweeps.plan(start, chosen, sample)
    write_csv([[*(span.lever.key for span in chosen), *OUTCOMES]])
    rows = sweeps.sweep(start, table, points, workers)
    with click.progressbar(
        rows, length=total, label=f"{total:,} scenarios", file=sys.stderr
    ) as shown:
        write_csv(list(row.values()) for row in shown)
