"""A scenario's answer: what becomes of the run, and what that rests on."""

from model import actions, assumed, words
from model.futures import trend
from model.outcomes import (
    FINAL_YEARS,
    OUTCOMES,
    PLAN_HATCHERY_SHARE,
    RISKS_PART,
    beyond_record,
    last_years,
    river_parts,
    spawners_text,
)
from model.scenario import Scenario
from model.summary import Summary
from model.table import Table

# A median that was once this many times its first and its last level has had a peak.
PEAK = 1.5
# One that was once this many times smaller than both has had a trough.
TROUGH = 2
# A fishery that opens in a smaller share of years than this is called rare.
RARE = 0.25
# The years ahead that a room asks about.
SOON = 10
# A run is said to grow or to fall only if it moves by more than this share.
CLEARLY = 0.1


def _about(count: float, scenario: Scenario, noun: str | None = None) -> str:
    text = words.about(spawners_text(count, scenario))
    return (
        text
        if beyond_record(count, scenario)
        else text + (f" {scenario.noun}" if noun is None else noun)
    )


def _river_is_empty(result: Summary) -> bool:
    return bool(result["outcomes"]["final_level"] < 1)


def _last_run(scenario: Scenario) -> int:
    """The last start-up year that has a run, counted from 0."""
    return max(range(scenario.start_up)[scenario.runs_from(0)], default=0)


def latest_count(scenario: Scenario, past: Table | None) -> float | None:
    """The spawners of the last counted year, as its bar on the chart gives them."""
    year = scenario.year_zero + 1 + _last_run(scenario)
    if past is None or scenario.as_of is None or year not in past.years:
        return None
    row = past.years.index(year)
    counts = (past.columns[key][row] for key in ("spawners", "estimated") if key in past.columns)
    return next((count for count in counts if count is not None), None)


def _starting_count(scenario: Scenario, result: Summary, today: float | None) -> float:
    """What the run is said to grow or fall from. The reader is always shown this number."""
    if scenario.as_of is None:
        return scenario.starting_level
    return float(result["spawners"]["median"][_last_run(scenario)] if today is None else today)


def _with_the_goal(scenario: Scenario, result: Summary, heading: int) -> str:
    level, year = (result["outcomes"][key] for key in ("final_level", "year_at_goal"))
    goal = f"{words.exact(scenario.goal)} {scenario.noun}"
    reaches = f"reaches {goal} around {scenario.year_name(year)}"
    is_unbounded = scenario.file.facts.record_run is None
    if is_unbounded and level >= scenario.goal and heading >= 0:
        return f"{reaches}, and ends at {_about(level, scenario, '')}"
    if level >= scenario.goal:
        return reaches + f", but is falling by {scenario.year_name(scenario.years)}" * (heading < 0)
    if level >= 0.9 * scenario.goal and heading >= 0:
        return f"{reaches}, and hovers around it"
    end = _about(level, scenario, "")
    if heading < 0:
        return f"{reaches}, but is down to {end} in {last_years(scenario)}, and still falling"
    return f"{reaches}, but averages {end} in {last_years(scenario)}"


def _direction(start: float, end: float) -> int:
    """Whether `end` is clearly above `start` (1) or below it (-1), in the digits that are shown."""
    if words.fish(start) == words.fish(end):
        return 0
    return int(end > (1 + CLEARLY) * start) - int(end < (1 - CLEARLY) * start)


def _drifts(scenario: Scenario, median: list[float]) -> bool:
    """Whether it moves over its last three decades, even if too slowly to show in the last two."""
    if scenario.years - scenario.start_up < 3 * FINAL_YEARS:
        return False
    return trend(median[: -2 * FINAL_YEARS] + median[-FINAL_YEARS:], scenario.years, scenario) != 0


def _trough(scenario: Scenario, median: list[float], first: int, ends: float) -> int | None:
    """The row in which the median is lowest, if that is far below both of its `ends`.

    A dip in the first generation alone is not told: its fish are already born, whatever the plan.
    """
    rows = range(scenario.years - FINAL_YEARS)[scenario.runs_from(first)]
    if any(TROUGH * median[row] < ends for row in rows if row >= 2 * scenario.start_up):
        return min(rows, key=median.__getitem__)
    return None


