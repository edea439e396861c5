"""An .xlsx workbook.

calamine gives the values. It does not tell of number formats, errors or formulas without a
result, it allocates up to the farthest cell, and it copies a text for each cell that shares it. So
each sheet's XML is surveyed first.
"""

import io
import re

from python_calamine import CalamineWorkbook

from data.reading.archive import MAX_UNPACKED_BYTES as MAX_UNPACKED_BYTES
from data.reading.archive import Archive, Attributes, Place, local, surveyed_cell
from data.reading.sheet import (
    MAX_WIDTH,
    NO_VALUE,
    RESAVE,
    Cell,
    refuse_long,
    refuse_wide,
    refuse_wordy,
)
from model.errors import InputError

# The two percent formats that Excel has built in, and so does not list.
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d{1,9})")


class _Survey:
    """What one sheet holds beside its plain values. Places count from 0."""

    def __init__(self, formats: list[str], shared: list[int], text_bytes: int) -> None:
        self.formats, self.shared, self.text_bytes = formats, shared, text_bytes
        self.widths: dict[int, int] = {}
        self.percents: dict[Place, str] = {}
        self.errors: dict[Place, str] = {}
        self.formulas: list[Place] = []
        self.all_results_zero = True
        self.row = self.column = self.last_row = self.last_column = -1
        self.cell: Attributes = {}
        self.parts: set[str] = set()
        self.inside = self.value = ""

    def start(self, name: str, attributes: Attributes) -> None:
        self.inside = tag = local(name)
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            self.cell, self.parts, self.value = attributes, set(), ""
            self._move_to(attributes.get("r"))
        else:
            self.parts.add(tag)

    def _move_to(self, address: str | None) -> None:
        if address is None:
            self.column += 1
            return
        match = _ADDRESS.fullmatch(address.upper())
        if match is None:
            raise ValueError(address)
        self.row, self.column = int(match[2]) - 1, -1
        for letter in match[1]:
            self.column = 26 * (self.column + 1) + ord(letter) - ord("A")

    def text(self, text: str) -> None:
        if self.inside in ("v", "t"):
            self.value += text

    def end(self, name: str) -> None:
        self.inside = ""
        if local(name) == "c" and self.parts:
            self._record((self.row, self.column), self.value.strip())

    def _record(self, place: Place, value: str) -> None:
        self.last_row = max(self.last_row, self.row)
        self.last_column = max(self.last_column, self.column)
        kind, style = self.cell.get("t"), int(self.cell.get("s", 0))
        # A formula may rightly give empty text, but never an empty number.
        uncalculated = "f" in self.parts and not value and not (kind == "str" and "v" in self.parts)
        if value or uncalculated:
            refuse_long(self.row + 1)
            self.widths[self.row] = max(self.widths.get(self.row, 0), self.column + 1)
        refuse_wide(self.last_row + 1, self.last_column + 1)
        if kind == "s" and self.shared:
            # calamine takes what is no index for the first text.
            self.text_bytes += self.shared[int(value) if value.removeprefix("+").isdigit() else 0]
            refuse_wordy(self.text_bytes)
        if uncalculated or kind == "e":
            self.errors[place] = value or NO_VALUE
        elif style < len(self.formats) and "%" in self.formats[style]:
            self.percents[place] = self.formats[style]
        if "f" in self.parts and value:
            self.formulas.append(place)
            self.all_results_zero &= value == "0"


class Xlsx:
    def __init__(self, content: bytes, archive: Archive | None = None) -> None:
        self._archive = archive or Archive(content)
        if "xl/workbook.xml" not in self._archive.parts:
            raise InputError(f"The file is not an Excel workbook. {RESAVE}")
        self._paths: dict[str, str] = {}
        self.hidden: dict[str, bool] = {}
        self._never_calculated = False
        self._list_sheets()
        if len(set(self._paths.values())) < len(self._paths):
            raise ValueError("Two sheets share a part, which would be unpacked for each.")
        self._formats, self._shared = self._number_formats(), self._shared_lengths()
        # For each sheet that has been read, the bytes of shared text in its cells.
        self._text_bytes: dict[str, int] = {}
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def _list_sheets(self) -> None:
        targets: dict[str, str] = {}

        def link(name: str, given: Attributes) -> None:
            if local(name) == "Relationship" and given.get("Type", "").endswith("/worksheet"):
                path = given["Target"].lower().removeprefix("/").removeprefix("xl/")
                targets[given["Id"]] = f"xl/{path}"

        def sheet(name: str, attributes: Attributes) -> None:
            given = {local(key): value for key, value in attributes.items()}
            if local(name) == "calcPr":
                self._never_calculated = given.get("fullCalcOnLoad") in ("1", "true")
            elif local(name) == "sheet" and given["id"] in targets:
                self._paths.setdefault(given["name"], targets[given["id"]])
                self.hidden.setdefault(given["name"], given.get("state", "visible") != "visible")

        self._archive.parse("xl/_rels/workbook.xml.rels", link)
        self._archive.parse("xl/workbook.xml", sheet)

    def _number_formats(self) -> list[str]:
        """The format of each cell style."""
        codes, styles = dict(_BUILT_IN), list[str]()
        section = ""

        def start(name: str, given: Attributes) -> None:
            nonlocal section
            tag = local(name)
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[given["numFmtId"]] = given.get("formatCode", "")[:255]
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(given.get("numFmtId", ""))

        if "xl/styles.xml" in self._archive.parts:
            self._archive.parse("xl/styles.xml", start)
        return [codes.get(style, "") for style in styles]

    def _shared_lengths(self) -> list[int]:
        """The bytes in each text that the workbook keeps once, for any number of cells."""
        lengths: list[int] = []

        def start(name: str, _: Attributes) -> None:
            if local(name) == "si":
                lengths.append(0)

        def text(text: str) -> None:
            if lengths:
                lengths[-1] += len(text.encode())

        if "xl/sharedstrings.xml" in self._archive.parts:
            self._archive.parse("xl/sharedstrings.xml", start, text=text)
        return lengths

    def rows(self, name: str) -> list[list[Cell]]:
        elsewhere = sum(size for sheet, size in self._text_bytes.items() if sheet != name)
        survey = _Survey(self._formats, self._shared, elsewhere)
        self._archive.parse(self._paths[name], survey.start, survey.end, survey.text)
        self._text_bytes[name] = survey.text_bytes - elsewhere
        # Programs that cannot calculate leave 0 for every formula, and ask Excel to fill them in.
        if self._never_calculated and survey.all_results_zero:
            survey.errors |= dict.fromkeys(survey.formulas, NO_VALUE)
        height = max(survey.widths, default=-1) + 1
        values = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=height)

        def cell(row: int, column: int) -> Cell:
            return surveyed_cell((row, column), values, survey.percents, survey.errors)

        return [
            [cell(row, column) for column in range(min(survey.widths.get(row, 0), MAX_WIDTH))]
            for row in range(height)
        ]
