"""The sheets Rates and "Slopes and curves", with the yearly values that belong to each rate."""

from collections import defaultdict
from typing import Any

from data.reading.kinds import MULTIPLIER
from data.template import layout
from data.template.cells import ANY, FISH, Box
from data.template.draft import Draft, found_in
from data.template.names import Named, Names, folded, key_of
from data.template.units import Percent, in_unit, percent_in, without_percent
from data.template.yearly import Yearly
from model.errors import InputError, quoted
from model.population.parts import MAX_RATES
from model.values import EARLIEST_YEAR

Row = dict[str, Box]
_TEXTS = ("unit", "group", "help", "draw", "short", "term")
_FORMULA = ("link", "sd", "se", "persistence", "mean", "slopes", "trend")
_IN_ITS_UNIT = ("average", "low", "high", "step", "lag")
# With a link these are on its scale, and otherwise in the rate's own unit.
_ON_THE_LINK = ("sd", "se", "mean")
_LINKS = {"log": "log", "logit": "logit", "none": None}


def trend_fault(year: float) -> str:
    """Empty if a trend's point is at a calendar year."""
    if year >= EARLIEST_YEAR:
        return ""
    return f"A trend goes by calendar years, such as 2030, and {year:g} is not one."


def name_row(names: Names, row: Row) -> Named:
    """Add a row of Rates or Stages to those that other cells can name."""
    label, key = row["label"], row["key"].words() or ""
    if not label.words() and not key:
        raise label.error(f"Give the {names.what} a name.")
    try:
        return names.add(label.text, key)
    except InputError as error:
        raise label.error(error.reason) from None


