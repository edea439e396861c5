"""The Python API. Each function takes what its command takes, and the command calls it."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, cast

from pydantic import Field

from cedar_sockeye import loading
from cedar_sockeye.loading import GivenPopulation, GivenScenario, GivenTable, GivenViews
from cedar_sockeye.results import Combinations, ReferencePoints, Simulation, Solutions, Sweep
from cedar_sockeye.under_views import UnderViews
from data import bundled
from data.reading.choices import Choices, years_in
from data.reading.kinds import KINDS
from data.scenarios import title
from data.template import writer
from model.actions import kinds
from model.choice.grid import Grid, Row
from model.errors import Checked, InputError, check, quoted, unknown
from model.evidence.ricker import fit_ricker
from model.levers import lever as lever_named
from model.levers import levers_of
from model.scenario import Scenario
from model.search import sweep as sweeps
from model.search.musts import Musts, usual_musts
from model.search.plans import Plans, each_plan
from model.search.solve import solve as solve_lever
from model.search.targets import Target
from model.table import Table
from model.values import Number, Whole

MAX_WORKERS = 61
USUAL_POINTS = 11
Changes = Mapping[str, Any] | None


class _Arguments(Checked):
    """The numbers that no scenario checks. On the command line, click has done this already."""

    year: Whole = Target.year
    chance: Number = Target.chance
    risk: Number = Target.risk
    spawners: Number = Target.spawners
    sample: Whole | None = None
    workers: Annotated[Whole, Field(ge=1, le=MAX_WORKERS)] | None = None
    first: Whole | None = None
    last: Whole | None = None


def _checked(**given: Any) -> _Arguments:
    return check(_Arguments, loading.plain(given))


def prepared(
    given: GivenScenario,
    rates: Table,
    changes: Changes,
    today: bool,
    population: GivenPopulation | None,
    **sizes: Any,
) -> Scenario:
    if not isinstance(changes or {}, Mapping):
        raise InputError('Give a dict of dotted keys, as in {"fishery.open": False}.', "set")
    given_sizes = {key: value for key, value in sizes.items() if value is not None}
    return loading.scenario(
        given, {**(changes or {}), **given_sizes}, rates, today, loading.population(population)
    )


def _several(given: object) -> tuple[str, ...]:
    """One value or a list of them, as text."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = cast(Iterable[object], given) if several else [given]
    return tuple(str(value) for value in values if value is not None and value != "")


def read_table(
    file: GivenTable,
    kind: str,
    *,
    sheet: str | None = None,
    series: str | None = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    leave_out: int | str | Iterable[int] = (),
    missing: float | str | Iterable[float | str] = (),
) -> Table:
    """Read a table your own way, to pass on as `file`, `rates` or `locks`.

    `kind` is "brood", "rates" or "locks". `columns` gives the heading for each role, as in
    `{"spawners": "Esc"}`, or None for no column. `leave_out` holds years, and `missing` what the
    file writes for not measured.
    """
    if kind not in KINDS:
        raise unknown("kind of table", kind, KINDS)
    if not isinstance(columns or {}, Mapping):
        raise InputError('Give a dict, as in {"spawners": "Esc"}.', "columns")
    choices = Choices(
        None if sheet is None else str(sheet),
        {role: _several(headings) for role, headings in (columns or {}).items()},
        years_in(",".join(_several(leave_out))),
        _several(missing),
    )
    return loading.table(file, kind, None if series is None else str(series), choices)


