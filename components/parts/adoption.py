"""Adopting a plan: its record, with what is to be said of it put into words."""

from collections.abc import Sequence
from datetime import datetime

from components.parts import wording
from data.dataset import Dataset
from data.decisions import Decision, rates_mark
from data.scenarios import title, write_scenario
from model import __version__, actions, gains, words
from model.cycle.counts import count_name
from model.cycle.triggers import taken_key
from model.decision.forecast import forecast_of
from model.errors import check
from model.futures import Projection
from model.levers import levers_of
from model.outcomes import last_years, risk_text, spawners_text
from model.parties import Party
from model.population.dials import scaling
from model.projection import project
from model.scenario import Scenario
from model.search.musts import Musts, measured, yearly_cost
from model.views import in_force, views_of

_MET = {"holds": "met", "close": "too close to call", "misses": "missed"}


def _cost_text(result: Projection) -> str:
    plan, cost = result.scenario, yearly_cost(result.scenario)
    levers = " Moving the levers has no cost here." * plan.has_moved_levers
    if cost is None:
        return f"Not every action was given a cost.{levers}"
    if not cost:
        return levers.strip() or "Nothing."
    spent = sum(
        (action.cost or 0) * result.years_bound.get(taken_key(key), len(plan.years_of(action)))
        for key, action in plan.actions.active().items()
    )
    average = float(f"{spent / len(plan.plan_years):.2g}")
    if average == float(f"{cost:.2g}"):
        return f"{words.exact(cost)} a year.{levers}"
    return f"Up to {words.exact(cost)} a year, and about {words.exact(average)} on average.{levers}"


def _expected(result: Projection, musts: Musts) -> str:
    plan = result.scenario
    level = words.about(spawners_text(result.final_level, plan))
    said = (
        f"{plan.noun.capitalize()} in {last_years(plan)}: {level}. Risk of collapse: "
        f"{risk_text(result.outcomes())}."
    )
    clauses, found = musts.clauses(plan), measured(result, musts)
    judged = "; ".join(f"{clause} ({_MET[found[key].verdict]})" for key, clause in clauses.items())
    return f"{said} The musts: {judged}." if judged else said


def _to_measure(plan: Scenario) -> list[str]:
    """The rates that a plan stakes itself on."""
    found = [
        lever.label
        for key, lever in levers_of(plan).items()
        if lever.is_moved(plan) and scaling(plan.file, key)
    ]
    for key, action in plan.actions.active().items():
        kind = actions.kind(plan, key)
        if kind.entry.divert or kind.entry.add:
            found.append(f"Survival of the fish in “{kind.name}”")
        elif action.to is None:
            found.append(gains.rate_label(plan, gains.acted_on(plan, key)))
    return list(dict.fromkeys(found))


def adopted(
    plan: Scenario, data: Dataset, musts: Musts, note: str = "", parties: Sequence[Party] = ()
) -> Decision:
    table = data.table("rates")
    forecast, result = forecast_of(plan, table), project(plan, table)
    record = {
        "adopted": datetime.now().astimezone().isoformat(timespec="microseconds"),
        "version": __version__,
        "name": title(plan),
        "note": note,
        "population": plan.population,
        "scenario": write_scenario(plan),
        "plan": wording.changes_text(plan, table) or "It changes nothing.",
        "view": in_force(plan, views_of(plan, table, parties, pool=True)).name,
        "data": data.description(plan),
        "rates_mark": rates_mark(plan, table),
        "musts": musts,
        "expected": _expected(result, musts),
        "cost": yearly_cost(plan),
        "cost_text": _cost_text(result),
        "counted": count_name(plan.file),
        "to_measure": _to_measure(plan),
        "forecast": forecast,
    }
    return check(Decision, record)