def _its_course(scenario: Scenario, result: Summary, heading: int, start: float, first: int) -> str:
    """What the median does from the row `first` on, as against a `start` that has been given."""
    median, level = result["spawners"]["median"], result["outcomes"]["final_level"]
    end, when, top = _about(level, scenario), last_years(scenario), max(median[first:])
    if _river_is_empty(result):
        left = max((year for year, count in enumerate(median, 1) if count >= 1), default=0)
        gone = scenario.year_name(min(scenario.years, max(left, scenario.start_up) + 1))
        return f"has no spawners left in the river by {gone}"
    is_level = not _drifts(scenario, median)
    if heading <= 0 and top > PEAK * max(start, level):
        year = scenario.year_name(median.index(top, first) + 1)
        peaks = f"peaks at {_about(top, scenario)} around {year}"
        last = _about(level, scenario, "")
        if heading == 0 and is_level:
            return f"{peaks}, then settles at {last}"
        if heading == 0:
            return f"{peaks}, and is down to {last} in {when}"
        return f"{peaks}, is down to {last} in {when}, and is still falling"
    short, rising = "", ", and is still rising"
    if scenario.has_goal and level < scenario.goal:
        short = f", short of {words.exact(scenario.goal)}"
        rising = f"{short} but still rising"
    elif scenario.has_goal:
        short = f", which meets the goal of {words.exact(scenario.goal)}"
    dip = ""
    if (row := _trough(scenario, median, first, min(start, level))) is not None:
        start, low = median[row], _about(median[row], scenario, "")
        dip = f"is as low as {low} around {scenario.year_name(row + 1)}, then "
    # By where it ends against the start, and then by where it is heading in its last years.
    endings = {
        (-1, -1): f"dwindles to {end} in {when}, still falling",
        (-1, 0): f"falls to {end}, and levels off" if is_level else f"falls to {end} in {when}",
        (-1, 1): f"is down to {end} in {when}, but rising",
        (0, -1): f"has {end} in {when}, and is falling",
        (0, 0): f"ends at {end}{short}",
        (0, 1): f"has {end} in {when}{rising}",
        (1, -1): f"has {end} in {when}, and is falling",
        (1, 0): f"grows to {end}{short}",
        (1, 1): f"grows to {end} in {when}{rising}",
    }
    return dip + endings[_direction(start, level), heading]


def _with(scenario: Scenario) -> str:
    """A headline's opening, up to its subject."""
    start, phase, years = "With no action", scenario.options.phase_in, scenario.plan_years
    if years:
        what = "these changes phased in" if phase and phase.years else "these changes"
        if not scenario.has_moved_levers:
            what = "this action" if len(scenario.actions.active()) == 1 else "these actions"
        start = f"With {what} from {scenario.year_name(years[0])}"
        if years[-1] < scenario.years:
            start += f" to {scenario.year_name(years[-1])}"
    if scenario.options.is_on("warming"):
        start += f", under {assumed.climate(scenario)}"
    if not years and (dropped := actions.dropped_text(scenario)):
        return f"{start}, today's {dropped} stops and the run"
    return f"{start}, the run"


def _in_the_end(scenario: Scenario, result: Summary, start: float, first: int) -> str:
    heading = trend(result["spawners"]["median"], scenario=scenario)
    year = result["outcomes"]["year_at_goal"] or 0
    is_there_already = start >= scenario.goal and year == scenario.runs_from(first).start + 1
    if scenario.has_goal and year > first and not is_there_already:
        return _with_the_goal(scenario, result, heading)
    return _its_course(scenario, result, heading, start, first)


def course(scenario: Scenario, result: Summary, today: float | None = None) -> str:
    """What the median does. `today` is the `latest_count`, where the chart has one."""
    start = _starting_count(scenario, result, today)
    return f"{_with(scenario)} {_in_the_end(scenario, result, start, scenario.start_up)}."


def _assumes(scenario: Scenario) -> str:
    """To end a sentence: what the figures rest on, less what the headline has said."""
    parts = []
    if scenario.plan_years and (dropped := actions.dropped_text(scenario)):
        parts.append(f"today's {dropped} stopped")
    if not scenario.options.is_on("warming"):
        parts.append(assumed.climate(scenario))
    if effects := assumed.own_effects([scenario]):
        parts.append(effects)
    return f", with {words.listed(parts)}" if parts else ""


