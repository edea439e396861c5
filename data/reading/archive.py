"""The zip of XML files that an .xlsx or .ods workbook is."""

import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from xml.parsers import expat

from data.reading.sheet import MAX_CELL_TEXT, Cell, as_shown
from model.errors import InputError

MAX_UNPACKED_BYTES = 50 * 2**20

Attributes = dict[str, str]
# A cell's row and column, from 0.
Place = tuple[int, int]


def local(name: str) -> str:
    """A tag or an attribute without its namespace."""
    return name.rpartition(":")[2]


def surveyed_cell(
    place: Place,
    values: Sequence[Sequence[object]],
    formats: Mapping[Place, str],
    errors: Mapping[Place, str],
) -> Cell:
    """One of calamine's values, with the format or the error that a survey found at its place."""
    row, column = place
    if place in errors:
        return errors[place]
    if row >= len(values) or column >= len(values[row]):
        return ""
    value = values[row][column]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return as_shown(float(value), formats.get(place, ""))
    return value.isoformat() if isinstance(value, date) else str(value)[:MAX_CELL_TEXT]


def _refuse_entities(*_: object) -> None:
    raise ValueError("No workbook declares a document type, which could expand without end.")


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        entries = self._zip.infolist()
        if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
            raise InputError("The workbook unpacks to over 50 MB. Keep only the sheet needed.")
        self.parts = {entry.filename.lower().replace("\\", "/"): entry for entry in entries}
        if len(self.parts) < len(entries):
            raise ValueError("Two parts share a name, so a survey could miss the one read.")

    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Call these for each tag that opens, each that closes, and the text between."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        parser.Parse(self._zip.read(self.parts[path]), True)
