"""The counts since a plan was adopted, held against its frozen forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from model import words
from model.decision.forecast import Forecast, Foretold
from model.futures import geometric_mean

# False alarms are told over this many years: about four generations of sockeye.
OUTLOOK = 16


@dataclass(frozen=True)
class Check:
    """One later year. What a missing count leaves unknown is None."""

    year: int
    count: float | None
    percentile: float | None
    running_mean: float | None
    warning: float
    below_warning: bool | None


def checks_of(forecast: Forecast, counts: Mapping[int, float]) -> list[Check]:
    """Each foretold year up to the latest count.

    Earlier counts are taken as they stood at adoption, since the line was drawn through those.
    """
    later = {year: count for year, count in counts.items() if year > forecast.as_of}
    known = dict(forecast.counts) | later

    def checked(one: Foretold) -> Check:
        count, window = later.get(one.year), forecast.window(one.year)
        percentile = None if count is None else round(one.percentile_of(count), 1)
        if not known.keys() >= set(window):
            return Check(one.year, count, percentile, None, one.warning, None)
        mean = round(float(geometric_mean(np.array([known[year] for year in window]))), 6)
        return Check(one.year, count, percentile, mean, one.warning, mean < one.warning)

    return [checked(one) for one in forecast.years if one.year <= max(later, default=0)]


def _years(years: Sequence[int]) -> str:
    return words.listed([*map(str, years)]) if len(years) <= 6 else f"{len(years)} years"


def remarks(forecast: Forecast, counts: Mapping[int, float]) -> list[str]:
    """What is missing from the counts, or has changed in them."""
    said, end = [], forecast.years[-1].year
    if missing := [one.year for one in checks_of(forecast, counts) if one.count is None]:
        said.append(
            f"There is no count for {_years(missing)}, so no running mean that needs one is "
            "given. Add what is missing."
        )
    if changed := [year for year, was in forecast.counts if counts.get(year, was) != was]:
        last = changed[-1]
        said.append(
            f"The count for {_years(changed)} has been corrected since the plan was adopted: that "
            f"of {last} from {words.exact(dict(forecast.counts)[last])} to "
            f"{words.exact(counts[last])}. The frozen forecast and the running means keep the old."
        )
    foretold = {one.year for one in forecast.years}
    ahead = (year for year, count in counts.items() if count and forecast.as_of < year <= end)
    if strays := [year for year in ahead if year not in foretold]:
        said.append(f"No run was foretold for {_years(strays)}, so that count is not used.")
    if max(counts, default=end) > end:
        said.append(f"The forecast ends in {end}, so later counts are not held against it.")
    return said


def standing(forecast: Forecast, checks: Sequence[Check]) -> str:
    """Whether the run is on track, in one sentence."""
    if not checks:
        first = forecast.years[0]
        low, high = words.fish(first.at(10)), words.fish(first.at(90))
        spread = f"is about {low}" if low == high else f"lies between {low} and {high}"
        return (
            f"No count has come in since this plan was adopted. In 8 futures in 10, that of "
            f"{first.year} {spread}."
        )
    latest = checks[-1]
    if latest.count == 0 and not latest.warning:
        return f"No fish were counted in {latest.year}."
    if not latest.warning:
        return (
            f"It cannot be told whether {latest.year} is on track: with years that have no fish, "
            "the warning line is 0."
        )
    if latest.running_mean is None:
        return f"With a count missing, it cannot be told whether {latest.year} is on track."
    mean, line = words.fish(latest.running_mean), words.fish(latest.warning)
    if mean == line:
        mean, line = (words.exact(round(one, 1)) for one in (latest.running_mean, latest.warning))
    track, side = ("off", "below") if latest.below_warning else ("on", "at or above")
    return (
        f"The run is {track} track: in {latest.year} its four-year mean count is {mean}, {side} "
        f"the warning line of {line}."
    )


def _about_the_plan(forecast: Forecast, checks: Sequence[Check]) -> str:
    """Whether the counts so far can have anything to do with the plan."""
    first = forecast.first_moved
    if first is None:
        return "This plan moves no count, so the counts test only the model."
    if checks and checks[-1].year >= first:
        return ""
    said = f"No count before {first} can reflect the plan"
    if checks and checks[-1].below_warning:
        return f"{said}, so this points to bad years or too hopeful a model, and not to the plan."
    return f"{said}."


def how_little(forecast: Forecast, checks: Sequence[Check]) -> str:
    """What the counts can yet tell, and what they cannot."""
    said = [_about_the_plan(forecast, checks)]
    latest = checks[-1].year if checks else forecast.as_of
    if forecast.first_moved:
        telling = next((one.year for one in forecast.years if one.idle_below > 0.5), None)
        if telling is None:
            said.append("Even if the plan did nothing, the counts would probably never show it.")
        elif latest < telling:
            said.append(
                f"Counts are a slow alarm: not until about {telling} would they more likely than "
                "not show up a plan that does nothing."
            )
        else:
            now = next(one for one in forecast.years if one.year == latest)
            said.append(
                f"A plan that did nothing would be below the line in {latest} in "
                f"{words.share(now.idle_below)} of futures."
            )
    until = max(latest, forecast.as_of + OUTLOOK)
    last = [one for one in forecast.years if one.year <= until][-1]
    said.append(
        f"Even a sound plan is below the line at some time by {last.year} in "
        f"{words.share(last.false_alarms)} of its futures."
    )
    return " ".join(filter(None, said))
