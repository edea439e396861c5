"""The sheet About: the population's name, its start and its other settings."""

import re
from typing import Any

from data.reading.numbers import decimal_mark
from data.template import layout
from data.template.cells import FISH, Box, numbers_in
from data.template.draft import Draft, found_in
from model import words
from model.errors import InputError, quoted

_NEEDED = ("name", "first_year", "start.natural")
_LISTS = ("start.natural", "start.hatchery", "start.shown")
_TEXTS = (
    *("name", "about", "facts.credit", "facts.about_warming"),
    *("readings.pair_name", "readings.pair_about", "readings.recent_name", "readings.recent_about"),
)
_ANSWERS = ("whole_fish", "facts.goal_is_msy", "facts.illustration", "readings.ranked")
_IN_FISH = (
    *("goal", "collapse_threshold", "start.taken"),
    *("facts.record_run", "facts.record_catch", "facts.hatchery_size"),
)
_SPAN = re.compile(r"(\d{4})\s*(?:to|[-–—;,])\s*(\d{4})")
_BETWEEN = re.compile(r";\s*|,? *[\n\r\t]\s*|, +")
# Either several counts of three digits, or one with its thousands marked.
_THREES = re.compile(r"\d{3}(?:[ ,]\d{3})+")
# About the largest run of any salmon stock.
HUGE = 1e8


def _split(draft: Draft, box: Box) -> list[Box]:
    """A cell that lists several counts, as a cell for each."""
    if not isinstance(box.content, str):
        return [box]
    texts = [text.strip() for text in _BETWEEN.split(box.text.strip(";, "))]
    cure = "If these are several counts, put ; between them."
    for text in filter(_THREES.fullmatch, texts):
        if len(text) > len("800 900"):
            raise box.error(f"{quoted(text)} could be one count. {cure} If not, write only digits.")
        if len(texts) == 1:
            draft.account.warnings.append(f"{box.place}: {quoted(text)} is one count. {cure}")
    mark = decimal_mark(texts) or box.mark
    if not mark and any("." in text for text in texts):
        mark = "."
        draft.account.warnings.append(
            f"{box.place}: the points in {quoted(box.text)} were read as decimal points. If they "
            "mark thousands, take them out."
        )
    return [box._replace(content=text, mark=mark) for text in texts]


def _counts(draft: Draft, label: Box, boxes: list[Box]) -> list[float] | None:
    """A count for each year: listed in one cell, or typed across the row."""
    if boxes[0].is_blank:
        if boxes[1:]:
            raise boxes[0].error("There are counts beside this cell. Put the first one here.")
        return None
    parts = [part for box in boxes for part in _split(draft, box)]
    counts = []
    for part, count in zip(parts, numbers_in(parts, FISH), strict=True):
        if count is None:
            raise part.error("Each year needs a count. Write 0 for a year with no fish.")
        if count >= HUGE:
            draft.account.warnings.append(
                f"{part.place}: {count:,.0f} is one count. If it is several, put ; between them."
            )
        counts.append(count)
    draft.account.taken.append(f"{label.text}: {'; '.join(map(words.exact, counts))}.")
    return counts


def _span(box: Box) -> list[int] | None:
    if box.is_blank:
        return None
    if years := _SPAN.fullmatch(box.text):
        return [int(year) for year in years.groups()]
    raise box.error(f"{quoted(box.text)} is not two years. Write them as in 2014 to 2018.")


def _rates(draft: Draft, key: str, box: Box) -> list[str] | None:
    if box.is_blank and not found_in(draft.rates, box):
        return None
    keys = [draft.rate_named(part).key for part in box.parts()]
    if key == "readings.pair" and len(keys) != 2:
        raise box.error("A pair is two rates. Name both, with ; between them.")
    return keys


def _value(draft: Draft, key: str, box: Box) -> Any:
    if key in _TEXTS:
        return box.words()
    if key in _ANSWERS:
        return box.choice("answer", layout.YES_NO)
    if key in ("readings.published_ages", "readings.recent_years"):
        return _span(box)
    if key in ("readings.pair", "readings.recent"):
        return _rates(draft, key, box)
    if key == "readings.late_stage":
        return draft.stage(box)
    if key in ("headline", "start.at"):
        if (count := draft.count(box)) or box.is_blank:
            return count
        raise box.error(draft.stages.unknown(box.text, ["run"] if key == "headline" else []))
    return box.number(FISH) if key in _IN_FISH else box.number()


def read_about(draft: Draft) -> None:
    labels = {label: key for key, (label, _) in (layout.SETTINGS | layout.RARE_SETTINGS).items()}
    draft.file |= {"start": {}, "facts": {}, "readings": {}}
    value: Any
    for label, box, beside in draft.book.settings(layout.ABOUT):
        key = label.choice("setting", labels)
        if key is None and box.text:
            raise label.error("The value beside this has no setting. Name one, or clear it.")
        if key not in _LISTS:
            draft.book.pass_over(beside)
        if key is None:
            continue
        if key == "sources":
            value = [*draft.file.get(key, ()), *filter(None, [box.words()])]
        elif key in draft.boxes:
            raise label.error("This setting is given twice. Keep one row.")
        elif key in _LISTS:
            value = _counts(draft, label, [box, *beside])
        else:
            value = _value(draft, key, box)
        part = key.rpartition(".")[0]
        draft.put(draft.file[part] if part else draft.file, key, box, value)
        if part == "readings":
            # Where an error points if it is about a row that is missing.
            draft.boxes[part] = box
    for key in _NEEDED:
        if key not in draft.boxes:
            raise InputError(f"Add the row {layout.SETTINGS[key][0]}.", f"Sheet {layout.ABOUT}")
