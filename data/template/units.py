"""What a name such as "SAR (%)" says of the plain numbers that go with it."""

import re
from collections.abc import Sequence
from enum import IntEnum

from data.reading.choices import Account
from data.reading.column import Values, may_be_fractions
from data.reading.kinds import PERCENT
from data.reading.numbers import in_percent
from data.template.cells import ANY, Box, numbers_in

_IN_BRACKETS = re.compile(r"\s*[(\[]\s*(?:in )?(?:[%％]|percent|pct)\s*[)\]]", re.IGNORECASE)
# No unit, as in "Survival at 20 percent spill".
_OF_A_NUMBER = re.compile(r"\d ?(?:[%％]|percent|pct)\s*\w", re.IGNORECASE)


class Percent(IntEnum):
    """How sure it is that a plain number is in percent."""

    NO = 0
    # The program writes fractions whatever a name says, and gives each such row a Key.
    ONLY_SHOWN = 1
    # As "Percent female" is, over 48, but not over 0.48.
    IF_OVER_ONE = 2
    YES = 3


def percent_in(name: str, is_keyed: bool = False) -> Percent:
    said = _OF_A_NUMBER.sub("", name)
    if not PERCENT.search(said):
        return Percent.NO
    if is_keyed:
        return Percent.ONLY_SHOWN
    return Percent.YES if _IN_BRACKETS.search(said) or "%" in said else Percent.IF_OVER_ONE


def percent_under(box: Box) -> Percent:
    """What the heading above a cell says."""
    return Percent.YES if box.under_percent else Percent.NO


def without_percent(name: str) -> str:
    """The values are kept as fractions, and the page adds its own "(%)"."""
    return _IN_BRACKETS.sub("", name).strip() or name


def in_unit(boxes: Sequence[Box], percent: Percent, account: Account) -> Values:
    """The cells' values, as fractions if they are in percent. A doubt gets a warning."""
    written = numbers_in(boxes)
    plain = [at for at, value in enumerate(written) if value and not in_percent(boxes[at].content)]
    if percent is Percent.NO or not plain:
        return written
    scaled, first = numbers_in(boxes, ANY, percent=True), boxes[plain[0]]
    never_over_one = may_be_fractions([box.content for box in boxes], scaled) is not None
    if percent is Percent.ONLY_SHOWN or (percent is Percent.IF_OVER_ONE and never_over_one):
        account.warnings.append(
            f"{first.place}: {first.text} was read as {100 * (written[plain[0]] or 0):.12g}%. If "
            f"you mean {first.text}%, type the % sign in each cell."
        )
        return written
    if never_over_one:
        account.warnings.append(
            f"{first.place}: its name says percent, so {first.text} was read as {first.text}%. If "
            'it is a fraction, take "%" out of the name.'
        )
    return scaled
