"""The template's cells, each of which knows its place and can say what is wrong with it."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple, TypeVar

from data.reading import numbers
from data.reading.cells import File
from data.reading.column import BadCells, Spelling, Values, read_column
from data.reading.faults import TooLarge
from data.reading.headings import HEADER_WITHIN
from data.reading.kinds import PERCENT, Column
from data.reading.sheet import Cell, letters
from data.template import layout
from data.template.names import key_of
from model.errors import InputError, quoted, unknown

# No sheet within a population's limits comes near this.
MAX_ROWS = 2_000
# The population's own checks hold each value to its range.
ANY = Column("value", "Value", "any", limits=(-math.inf, math.inf))
FISH = replace(ANY, unit="count")
T = TypeVar("T")


class Box(NamedTuple):
    sheet: str
    row: int
    column: int
    content: Cell = ""
    # The decimal mark that the sheet's text proves, and whether the heading above says "%".
    mark: str = ""
    under_percent: bool = False
    # For a blank that stands in for a column which the sheet lacks: that column's heading.
    lacking: str = ""

    @property
    def address(self) -> str:
        return f"{letters(self.column)}{self.row + 1}"

    @property
    def place(self) -> str:
        return f"Sheet {self.sheet}, cell {self.address}"

    @property
    def text(self) -> str:
        is_number = isinstance(self.content, float)
        return f"{self.content:.15g}" if is_number else str(self.content).strip()

    @property
    def is_blank(self) -> bool:
        """Whether it is empty, or holds "NA", a dash or their like."""
        return numbers.is_blank(self.content)

    @property
    def is_numeric(self) -> bool:
        return numbers.looks_numeric(self.content)

    def error(self, reason: str) -> InputError:
        if self.lacking:
            reason += f" The sheet has no column headed {self.lacking}, so add that first."
        return InputError(reason, self.place)

    def number(self, column: Column = ANY) -> float | None:
        return numbers_in([self], column)[0]

    def words(self) -> str | None:
        try:
            numbers.refuse_error(self.content)
        except InputError as error:
            raise self.error(error.reason) from None
        return self.text or None

    def parts(self) -> list["Box"]:
        """A cell that lists names with ; between them, as a cell for each."""
        texts = re.split(r"[;\n]", self.words() or "")
        return [self._replace(content=text.strip()) for text in texts if text.strip()]

    def choice(self, what: str, choices: Mapping[str, T]) -> T | None:
        for word, meaning in choices.items():
            if key_of(word) == key_of(self.text):
                return meaning
        if self.is_blank:
            return None
        raise self.error(unknown(what, self.text, choices).reason)


def numbers_in(boxes: Sequence[Box], column: Column = ANY, percent: bool = False) -> Values:
    """Cells that belong together, read as a table's column is. No number is taken for a code."""
    cells = [box.content for box in boxes]
    # A cell or two may show too little to tell whether 1,250 is a decimal.
    assumed = "" if any("," in box.text for box in boxes) else "."
    spelling = Spelling(percent, boxes[0].mark if boxes else "", assumed, missing=("NA",))
    try:
        return read_column(cells, column, spelling)
    except BadCells as error:
        raise boxes[error.positions[0]].error(error.reason) from None


def is_notes(heading: Box) -> bool:
    return key_of(heading.text) in layout.NOTES


