"""The sheet Yearly values: a column of measured years for each rate."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from statistics import fmean

from data.reading import kinds
from data.reading.column import Values, missing_codes
from data.reading.headings import year_of
from data.reading.layout import is_summary
from data.reading.numbers import in_percent
from data.template import layout
from data.template.cells import ANY, Book, Box, is_notes, numbers_in, refuse_unheaded
from data.template.draft import Draft
from data.template.names import Named, folded
from data.template.units import Percent, in_unit
from model import words
from model.errors import quoted

_NEVER_NEGATIVE = replace(ANY, limits=(0, ANY.limits[1]))
_YEARS = (layout.YEAR, "Years", "Yr", "Brood year", "Return year", "Run year", "Calendar year")


def _summary(name: str, pool: Values, years: list[int], is_percent: bool) -> str:
    mean = fmean(value or 0 for value in pool)
    average = words.percent(mean) if is_percent else words.exact(float(f"{mean:.4g}"))
    span = f", {min(years)} to {max(years)}" if years else ""
    return f"{quoted(name)}: {words.counted(len(pool), 'value')}{span}, averaging {average}."


class Yearly:
    def __init__(self, book: Book, wanted: Container[str]) -> None:
        """`wanted` holds the folded names that the other sheets use."""
        head, *body = book.table(layout.YEARLY, _YEARS, least=1)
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
        # The headings of the columns that are rates.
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

    def has_signs(self, heading: Box) -> bool:
        """Whether any number in a column is written or shown as a percentage."""
        boxes = (row[heading.column] for row in self._rows)
        return any(box.is_numeric and in_percent(box.content) for box in boxes)

    def _year_of(self, row: list[Box]) -> int | None:
        return year_of(row[self._year].content)

    def _measured(
        self, draft: Draft, heading: Box, is_exact: bool, is_used: bool
    ) -> list[list[Box]]:
        """The rows that have a value, and not a blank or a code such as -99."""
        written = numbers_in([row[heading.column] for row in self._rows])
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

    def _without_strays(self, draft: Draft, heading: Box, rows: list[list[Box]]) -> list[list[Box]]:
        """Among values that have years, one that has none is most likely a sum left behind."""
        dated = [row for row in rows if self._year_of(row)]
        undated = [row[heading.column] for row in rows if not self._year_of(row)]
        if not dated or not undated:
            return rows
        if len(undated) < len(dated):
            kept, outcome = dated, "It was left out. To use it, give its year."
        else:
            kept, outcome = rows, "It was used. If it is no year's value, clear it."
        draft.account.warnings += [
            f"{box.place}: {box.text} has no year, unlike others in its column. {outcome}"
            for box in undated
        ]
        return kept

    def _check_repeats(self, draft: Draft, rows: list[list[Box]], is_exact: bool) -> None:
        """A population's JSON may hold a year twice, and must come back from Excel as it was."""
        seen = Counter[int | None]()
        for row in rows:
            seen[year := self._year_of(row)] += 1
            if year and seen[year] == 2:
                box = row[self._year]
                if not is_exact:
                    raise box.error(f"{year} is given twice. Keep one row.")
                draft.account.warnings.append(
                    f"{box.place}: {year} is given twice. Both are drawn."
                )

    def read(
        self, draft: Draft, heading: Box, named: Named, percent: Percent, is_used: bool
    ) -> None:
        """Give a rate its pool. `is_used` is whether a stage or an age uses it, unlike a driver."""
        rate, path = draft.file["rates"][named.key], f"rates.{named.key}"
        # A column headed by a Key is as the program wrote it, and holds only true values.
        is_exact = named.has_key(heading.text)
        rows = self._measured(draft, heading, is_exact, is_used)
        rows = self._without_strays(draft, heading, rows)
        self._check_repeats(draft, rows, is_exact)
        boxes = [row[heading.column] for row in rows]
        rate["pool"] = pool = in_unit(boxes, percent, draft.account)
        years = [year for row in rows if (year := self._year_of(row))]
        if len(years) == len(rows):
            rate["years"] = years
        draft.boxes[path] = draft.boxes[f"{path}.pool"] = heading
        for index, box in enumerate(boxes):
            draft.boxes[f"{path}.pool.{index}"] = box
        if pool:
            is_percent = percent > Percent.NO or self.has_signs(heading)
            draft.account.taken.append(_summary(named.name, pool, years, is_percent))
