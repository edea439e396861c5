"""The columns of the table of annual rates, as the Cedar's file uses them."""

from typing import Literal, NamedTuple

import numpy as np

from model.cycle.readings import drawn_together, hatchery_columns
from model.settings.assumptions import Assumptions
from model.settings.cedar import FILE
from model.table import Table

AGES = tuple(age.share.same_as or "" for age in FILE.ages)
HATCHERY_RATES = tuple(sorted(hatchery_columns(FILE)))


def last_adult_year(table: Table) -> int:
    return int(np.array(table.years)[np.isfinite(table.column("en_route"))].max())


class Unused(NamedTuple):
    why: Literal["incomplete", "adult_years", "published_ages", "not_modelled"]
    # The rates that are drawn together with this one, and that its year lacks.
    lacking: tuple[str, ...] = ()


def why_unused(table: Table, assumptions: Assumptions, year: int, key: str) -> Unused | None:
    """Why no projection draws on a cell, or None if one does."""
    readings = FILE.readings
    group = next((keys for keys in drawn_together(FILE).values() if key in keys), None)
    if group is None:
        return Unused("not_modelled")
    if key in readings.recent:
        first, last = assumptions.adult_years
        return None if first <= year <= last else Unused("adult_years")
    if readings.pair and key in readings.pair and assumptions.pair_lake_and_ocean:
        group = list(readings.pair)
    if key in AGES and readings.published_ages and assumptions.timing == "published":
        first, last = readings.published_ages
        if not first <= year <= last:
            return Unused("published_ages")
    row = table.years.index(year)
    lacking = tuple(k for k in group if k in table.columns and table.columns[k][row] is None)
    return Unused("incomplete", lacking) if lacking else None
