"""The drag path: edits in; the chart, the answer and every control's value out."""

from typing import Annotated, Any

from pydantic import Field, StrictBool

from components.backend.context import Context, Short
from components.backend.results import summary, with_other_ceiling
from components.parts import answer, wording
from components.parts.action_words import (
    basis_text,
    effect_text,
    evidence_text,
    plan_text,
    restorable,
    taken_text,
)
from components.parts.brood import left_after
from components.parts.charts.past import past_key
from components.parts.charts.trajectory import NEAR_YEARS, YEARS_BACK, Look, trajectory
from components.parts.controls import (
    lever_gain,
    lever_note,
    slider_value,
    todays_values,
    track_marks,
)
from components.parts.costs import as_choices, costed, found_in
from components.parts.fields import apply_edits, every_field, field, fields_of
from components.parts.params import Choice, Several
from components.parts.scale import HINT, is_tenfold, other_scale
from components.parts.theme import Figure
from components.parts.views import workshop_views
from data.corrections import correction
from data.scenarios import from_link, query, title, write_scenario
from model import actions, assumed, footing, words
from model.beliefs import beliefs_of
from model.cautions import borrows_counts, needs_text
from model.cycle.counts import counts_name
from model.levers import action_levers, levers_of, main_levers
from model.outcomes import SERIES, Outcome, outcomes_of, series_of
from model.scenario import FORMAT, Scenario
from model.summary import Summary
from model.table import Table
from model.usual_view import usual_beliefs
from model.values import Number
from model.views import in_force

CARDS = ("chance_at_goal", "collapse_risk", "first_fishery", "hatchery_share")
PLOTTED = Choice("chart-series", "Show", SERIES)
WINDOW = Choice("chart-window", "Years shown", dict.fromkeys(YEARS_BACK, ""), "whole")
SWITCHES = Several("chart-switches", "Chart switches")
SWITCH_NAMES = {"wide": "Wider band", "examples": "Single futures"}


def cards_of(scenario: Scenario) -> dict[str, Outcome]:
    outcomes = outcomes_of(scenario)
    keys = CARDS if "first_fishery" in outcomes else (*CARDS[:2], "median_catch", CARDS[3])
    return {key: outcomes[key] for key in keys if key in outcomes}


class ViewRequest(Context):
    # The `s` of a link, which takes the place of `scenario`.
    link_code: str | None = None
    # A visit with no link, which opens on today.
    fresh: StrictBool = False
    edits: Annotated[list[tuple[Short, Any]], Field(max_length=120)] = []
    screen_width: Number = 1366
    plot_height: Annotated[Number, Field(ge=100, le=10_000)] = 400
    axis_top: Annotated[Number, Field(ge=1, le=1e300)] | None = None


def _window(request: ViewRequest) -> str:
    """A slide tells of the whole run, and has no control to bring it back."""
    return "whole" if request.path == "present" else WINDOW.read(request)


def _look(request: ViewRequest, scenario: Scenario) -> Look:
    font = (14 if request.screen_width < 1700 else 18) + 4 * (request.path == "present")
    font = 11 if request.screen_width <= 860 else font
    switches = SWITCHES.read(request, SWITCH_NAMES, [])
    return Look(
        series="spawners"
        if request.path == "present"
        else PLOTTED.read(request, series_of(scenario)),
        log=is_tenfold(request, scenario),
        wide="wide" in switches,
        examples="examples" in switches,
        top=request.axis_top,
        font=font,
        window=_window(request),
        height=request.plot_height - 4 * font,
    )


def _start(request: ViewRequest) -> tuple[Scenario, str | None]:
    """The scenario to make the edits to, and a notice if it is not quite the one asked for."""
    asked = request.data.opening() if request.fresh else request.scenario
    if request.link_code is not None:
        asked = request.data.bound(from_link(request.link_code))
    if not asked.is_bound:
        opening = request.data.opening()
        return opening, (
            f"That scenario is of “{asked.population}”, whose file is not in this browser. Open "
            f"the workshop that it came from, or upload the file on Data. {opening.population} is "
            "shown instead."
        )
    start = footing.fitted(asked, request.rates)
    if start is asked:
        return start, None
    return start, (
        f"The data in use do not cover this scenario, made {wording.made_on(asked, start)}. "
        f"It is shown {wording.made_on(start, asked)} instead."
    )