def soon(scenario: Scenario, result: Summary, shown: int) -> tuple[str, str]:
    """For a chart of the first `shown` years alone: what they hold, and then the long run."""
    begin, median = scenario.start_up * bool(scenario.as_of), result["spawners"]["median"]
    ends = (min(begin + years, scenario.years) for years in (SOON, shown))
    first, last = (range(end)[scenario.runs_from(begin)][-1] for end in ends)
    counts = f"{_about(median[first], scenario)} in {scenario.year_name(first + 1)}"
    if last > first:
        counts += f", and {_about(median[last], scenario, '')} in {scenario.year_name(last + 1)}"
    end, later = scenario.year_name(scenario.years), ""
    if last + 1 < scenario.years - FINAL_YEARS:
        # The long run is told from the last count that the headline gives.
        later = f"In the long run it {_in_the_end(scenario, result, median[last], last + 1)}. "
    return (
        f"{_with(scenario)} has {counts}.",
        f"{later}The figures below are for all the years to {end}{_assumes(scenario)}.",
    )


def waiting(scenario: Scenario, result: Summary, at_once: Summary) -> str:
    """What a later start costs in the near years, which the end of the run may not show."""
    row = max(scenario.start_up + SOON, scenario.first_change + scenario.start_up + 1) - 1
    row = min(row, scenario.years - 1)
    late, early = (
        _about(one["spawners"]["median"][row], scenario, "") for one in (result, at_once)
    )
    if late == early:
        return ""
    return f" Waiting leaves {late} in {scenario.year_name(row + 1)}, in place of {early}."


def _fishing(scenario: Scenario, result: Summary) -> str:
    if not scenario.file.fishes_only_large_runs:
        return ""
    if (year := result["outcomes"]["first_fishery"]) is not None:
        rare = result["outcomes"]["fishery_years"] < RARE
        what = "A rare fishery could come" if rare else "Fishing could start"
        return f"{what} around {scenario.year_name(year)}"
    if not scenario.fishery.open:
        return "The fishery is closed"
    return f"Most have no fishery by {scenario.year_name(scenario.years)}"


def _hatchery(scenario: Scenario, result: Summary) -> str:
    share, last = result["outcomes"]["hatchery_share"], result.get("last_year_over_half")
    if share is None or scenario.file.facts.share_limit != PLAN_HATCHERY_SHARE:
        return ""
    if share > PLAN_HATCHERY_SHARE:
        return "the hatchery share ends over half"
    if last is None:
        return "the hatchery share keeps under half"
    if last > scenario.years - FINAL_YEARS:
        return "the hatchery share ends close to half"
    return f"the hatchery share is under half from around {scenario.year_name(last + 1)}"


def ceiling_text(scenario: Scenario, result: Summary, other: Summary | None) -> str:
    if other is None:
        return ""
    own, then = (one["outcomes"]["final_level"] for one in (result, other))
    ceiling = scenario.options.run_ceiling
    runs = "runs larger than any on record"
    if ceiling not in (None, scenario.file.facts.record_run):
        runs = f"runs of over {words.exact(ceiling or 0)}"
    # A run that is falling has more than the ceiling against it.
    if ceiling and own < scenario.goal <= then and not result["still_falling"]:
        return f" This plan's middle future could end at the goal only through {runs}."
    if not ceiling and then < scenario.goal <= own:
        return f" The goal rests on {runs}: without them, it ends at {_about(then, scenario, '')}."
    return ""


def _start_text(scenario: Scenario, result: Summary, today: float | None, noun: str) -> str:
    start = f"{words.about(words.fish(_starting_count(scenario, result, today)))} {noun}".strip()
    if scenario.as_of:
        start += f" in {scenario.year_name(_last_run(scenario) + 1)}"
    if not scenario.as_of and len(set(scenario.file.starting_headline) - {0}) > 1:
        start += " on average"
    return start


def _cautions(scenario: Scenario, result: Summary, other: Summary | None) -> str:
    said = ceiling_text(scenario, result, other)
    if _river_is_empty(result) and scenario.hatchery_take.shares[0] == 1:
        return f" The hatchery takes every adult of a small run.{said}"
    return said


