"""The sheets Stages and Ages: what happens to the fish, and when they return."""

from typing import Any

from data.template import layout
from data.template.cells import ANY, FISH, Box
from data.template.draft import Draft
from data.template.names import Named
from data.template.units import Percent, in_unit, percent_in, percent_under, without_percent

Row = dict[str, Box]
_ORIGINS = {origin: origin for origin in layout.CHOICES[layout.STAGES, "only"]}
_SHARES = ("share", "hatchery")


def _does(row: Row) -> str:
    if does := row["does"].choice("thing to happen", layout.DOES | layout.CROWDING):
        return does
    raise row["does"].error(f"Choose one of: {', '.join([*layout.DOES, *layout.CROWDING])}.")


def is_in_fish(row: Row) -> bool:
    """Whether a stage's rate is a number of fish, and not what they are multiplied by."""
    return _does(row) in ("release", *layout.CROWDING.values())


def _percent(named: Named, row: Row, part: str) -> Percent:
    if is_in_fish(row):
        return Percent.NO
    # Eggs for each spawner share their column with the survivals.
    if row[part].under_percent and _does(row) != "times":
        return Percent.YES
    return percent_in(named.name, named.is_keyed)


def read_stage(draft: Draft, named: Named, row: Row) -> None:
    part, does = row["part"].choice("part of life", layout.PARTS), _does(row)
    if part is None:
        raise row["part"].error("Say whether this stage is young or adult.")
    if part == "young" and draft.file["adults"]:
        raise row["part"].error("The stages are out of order. Put the young above the adults.")
    stages = draft.file[part]
    stage, path = {"key": named.key}, f"{part}.{len(stages)}"
    draft.boxes |= {path: row["label"], part: row["label"]}
    rate = draft.rate(row["rate"], _percent(named, row, "rate"), FISH if is_in_fish(row) else ANY)
    if rate is None:
        raise row["rate"].error("Give this stage a number or a rate's name, or delete its row.")
    if does in layout.CROWDING.values():
        draft.put(stage, f"{path}.crowding", row["does"], does)
        does = "size"
    draft.put(stage, f"{path}.{does}", row["rate"], rate)
    label, year = row["label"].words(), row["year"].number()
    if label and _percent(named, row, "rate") is Percent.YES:
        label = without_percent(label)
    # A young stage with no year is in the same one as the stage above it.
    if year is None and stages:
        year = stages[-1].get("year")
    values = {
        "label": label,
        "year": year,
        "hatchery": draft.rate(row["hatchery"], _percent(named, row, "hatchery")),
        "power": draft.rate(row["power"]),
        "above": row["above"].number(FISH),
        "most": row["most"].number(FISH),
        "only": row["only"].choice("origin", _ORIGINS),
    }
    for key, value in values.items():
        draft.put(stage, f"{path}.{key}", row[key], value)
    stages.append(stage)


def _shares(draft: Draft, boxes: list[Box]) -> list[float | str | None]:
    """A column of shares by age, each a number or a rate's key."""
    plain = [box for box in boxes if box.is_numeric]
    percent = max(map(percent_under, boxes), default=Percent.NO)
    numbers = dict(zip(plain, in_unit(plain, percent, draft.account), strict=True))
    return [numbers[box] if box in numbers else draft.rate(box) for box in boxes]


def read_ages(draft: Draft, rows: list[Row]) -> None:
    """An age with no share, or with 0, is only a part of the form."""
    shares = {part: _shares(draft, [row[part] for row in rows]) for part in _SHARES}
    for at, row in enumerate(rows):
        values: dict[str, Any] = {part: shares[part][at] for part in _SHARES}
        if not any(values.values()):
            draft.book.pass_over([row["weight"]] if row["age"].is_numeric else row.values())
            continue
        age: dict[str, Any] = {}
        values |= {part: row[part].number() for part in ("age", "weight")}
        for part, value in values.items():
            draft.put(age, f"ages.{len(draft.file['ages'])}.{part}", row[part], value)
        draft.file["ages"].append(age)
