"""A population's JSON as it is built from the template, with the cell that each key came from."""

import re
from collections.abc import Collection
from typing import Any

from data.reading.choices import Account
from data.reading.kinds import Column
from data.template.cells import ANY, Book, Box
from data.template.layout import HEADINGS, RATES
from data.template.names import Named, Names
from data.template.units import Percent, in_unit
from model.errors import InputError, quoted
from model.population.checks import TALLIES
from model.population.format import Population, read_population

# The file's keys, where a message would name one, in the template's words.
_IN_WORDS = {"typical": "Value", "value": "Value", "pool": "yearly values", "same_as": "Value"}


def found_in(names: Names, box: Box) -> Named | None:
    """What a cell names, if anything. A number is never a name."""
    try:
        return None if box.is_numeric else names.find(box.text)
    except InputError as error:
        raise box.error(error.reason) from None


class Draft:
    def __init__(self, book: Book, account: Account) -> None:
        self.book, self.account = book, account
        self.file: dict[str, Any] = {"rates": {}, "young": [], "adults": [], "ages": []}
        self.boxes: dict[str, Box] = {}
        self.rates, self.stages = Names("rate"), Names("stage", reserved=TALLIES)

    def put(self, into: dict[str, Any], path: str, box: Box, value: Any) -> None:
        """Set the last key of a dotted path, unless there is no value."""
        self.boxes[path] = box
        if value is not None:
            into[path.rpartition(".")[2]] = value

    def put_all(self, path: str, row: dict[str, Box], values: dict[str, Any]) -> dict[str, Any]:
        """The part of the file that a row gives: those of its values that are not None."""
        part: dict[str, Any] = {}
        for key, value in values.items():
            self.put(part, f"{path}.{key}", row[key], value)
        return part

    def is_ours(self, sheet: str, headings: Collection[str]) -> bool:
        """Whether an optional sheet is there to read. One of that name may be the user's own."""
        if self.book.has_headings(sheet, headings):
            return True
        if rows := self.book.grid(sheet):
            self.account.warnings.append(
                f"{rows[0][0].place}: this sheet was not read, since it has no heading such as "
                f"{next(iter(headings))}. To use it, give it the template's headings."
            )
        return False

    def optional_rows(self, sheet: str) -> list[dict[str, Box]]:
        return list(self.book.rows(sheet)) if self.is_ours(sheet, HEADINGS[sheet].values()) else []

    def population(self) -> Population:
        """What has been read so far, checked."""
        try:
            return read_population(self.file)
        except InputError as error:
            raise self.placed(error) from None

    def number(self, box: Box, percent: Percent = Percent.NO, column: Column = ANY) -> float | None:
        if column is not ANY:
            return box.number(column)
        return in_unit([box], percent, self.account)[0]

    def rate(
        self, box: Box, percent: Percent = Percent.NO, column: Column = ANY
    ) -> float | str | None:
        """A number, or the key of the rate that the cell names."""
        if named := found_in(self.rates, box):
            return named.key
        if box.is_numeric or box.is_blank:
            return self.number(box, percent, column)
        cure = "Write a number, or a name from Rates or Yearly values."
        if not self.rates:
            raise box.error(f"Unknown rate {quoted(box.text)}. {cure}")
        raise box.error(f"{self.rates.unknown(box.text)} {cure}")

    def rate_named(self, box: Box) -> Named:
        if named := found_in(self.rates, box):
            return named
        self.rate(box)
        raise box.error("Give the name of a rate, from Rates or Yearly values.")

    def stage(self, box: Box) -> str | None:
        """The key of the stage that a cell names, or None for a blank."""
        if (key := self.count(box)) or box.is_blank:
            return key
        box.words()
        raise box.error(self.stages.unknown(box.text))

    def count(self, box: Box) -> str | None:
        """The key of the stage that a cell names, or else "run", "catch" or "take"."""
        if box.text in TALLIES and not self.stages.identified(box.text):
            return box.text
        if stage := found_in(self.stages, box):
            return stage.key
        return box.text.casefold() if box.text.casefold() in TALLIES else None

    def placed(self, error: InputError) -> InputError:
        """The error at the nearest cell to its key."""
        path = error.field
        while path and path not in self.boxes:
            path = path.rpartition(".")[0]
        reason = error.reason.replace("write 8% as 0.08", "write 8% or 0.08")
        reason = reason.replace("survival or loss or times", "survive, die or multiply")
        if path.endswith((".take", ".catch")) and "must be a share" in reason:
            reason += " For a number of fish, write 100% here, and the number under At most."
        if "does not go with" in reason:
            reason = re.sub("|".join(_IN_WORDS), lambda key: _IN_WORDS[key[0]], reason)
        return self.boxes[path].error(reason) if path else InputError(reason, f"Sheet {RATES}")
