"""The refusals that carry more than words, so that a page can act on them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from model.errors import InputError, quoted

NAMED = 60


def names(items: Iterable[str]) -> str:
    """A user's own names, in quotes, for a message."""
    every = list(items)
    more = f" and {len(every) - NAMED:,} more" if len(every) > NAMED else ""
    return ", ".join(map(quoted, every[:NAMED])) + more


class Way(NamedTuple):
    """A way to overrule the reader that would get past a refusal, and when to take it."""

    when: str
    # For some roles, a heading or several; "" for no column; or None for the user to pick.
    columns: Mapping[str, str | tuple[str, ...] | None] = {}
    leave_out: tuple[int, ...] = ()
    missing: str = ""

    @classmethod
    def leaving_out(cls, years: Iterable[int]) -> "Way":
        return cls("To pass over it", leave_out=tuple(sorted(set(years))))


class CellError(InputError):
    """A fault in one cell. `row` is its line in the file, from 1; `column` counts from 0."""

    def __init__(
        self, reason: str, row: int = 0, column: int = 0, ways: Sequence[Way] = ()
    ) -> None:
        super().__init__(reason)
        self.row = row
        self.column = column
        self.ways = ways


class TooLarge(InputError):
    """A sheet past the limits. The workbook's other sheets may still be read."""


class Unsure(InputError):
    """The user must choose. `about` is "sheet", "stock", or the role of a column."""

    def __init__(self, reason: str, about: str = "", ways: Sequence[Way] = ()) -> None:
        super().__init__(reason)
        self.about = about
        # Where there is more to do than to name that one thing.
        self.ways = ways


class SeveralStocks(Unsure):
    def __init__(self, stocks: list[str]) -> None:
        super().__init__(f"The file holds several stocks. Choose one of: {names(stocks)}.", "stock")
        self.stocks = stocks
