"""Small functions whose work is now done elsewhere, or not at all."""

from typing import Any

import numpy as np
from dash import html

from cedar_sockeye import loading
from cedar_sockeye.legacy.cedar_rates import Rates
from components.backend.context import Context
from components.pages.explore import panels
from components.parts.waiting import WAITS, waiting_text  # noqa: F401 (they have moved there)
from data.dataset import Dataset
from model.futures import Projection, geometric_mean
from model.lever_kinds import Lever
from model.outcomes import FINAL_YEARS
from model.scenario import Scenario
from model.settings.actions import action_path
from model.settings.cedar import Slopes
from model.table import Array, Table


def fry(mothers: Array, fecundity: Array, egg_to_fry: Array) -> Array:
    """The eggs that become fry."""
    return mothers * fecundity * egg_to_fry


def send_home(due: Array, adults: Array, rates: Rates, now: slice) -> None:
    """Share a brood's adults among the locks counts 3, 4 and 5 years on."""
    for age, share in ((3, rates.age_3), (4, rates.age_4), (5, rates.age_5)):
        arriving = due[now.start + age : now.stop + age]
        arriving += adults * share[now]


def late_to_early(projection: Projection) -> tuple[float, float, float] | None:
    """Quartiles of geometric-mean spawners in the last 10 years over the first 10 simulated.

    This is the measure of Crozier and others (2021).
    """
    spawners, scenario = projection.series("spawners"), projection.scenario
    if len(spawners) < scenario.start_up + 2 * FINAL_YEARS:
        return None
    early = geometric_mean(
        spawners[: scenario.start_up + FINAL_YEARS][scenario.runs_from(scenario.start_up)]
    )
    ratios = projection.run_levels[early > 0] / early[early > 0]
    if not ratios.size:
        return None
    low, middle, high = np.quantile(ratios, [0.25, 0.5, 0.75]).tolist()
    return low, middle, high


def year_name(year: int, scenario: Scenario) -> str:
    return scenario.year_name(year)


def in_ten(chance: float) -> str:
    """The subject of a sentence about futures: "7 in 10"."""
    if chance in (0, 1):
        return "all" if chance else "none of the"
    if chance < 0.05:
        return "fewer than 1 in 20"
    return "more than 19 in 20" if chance > 0.95 else f"{max(1, min(9, round(10 * chance)))} in 10"


def table_file(path: str, kind: str, stock: str | None = None) -> Table:
    return loading.table(path, kind, stock)


def dataset(rates: str | None, locks: str | None = None) -> Dataset:
    return Dataset(
        rates=table_file(rates, "rates") if rates else None,
        locks=table_file(locks, "locks") if locks else None,
    )


def delayed(scenario: Scenario, years: int) -> Scenario:
    """The same plan from today, begun later, and followed for as long from its start.

    With the same last year, a plan that stops would look better for being put off.
    """
    changes: dict[str, Any] = {
        "changes_from": scenario.year_zero + scenario.first_change + years,
        "years": scenario.years + years,
    }
    if phase := scenario.options.phase_in:
        changes["options.phase_in.start"] = phase.start + years
    for key, action in scenario.actions.active().items():
        for part, year in (("from", action.start), ("until", action.until)):
            changes[f"{action_path(key)}.{part}"] = year and year + years
    return scenario.changed(changes)


def one_stage(scenario: Scenario, stage: str) -> Scenario:
    """The scenario with warming acting on this stage alone."""
    others = (key for key in Slopes.model_fields if key != stage)
    return scenario.changed(
        {f"options.warming.slopes.{key}": {"slope": 0, "se": 0} for key in others}
    )


def is_changed(lever: Lever, scenario: Scenario, usual: Scenario) -> bool:
    return lever.is_moved(scenario)


def realism(context: Context) -> list[Any]:
    """The options' part of the Assumptions tab."""
    heading = "What the model leaves out"
    return [html.Div(html.H2(heading), className="group"), *panels.groups(context)[heading]]