class Book:
    def __init__(self, content: bytes) -> None:
        self._file = File(content)
        self._names: dict[str, str] = {}
        for name in (*self._file.visible, *self._file.hidden):
            self._names.setdefault(key_of(name), name)
        for needed in (layout.ABOUT, layout.STAGES, layout.AGES):
            if key_of(needed) not in self._names:
                raise InputError(
                    f"There is no sheet called {needed}, so this is not a population. Download "
                    "the template on the Data page, and keep it as a workbook."
                )
        ours = [*layout.HEADINGS, layout.ABOUT, layout.YEARLY, layout.COUNTS, layout.HELP]
        read = {self._names.get(key_of(sheet)) for sheet in ours}
        self.unread = [name for name in self._file.hidden if name not in read]
        # The filled cells that have no part in the population.
        self.unused: list[Box] = []

    def pass_over(self, boxes: Iterable[Box]) -> None:
        self.unused += [box for box in boxes if box.text]

    def grid(self, sheet: str) -> list[list[Box]]:
        """Its rows that hold anything, all of one width, and with a blank cell at the end."""
        name = self._names.get(key_of(sheet))
        try:
            rows = next(self._file.views(name)).rows if name else []
        except TooLarge as error:
            raise InputError(error.reason, f"Sheet {sheet}") from None
        filled = [(n, row) for n, row in enumerate(rows) if any(str(c).strip() for c in row)]
        if len(filled) > MAX_ROWS:
            raise InputError(f"It has over {MAX_ROWS:,} rows. Keep those needed.", f"Sheet {sheet}")
        width = max((len(row) for _, row in filled), default=0) + 1
        mark = numbers.decimal_mark(cell for _, row in filled for cell in row)
        return [
            [Box(sheet, n, at, row[at] if at < len(row) else "", mark) for at in range(width)]
            for n, row in filled
        ]

    def table(self, sheet: str, known: Iterable[str], least: int = 2) -> list[list[Box]]:
        """The row of headings and those under it: from the first row with `least` known ones."""
        grid, keys = self.grid(sheet), set(map(key_of, known))
        for index, row in enumerate(grid[:HEADER_WITHIN]):
            if len(keys & {key_of(box.text) for box in row}) >= least:
                self.pass_over(box for title in grid[:index] for box in title)
                return grid[index:]
        return grid or [[]]

    def has_headings(self, sheet: str, known: Iterable[str]) -> bool:
        """Whether any of these is near the top of the sheet."""
        keys, top = set(map(key_of, known)), self.grid(sheet)[:HEADER_WITHIN]
        return any(key_of(box.text) in keys for row in top for box in row)

    def settings(self, sheet: str) -> list[tuple[Box, Box, list[Box]]]:
        """Each row's cells under Setting and Value, and the numbers typed on from the value."""
        head, *body = self.table(sheet, ("Setting", "Value"))
        places = {key_of(box.text): box.column for box in reversed(head)}
        if not {"setting", "value"} <= places.keys():
            raise InputError(
                "It needs the headings Setting and Value. Put them back.", f"Sheet {sheet}"
            )
        label, value, hint = places["setting"], places["value"], places.get(key_of(layout.HINT))
        self.pass_over(box for box in head if box.column not in (label, value, hint))
        found = []
        for row in body:
            others = [box for box in row if box.column not in (label, value)]
            right = (box for box in row[value + 1 :] if box.column != hint or box.is_numeric)
            beside = list(takewhile(lambda box: box.is_numeric, right))
            self.pass_over(
                box
                for box in others
                if box not in beside and (box.column != hint or box.is_numeric)
            )
            found.append((row[label], row[value], beside))
        return found

    def pairs(self, sheet: str) -> list[tuple[Box, Box]]:
        """The cells under the headings Setting and Value, wherever those are."""
        return [(label, value) for label, value, _ in self.settings(sheet)]

    def rows(self, sheet: str) -> Iterator[dict[str, Box]]:
        """Each row's cells, by the keys of layout.HEADINGS. A column may be moved or left out."""
        headings: dict[str, Any] = {text: key for key, text in layout.HEADINGS[sheet].items()}
        head, *body = self.table(sheet, headings)
        places: dict[str, int] = {}
        # On Actions, Source is read. Elsewhere it heads notes.
        own = set(map(key_of, headings))
        for box in head:
            is_ours = key_of(box.text) in own or not is_notes(box)
            key = box.choice("heading", headings) if is_ours else None
            if key in places:
                raise box.error(f"{quoted(box.text)} heads two columns. Keep one.")
            if key:
                places[key] = box.column
                continue
            if not is_notes(box):
                refuse_unheaded(box, body)
            self.pass_over(row[box.column] for row in body)
        percent = {key for key, at in places.items() if PERCENT.search(head[at].text)}
        for row in body:
            if any(row[at].text for at in places.values()):
                yield {
                    key: row[places[key]]._replace(under_percent=key in percent)
                    if key in places
                    else row[-1]._replace(lacking=heading)
                    for key, heading in layout.HEADINGS[sheet].items()
                }


def refuse_unheaded(heading: Box, body: list[list[Box]]) -> None:
    """Words with no heading are remarks, but numbers were meant for something."""
    if any(row[heading.column].is_numeric for row in body):
        raise heading.error("This column has values but no heading. Give it one, or clear it.")
