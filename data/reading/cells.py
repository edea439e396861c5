"""Bytes to rows of cells: text in any usual encoding and separator, or a workbook."""

import codecs
import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from data.reading.archive import Archive
from data.reading.sheet import MAX_CELLS, MAX_WIDTH, RESAVE, Cell, Sheet, refuse_long
from model.errors import InputError

MAX_BYTES = 5 * 2**20
MAX_SHEETS = 500
SEPARATORS = ",;\t|"


def refuse_large(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError("The file is over 5 MB. Keep only the table that is needed.")


def file_bytes(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    refuse_large(len(content))
    return content


def decode(content: bytes, legacy: bool = True) -> str:
    """The text of a file saved as UTF-8, UTF-16, UTF-32 or, with `legacy`, Windows-1252."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif content[:200].count(0) > len(content[:200]) // 4:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8", "cp1252"] if legacy else ["utf-8"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text.rstrip("\0"):
            return text.lstrip("\ufeff").rstrip("\0\x1a")
    raise InputError("This is not text in an encoding that can be read. Save it as UTF-8.")


class _Workbook(Protocol):
    # Each sheet's name, and whether it is hidden.
    hidden: dict[str, bool]

    def rows(self, name: str) -> list[list[Cell]]: ...


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:
        # A damaged archive fails in many ways, and a panic in calamine is no Exception.
        raise InputError(f"The workbook is damaged or locked. {RESAVE}") from None


def _workbook(content: bytes) -> _Workbook | None:
    """Each library is loaded only for its own kind of file, which keeps start-up quick."""
    if content.startswith(b"PK\x03\x04"):
        from data.reading.ods import Ods
        from data.reading.xlsx import Xlsx

        with _damage_named():
            archive = Archive(content)
            is_ods = "content.xml" in archive.parts and "xl/workbook.xml" not in archive.parts
            return Ods(content, archive) if is_ods else Xlsx(content, archive)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        from data.reading.xls import Xls

        with _damage_named():
            return Xls(content)
    return None


class File:
    """A file's sheets, each read when it is asked for. Text has one, with no name."""

    def __init__(self, content: bytes) -> None:
        refuse_large(len(content))
        if not content.strip():
            raise InputError("The file is empty. Start from the template on the Data page.")
        self._content, self._book, self._cells_read = content, _workbook(content), 0
        self.hidden = self._book.hidden if self._book else {"": False}
        if len(self.hidden) > MAX_SHEETS:
            raise InputError(f"The workbook has over {MAX_SHEETS} sheets. Keep the one needed.")
        self.visible = [name for name, hidden in self.hidden.items() if not hidden]

    @property
    def is_legacy(self) -> bool:
        """Whether it is text in a code page, which nothing in the file names."""
        if self._book is None:
            try:
                decode(self._content, legacy=False)
            except InputError:
                return True
        return False

    def views(self, name: str) -> Iterator[Sheet]:
        if self._book is None:
            yield from _text(decode(self._content))
            return
        if self._cells_read > MAX_CELLS:
            raise InputError("The workbook is too large to search. Choose the sheet to read.")
        with _damage_named():
            rows = self._book.rows(name)
        self._cells_read += len(rows) * max(map(len, rows), default=0)
        yield Sheet(name, rows)


def sheets(content: bytes) -> Iterator[Sheet]:
    """Every way to see the file, but for its hidden sheets."""
    file = File(content)
    return (sheet for name in file.visible for sheet in file.views(name))


def _text(text: str) -> Iterator[Sheet]:
    # Excel saves every formatted row, as a line of nothing but separators.
    filled = text.rstrip(SEPARATORS + " \r\n")
    refuse_long(max(filled.count("\n"), filled.count("\r")) + 1)
    text = filled + "".join(text[len(filled) :][:MAX_WIDTH].splitlines()[:1])
    separators = [mark for mark in SEPARATORS if mark in text] or [","]
    failures = 0
    for separator in separators:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
        )
        try:
            yield Sheet("", [list(row[:MAX_WIDTH]) for row in reader], separator)
        except csv.Error:
            failures += 1
    if failures == len(separators):
        raise InputError(
            f"A cell holds over {csv.field_size_limit():,} characters. Look for a quotation mark "
            "that is never closed, or a very long note."
        )
