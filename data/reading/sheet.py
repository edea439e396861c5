"""A sheet of cells, as every kind of file gives it, and the limits on its size."""

import re
from typing import NamedTuple

from data.reading.faults import TooLarge

MAX_ROWS = 20_000
MAX_WIDTH = 256
MAX_CELLS = (MAX_ROWS + 1) * MAX_WIDTH
MAX_TEXT_BYTES = 20 * 2**20
# No name or note that is kept may be half as long, so the rest of a cell is never needed.
MAX_CELL_TEXT = 2_048

Cell = str | float
# Stands where a workbook has a formula but not its result.
NO_VALUE = "#FORMULA!"
ERRORS = re.compile(r"#(?!N/A)[A-Z/_0]+[!?]|#{3,}$|Err:\d{3}$")
RESAVE = "Save it again as CSV or as an Excel workbook (.xlsx)."


class Percent(float):
    """A fraction that its workbook shows as a percentage."""


class Sheet(NamedTuple):
    """One way to see the file: a sheet of a workbook, or the text split on one separator."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""


def letters(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def refuse_long(row: int) -> None:
    """`row` holds a value, and is counted from 1."""
    if row > MAX_ROWS + 1:
        raise TooLarge(
            f"The table has over {MAX_ROWS:,} rows: row {row:,} holds a value. "
            "Keep only the rows that are needed."
        )


def refuse_wide(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        raise TooLarge(
            f"There are cells far to the right, in column {letters(width - 1)}. "
            "Keep only the table that is needed."
        )


def refuse_wordy(text_bytes: int) -> None:
    """A workbook keeps a repeated text once, so a small one can hold gigabytes in its cells."""
    if text_bytes > MAX_TEXT_BYTES:
        raise TooLarge(
            "The cells hold over 20 MB of text. Look for a long note that was filled down, and "
            "clear it."
        )


def as_shown(value: float, number_format: str) -> float:
    """A number with the percent sign, if any, that its format puts after it."""
    if "%" not in number_format:
        return value
    # A sign in quotes is only a label, so the cell holds 3 for 3%, and not 0.03.
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return Percent(value)
    return Percent(value / 100) if re.search(r'" ?% ?"|\\%', number_format) else value
