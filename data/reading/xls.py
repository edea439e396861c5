"""An .xls workbook, through xlrd, which unlike calamine keeps only the cells that are there."""

import io

import xlrd
from xlrd.compdoc import CompDoc

from data.reading.sheet import MAX_CELL_TEXT, Cell, as_shown, refuse_long, refuse_wordy


def _refuse_loops(content: bytes) -> None:
    """xlrd notices a damaged file's chain of sectors looping, but not its chain of short ones."""
    document = CompDoc(content, logfile=io.StringIO())
    following = dict(enumerate(document.SSAT))
    for entry in document.dirlist:
        is_short = entry.tot_size < document.min_size_std_stream  # type: ignore[attr-defined]
        if is_short and entry.name.lower() in ("workbook", "book"):
            sector = entry.first_SID
            while sector >= 0:
                sector = following.pop(sector)  # A second visit raises KeyError.


class Xls:
    def __init__(self, content: bytes) -> None:
        _refuse_loops(content)
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        # The public `Sheet.visibility` would load every sheet, the hidden ones too.
        states = self._book._sheet_visibility  # type: ignore[attr-defined]
        self.hidden = dict(zip(self._book.sheet_names(), map(bool, states), strict=False))
        self._text_read: dict[str, int] = {}

    def _cell(self, kind: int, value: Cell, style: int) -> Cell:
        if kind == xlrd.XL_CELL_NUMBER:
            written = self._book.format_map.get(self._book.xf_list[style].format_key)
            return as_shown(float(value), (written and written.format_str) or "")
        if kind == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(float(value), self._book.datemode).date().isoformat()
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[int(value)]
        return str(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)[:MAX_CELL_TEXT]

    def rows(self, name: str) -> list[list[Cell]]:
        sheet = self._book.sheet_by_name(name)
        self._book.unload_sheet(name)
        height = sheet.nrows
        while height and all(value == "" for value in sheet.row_values(height - 1)):
            height -= 1
        refuse_long(height)
        texts = (cell for row in range(height) for cell in sheet.row_values(row))
        length = sum(len(text) for text in texts if isinstance(text, str))
        refuse_wordy(length + sum(size for key, size in self._text_read.items() if key != name))
        self._text_read[name] = length
        return [
            [
                "" if value == "" else self._cell(kind, value, sheet.cell_xf_index(row, column))
                for column, (kind, value) in enumerate(
                    zip(sheet.row_types(row), sheet.row_values(row), strict=True)
                )
            ]
            for row in range(height)
        ]
