"""The words that a reply on the drag path puts on the page, by the keys of their `live_text`."""

from components.backend.context import Context
from components.backend.results import summary, with_other_ceiling
from components.parts import answer, wording
from components.parts.action_words import (
    plan_text,
)
from components.parts.charts.past import past_key
from components.parts.charts.trajectory import NEAR_YEARS, Look
from components.parts.fields import fields_of
from components.parts.scale import HINT, other_scale
from components.parts.theme import Figure
from components.parts.views import has_rivals, workshop_views
from data.corrections import correction
from data.scenarios import title
from model import actions, assumed, words
from model.beliefs import beliefs_of
from model.cautions import borrows_counts, needs_text
from model.cycle.counts import counts_name
from model.levers import levers_of, main_levers
from model.outcomes import Outcome, outcomes_of, series_of
from model.scenario import Scenario
from model.search.climate import paths_of
from model.summary import Summary
from model.table import Table
from model.usual_view import usual_beliefs
from model.views import in_force

CARDS = ("chance_at_goal", "collapse_risk", "first_fishery", "hatchery_share")


def cards_of(scenario: Scenario) -> dict[str, Outcome]:
    outcomes = outcomes_of(scenario)
    keys = CARDS if "first_fishery" in outcomes else (*CARDS[:2], "median_catch", CARDS[3])
    return {key: outcomes[key] for key in keys if key in outcomes}


def start_of(scenario: Scenario) -> str:
    if scenario.as_of:
        return "today"
    return "published" if scenario.is_as_published else "file"


def figures(
    scenario: Scenario, result: Summary, usual: Summary
) -> tuple[dict[str, str], dict[str, str]]:
    """The outcomes above the chart with the line under each, and the tones of those lines."""
    texts, tones = {"empty_river": answer.empty_river(result)}, {}
    for key, outcome in cards_of(scenario).items():
        value = outcome.text(result["outcomes"][key], scenario)
        if outcome.unit == "year" and result["outcomes"][key]:
            value = f"around {value}"
        texts[f"card.{key}"] = "–" if value == words.UNDEFINED else value
        line = f"change.{key}"
        texts[line], tones[line] = answer.verdict(key, scenario, result, usual)
    return texts, tones


def of_the_answer(
    scenario: Scenario,
    result: Summary,
    usual: Summary,
    past: Table | None,
    look: Look,
    context: Context,
    is_moving: bool,
) -> dict[str, str]:
    """The headline, and all that it rests on."""
    today = answer.latest_count(scenario, past)
    dropped = "" if scenario.plan_years else actions.dropped_text(scenario)
    # What a ceiling holds back can wait for the end of a drag. What rests on having none cannot.
    waits = is_moving and scenario.options.run_ceiling
    other = None if waits else with_other_ceiling(scenario, context.rates, result)
    chart_gives_start = (
        today is not None and look.log and look.series == "spawners" and not look.narrow
    )
    chart_gives_start = chart_gives_start and scenario.runs_from(0).step == 1
    texts = {
        "answer": answer.course(scenario, result, today),
        "outlook": answer.rests_on(scenario, result, other, today, not chart_gives_start),
        "carry_on": f"Carry on {dropped}" if dropped else "",
        "needs": needs_text(scenario, context.rates, result, usual),
        "actions": plan_text(scenario),
        "title": title(scenario),
        "changed": "" if scenario.name else " (with your changes)",
        "population": scenario.population,
        "limits_met": wording.limits_text(scenario, result, only_met=True),
        "departures": wording.departures(scenario, result),
        "data": context.data.description(scenario) if context.data.is_own(scenario) else "",
    }
    if not is_moving:
        texts["limits"] = wording.limits_text(scenario, result)
    if look.window == "near":
        texts["answer"], texts["outlook"] = answer.soon(scenario, result, NEAR_YEARS)
    if scenario.changes_from and scenario.has_changes:
        at_once = summary(scenario.model_copy(update={"changes_from": None}), context.rates)
        texts["outlook"] += answer.waiting(scenario, result, at_once)
    if borrows_counts(scenario, context.data.locks is not None):
        texts["departures"] += (
            " These are the Cedar's counts: give this population's own on the Data page, or "
            "choose As published. Check the limits among the assumptions too."
        )
    return texts


