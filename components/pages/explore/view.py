"""The drag path: edits in; the chart, the answer and every control's value out."""

import json
from functools import lru_cache
from typing import Annotated, Any

from pydantic import Field, PlainValidator, StrictBool

from components.backend.context import Context, Short
from components.backend.results import summary
from components.pages.explore import texts
from components.pages.explore.values import controls_of, held_box
from components.parts import wording
from components.parts.action_words import (
    restorable,
)
from components.parts.charts.trajectory import YEARS_BACK, Look, trajectory
from components.parts.costs import as_choices, costed, found_in
from components.parts.fields import apply_edits
from components.parts.params import Choice, Several
from components.parts.scale import is_tenfold, other_scale
from data.corrections import correction
from data.scenarios import from_link, query, read_scenario, title, write_scenario
from model import actions, assumed, footing, words
from model.outcomes import SERIES, series_of
from model.scenario import FORMAT, Scenario
from model.summary import Summary
from model.table import Table
from model.values import Number

PLOTTED = Choice("chart-series", "Show", SERIES)
WINDOW = Choice("chart-window", "Years shown", dict.fromkeys(YEARS_BACK, ""), "whole")
SWITCHES = Several("chart-switches", "Chart switches")
SWITCH_NAMES = {"wide": "Wider band", "examples": "Single futures"}


# Every request of a drag starts from one scenario, and is held against one baseline.
@lru_cache(maxsize=32)
def _read(text: str) -> Scenario:
    return read_scenario(json.loads(text))


@lru_cache(maxsize=32)
def _with_no_action(baseline: Scenario, table: Table, series: str) -> Summary:
    return summary(baseline, table, series)


def _scenario(given: object) -> Scenario:
    return given if isinstance(given, Scenario) else _read(json.dumps(given))


class ViewRequest(Context):
    scenario: Annotated[Scenario, PlainValidator(_scenario)] = Scenario()
    # The `s` of a link, which takes the place of `scenario`.
    link_code: str | None = None
    # A visit with no link, which opens on today.
    fresh: StrictBool = False
    edits: Annotated[list[tuple[Short, Any]], Field(max_length=120)] = []
    screen_width: Number = 1366
    plot_height: Annotated[Number, Field(ge=100, le=10_000)] = 400
    axis_top: Annotated[Number, Field(ge=1, le=1e300)] | None = None
    # In a quick drag most requests want no words, since nobody reads that fast.
    chart_only: StrictBool = False


def _window(request: ViewRequest) -> str:
    """A slide tells of the whole run, and has no control to bring it back."""
    return "whole" if request.path == "present" else WINDOW.read(request)


def _look(request: ViewRequest, scenario: Scenario) -> Look:
    width = request.screen_width
    font = 11 if width <= 860 else 14 if width < 1700 else 18
    if request.path == "present" and width >= 1200:
        font += 4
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
        titles_axis=False,
        moving_only=request.chart_only,
        width=max(100, 0.68 * width - 18 * font),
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


def _remark(start: Scenario, scenario: Scenario, request: ViewRequest) -> str | None:
    """A passing word on what belongs to the workshop, and so has outlasted a link or Reset all."""
    if request.link_code is not None and found_in([start]).items() - as_choices(scenario).items():
        return "This link came with other costs. Those of your own workshop are used."
    if not request.edits or request.edits[-1][0] != "reset":
        return None
    if not (
        typed := assumed.typed_effects(scenario, restorable(scenario, actions.kinds(scenario)))
    ):
        return None
    return f"The room's own effect for {words.listed(typed)} is kept. Its card can restore ours."


def view(request: ViewRequest) -> dict[str, Any]:
    start, notice = _start(request)
    table = request.rates
    if request.edits:
        # It is no longer what was stored, so the notice of a correction ends.
        start = start.model_copy(update={"format": FORMAT})
    scenario, errors = apply_edits(costed(start, request), request.edits, table)
    if start.changes_from and scenario.is_as_published:
        notice = (
            f"As published, changes start at once, and no longer in {start.changes_from}. Undo "
            "brings that year back."
        )
    look = _look(request, scenario)
    result = summary(scenario, table, look.series, look.examples, request.chart_only)
    baseline = _with_no_action(scenario.baseline(), table, look.series)
    past = request.data.past(scenario) if scenario.first_year else None
    figure = trajectory(title(scenario), scenario, result, baseline, look, past)
    if request.chart_only:
        made = [key for key, _ in request.edits if key not in errors]
        return {"figure": figure, "fields": held_box(scenario, table, made[-1]) if made else {}}

    is_moving, mark = request.axis_top is not None, request.data.mark_for(scenario)
    said, tones = texts.figures(scenario, result, baseline)
    said |= texts.of_the_answer(scenario, result, baseline, past, look, request, is_moving)
    said |= texts.of_the_chart(scenario, look, figure, request)
    if not is_moving:
        said |= texts.at_rest(scenario, past, request)
    controls = controls_of(scenario, table, result, is_moving)
    # What a saved picture needs in order to stand alone.
    figure["layout"]["meta"]["notes"] = [
        f"{said['answer']} {said['outlook']}" if look.series == "spawners" else "",
        f"{said['actions']} {said['needs']}",
        " ".join(said.get(key, "") for key in ("reading", "footing", "limits", "departures")),
        correction(scenario),
    ]
    return {
        "scenario": write_scenario(scenario),
        "query": query(scenario, mark),
        "data_mark": mark,
        "costs": as_choices(scenario),
        "cycle": "" if scenario.file.reads_tables else scenario.file.fingerprint,
        "figure": figure,
        "texts": said | controls.texts | {f"error.{key}": text for key, text in errors.items()},
        "tones": tones,
        "states": [
            texts.start_of(scenario),
            f"window-{look.window}",
            f"series-{look.series}",
            "changed" if scenario.has_changes else "unchanged",
            *(f"changed-{key}" for key in controls.changed),
        ],
        "rejected": list(errors),
        "notice": notice,
        "remark": _remark(start, scenario, request),
        "other_scale": other_scale(request, scenario)[1],
        "fields": controls.fields,
        "sliders": controls.sliders,
        "tracks": controls.tracks,
    }
