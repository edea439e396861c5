"""A sheet's row of headings, and the columns that could fill each role."""

import re
import unicodedata
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property

from data.reading import kinds
from data.reading.ages import age_digits, is_share, is_surely_an_age
from data.reading.choices import Choices
from data.reading.kinds import Kind, plain
from data.reading.numbers import canonical, is_blank, looks_numeric, mostly_numbers, tidy
from data.reading.sheet import Cell, Sheet, letters

HEADER_WITHIN = 60
# Perhaps with a thousands mark or a footnote's sign.
_YEAR = re.compile(r"'?(\d)[, ]?(\d{3})(?:[.,]0+)? ?(?:[*†‡]{1,2}|[a-z])?")
_UNNAMED = re.compile(r"|X|\.\.\.1|Unnamed: 0|Row\.?names?", re.IGNORECASE)


def year_of(cell: Cell) -> int | None:
    match = _YEAR.fullmatch(canonical(cell))
    return int(match[1] + match[2]) if match and 1800 <= int(match[1] + match[2]) <= 2400 else None


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def stock_key(name: str) -> str:
    """CEDAR and Cedar. are one stock, or choosing it would silently lose some of its years."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold().rstrip(".")


@dataclass
class Headings:
    """A row of a sheet, taken for its headings. `row` counts from 0."""

    sheet: Sheet
    row: int
    texts: list[str]
    kind: Kind
    choices: Choices

    def cells(self, index: int, most: int | None = None) -> list[Cell]:
        below = self.sheet.rows[self.row + 1 : most and self.row + 1 + most]
        return [cell_at(cells, index) for cells in below]

    def holds_years(self, index: int) -> bool:
        return any(map(year_of, self.cells(index, HEADER_WITHIN)))

    def label(self, index: int) -> str:
        """The heading, with its column's letter if it is blank or another column has it too."""
        text = self.texts[index]
        if text and self.texts.count(text) == 1:
            return text
        return f"{text} (column {letters(index)})".lstrip()

    def find(self, name: str) -> list[int]:
        """The columns that a user means by a heading or, failing that, by a letter."""
        name, every = tidy(name), range(len(self.texts))
        return (
            [i for i in every if name in (self.texts[i], self.label(i))]
            or [i for i in every if name.casefold() == self.texts[i].casefold()]
            or [i for i in every if name == letters(i)]
        )

    @cached_property
    def _names(self) -> list[str]:
        return [plain(text) for text in self.texts]

    def _among(self, names: set[str]) -> list[int]:
        return [index for index, name in enumerate(self._names) if name in names]

    def _years(self) -> list[int]:
        usual = kinds.RETURN_YEAR if self.kind.key in ("counts", "locks") else kinds.BROOD_YEAR
        return (
            self._among(usual)
            or self._among(kinds.YEAR - kinds.RETURN_YEAR)
            or self._among(kinds.YEAR)
            or [
                index
                for index, name in enumerate(self._names)
                if re.search("year|yr", name) and len(name) < 30 and self.holds_years(index)
            ]
            or self._row_names()
        )

    def is_unnamed(self, index: int) -> bool:
        return bool(_UNNAMED.fullmatch(self.texts[index]))

    def _row_names(self) -> list[int]:
        """R and pandas write a table's years first, under no name or one of their own making."""
        filled = [cell for cell in self.cells(0, HEADER_WITHIN) if tidy(cell)]
        if not self.is_unnamed(0) or len(filled) < 2 or not year_of(filled[0]):
            return []
        return [0] if all(year_of(cell) for cell in filled if looks_numeric(cell)) else []

    def _holds_words(self, index: int) -> bool:
        cells = self.cells(index, HEADER_WITHIN)
        return not all(map(is_blank, cells)) and not mostly_numbers(cells)

    def _ages(self) -> list[int]:
        """Shares by age are needed only where the fish themselves are not given."""
        ages = [
            index
            for index in age_digits(self.texts)
            if is_surely_an_age(self.texts[index]) or not self._holds_words(index)
        ]
        return [index for index in ages if not is_share(self.texts[index])] or ages

    def _runs(self, found: dict[str, list[int]]) -> list[int]:
        """A column headed "Run" is of no use beside recruits, unless the years are of return."""
        years = {self._names[index] for index in found["year"]}
        if years & kinds.BROOD_YEAR or "recruits" in self.choices.columns:
            return []
        if found["recruits"] and not years & kinds.RETURN_YEAR:
            return []
        alike = [i for i, text in enumerate(self.texts) if kinds.RUN.resembles(text)]
        named = sorted({*alike, *self._among(kinds.RUN.headings)})
        return [index for index in named if not self._holds_words(index)]

    def _recognised(self) -> dict[str, list[int]]:
        found = {"year": self._years(), "stock": self._among(kinds.STOCK)}
        for column in self.kind.columns:
            named = self._among(column.headings)
            # A heading that only resembles it is no rival to the column's own name.
            alike = [i for i, text in enumerate(self.texts) if column.resembles(text)]
            own = self._among({plain(column.key)})
            found[column.key] = named if own else sorted({*named, *alike})
        if self.kind.key == "brood":
            found["age"], found["run"] = self._ages(), self._runs(found)
        if self.kind.key == "rates":
            found["return_year"] = self._among(kinds.RETURN_YEAR)[:1]
        if not self.kind.columns:
            skipped = {*self._among(kinds.YEAR), *found["stock"][:1]}
            found["value"] = [i for i, text in enumerate(self.texts) if text and i not in skipped]
        return found | {"use": self._among(set(kinds.USE_FLAGS))}

    @cached_property
    def candidates(self) -> dict[str, list[int]]:
        """For each role, the columns that the user chose, or else those that could fill it."""
        chosen = {
            role: list(dict.fromkeys(index for name in names for index in self.find(name)))
            for role, names in self.choices.columns.items()
        }
        taken = {index for indexes in chosen.values() for index in indexes}
        found = {
            role: [index for index in indexes if index not in taken]
            for role, indexes in self._recognised().items()
        }
        return found | chosen

    @property
    def unknown(self) -> list[str]:
        """The headings that the user named, and that are not here."""
        named = (name for names in self.choices.columns.values() for name in names)
        return [name for name in named if not self.find(name)]

    @property
    def measured(self) -> list[int]:
        keys = (*(column.key for column in self.kind.columns), "age", "value")
        return [index for key in keys for index in self.candidates.get(key, ())]

    @property
    def missing(self) -> list[str]:
        found = {role for role, indexes in self.candidates.items() if indexes}
        if found & {"age", "run"}:
            found.add("recruits")
        return [one.key for one in self.kind.columns if one.required and one.key not in found]

    @property
    def dated(self) -> bool:
        return any(map(self.holds_years, self.candidates["year"]))

    def fits(self, partial: bool) -> bool:
        """Whether a table of the kind wanted is under these headings."""
        complete = partial or not self.missing
        return bool(self.dated and self.measured and complete and not self.unknown)

    @property
    def promise(self) -> tuple[int, bool, int]:
        """Ranks rows that do not fit, so that a refusal speaks of the likeliest."""
        return -len(self.unknown), bool(self.candidates["year"]), len(self.measured)

    def lists(self, stock: str, among: list[int]) -> list[int]:
        """Those of some columns that hold a stock's name."""
        key = stock_key(stock)
        return [i for i in among if any(stock_key(tidy(c)) == key for c in set(self.cells(i)))]

    def naming(self, stock: str) -> list[int]:
        """The columns that list a stock: those headed as stocks are, or else any that could."""
        taken = {*self.candidates["year"], *self.measured}
        others = [index for index in range(len(self.texts)) if index not in taken]
        if not looks_numeric(stock):
            others += self.candidates.get("value", ())
        return self.lists(stock, self.candidates["stock"]) or self.lists(stock, others)


