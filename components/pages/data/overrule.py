"""Data: the preview's controls that answer the reader's questions, or overrule it."""

import zlib
from collections.abc import Sequence
from typing import Any

from dash import html

from components.backend.context import Context
from components.parts.params import Amount, Choice, Several
from components.parts.widgets import fold, note, row
from data.reading.choices import SHARED_ROLES, Account, Choices, roles, years_in
from data.reading.faults import Way
from data.reading.kinds import Kind

SHEET = Choice("preview-sheet", "Sheet")
LEAVE_OUT = Amount("preview-leave-out", "Years to leave out")
MISSING = Amount("preview-missing", "Missing-value code")
# Values of a column's menu. No heading has a line break, so neither can be one.
_UNDECIDED, _NONE = "\nundecided", "\nnone"


def _text(context: Context, key: str) -> str:
    given = context.params.get(key)
    return given if isinstance(given, str) else ""


def _scoped(key: str, *within: object) -> str:
    """A key of its own under each earlier choice, so that one sheet's answers bind no other."""
    return f"{key}-{zlib.crc32(ascii(within).encode())}" if any(within) else key


def _column_key(context: Context, kind: Kind, role: str) -> str:
    return _scoped(f"preview-{kind.key}-{role}", _text(context, SHEET.key))


def _stock(context: Context, kind: Kind) -> Choice:
    columns = context.params.get(_column_key(context, kind, "stock"))
    within = _text(context, SHEET.key), columns is not None and [columns]
    return Choice(_scoped("preview-stock", *within), "Stock")


def _columns(context: Context, kind: Kind) -> dict[str, tuple[str, ...]]:
    chosen = {}
    for role in roles(kind):
        given = context.params.get(_column_key(context, kind, role))
        if isinstance(given, list):
            chosen[role] = tuple(label for label in given if isinstance(label, str))
        elif isinstance(given, str) and given != _UNDECIDED:
            chosen[role] = () if given == _NONE else (given,)
    return chosen


def stock(context: Context, kind: Kind) -> str | None:
    return _text(context, _stock(context, kind).key) or None


def choices(context: Context, kind: Kind) -> Choices:
    code = _text(context, MISSING.key).strip()
    return Choices(
        _text(context, SHEET.key) or None,
        _columns(context, kind),
        years_in(_text(context, LEAVE_OUT.key)),
        (code,) if code else (),
    )


def _column_menu(
    context: Context, kind: Kind, role: str, account: Account, asked: bool
) -> html.Div:
    key, label = _column_key(context, kind, role), f"Column for “{roles(kind)[role]}”"
    labels, taken = {one: one for one in account.labels}, account.columns.get(role, [])
    if role in SHARED_ROLES:
        return Several(key, label).control(context, labels, [] if asked else taken)
    if asked or len(taken) > 1:
        labels, taken = {_UNDECIDED: "Choose a column"} | labels, [_UNDECIDED]
    return Choice(key, label).control(context, labels | {_NONE: "None"}, [*taken, _NONE][0])


def in_front(
    context: Context, kind: Kind, account: Account, asked: str = "", ways: Sequence[Way] = ()
) -> list[Any]:
    """The sheet and the stock, where there is a choice, and the columns that are asked for."""
    controls = []
    if len(account.sheets) > 1 or asked == "sheet":
        sheets = {
            name: f"{name} (hidden)" if hidden else name for name, hidden in account.sheets.items()
        }
        unchosen = {} if account.sheet else {"": "Choose a sheet"}
        controls.append(SHEET.control(context, unchosen | sheets, account.sheet))
    if len(account.stocks) > 1:
        every = "Choose a stock" if kind.columns or asked == "stock" else "All, side by side"
        stocks = {"": every} | {name: name for name in account.stocks if name}
        controls.append(_stock(context, kind).control(context, stocks))
    for role in _asked_roles(asked, ways):
        if role in roles(kind) and account.labels:
            controls.append(_column_menu(context, kind, role, account, asked=True))
    return controls


def _asked_roles(asked: str, ways: Sequence[Way]) -> list[str]:
    """A question about "stock" is which one, and about "stock column" is where they are named."""
    first = "" if asked == "stock" else asked.removesuffix(" column")
    return list(dict.fromkeys([first, *(role for way in ways for role in way.columns)]))


def folded(
    context: Context, kind: Kind, account: Account, asked: str = "", ways: Sequence[Way] = ()
) -> html.Details | None:
    """Every other way to overrule the reader. It stays open once one has been used."""
    typed = any(_text(context, box.key) for box in (LEAVE_OUT, MISSING))
    if not account.labels and not typed:
        return None
    menus = [
        _column_menu(context, kind, role, account, asked=False)
        for role in roles(kind)
        if account.labels and role not in _asked_roles(asked, ways)
    ]
    details = fold(
        "Change how it is read",
        row(LEAVE_OUT.control(context), MISSING.control(context)),
        note(
            "Write years as 1995, 2001-2003. The code is what your file puts for “not measured”, "
            "such as -1."
        ),
        row(*menus),
    )
    details.open = typed or bool(_columns(context, kind))  # type: ignore[attr-defined]
    return details
