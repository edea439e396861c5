"""A sheet with a row for each year, as Yearly values and Counts are."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace

from data.reading import kinds
from data.reading.column import missing_codes
from data.reading.headings import year_of
from data.reading.kinds import Column
from data.reading.layout import is_summary
from data.template import layout
from data.template.cells import ANY, Book, Box, is_notes, numbers_in, refuse_unheaded
from data.template.draft import Draft
from data.template.names import folded
from model.errors import quoted

_NEVER_NEGATIVE = replace(ANY, limits=(0, ANY.limits[1]))
YEAR_HEADINGS = (
    layout.YEAR,
    "Years",
    "Yr",
    "Brood year",
    "Return year",
    "Run year",
    "Calendar year",
)


class ByYear:
    def __init__(self, book: Book, sheet: str, wanted: Container[str]) -> None:
        """`wanted` holds the folded headings that are never those of remarks."""
        head, *body = book.table(sheet, YEAR_HEADINGS, least=1)
        years = [box.column for box in head if kinds.plain(box.text) in kinds.YEAR]
        if head and not years:
            raise head[0].error(f"One column must be headed {layout.YEAR}.")
        self._year = years[0] if years else 0
        if body and not any(box.is_numeric for box in body[0]):
            units = body.pop(0)
            for at, unit in enumerate(units):
                if kinds.PERCENT.search(unit.text):
                    head[at] = head[at]._replace(under_percent=True)
                else:
                    book.pass_over([unit])
        self._rows = []
        for row in body:
            if self._is_aside(row):
                book.pass_over(row)
            else:
                self._rows.append(row)
        # The headings of the columns that hold values.
        self.headings: list[Box] = []
        for heading in head:
            cells = [row[heading.column] for row in self._rows]
            if heading.column == self._year:
                continue
            if not heading.words():
                refuse_unheaded(heading, self._rows)
            is_remarks = is_notes(heading) or not any(box.is_numeric for box in cells)
            if heading.text and (folded(heading.text) in wanted or not is_remarks):
                self.headings.append(heading)
            else:
                book.pass_over(cells if is_notes(heading) else [heading, *cells])

    def _is_aside(self, row: list[Box]) -> bool:
        """Whether a row is an average or a note. Any other must have a year, or a blank."""
        box = row[self._year]
        if year_of(box.content):
            return False
        if is_summary(box.text) or not any(other.is_numeric for other in row):
            return True
        if box.is_blank:
            return False
        box.words()
        raise box.error(f"{quoted(box.text)} is not a year. Write four digits, such as 2019.")

    def year_in(self, row: list[Box]) -> int | None:
        return year_of(row[self._year].content)

    def measured(
        self, draft: Draft, heading: Box, is_exact: bool, is_used: bool, unit: Column = ANY
    ) -> list[list[Box]]:
        """The rows that have a value, and not a blank or a code such as -99."""
        written = numbers_in([row[heading.column] for row in self._rows], unit)
        codes = missing_codes(written, _NEVER_NEGATIVE if is_used else ANY)
        rows = []
        for row, value in zip(self._rows, written, strict=True):
            box = row[heading.column]
            if value in codes and (is_used or not is_exact):
                draft.account.notes.append(
                    f"{box.place}: {box.text} was taken to mean not measured."
                )
            elif value is not None:
                rows.append(row)
                if value in codes:
                    draft.account.warnings.append(
                        f"{box.place} is taken as a value. If it means not measured, clear it."
                    )
        return rows

    def check_repeats(self, draft: Draft, rows: list[list[Box]], is_exact: bool) -> None:
        """A population's JSON may hold a year twice, and must come back from Excel as it was."""
        seen = Counter[int | None]()
        for row in rows:
            seen[year := self.year_in(row)] += 1
            if year and seen[year] == 2:
                box = row[self._year]
                if not is_exact:
                    raise box.error(f"{year} is given twice. Keep one row.")
                draft.account.warnings.append(
                    f"{box.place}: {year} is given twice. Both are drawn."
                )