def simulate(
    *scenarios: GivenScenario,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> Simulation:
    """Project river spawners under one scenario, or under several.

    A scenario is "baseline", a published version such as "1.4", a scenario file, or a dict that
    holds what a file would. `set` changes it by dotted key, as in `{"fishery.open": False}`.
    `today` starts it from the latest counts, in place of the published footing. `rates` and
    `locks` are files or data frames of your own annual rates and counts at the locks.
    `population` is a bundled one's name, such as "bear_valley", or a population's file.
    """
    table, named, population = loading.rates(rates, locks), [], loading.population(population)
    for given in scenarios or ("baseline",):
        scenario = prepared(given, table, set, today, population, runs=runs, years=years, seed=seed)
        written = title(scenario) if isinstance(given, Mapping | Scenario) else str(given)
        named.append((scenario.name or written, scenario))
    return Simulation.of(named, table)


def solve(
    scenario: GivenScenario = "baseline",
    lever: str | None = None,
    *,
    target: str = "goal",
    year: int = Target.year,
    chance: float = Target.chance,
    risk: float = Target.risk,
    spawners: float = Target.spawners,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> Solutions:
    """Find the smallest move of a lever that meets a target. With no lever, try each in turn.

    `target` is "goal", "stop_decline", "by_year" or "fishery_by" (with `year`), "chance" (with
    `chance`), "risk" (with `risk`) or "level" (with `spawners`). A lever may be an action, such as
    "truck_adults". The other arguments are those of `simulate`.
    """
    table = loading.rates(rates, locks)
    start = prepared(scenario, table, set, today, population, runs=runs, years=years, seed=seed)
    asked = _checked(year=year, chance=chance, risk=risk, spawners=spawners)
    goal = Target(target, asked.year, asked.chance, asked.risk, spawners=asked.spawners).ready(
        start, table
    )
    levers = [lever_named(lever, start)] if lever else list(levers_of(start).values())
    if not levers:
        raise InputError("This population has no levers. Mark a rate as one in its file.")
    return Solutions(start, table, goal, [solve_lever(start, table, one, goal) for one in levers])


def _span(start: Scenario, key: str, numbers: Sequence[float]) -> sweeps.Span:
    chosen = lever_named(key, start)
    try:
        low, high, count = (*numbers, USUAL_POINTS) if len(numbers) == 2 else numbers
        if not float(count).is_integer():
            raise ValueError
        return sweeps.Span(chosen, float(low), float(high), int(count))
    except (TypeError, ValueError):
        reason = f"Give (low, high) or (low, high, a whole count), not {quoted(repr(numbers))}."
        raise InputError(reason, key) from None


def sweep(
    scenario: GivenScenario = "baseline",
    levers: Mapping[str, Sequence[float]] | Iterable[tuple[str, Sequence[float]]] = (),
    *,
    sample: int | None = None,
    workers: int | None = None,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> Sweep:
    """Every outcome over a grid of levers, as in `{"en_route": (0.3, 0.9, 7)}`.

    With `sample`, that many random points take the grid's place. The work is shared among
    `workers` processes, by default one for each core, and starts when a result is first asked for.
    """
    table = loading.rates(rates, locks)
    start = prepared(scenario, table, set, today, population, runs=runs, years=years, seed=seed)
    if not levers or isinstance(levers, str):
        raise InputError('Name at least one, as in {"en_route": (0.3, 0.9, 7)}.', "levers")
    spans = [
        _span(start, *one) for one in (levers.items() if isinstance(levers, Mapping) else levers)
    ]
    asked = _checked(sample=sample, workers=workers)
    workers = asked.workers or min(MAX_WORKERS, os.cpu_count() or 1)
    total, _ = sweeps.plan(start, spans, asked.sample)
    return Sweep(start, table, spans, asked.sample, workers, total)


def plans(
    scenario: GivenScenario = "baseline",
    actions: Sequence[str] | None = None,
    *,
    collapse_risk: float | None = None,
    chance_at_goal: float | None = None,
    hatchery_share: float | None = None,
    fishery_by: int | None = None,
    budget: float | None = None,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
    views: GivenViews | None = None,
    form: GivenTable | None = None,
) -> Combinations:
    """Run every combination of up to 8 `actions`: by default its file's, and its own.

    The musts are the most `collapse_risk`, the least `chance_at_goal`, the most `hatchery_share`,
    a `fishery_by` some year and a yearly `budget`. With none, they are a risk of 0.05, and the
    hatchery share that the population's file allows: 0.5 for the Cedar.

    With `views`, which is "all" or a list of keys, a plan must hold under each of them. `form` is
    a file of the parties' answers, each of which is one view more.
    """
    table = loading.rates(rates, locks)
    start = prepared(scenario, table, set, today, population, runs=runs, years=years, seed=seed)
    given = {
        "collapse_risk": collapse_risk,
        "chance_at_goal": chance_at_goal,
        "hatchery_share": hatchery_share,
        "fishery_by": fishery_by,
        "budget": budget,
    }
    musts = check(Musts, loading.plain(given))
    if musts == Musts():
        musts = usual_musts(start)
    keys = [actions] if isinstance(actions, str) else list(actions or kinds(start))
    found = Plans(list(each_plan(start, table, keys, musts)), musts)
    if (views is None or views is False) and form is None:
        return Combinations(found)
    wanted = loading.views(start, table, "all" if views is None or views is False else views, form)
    return Combinations(found, Grid([*map(Row.of, found.every)], wanted, musts, table))


def views(
    scenario: GivenScenario = "baseline",
    *,
    form: GivenTable | None = None,
    runs: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    set: Changes = None,
    rates: GivenTable | None = None,
    today: bool = False,
    locks: GivenTable | None = None,
    population: GivenPopulation | None = None,
) -> UnderViews:
    """Project one plan under every view that its population's file allows.

    `form` is a file of the parties' answers, and `.form()` on the result gives the blank one. The
    other arguments are those of `simulate`.
    """
    table = loading.rates(rates, locks)
    start = prepared(scenario, table, set, today, population, runs=runs, years=years, seed=seed)
    return UnderViews.of(start, table, loading.views(start, table, form=form))


def template(population: GivenPopulation | None = None) -> bytes:
    """An Excel workbook to edit and give as `population`: a copy of one, or else the blank one."""
    if population is None:
        return writer.template()
    start = loading.population(population) or Scenario()
    return writer.template(start.file)


def msy(
    file: GivenTable | None = None,
    *,
    series: str | None = None,
    first: int | None = None,
    last: int | None = None,
    broods: str = "all",
) -> ReferencePoints:
    """Fit Ricker reference points to a brood table: a file, a data frame or a bundled `series`.

    `first` and `last` are brood years, and `broods` is "all", "even" or "odd". The result's
    `population()` makes the fit a population to project.
    """
    if file is not None:
        table = loading.table(file, "brood", series)
    elif (series or "cedar") in bundled.BROOD_SERIES:
        table = bundled.brood(series or "cedar")
    else:
        raise unknown("series", series, bundled.BROOD_SERIES)
    asked = _checked(first=first, last=last)
    fit = fit_ricker(table, asked.first, asked.last, broods)
    for caution in fit.cautions:
        loading.notify(caution)
    if not fit.has_msy:
        loading.notify(fit.why_no_msy)
    return ReferencePoints.of(fit, table)