class Rates:
    """Every rate is named as this is made, and `read` then gives each its values."""

    def __init__(self, draft: Draft, users: list[Box]) -> None:
        """`users` are the cells of other sheets that may name a rate."""
        self.draft = draft
        self.rows = {name_row(draft.rates, row): row for row in draft.book.rows(layout.RATES)}
        self.points = list(draft.book.rows(layout.POINTS))
        own = [box for row in (*self.rows.values(), *self.points) for box in row.values()]
        self.yearly = Yearly(draft.book, {folded(box.text) for box in (*users, *own) if box.text})
        self.columns: dict[Named, Box] = {}
        for heading in self.yearly.headings:
            named = found_in(draft.rates, heading) or self._add(heading)
            if self.columns.setdefault(named, heading) is not heading:
                raise heading.error("Another column has this name. Rename one.")
        if len(draft.rates) > MAX_RATES:
            reason = f"There are {len(draft.rates):,} rates, and the most is {MAX_RATES}."
            raise InputError(f"{reason} Remove some.", f"Sheet {layout.RATES}")
        draft.rates.settle()
        draft.file["rates"] = {named.key: {} for named in (*self.rows, *self.columns)}
        self.shares: set[Named] = set()
        self.paths = Names("path")

    def _add(self, heading: Box) -> Named:
        try:
            return self.draft.rates.add(heading.text)
        except InputError as error:
            raise heading.error(error.reason) from None

    def _reached(self, boxes: list[Box]) -> set[Named]:
        """The rates that these cells name, and those that stand in for them or are their steps."""
        leads_to = defaultdict(list)
        for named, row in self.rows.items():
            leads_to[named].append(row["typical"])
        for row in self.points:
            if row["kind"].choice("kind", layout.KINDS) == "steps":
                leads_to[self.draft.rate_named(row["rate"])].append(row["value"])
        reached, waiting = set(), list(boxes)
        while waiting:
            if (found := found_in(self.draft.rates, waiting.pop())) and found not in reached:
                reached.add(found)
                waiting += leads_to[found]
        return reached

    def _percent(self, named: Named, box: Box | None = None) -> Percent:
        """A driver stays in its own unit, since its slopes and curves are written in that."""
        if named not in self.shares:
            return Percent.NO
        said = [percent_in(named.name, named.is_keyed)]
        if (heading := self.columns.get(named)) and not named.has_key(heading.text):
            said.append(percent_in(heading.text))
        if named in self.rows and self.rows[named]["unit"].text == "%":
            said.append(Percent.ONLY_SHOWN)
        return Percent.YES if box and box.under_percent else max(said)

    def _has_link(self, named: Named) -> bool:
        return named in self.rows and bool(self.rows[named]["link"].choice("link", _LINKS))

    def read(self, shares: list[Box], counts: list[Box]) -> None:
        """`shares` are the cells whose rates multiply fish, and `counts` those that are fish."""
        draft, fish = self.draft, self._reached(counts)
        self.shares = self._reached(shares)
        for named, heading in self.columns.items():
            self._read_column(named, heading, is_used=named in self.shares | fish)
        self._read_points()
        for named, row in self.rows.items():
            self._read_row(named, row, is_fish=named in fish)
        for named in {**self.rows, **self.columns}:
            if named in fish and MULTIPLIER.search(named.name):
                draft.account.warnings.append(
                    f"{quoted(named.name)} was read as single fish. Multiply it out if it is not."
                )
        self._warn_of_draws()

    def _read_column(self, named: Named, heading: Box, is_used: bool) -> None:
        percent = self._percent(named, heading)
        if not is_used and self.yearly.has_signs(heading):
            self.draft.account.warnings.append(
                f"{heading.place}: these percentages were read as fractions, so 20% is 0.2. A "
                "slope or a curve on them must be in that unit."
            )
            if percent_in(heading.text) is Percent.YES:
                percent = Percent.YES
        self.yearly.read(self.draft, heading, named, percent, is_used)
        if named not in self.rows:
            self.draft.file["rates"][named.key]["label"] = self._label(named)

    def _label(self, named: Named) -> str:
        return without_percent(named.name) if self._percent(named) is Percent.YES else named.name

    def _read_points(self) -> None:
        for box in (row["path"] for row in self.points):
            # A path has no Key, so the program writes its key here, even one such as "na".
            is_none = box.is_blank and (box.text == "none" or box.text != key_of(box.text))
            if not is_none and not self.paths.find(box.text):
                self.paths.add(box.words() or "", box.text if box.text[0] == '"' else "")
        self.paths.settle()
        for row in self.points:
            self._read_point(row)

    def _read_point(self, row: Row) -> None:
        draft = self.draft
        named, kind = draft.rate_named(row["rate"]), row["kind"].choice("kind", layout.KINDS)
        if kind is None:
            raise row["kind"].error(f"Choose one of: {', '.join(layout.KINDS)}.")
        for part in ("at", "value"):
            if row[part].is_blank and not found_in(draft.rates, row[part]):
                raise row[part].error("This is needed. Fill it in, or clear the row.")
        into, path, name = draft.file["rates"][named.key], f"rates.{named.key}.{kind}", kind
        if climate := self.paths.find(row["path"].text):
            if kind != "trend":
                raise row["path"].error("Only a trend can be on a climate path. Clear this.")
            into = draft.file.setdefault("paths", {}).setdefault(climate.key, {})
            path, name = f"paths.{climate.key}.{named.key}", named.key
            draft.boxes.setdefault("paths", row["path"])
            draft.boxes.setdefault(f"paths.{climate.key}", row["path"])
        draft.boxes.setdefault(path, row["kind"])
        percent = Percent.NO if self._has_link(named) else self._percent(named, row["value"])
        read = draft.rate if kind in ("slopes", "steps") else draft.number
        value = read(row["value"], percent)
        if kind == "slopes":
            if (driver := draft.rate_named(row["at"]).key) in into.setdefault(name, {}):
                raise row["at"].error("This rate already has a slope on it. Keep one.")
            draft.put(into[name], f"{path}.{driver}", row["at"], value)
            return
        at = row["at"].number(FISH if kind == "steps" else ANY)
        if kind == "trend" and (fault := trend_fault(at or 0)):
            raise row["at"].error(f"{fault} For year 1, write the First year from About.")
        place = f"{path}.{len(into.setdefault(name, []))}"
        draft.boxes |= {f"{place}.0": row["at"], f"{place}.1": row["value"]}
        into[name].append([at, value])

    def _count_or_rate(self, box: Box) -> str | None:
        """What a curve or a rule is of. A rate's key comes first, and then a stage."""
        if rate := self.draft.rates.identified(box.text):
            return rate.key
        if count := self.draft.count(box):
            return count
        rate = found_in(self.draft.rates, box)
        if rate is None and not box.is_blank:
            raise box.error(
                f"{quoted(box.text)} is no rate and no stage. Write the whole name of one, or run."
            )
        return rate.key if rate else None

    def _read_row(self, named: Named, row: Row, is_fish: bool) -> None:
        draft = self.draft
        rate, path = draft.file["rates"][named.key], f"rates.{named.key}"
        draft.boxes[path] = row["typical"]
        label = None if row["label"].text in ("", named.key) else self._label(named)
        values: dict[str, Any] = {part: row[part].words() for part in _TEXTS} | {
            "label": label,
            "link": row["link"].choice("link", _LINKS),
            "lever": row["lever"].choice("answer", layout.YES_NO),
            "adds": row["adds"].choice("answer", layout.YES_NO),
            "place": row["place"].number(),
            "of": self._count_or_rate(row["of"]),
            "persistence": row["persistence"].number(),
        }
        for part in (*_IN_ITS_UNIT, *_ON_THE_LINK):
            is_linked = part in _ON_THE_LINK and values["link"]
            percent = Percent.NO if is_linked else self._percent(named, row[part])
            values[part] = draft.number(row[part], percent)
        for part, value in values.items():
            draft.put(rate, f"{path}.{part}", row[part], value)
        ends = [row["range.0"], row["range.1"]]
        if not all(end.is_blank for end in ends):
            draft.boxes |= {f"{path}.range.{n}": end for n, end in enumerate(ends)}
            span = in_unit(ends, self._percent(named, ends[0]), draft.account)
            draft.put(rate, f"{path}.range", ends[0], span)
        box = row["typical"]
        typical = draft.rate(box, self._percent(named, box), FISH if is_fish else ANY)
        has_level = typical is not None or "mean" in rate or "slopes" in rate or named.is_keyed
        if named in self.shares and values["link"] and not has_level:
            middle = "50%" if values["link"] == "logit" else "1"
            draft.account.warnings.append(
                f"{box.place} is blank, so {quoted(named.name)} starts from {middle}. If it should "
                "not, give it a value."
            )
        on_a_path = any(named.key in trends for trends in draft.file.get("paths", {}).values())
        if isinstance(typical, str):
            draft.put(rate, f"{path}.same_as", box, typical)
        elif on_a_path or any(part in rate for part in _FORMULA):
            draft.put(rate, f"{path}.typical", box, typical)
        else:
            draft.put(rate, f"{path}.value", box, typical)

    def _warn_of_draws(self) -> None:
        """The word seeds the draws, so taking two spellings as one would change the numbers."""
        first: dict[str, str] = {}
        for row in self.rows.values():
            box = row["draw"]
            if box.text and (other := first.setdefault(folded(box.text), box.text)) != box.text:
                self.draft.account.warnings.append(
                    f"{box.place}: {quoted(box.text)} is not drawn together with {quoted(other)}. "
                    "If it should be, spell them the same."
                )
