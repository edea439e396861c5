"""A projection as plain numbers: what the pages, both APIs and the exports are made from."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic_core import from_json, to_json

from model.futures import Projection
from model.outcomes import OUTCOMES, QUANTILES, risk_text
from model.projection import project
from model.scenario import Scenario
from model.table import Table

Summary = dict[str, Any]
TRAJECTORY_HEADINGS = ("scenario", "year", *QUANTILES)
# The outcomes that a chart's labels and marks give.
ON_THE_CHART = ("final_level", "year_at_goal")


def listed(values: Any) -> list[Any]:
    """Values as JSON holds them, with None for NaN."""
    plain = values.tolist() if hasattr(values, "tolist") else values
    return [None if value != value else value for value in plain]


def _beside_the_chart(projection: Projection) -> Summary:
    return {
        "outcomes": projection.outcomes(),
        "collapse_by_year": listed(projection.collapse_by_year),
        "years_bound": projection.years_bound,
        "last_year_over_half": projection.last_year_over_half,
        "still_falling": projection.still_falling,
        "hatchery_fry": projection.hatchery_fry,
    }


def summarise(
    scenario: Scenario, table: Table, series: str, each_run: bool, chart_only: bool = False
) -> bytes:
    projection = project(scenario, table, by_origin=not chart_only or series != "spawners")
    summary: Summary = {
        "year": list(range(1, scenario.years + 1)),
        series: {key: listed(band) for key, band in projection.bands(series).items()},
    }
    if chart_only:
        summary["outcomes"] = {key: getattr(projection, key) for key in ON_THE_CHART}
    else:
        summary |= _beside_the_chart(projection)
    if not scenario.is_as_published:
        first = scenario.year_zero + 1
        summary["calendar_year"] = list(range(first, first + scenario.years))
    if series != "spawners":
        summary["spawners"] = {"median": listed(projection.bands()["median"])}
    if each_run:
        summary["run_levels"] = listed(projection.run_levels)
        summary["examples"] = [listed(run) for run in projection.series(series)[:, :5].T]
    return to_json(summary)


def summary_of(scenario: Scenario, table: Table) -> Summary:
    """The reply of `POST /api/simulate`, with no cache."""
    return dict(from_json(summarise(scenario, table, "spawners", False)))


def outcome_text(key: str, scenario: Scenario, result: Summary) -> str:
    """An outcome in a table. A level that is still falling never passes for one that is held."""
    if key == "collapse_risk":
        return risk_text(result["outcomes"])
    text = OUTCOMES[key].text(result["outcomes"][key], scenario)
    return text + ", falling" * (key == "final_level" and result["still_falling"])


def trajectory_rows(name: str, result: Summary) -> list[Sequence[Any]]:
    bands = (result["spawners"][key] for key in QUANTILES)
    return [(name, *values) for values in zip(result["year"], *bands, strict=True)]


def trajectory_table(results: list[tuple[str, Scenario, Summary]]) -> Iterator[Sequence[Any]]:
    """Named results as rows under their headings, with the calendar unless all are as published."""
    with_dates = any(not scenario.is_as_published for _, scenario, _ in results)
    yield (*TRAJECTORY_HEADINGS, *["calendar_year"] * with_dates)
    for name, scenario, result in results:
        for row in trajectory_rows(name, result):
            date = scenario.first_year and scenario.year_zero + row[1]
            yield (*row, *[date] * with_dates)
