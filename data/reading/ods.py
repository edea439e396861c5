"""An .ods workbook, as LibreOffice saves it.

calamine gives the values. It does not tell of percentages or errors, and it unpacks every repeated
row of every sheet as it opens the file, so the XML is surveyed first.
"""

import io
from dataclasses import dataclass, field

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from data.reading.archive import Archive, Attributes, Place, surveyed_cell
from data.reading.faults import TooLarge
from data.reading.sheet import (
    ERRORS,
    MAX_CELLS,
    MAX_WIDTH,
    NO_VALUE,
    Cell,
    refuse_long,
    refuse_wide,
    refuse_wordy,
)
from model.errors import InputError, quoted

# More than the limit on unpacked bytes could hold, if none were repeats.
MAX_FILLED = 1_000_000
_CELLS = ("table:table-cell", "table:covered-table-cell")
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value", "value-type")


def _repeats(attributes: Attributes, key: str) -> int:
    if (count := int(attributes.get(key, 1))) < 1:
        raise ValueError("Only a damaged file repeats something less than once.")
    return count


@dataclass
class _Extras:
    """What one sheet holds beside its plain values."""

    formats: dict[Place, str] = field(default_factory=dict)
    errors: dict[Place, str] = field(default_factory=dict)
    height: int = 0
    width: int = 0


class _Survey:
    def __init__(self) -> None:
        self.sheets: dict[str, _Extras] = {}
        self.name, self.sheet = "", _Extras()
        self.row = self.column = self.cells_before = self.filled = self.text_bytes = 0
        self.rows_repeated = 1
        self.cell: Attributes = {}
        # The start of the cell's text as it is shown, and the length of all of it.
        self.shown, self.length = "", 0
        # A formula that gives empty text still has a paragraph. One never calculated has none.
        self.has_text = self.in_comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.cells_before += self.sheet.height * self.sheet.width
            self.name, self.sheet, self.row = attributes.get("table:name", ""), _Extras(), 0
            self.sheets[self.name] = self.sheet
        elif tag == "table:table-row":
            self.column, self.rows_repeated = 0, _repeats(attributes, "table:number-rows-repeated")
        elif tag in _CELLS:
            self.cell, self.shown, self.has_text = attributes, "", False
            kept = (attributes.get(key, "") for key in ("office:string-value", "table:formula"))
            self.length = sum(len(text.encode()) for text in kept)
        elif tag == "text:s":
            self.length += _repeats(attributes, "text:c")
        elif tag == "text:p":
            self.length, self.has_text = self.length + 1, True
        elif tag == "office:annotation":
            self.in_comment = True

    def text(self, text: str) -> None:
        self.length += len(text.encode())
        if not self.in_comment:
            self.shown = (self.shown + text.strip())[:60]

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows_repeated
        elif tag == "office:annotation":
            self.in_comment = False
        elif tag in _CELLS:
            across = _repeats(self.cell, "table:number-columns-repeated")
            if "table:formula" in self.cell or any(f"office:{key}" in self.cell for key in _VALUES):
                self._measure(across)
                self._record(across)
            self.column += across

    def _measure(self, across: int) -> None:
        sheet = self.sheet
        sheet.height = max(sheet.height, self.row + self.rows_repeated)
        sheet.width = max(sheet.width, self.column + across)
        self.filled += across * self.rows_repeated
        self.text_bytes += self.length * across * self.rows_repeated
        refuse_long(sheet.height)
        refuse_wide(sheet.height, sheet.width)
        refuse_wordy(self.text_bytes)
        if self.filled > MAX_FILLED or self.cells_before + sheet.height * sheet.width > MAX_CELLS:
            raise TooLarge("The workbook has too many cells. Keep only the sheet that is needed.")

    def _record(self, across: int) -> None:
        kind, is_formula = self.cell.get("office:value-type"), "table:formula" in self.cell
        if is_formula and (ERRORS.match(self.shown) or self.shown == "#N/A"):
            into, text = self.sheet.errors, self.shown
        elif is_formula and kind is None and not self.has_text:
            into, text = self.sheet.errors, NO_VALUE
        elif kind == "percentage":
            into, text = self.sheet.formats, "0%"
        elif kind == "float" and self.shown.endswith("%"):
            into, text = self.sheet.formats, '0"%"'
        else:
            return
        for row in range(self.row, self.row + self.rows_repeated):
            for column in range(self.column, min(self.column + across, MAX_WIDTH)):
                into[row, column] = text


class Ods:
    def __init__(self, content: bytes, archive: Archive) -> None:
        survey = _Survey()
        try:
            archive.parse("content.xml", survey.start, survey.end, survey.text)
        except TooLarge as error:
            raise InputError(f"Sheet {quoted(survey.name)}: {error}") from None
        self._extras = survey.sheets
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.hidden = {
            sheet.name: sheet.visible != SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
        }

    def rows(self, name: str) -> list[list[Cell]]:
        extras = self._extras[name]
        values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)

        def cell(row: int, column: int) -> Cell:
            return surveyed_cell((row, column), values, extras.formats, extras.errors)

        columns = range(min(extras.width, MAX_WIDTH))
        return [[cell(row, column) for column in columns] for row in range(extras.height)]
