"""A table's column as numbers, with each fault and each assumption put in its row."""

from data.reading.choices import spans
from data.reading.column import BadCells, Spelling, coded, may_be_fractions, read_column
from data.reading.column import Values as Values
from data.reading.column import all_nines as all_nines
from data.reading.column import ranges_away as ranges_away
from data.reading.faults import CellError, Way
from data.reading.kinds import MULTIPLIER, PERCENT, Column
from data.reading.layout import Layout, Row
from data.reading.numbers import is_blank, mostly_numbers, tidy
from model.errors import quoted


def holds_numbers(rows: list[Row], index: int) -> bool:
    return mostly_numbers(row[index] for row in rows)


def _fault(layout: Layout, rows: list[Row], index: int, error: BadCells) -> CellError:
    """A few bad cells can be passed over. A column of them is more likely the wrong column."""
    bad = [rows[position] for position in error.positions]
    texts = tuple(dict.fromkeys(tidy(row[index]) for row in bad))
    ways = []
    if 2 * len(bad) <= sum(not is_blank(row[index]) for row in rows):
        ways.append(Way.leaving_out(row.year for row in bad))
    if len(texts) == 1 and len(bad) < len(rows):
        ways.append(Way("If it means not measured", missing=texts[0]))
    return layout.fault(bad[0], index, error.reason, ways)


def _check_percent(layout: Layout, row: Row, index: int, column: Column) -> None:
    cure = 'take "%" out of the heading'
    if column.unit == "fraction":
        reason = (
            f"The heading says percent, but the values look like fractions. If so, {cure}. If "
            "they really are all 1% or less, put % after each."
        )
        raise layout.fault(row, index, reason, ways=())
    layout.warnings.append(
        f"{quoted(layout.headings[index])} is never over 1, and was read in percent, so "
        f"{tidy(row[index])} is {tidy(row[index])}%. If these are fractions, {cure}."
    )


def numbers(
    layout: Layout,
    rows: list[Row],
    index: int,
    column: Column,
    file_mark: str,
    as_written: bool = False,
) -> Values:
    """A column's values, in single fish or as fractions, with None for what was not measured.

    With `as_written`, a "%" in the heading scales nothing.
    """
    heading, cells = layout.headings[index], [row[index] for row in rows]
    percent = bool(PERCENT.search(heading)) and column.unit != "count" and not as_written
    if column.unit == "count" and MULTIPLIER.search(heading):
        reason = "The heading has a multiplier. Write single fish."
        raise layout.fault(rows[0], index, reason, ways=())
    assumed_mark = "" if layout.sheet.separator == ";" else "."
    spelling = Spelling(percent, file_mark, assumed_mark, layout.choices.missing)
    try:
        values = read_column(cells, column, spelling)
    except BadCells as error:
        raise _fault(layout, rows, index, error) from None
    if positions := coded(cells, values):
        found = " or ".join(dict.fromkeys(tidy(cells[at]) for at in positions))
        layout.notes.append(
            f"In column {quoted(heading)}, {found} was taken to mean not measured: "
            f"{spans(rows[at].year for at in positions)}."
        )
    if percent and (position := may_be_fractions(cells, values)) is not None:
        _check_percent(layout, rows[position], index, column)
    return values