def rests_on(
    scenario: Scenario,
    result: Summary,
    other: Summary | None = None,
    today: float | None = None,
    with_start: bool = True,
) -> str:
    """Where it starts, unless its chart says so, and what it assumes.

    `other` is the result with the ceiling switched, and `today` is as in `course`.
    """
    said = f"Middle of {words.counted(scenario.runs, 'future')}"
    if with_start:
        said += f", from {_start_text(scenario, result, today, '')}"
    return f"{said}{_assumes(scenario)}.{_cautions(scenario, result, other)}"


def outlook(
    scenario: Scenario, result: Summary, other: Summary | None = None, today: float | None = None
) -> str:
    """As `rests_on`, with fishing and the hatchery, for where no figures beside it give those."""
    futures = words.counted(scenario.runs, "possible future")
    start = _start_text(scenario, result, today, scenario.noun)
    said = f"That is the middle of {futures}, from {start}{_assumes(scenario)}."
    if both := ", and ".join(
        filter(None, [_fishing(scenario, result), _hatchery(scenario, result)])
    ):
        said += f" {both[0].upper()}{both[1:]}."
    return said + _cautions(scenario, result, other)


def change(
    key: str, value: float | None, baseline: float | None, scenario: Scenario | None = None
) -> str:
    """How an outcome differs from the baseline's."""
    outcome = OUTCOMES[key]
    now, before = (outcome.text(one, scenario or Scenario()) for one in (value, baseline))
    if now == before:
        return "the same as with no action"
    if outcome.unit == "year" or value is None or baseline is None:
        return f"with no action, {before}"
    return f"{'▲' if value > baseline else '▼'} from {before} with no action"


def _share_verdict(scenario: Scenario, result: Summary, usual: float | None) -> tuple[str, str]:
    """The hatchery's share, against its plan's limit. One that has come down is no alarm."""
    share, last_over = result["outcomes"]["hatchery_share"], result.get("last_year_over_half")
    if share is None:
        return "no spawners in the river", ""
    limit = scenario.file.facts.share_limit or 0
    if share <= limit:
        if limit == PLAN_HATCHERY_SHARE and last_over and last_over <= scenario.years - FINAL_YEARS:
            return (
                f"✓ under {words.percent(limit)} from around {scenario.year_name(last_over + 1)}",
                "good",
            )
        return f"✓ ends within the {words.percent(limit)} limit", "good"
    if scenario.has_changes and usual is not None and round(100 * share) < round(100 * usual):
        return f"▼ from {words.share(usual)}, but over {words.percent(limit)}", ""
    return f"⚠ hatchery-born: over {words.percent(limit)} limit", "bad"


def empty_river(result: Summary) -> str:
    """What goes beside the risk of collapse on its card, wherever the two part."""
    if not river_parts(result["outcomes"]):
        return ""
    return f"empty river: {words.share(result['outcomes']['empty_river_risk'])}"


def verdict(key: str, scenario: Scenario, result: Summary, baseline: Summary) -> tuple[str, str]:
    """The line under an outcome, and its tone: good, bad, or none."""
    value, usual = result["outcomes"][key], baseline["outcomes"][key]
    if key == "hatchery_share" and scenario.file.facts.share_limit is not None:
        return _share_verdict(scenario, result, usual)
    if key == "first_fishery" and value and (years := result["outcomes"]["fishery_years"]) < RARE:
        return f"⚠ rare: {words.share(years)} of years", "doubt"
    if key == "first_fishery" and not scenario.fishery.open:
        return "fishing is not allowed", ""
    if not scenario.has_changes:
        return "", ""
    text = change(key, value, usual, scenario)
    better, worse = "▲▼" if OUTCOMES[key].more_is_better else "▼▲"
    # A collapse is judged on all the adults that get home, and the hatchery may take every one.
    if key == "collapse_risk" and text[0] == better:
        emptied, before = (side["outcomes"]["empty_river_risk"] for side in (result, baseline))
        if _river_is_empty(result):
            return "⚠ but none spawn in the river", "bad"
        if emptied > before + RISKS_PART:
            return "⚠ but the river empties more often", "bad"
    return text, {better: "good", worse: "bad"}.get(text[0], "")
