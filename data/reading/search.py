"""Which sheet holds the table. Where several could, the user is asked."""

from difflib import get_close_matches

from data.reading.cells import File
from data.reading.choices import Account, Choices
from data.reading.faults import TooLarge, Unsure, names
from data.reading.headings import HEADER_WITHIN, Headings, possible_headings, stock_key
from data.reading.kinds import Kind, plain
from data.reading.numbers import mostly_numbers
from model.errors import InputError, quoted

NO_YEAR = (
    'No row of headings has a "year" column. The table needs one, with a row for each year, as '
    "in the template."
)


def _best(file: File, name: str, kind: Kind, partial: bool, choices: Choices) -> Headings | None:
    """A sheet's first headings that have every column needed, or else the likeliest."""
    best = None
    for sheet in file.views(name):
        for headings in possible_headings(sheet, kind, choices):
            if headings.fits(partial):
                return headings
            if best is None or headings.promise > best.promise:
                best = headings
    return best


def _named(file: File, name: str | None) -> str | None:
    if not name or name in file.hidden:
        return name or None
    return next((sheet for sheet in file.hidden if stock_key(sheet) == stock_key(name)), None)


def _asked_for(file: File, choices: Choices, stock: str | None) -> str | None:
    """The sheet that the user named, itself or as a stock, or the only one that there is."""
    if "" in file.hidden:
        if choices.sheet:
            raise InputError(f"The file is plain text, so it has no sheet {quoted(choices.sheet)}.")
        return ""
    if choices.sheet:
        if (sheet := _named(file, choices.sheet)) is None:
            reason = f"There is no sheet {quoted(choices.sheet)}."
            raise Unsure(f"{reason} Choose one of: {names(file.hidden)}.", "sheet")
        return sheet
    sheet = _named(file, stock)
    return sheet if sheet in file.visible else None


def _is_rival(unfit: Headings, fitting: Headings) -> bool:
    """Whether a sheet may hold such a table too, under a heading or two that are not known."""
    if not unfit.dated or unfit.unknown or not unfit.missing:
        return False
    taken = {index for indexes in unfit.candidates.values() for index in indexes}
    spare = [
        plain(text)
        for index, text in enumerate(unfit.texts)
        if text and index not in taken and mostly_numbers(unfit.cells(index, HEADER_WITHIN))
    ]
    needed = sum(column.required for column in unfit.kind.columns)
    if 2 * len(unfit.missing) <= needed:
        return len(spare) >= len(unfit.missing)
    known = [plain(fitting.texts[i]) for role in unfit.missing for i in fitting.candidates[role]]
    return bool(known) and all(get_close_matches(heading, spare) for heading in known)


def _search(
    file: File, kind: Kind, partial: bool, choices: Choices, stock: str | None, account: Account
) -> Headings | None:
    fitting: list[Headings] = []
    unfit: list[Headings] = []
    too_large = {}
    for name in file.visible:
        try:
            found = _best(file, name, kind, partial, choices)
        except TooLarge as error:
            too_large[name] = f"Sheet {quoted(name)}: {error}"
            continue
        if found and found.fits(partial):
            fitting.append(found)
        elif found:
            unfit.append(found)
    nearest = max(unfit, key=lambda found: found.promise, default=None)
    hidden = [name for name in file.hidden if name not in file.visible]
    if not fitting and too_large:
        raise InputError(next(iter(too_large.values())))
    if not fitting and hidden and nearest is None:
        reason = "No visible sheet holds such a table, and hidden sheets are read only if chosen"
        raise Unsure(f"{reason}: {names(hidden)}.", "sheet")
    if not fitting:
        return nearest
    rivals = [found for found in unfit if _is_rival(found, fitting[0])]
    offered = sorted(fitting + rivals, key=lambda found: file.visible.index(found.sheet.name))
    chosen = _one_of(offered, stock, several_sheets=len(file.hidden) > 1)
    others = [name for name in file.visible if name not in (chosen.sheet.name, *too_large)]
    for reason, sheets in (("Other", others), ("Hidden", hidden), ("Oversized", list(too_large))):
        if sheets:
            account.notes.append(f"{reason} sheets were passed over: {names(sheets)}.")
    return chosen


def _one_of(fitting: list[Headings], stock: str | None, several_sheets: bool) -> Headings:
    every = names(one.sheet.name for one in fitting)
    if stock and several_sheets:
        headed = [one for one in fitting if one.lists(stock, one.candidates["stock"])]
        listing = headed or [one for one in fitting if one.naming(stock)]
        if not listing and (len(fitting) > 1 or not fitting[0].candidates["stock"]):
            raise Unsure(
                f"No visible sheet is named {quoted(stock)} or lists it as a stock. "
                f"Choose the sheet from: {every}.",
                "sheet",
            )
        fitting = listing or fitting
    if len(fitting) > 1:
        every = names(one.sheet.name for one in fitting)
        raise Unsure(f"Several sheets hold such a table. Choose one of: {every}.", "sheet")
    return fitting[0]


def find_headings(
    content: bytes, kind: Kind, partial: bool, choices: Choices, stock: str | None, account: Account
) -> Headings:
    """The headings of the table that is meant. They may yet lack a column."""
    file = File(content)
    account.sheets = {name: hidden for name, hidden in file.hidden.items() if name}
    if file.is_legacy:
        account.warnings.append(
            "The file is not in UTF-8, so its letters were taken to be Western European. If any "
            'name looks wrong, save it as "CSV UTF-8".'
        )
    sheet = _asked_for(file, choices, stock)
    if sheet is None:
        found = _search(file, kind, partial, choices, stock, account)
    else:
        account.sheet = sheet
        found = _best(file, sheet, kind, partial, choices)
    if found is None:
        raise InputError(f"Sheet {quoted(sheet)}: {NO_YEAR}" if sheet else NO_YEAR)
    account.sheet = found.sheet.name
    return found