def _about_the_chart(
    scenario: Scenario, look: Look, figure: Figure, request: ViewRequest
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
        "scale": "in tenfold steps" if is_log else "",
        "other_scale": "" if look.series == "hatchery_share" else other_scale(request, scenario)[0],
        "start": start[_footing(scenario)],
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


def _view_text(scenario: Scenario, request: ViewRequest) -> str:
    """Empty under the usual view."""
    if beliefs_of(scenario) == usual_beliefs(scenario, request.rates):
        return ""
    return f"View in force: {in_force(scenario, workshop_views(request, scenario)).name}."


def _texts(
    scenario: Scenario, result: Summary, usual: Summary, past: Table | None, request: ViewRequest
) -> dict[str, str]:
    today = answer.latest_count(scenario, past)
    dropped = "" if scenario.plan_years else actions.dropped_text(scenario)
    # What a ceiling holds back can wait for the end of a drag. What rests on having none cannot.
    waits = request.axis_top and scenario.options.run_ceiling
    other = None if waits else with_other_ceiling(scenario, request.rates, result)
    texts = {
        "answer": answer.course(scenario, result, today),
        "outlook": answer.rests_on(scenario, result, other, today),
        "carry_on": f"Carry on {dropped}" if dropped else "",
        "assumes": assumed.assumptions([scenario]),
        "empty_river": answer.empty_river(result),
        "needs": needs_text(scenario, request.rates, result, usual),
        "actions": plan_text(scenario),
        "title": title(scenario),
        "changed": "" if scenario.name else " (with your changes)",
        "population": scenario.population,
        "footing": wording.footing_text(scenario),
        "limits": wording.limits_text(scenario, result),
        "limits_met": wording.limits_text(scenario, result, only_met=True),
        "folded": _folded_text(scenario),
        "departures": wording.departures(scenario, result),
        "data": request.data.description(scenario) if request.data.is_own(scenario) else "",
        "credit": f" {scenario.file.facts.credit}".rstrip(),
        "window.near": f"{'Next' if scenario.as_of else 'First'} {NEAR_YEARS} years",
        "window.whole": f"To {scenario.year_name(scenario.years)}",
        "window.all": f"Since {past.years[0]}" if past else "",
    }
    if _window(request) == "near":
        texts["answer"], texts["outlook"] = answer.soon(scenario, result, NEAR_YEARS)
    if scenario.changes_from and scenario.has_changes:
        at_once = summary(scenario.model_copy(update={"changes_from": None}), request.rates)
        texts["outlook"] += answer.waiting(scenario, result, at_once)
    if not request.axis_top:
        # These change the height of the page, which must not move under a finger.
        texts["name"], texts["notes"] = scenario.name, scenario.notes
        texts["view"] = _view_text(scenario, request)
        texts["corrected"] = correction(scenario)
        texts["changes"] = wording.changes_text(scenario, request.rates)
    if borrows_counts(scenario, request.data.locks is not None):
        texts["departures"] += (
            " These are the Cedar's counts: give this population's own on the Data page, or "
            "choose As published. Check the limits among the assumptions too."
        )
    return texts


def _remark(start: Scenario, scenario: Scenario, request: ViewRequest) -> str | None:
    """A passing word on what belongs to the workshop, and so has outlasted a link or Reset all."""
    if request.link_code is not None and found_in([start]).items() - as_choices(scenario).items():
        return "This link came with other costs. Those of your own workshop are used."
    typed = assumed.typed_effects(scenario, restorable(scenario, actions.kinds(scenario)))
    if not (typed and request.edits and request.edits[-1][0] == "reset"):
        return None
    return f"The room's own effect for {words.listed(typed)} is kept. Its card can restore ours."


def _footing(scenario: Scenario) -> str:
    if scenario.as_of:
        return "today"
    return "published" if scenario.is_as_published else "file"


def view(request: ViewRequest) -> dict[str, Any]:
    start, notice = _start(request)
    table, levers = request.rates, levers_of(start)
    if request.edits:
        # It is no longer what was stored, so the notice of a correction ends.
        start = start.model_copy(update={"format": FORMAT})
    scenario, errors = apply_edits(costed(start, request), request.edits, table)
    if start.changes_from and scenario.is_as_published:
        notice = (
            f"As published, changes start at once, and no longer in {start.changes_from}. Undo "
            "brings that year back."
        )
    usual, mark = scenario.baseline(), request.data.mark_for(scenario)
    look = _look(request, scenario)
    result = summary(scenario, table, look.series, look.examples)
    baseline = summary(usual, table, look.series)
    past = request.data.past(scenario) if scenario.first_year else None
    figure = trajectory(title(scenario), scenario, result, baseline, look, past)

    texts, tones = _texts(scenario, result, baseline, past, request), {}
    texts |= _about_the_chart(scenario, look, figure, request)
    for key, left in left_after(scenario, table, main_levers(scenario)[0]).items():
        texts[f"left.lever.{key}"] = left
    for key, outcome in cards_of(scenario).items():
        value = outcome.text(result["outcomes"][key], scenario)
        if outcome.unit == "year" and result["outcomes"][key]:
            value = f"around {value}"
        texts[f"card.{key}"] = "–" if value == words.UNDEFINED else value
        line = f"change.{key}"
        texts[line], tones[line] = answer.verdict(key, scenario, result, baseline)
    today = todays_values(scenario, table)
    for key, lever in levers.items():
        texts[f"note.lever.{key}"] = lever_note(lever, scenario, table, today[key])
        texts[f"gain.lever.{key}"] = lever_gain(lever, scenario, table, today[key])
    movable = action_levers(scenario)
    if request.axis_top:
        # A drag changes few controls, and a full room cannot wait for all the others.
        active = scenario.actions.active()
        movable = {key: lever for key, lever in movable.items() if key in active}
        dragged = (f"lever.{key}" for key in (*levers, *movable))
        shown = [field(key, scenario) for key in dragged]
        shown += [one for key, one in fields_of(scenario).items() if key.startswith("share.")]
    else:
        shown = every_field(scenario)
    for key, lever in movable.items():
        texts[f"name.{key}"] = lever.label
        is_on = key in scenario.actions.active()
        texts[f"tile.{key}"] = actions.name(scenario, key) if is_on else lever.label
        texts[f"effect.{key}"] = effect_text(scenario, key, table)
        texts[f"evidence.{key}"] = evidence_text(scenario, key)
        texts[f"restore.{key}"] = "Restore our effect" if restorable(scenario, [key]) else ""
        texts[f"taken.{key}"] = taken_text(scenario, key, result)
        texts[f"basis.{key}"] = basis_text(scenario, key)
    # What a saved picture needs in order to stand alone.
    figure["layout"]["meta"]["notes"] = [
        f"{texts['answer']} {texts['outlook']}" * (look.series == "spawners"),
        f"{texts['actions']} {texts['needs']}",
        " ".join(texts[key] for key in ("reading", "footing", "limits", "departures")),
        correction(scenario),
    ]
    fields = {f.key: f.shown(scenario, table) for f in shown}
    return {
        "scenario": write_scenario(scenario),
        "query": query(scenario, mark),
        "data_mark": mark,
        "costs": as_choices(scenario),
        "cycle": "" if scenario.file.reads_tables else scenario.file.fingerprint,
        "figure": figure,
        "texts": texts | {f"error.{key}": text for key, text in errors.items()},
        "tones": tones,
        "states": [
            _footing(scenario),
            f"window-{look.window}",
            f"series-{look.series}",
            "changed" if scenario.has_changes else "unchanged",
            *(f"changed-{key}" for key, one in levers.items() if one.is_moved(scenario)),
            *(f"changed-{key}" for key in scenario.actions.active()),
        ],
        "rejected": list(errors),
        "notice": notice,
        "remark": _remark(start, scenario, request),
        "fields": fields,
        "other_scale": other_scale(request, scenario)[1],
        "sliders": {k: slider_value(v, v.value(scenario, table)) for k, v in levers.items()}
        | {k: slider_value(v, actions.size(scenario, k)) for k, v in movable.items()},
        "tracks": {key: track_marks(lever, table, today[key]) for key, lever in levers.items()},
    }
