"""The sheet Yearly values: a column of measured years for each rate."""

from collections.abc import Container
from statistics import fmean

from data.reading.column import Values
from data.reading.numbers import in_percent
from data.template import layout
from data.template.by_year import ByYear
from data.template.cells import Book, Box
from data.template.draft import Draft
from data.template.names import Named
from data.template.units import Percent, in_unit
from model import words
from model.errors import quoted


def _summary(name: str, pool: Values, years: list[int], is_percent: bool) -> str:
    mean = fmean(value or 0 for value in pool)
    average = words.percent(mean) if is_percent else words.exact(float(f"{mean:.4g}"))
    span = f", {min(years)} to {max(years)}" if years else ""
    return f"{quoted(name)}: {words.counted(len(pool), 'value')}{span}, averaging {average}."


class Yearly(ByYear):
    def __init__(self, book: Book, wanted: Container[str]) -> None:
        """`wanted` holds the folded names that the other sheets use."""
        super().__init__(book, layout.YEARLY, wanted)

    def has_signs(self, heading: Box) -> bool:
        """Whether any number in a column is written or shown as a percentage."""
        boxes = (row[heading.column] for row in self._rows)
        return any(box.is_numeric and in_percent(box.content) for box in boxes)

    def _without_strays(self, draft: Draft, heading: Box, rows: list[list[Box]]) -> list[list[Box]]:
        """Among values that have years, one that has none is most likely a sum left behind."""
        dated = [row for row in rows if self.year_in(row)]
        undated = [row[heading.column] for row in rows if not self.year_in(row)]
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

    def read(
        self, draft: Draft, heading: Box, named: Named, percent: Percent, is_used: bool
    ) -> None:
        """Give a rate its pool. `is_used` is whether a stage or an age uses it, unlike a driver."""
        rate, path = draft.file["rates"][named.key], f"rates.{named.key}"
        # A column headed by a Key is as the program wrote it, and holds only true values.
        is_exact = named.has_key(heading.text)
        rows = self.measured(draft, heading, is_exact, is_used)
        rows = self._without_strays(draft, heading, rows)
        self.check_repeats(draft, rows, is_exact)
        boxes = [row[heading.column] for row in rows]
        rate["pool"] = pool = in_unit(boxes, percent, draft.account)
        years = [year for row in rows if (year := self.year_in(row))]
        if len(years) == len(rows):
            rate["years"] = years
        draft.boxes[path] = draft.boxes[f"{path}.pool"] = heading
        for index, box in enumerate(boxes):
            draft.boxes[f"{path}.pool.{index}"] = box
        if pool:
            is_percent = percent > Percent.NO or self.has_signs(heading)
            draft.account.taken.append(_summary(named.name, pool, years, is_percent))
