"""The sheet About: the population's name, its start and its other settings."""

import re
from typing import Any

from data.reading.numbers import decimal_mark
from data.template import layout
from data.template.cells import FISH, Box, numbers_in
from data.template.draft import Draft
from model import words
from model.errors import InputError, quoted

_NEEDED = ("name", "first_year", "start.natural")
_LISTS = ("start.natural", "start.hatchery", "start.shown")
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


def _value(draft: Draft, key: str, box: Box) -> Any:
    if key in ("name", "about"):
        return box.words()
    if key == "whole_fish":
        return box.choice("answer", layout.YES_NO)
    if key in ("headline", "start.at"):
        if (count := draft.count(box)) or box.is_blank:
            return count
        raise box.error(draft.stages.unknown(box.text, ["run"] if key == "headline" else []))
    return box.number(FISH) if key in ("goal", "collapse_threshold") else box.number()


def read_about(draft: Draft) -> None:
    labels = {label: key for key, (label, _) in layout.SETTINGS.items()}
    start = draft.file["start"] = {}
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
        draft.put(start if key.startswith("start.") else draft.file, key, box, value)
    for key in _NEEDED:
        if key not in draft.boxes:
            raise InputError(f"Add the row {layout.SETTINGS[key][0]}.", f"Sheet {layout.ABOUT}")
