"""The sheet Actions: a row for each thing that could be done for the fish."""

from typing import Any

from data.reading.numbers import in_percent
from data.template import layout
from data.template.acted_on import lever_named, survivals_named
from data.template.cells import FISH, Box
from data.template.draft import Draft
from data.template.names import Names
from data.template.rates import name_row
from data.template.units import percent_under
from model.population.dials import dials
from model.population.format import Population
from model.population.offers import MAX_ACTIONS, SIZES

Row = dict[str, Box]
_HEADINGS = layout.HEADINGS[layout.ACTIONS]
_EFFECTS = ("effect.low", "effect.middle", "effect.high")
_TEXTS = ("label", "source", "evidence", "about", "caveat", "sized", "doing")
# The cells that only some kinds of action have, and the verbs of those.
_ONLY_FOR = {
    **dict.fromkeys(_EFFECTS, ("odds", *SIZES)),
    "size": tuple(SIZES),
    "to": ("set",),
    "until": ("divert",),
    "most_share": ("divert",),
}
_OPTIONAL = ("effect.low", "effect.high", "most_share")


def _verb(draft: Draft, row: Row) -> str:
    """What the action does, once its row is seen to have the cells for that, and no others."""
    does = row["does"]
    if (verb := does.choice("thing to do", layout.ACTION_DOES)) is None:
        raise does.error(f"Say what it does. Choose one of: {', '.join(layout.ACTION_DOES)}.")
    if not row["on"].text:
        raise row["on"].error("Name the stage or the rate that this action acts on.")
    for part, verbs in _ONLY_FOR.items():
        box = row[part]
        # A stage may have a key such as "na", which is otherwise a blank.
        is_filled = not box.is_blank or (part == "until" and draft.stage(box) is not None)
        if is_filled and verb not in verbs:
            raise box.error(f"“{does.text}” has no use for {_HEADINGS[part]}. Clear this cell.")
        if not is_filled and verb in verbs and part not in _OPTIONAL:
            raise box.error(f"“{does.text}” needs a value under {_HEADINGS[part]}. Fill it in.")
    return verb


def _effect(draft: Draft, row: Row, verb: str) -> float | list[float] | None:
    boxes = [row[part] for part in _EFFECTS]
    low, middle, high = (draft.number(box, percent_under(box)) for box in boxes)
    if middle is None:
        return None
    if verb in ("odds", "boost") and middle < 1 and in_percent(boxes[1].content):
        draft.account.warnings.append(
            f"{boxes[1].place}: an effect multiplies, so this one cuts survival, to {middle:g} "
            f"times. For a gain of {100 * middle:g}%, write {1 + middle:g}."
        )
    if low is None and high is None:
        return middle
    if low is None or high is None:
        blank = boxes[0] if low is None else boxes[2]
        raise blank.error("A range needs both ends. Fill this in, or give the middle effect alone.")
    return [low, middle, high]


def _acted_on(draft: Draft, life: Population, box: Box, verb: str) -> str | list[str]:
    if verb == "set":
        return lever_named(draft, life, box)
    found = survivals_named(draft, life, box) if verb == "odds" else draft.stage(box)
    if not found:
        raise box.error("Name the stage or the rate that this action acts on.")
    return found


def _action(draft: Draft, life: Population, path: str, row: Row) -> dict[str, Any]:
    verb = _verb(draft, row)
    values: dict[str, Any] = {part: row[part].words() for part in _TEXTS}
    values |= {
        part: draft.number(row[part], percent_under(row[part])) for part in ("to", "most_share")
    }
    values |= {"size": row["size"].number(FISH), "since": row["since"].number()}
    for part in ("high", "step", "most_tried"):
        values[part] = row[part].number(FISH) if verb in SIZES else row[part].number()
    values["until"] = draft.stage(row["until"])
    action = draft.put_all(path, row, values)
    draft.put(action, f"{path}.{verb}", row["on"], _acted_on(draft, life, row["on"], verb))
    draft.put(action, f"{path}.effect", row["effect.middle"], _effect(draft, row, verb))
    return action


def read_actions(draft: Draft, life: Population) -> None:
    rows = draft.optional_rows(layout.ACTIONS)
    if len(rows) > MAX_ACTIONS:
        raise rows[MAX_ACTIONS]["label"].error(f"There can be {MAX_ACTIONS} actions. Remove some.")
    names = Names("action", reserved=dials(life))
    named_rows = {name_row(names, row): row for row in rows}
    names.settle()
    draft.file["actions"] = {}
    for named, row in named_rows.items():
        path = f"actions.{named.key}"
        draft.boxes[path] = row["key"] if named.is_keyed else row["label"]
        draft.file["actions"][named.key] = _action(draft, life, path, row)
