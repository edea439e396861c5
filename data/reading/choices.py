"""What a user may tell the reader, and what the reader tells back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from data.reading.faults import names
from data.reading.kinds import RUN, Kind
from model import words
from model.errors import InputError, quoted

# Roles that several columns can share.
SHARED_ROLES = ("stock", "age", "value")


def roles(kind: Kind) -> dict[str, str]:
    """What a column of this kind of table can be for, with each role's label."""
    found = {"year": "Year", "stock": "Stock"} | {one.key: one.label for one in kind.columns}
    if kind.key == "brood":
        found |= {"age": "Fish of one age", RUN.key: RUN.label}
    if kind.key == "rates":
        found["return_year"] = "Year of return"
    if not kind.columns:
        found["value"] = "Numbers"
    return found | {"use": "Whether to use the row"}


@dataclass(frozen=True)
class Choices:
    """Each overrules the reader's own judgement."""

    sheet: str | None = None
    # For a role, its columns, by heading or by letter. With none, the role is left unfilled.
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    leave_out: frozenset[int] = frozenset()
    # What stands for "not measured". Once any is named, -99 and its like are plain numbers.
    missing: tuple[str, ...] = ()


def years_in(text: str) -> frozenset[int]:
    """The years of "1995, 2001-2003"."""
    years: set[int] = set()
    for part in re.sub(r" ?([-–]|to) ?", "-", " ".join(re.split(r"[,;\s]+", text))).split():
        match = re.fullmatch(r"([12]\d{3})(?:-([12]\d{3}))?", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(
                f"{quoted(part)} is not a year or a span of years. Write them as 1995, 2001-2003."
            )
        years.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return frozenset(years)


def spans(numbers: Iterable[int]) -> str:
    """Years or rows, as in "1995 and 2001-2003"."""
    ordered = enumerate(sorted(set(numbers)))
    runs = [[n for _, n in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return words.listed(texts if len(texts) <= 20 else [*texts[:20], "more"])


@dataclass
class Account:
    """How a file was understood. It is filled in as reading goes, so a refusal has one too."""

    # Each sheet of a workbook, and whether it is hidden.
    sheets: dict[str, bool] = field(default_factory=dict)
    sheet: str = ""
    # A name for each column that is its own, and the columns that fill each role.
    labels: list[str] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    stocks: list[str] = field(default_factory=list)
    stock: str = ""
    years: list[int] = field(default_factory=list)
    # What was left out or assumed, and what is odd but possible.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Of a population, what was read, in a few sentences.
    taken: list[str] = field(default_factory=list)

    def source(self) -> str:
        """As in: Read 8 years, 2001 to 2008, of stock "Otter" from sheet "Broods"."""
        text = f"Read {words.counted(len(self.years), 'year')}"
        if self.years:
            text += ", " + " to ".join(dict.fromkeys(map(str, (self.years[0], self.years[-1]))))
        if self.stock:
            text += f", of stock {quoted(self.stock)}"
        elif len(self.stocks) > 1:
            text += f", of {len(self.stocks)} stocks side by side"
        if self.sheet:
            sheet = "hidden sheet" if self.sheets[self.sheet] else "sheet"
            text += f", from {sheet} {quoted(self.sheet)}"
        return text + "."

    def columns_text(self) -> str:
        used = {label for labels in self.columns.values() for label in labels}
        text = "; ".join(
            role if labels == [role] else f"{role} = {names(labels)}"
            for role, labels in self.columns.items()
            if labels
        )
        unused = [label for label in self.labels if label not in used]
        return f"Columns: {text}. Not used: {names(unused)}." if unused else f"Columns: {text}."