def of_the_chart(
    scenario: Scenario, look: Look, figure: Figure, context: Context
) -> dict[str, str]:
    """Its head, its caption (`key`), and the fuller `reading` that its menu opens."""
    file, is_log = scenario.file, figure["layout"]["yaxis"]["type"] == "log"
    taken = (actions.kind(scenario, key).entry for key in scenario.actions.active())
    remarks = {
        "In a year when most futures have no fishery, its catch is 0.": look.series == "catch",
        "Adults taken to the hatchery breed there, so at first the river has fewer spawners.": (
            any(entry.divert and file.stage(entry.until or "") in file.young for entry in taken)
            and (look.window, look.series) == ("near", "spawners")
        ),
        "The paler band holds 9 in 10.": look.wide,
        "The shaded years are the start-up.": not scenario.as_of,
    }
    said = [text for text, applies in remarks.items() if applies]
    line = "The blue line is the middle future, and the band holds half of them."
    is_named = any(trace["name"] == "Band" and trace["x"] for trace in figure["data"])
    key = [past_key(figure["data"]), "" if is_named else "The band holds half of the futures."]
    source = counts_name(file) if file.counts else ""
    reading = [past_key(figure["data"], source), line, HINT if is_log else ""]
    start = {"today": "From today", "published": "As published", "file": "Years"}
    return {
        "series": series_of(scenario)[look.series],
        "scale": "each gridline ×10" if is_log else "",
        "other_scale": "" if look.series == "hatchery_share" else other_scale(context, scenario)[0],
        "start": start[start_of(scenario)],
        "key": " ".join(filter(None, [*key, *said])),
        "reading": " ".join(filter(None, [*reading, *said])),
    }


def _folded_text(scenario: Scenario) -> str:
    """So that no change is hidden in the fold."""
    main = {key for keys in main_levers(scenario) for key in keys}
    levers = levers_of(scenario).items()
    moved = sum(lever.is_moved(scenario) for key, lever in levers if key not in main)
    moved += bool(scenario.changes_from)
    return f" ({moved} changed)" if moved else ""


def _view_text(scenario: Scenario, context: Context) -> str:
    """Empty under the usual view."""
    if beliefs_of(scenario) == usual_beliefs(scenario, context.rates):
        return ""
    return f"View in force: {in_force(scenario, workshop_views(context, scenario)).name}."


def _empty_pages(scenario: Scenario, context: Context) -> str:
    """The paths of the menu's items that have nothing for this population."""
    can_learn = "assumptions.learn_from_counts" in fields_of(scenario)
    is_empty = {
        "does-it-hold": not has_rivals(context, scenario) and len(paths_of(scenario)) < 2,
        "evidence": scenario.has_own_file and not can_learn,
    }
    return " ".join(path for path, empty in is_empty.items() if empty)


def at_rest(scenario: Scenario, past: Table | None, context: Context) -> dict[str, str]:
    """Those that no drag changes, and those that would move the page under a finger."""
    return {
        "name": scenario.name,
        "notes": scenario.notes,
        "view": _view_text(scenario, context),
        "corrected": correction(scenario),
        "changes": wording.changes_text(scenario, context.rates),
        "empty_pages": _empty_pages(scenario, context),
        "folded": _folded_text(scenario),
        "assumes": assumed.assumptions([scenario]),
        "footing": wording.footing_text(scenario),
        "credit": f" {scenario.file.facts.credit}".rstrip(),
        "window.near": f"{'Next' if scenario.as_of else 'First'} {NEAR_YEARS} years",
        "window.whole": f"To {scenario.year_name(scenario.years)}",
        "window.all": f"Since {past.years[0]}" if past else "",
    }
