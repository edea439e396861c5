"""The form on which parties give their views of the actions: writing it, and reading it back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from data import export
from data.reading import numbers
from data.reading.cells import sheets
from data.reading.kinds import plain
from data.reading.sheet import Cell, Sheet, letters
from model import actions, words
from model.errors import InputError, check, quoted, unknown
from model.parties import LEAST_SURE, MAX_PARTIES, Answer, Party, askable, effect_of, question
from model.scenario import Scenario
from model.table import Table

COLUMNS = ("view", "action", *Answer._fields)
HEADING_WITHIN = 30
MOST_FAULTS = 30
_ALSO = {
    "party": "view",
    "name": "view",
    "low": "lowest",
    "high": "highest",
    "bestguess": "best",
    "howsure": "sure",
    "confidence": "sure",
}
_HOW_TO = [
    ("How to fill this in", ""),
    ("view", "Your name for your view, such as your agency's. Type it once, in the first row."),
    ("action", "Answer for the actions that you know about, and leave the other rows blank."),
    ("lowest", "First, the lowest number of fish that you think realistic."),
    ("highest", "Then the highest."),
    ("best", "Then your best guess, between the two."),
    ("sure", f"Last, how sure you are that the truth lies in your range: {LEAST_SURE} to 100 (%)."),
    ("Several views", "They can share one form. Copy the rows, and give each view its own name."),
]


def blank_form(scenario: Scenario, table: Table) -> bytes:
    """A workbook with a row for each action. It does not show our assumptions."""
    names = askable(scenario)
    if not names:
        raise InputError("There is no action to ask about. Add one first.")
    rows = [
        ["", name, "", "", "", "", question(scenario, key, table)] for key, name in names.items()
    ]
    return export.workbook(
        {"Answers": [[*COLUMNS, "question"], *rows], "How to": _HOW_TO},
        lists={("Answers", 1): [*names.values()]} if len(",".join(names.values())) < 250 else None,
        wrapped={"Answers": [len(COLUMNS)], "How to": [1]},
        wide={"Answers": dict.fromkeys(range(len(COLUMNS)), 11) | {0: 24, 1: 24}},
    )


@dataclass
class Form:
    """What was read. An answer with a fault is left out, and the rest are kept."""

    parties: dict[str, Party] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    answers: int = 0


def _headings(row: Sequence[Cell]) -> dict[str, int]:
    found: dict[str, int] = {}
    for place, cell in enumerate(row):
        heading = plain(numbers.tidy(cell))
        if (key := _ALSO.get(heading, heading)) in COLUMNS:
            found.setdefault(key, place)
    return found


def _tables(content: bytes) -> list[tuple[Sheet, int, dict[str, int]]]:
    """Each sheet that has the form's headings, with their row and their columns."""
    found, nearest = [], dict[str, int]()
    for sheet in sheets(content):
        for top, row in enumerate(sheet.rows[:HEADING_WITHIN]):
            if len(columns := _headings(row)) == len(COLUMNS):
                found.append((sheet, top, columns))
                break
            nearest = max(nearest, columns, key=len)
    if not found:
        missing = words.listed([key for key in COLUMNS if key not in nearest])
        raise InputError(
            f"This is not the form for views: no row of headings has {missing}. It needs the "
            f"columns {', '.join(COLUMNS)}. Download the form, and fill that in."
        )
    return found


def _action_key(cell: Cell, scenario: Scenario) -> str:
    """By its name on the form, or else by its key, or by its name with its size."""
    names, given = askable(scenario), numbers.canonical(cell).removeprefix("'")
    sized = {key: actions.name(scenario, key) for key in names}
    for spellings in (names, {key: key for key in names}, sized):
        keys = [key for key, name in spellings.items() if numbers.canonical(name) == given]
        if len(keys) > 1:
            raise InputError("Two actions have this name. Rename one of your own.", "action")
        if keys:
            return keys[0]
    raise unknown("action", numbers.tidy(cell), names.values(), "action")


def _answer(cells: dict[str, Cell], mark: str) -> Answer:
    values = {}
    for part in Answer._fields:
        try:
            value = numbers.number(cells[part], mark)
        except InputError as error:
            raise InputError(error.reason, part) from None
        if value is None:
            raise InputError("This is blank, and an answer needs all four numbers.", part)
        # 35% of the fish is 35 of 100, and nobody is only 0.8% sure.
        is_fraction = numbers.in_percent(cells[part]) or (part == "sure" and value <= 1)
        values[part] = round(100 * value, 9) if is_fraction else value
    return Answer(**values)


def _rows(sheet: Sheet, top: int, columns: dict[str, int]) -> Iterator[tuple[int, dict[str, Cell]]]:
    """Each row with an answer, counted from 1. A blank view is that of the row above."""
    view: Cell = ""
    for number, row in enumerate(sheet.rows[top + 1 :], top + 2):
        cells = {key: row[place] if place < len(row) else "" for key, place in columns.items()}
        if len(_headings(row)) == len(COLUMNS):
            # Another form has been pasted in, and is somebody else's.
            view = ""
            continue
        view = cells["view"] = cells["view"] if numbers.tidy(cells["view"]) else view
        if not all(numbers.is_blank(cells[part]) for part in Answer._fields):
            yield number, cells


def _take(form: Form, cells: dict[str, Cell], mark: str, scenario: Scenario, table: Table) -> None:
    try:
        party = check(Party, {"name": numbers.tidy(cells["view"]), "effects": {}})
    except InputError as error:
        raise InputError(error.reason, "view") from None
    party = form.parties.get(party.name.casefold(), party)
    key = _action_key(cells["action"], scenario)
    if (name := actions.workshop_names(scenario)[key]) in party.effects:
        reason = f"{quoted(party.name)} has answered for this action already, and that is kept."
        raise InputError(f"{reason} Remove one of the two rows.", "action")
    effect = effect_of(_answer(cells, mark), scenario, key, table)
    effects = party.effects | {name: effect}
    form.parties[party.name.casefold()] = party.model_copy(update={"effects": effects})
    form.answers += 1


def read_form(content: bytes, scenario: Scenario, table: Table, held: Sequence[str] = ()) -> Form:
    """`held` has the names of the views that the workshop has already, which count to its limit."""
    form = Form()
    for sheet, top, columns in _tables(content):
        rows = list(_rows(sheet, top, columns))
        mark = numbers.decimal_mark(cells[part] for _, cells in rows for part in Answer._fields)
        for number, cells in rows:
            try:
                names = {*map(str.casefold, held), *form.parties}
                if len(names | {numbers.tidy(cells["view"]).casefold()}) > MAX_PARTIES:
                    raise InputError(f"A workshop takes {MAX_PARTIES} views. Remove one.", "view")
                _take(form, cells, mark, scenario, table)
            except InputError as error:
                if len(form.faults) == MOST_FAULTS:
                    reason = f"There are over {MOST_FAULTS} faults, so the rest was not read."
                    form.faults.append(reason)
                    return form
                cell = f"{letters(columns.get(error.field, columns['action']))}{number}"
                where = f"Sheet {quoted(sheet.name)}, cell" if sheet.name else "Cell"
                form.faults.append(f"{where} {cell}: {error.reason}")
    if not form.answers and not form.faults:
        raise InputError("The form has no answers. Fill in the four numbers for an action or more.")
    return form