def _is_unit(text: str) -> bool:
    return bool(kinds.PERCENT.search(text) or kinds.MULTIPLIER.search(text))


def _over_parts(upper: list[str], lower: list[str], ages: Container[int]) -> list[str]:
    """Headings over a row of units, or of parts: "Alder" over "Weir" and "Esc" names them both."""
    texts, group = [], ""
    for index, (up, low) in enumerate(zip(upper, lower, strict=True)):
        if up or not low:
            has_second_part = lower[index + 1 : index + 2] != [""] and upper[index + 1 :][:1] == [
                ""
            ]
            is_part = bool(low) and index not in ages and not low.startswith(("(", "["))
            group = up if is_part and has_second_part and plain(up) not in kinds.YEAR else ""
        if index in ages:
            texts.append(low)
        elif group:
            texts.append(f"{group} {low}")
        elif up and _is_unit(low):
            texts.append(f"{up} ({low.strip('()')})")
        else:
            texts.append(up or low)
    return texts


def _under_groups(upper: list[str], lower: list[str], ages: Container[int]) -> list[str]:
    """Either the headings are broken over two lines, like "Brood / Year", or the upper groups."""
    pairs = list(zip(upper, lower, strict=True))
    broken = any(up and low and plain(up + low) in kinds.YEAR for up, low in pairs)
    return [
        f"{up} {low}".strip() if broken and index not in ages else low or up
        for index, (up, low) in enumerate(pairs)
    ]


