"""What is odd but possible gets a warning. What only a slip can explain is refused."""

from itertools import pairwise
from statistics import median

from data.reading.ages import age_digits
from data.reading.choices import spans
from data.reading.faults import names
from data.reading.kinds import MULTIPLIER
from data.reading.layout import Layout, Row
from data.reading.numbers import looks_numeric, tidy
from data.reading.values import Values, all_nines, ranges_away
from model.cycle.columns import AGES, HATCHERY_RATES
from model.errors import quoted
from model.table import Table

# A slip of units is a factor of 1,000, less whatever the run really did between the two years.
JUMP = 300
FAR_OUTSIDE = 10
AGES_ADD_UP = 0.05


def _measured(rows: list[Row], values: Values) -> list[tuple[Row, float]]:
    return [(row, value) for row, value in zip(rows, values, strict=True) if value]


def refuse_thousands(layout: Layout, rows: list[Row], index: int, values: Values) -> None:
    """A run can be tiny, but 45.2 among whole fish by the ten thousand is no count."""
    counted = _measured(rows, values)
    whole = [value for _, value in counted if value.is_integer()]
    parts = [(row, value) for row, value in counted if not value.is_integer()]
    if not parts or len(whole) <= len(parts):
        return
    usual, (row, largest) = median(whole), max(parts, key=lambda pair: pair[1])
    if usual >= max(1_000, 100 * largest) and largest > 0 and min(whole) > 10 * largest:
        raise layout.fault(
            row,
            index,
            f"{largest:,.10g} is not a whole number of fish, and other years have about "
            f"{usual:,.0f}. If it is in thousands, write {1000 * largest:,.0f}.",
        )


def warn_of_jumps(layout: Layout, rows: list[Row], what: str, values: Values) -> None:
    jumps = [
        f"from {before:,.10g} in {first.year} to {after:,.10g} in {second.year}"
        for (first, before), (second, after) in pairwise(_measured(rows, values))
        if min(before, after) > 0 and max(before, after) >= max(1_000, JUMP * min(before, after))
    ]
    if jumps:
        more = f" It does so {len(jumps)} times in all." if len(jumps) > 1 else ""
        layout.warnings.append(
            f"{quoted(what)} changes {JUMP}-fold or more, {jumps[0]}.{more} Sockeye runs can "
            "swing so, but check that every year is in the same units."
        )


def warn_of_outliers(
    layout: Layout, rows: list[Row], index: int, values: Values, any_: bool
) -> None:
    """A lone value far from the rest. Counts do stray, so without `any_` only 9999 and its like."""
    distinct = sorted({value for value in values if value is not None})
    if len(distinct) < 5:
        return
    for value, others in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        away = ranges_away(value, others)
        if (all_nines(value) and abs(value) >= 99 and away > 1) or (any_ and away > FAR_OUTSIDE):
            years = spans(row.year for row, v in zip(rows, values, strict=True) if v == value)
            layout.warnings.append(
                f"{quoted(layout.headings[index])} is {value:,.10g} in {years}, far from its other "
                f"values ({others[0]:,.10g} to {others[-1]:,.10g}). If that means not measured, "
                "name it as the missing-value code."
            )


def warn_of_title(layout: Layout) -> None:
    """A title's "in thousands" may or may not be about the columns that were read."""
    for number, cells in enumerate(layout.sheet.rows[: layout.header], 1):
        title = " ".join(filter(None, map(tidy, cells)))
        if MULTIPLIER.search(title):
            layout.warnings.append(
                f"Row {number} says {quoted(title)}, but the counts were read as single fish. "
                "Multiply them out if they are not."
            )


def warn_of_rates(layout: Layout, rows: list[Row], table: Table) -> None:
    if not any(map(table.has, HATCHERY_RATES)):
        layout.notes.append("There are no hatchery rates, so this is a run with no hatchery.")
    other_ages = [
        layout.headings[index]
        for index in age_digits(layout.headings)
        if index in layout.unused
        and any(looks_numeric(row[index]) and tidy(row[index]).strip("0.,% ") for row in rows)
    ]
    shares = zip(table.years, *map(table.column, AGES), strict=True)
    totals = {year: sum(ages) for year, *ages in shares}
    off = {year: total for year, total in totals.items() if abs(total - 1) > AGES_ADD_UP}
    parts = []
    if other_ages:
        parts.append(f"The model has ages 3 to 5 only, so {names(other_ages)} is not used.")
    if off:
        worst = max(off.values(), key=lambda total: abs(total - 1))
        parts.append(f"Ages 3 to 5 do not add up to 100% in {spans(off)} (at worst, {worst:.0%}).")
    if parts:
        layout.warnings.append(
            f"{' '.join(parts)} The three shares are scaled to make 100%. If many fish are older "
            "than 5, the run will seem to grow or shrink faster than it does."
        )