def _words(sheet: Sheet, row: int) -> list[str]:
    return [tidy(cell)[:200] for cells in sheet.rows[row : row + 1] for cell in cells]


def _texts(sheet: Sheet, row: int, kind: Kind) -> tuple[int, list[str]]:
    """The last row of the headings that start on `row`, and their words.

    There may be a row of groups above the one with "Year" in it, and a row of parts below.
    """
    texts, last = _words(sheet, row), row
    while True:
        lower = _words(sheet, last + 1)
        ages = age_digits(lower) if kind.key == "brood" else {}
        numbers = any(looks_numeric(text) and i not in ages for i, text in enumerate(lower))
        # A lone cell is a title or a note, and a year makes a row of data.
        is_title = sum(map(bool, texts)) < 2
        if numbers or any(map(year_of, texts + lower)) or not any(lower[1:]) or is_title:
            return last, texts
        names_years = any(plain(text) in kinds.YEAR for text in lower)
        if names_years and last > row:
            return last, texts
        width = max(len(texts), len(lower))
        upper, lower = ([*words, *[""] * (width - len(words))] for words in (texts, lower))
        if not names_years:
            return last + 1, _over_parts(upper, lower, ages)
        texts, last = _under_groups(upper, lower, ages), last + 1


def _is_data(cells: list[Cell], below: list[Cell]) -> bool:
    """Whether a row has only numbers, or a year just where the next row has one."""
    if all(looks_numeric(cell) or is_blank(cell) for cell in cells):
        return True
    if any(plain(tidy(cell)[:200]) in kinds.YEAR for cell in cells):
        return False
    years = [index for index, cell in enumerate(cells) if year_of(cell)]
    return len(years) == 1 and bool(year_of(cell_at(below, years[0])))


def possible_headings(sheet: Sheet, kind: Kind, choices: Choices) -> Iterator[Headings]:
    """Each row near the top that names a year column, stands right above a year, or lists years."""
    for row, cells in enumerate(sheet.rows[:HEADER_WITHIN]):
        if _is_data(cells, next(iter(sheet.rows[row + 1 : row + 2]), [])):
            continue
        last, texts = _texts(sheet, row, kind)
        below = next(iter(sheet.rows[last + 1 : last + 2]), [])
        headings = Headings(sheet, last, texts, kind, choices)
        years = headings.candidates["year"]
        # R's write.table leaves out the heading of its row names, and not just its text.
        is_short = bool(sheet.separator) and len(below) == len(texts) + 1 > 2
        if is_short and not years and year_of(below[0]) and tidy(below[-1]):
            headings = Headings(sheet, last, ["", *texts], kind, choices)
        if any(year_of(cell_at(cells, index)) for index in years):
            continue
        filled = [text for cell in cells if (text := tidy(cell))]
        across = sum(bool(year_of(text)) for text in filled) > 2
        if (years and len(filled) > 1) or any(map(year_of, below)) or across:
            yield headings
