"""The ways in which a heading gives a salmon's age, and the ages that a salmon can have."""

import re
from collections.abc import Sequence

from data.reading.numbers import canonical

OLDEST = 9
MOST_LAKE_WINTERS = 4
MOST_SEA_WINTERS = 6

_WORD = r"(?:recruits?|rec|returns?|ret|ages?|r)[ _.-]*"
_END = r"[ *†+]*(?:\([^%]*\))?"
# European (1.2) or Gilbert-Rich (4_2, 4sub2, 4(2), age42), perhaps as R would head it (X1.2).
# Reports print (1.2) in brackets, which Excel then turns into -1.2.
_TWO_PARTS = re.compile(
    rf"(?:(?:{_WORD}){{0,2}}|[xa][ _.]*|[-(])(\d)(?:[.,_]| ?sub ?| ?\((?=\d\)))(\d)\)?{_END}"
    rf"|(?:{_WORD}){{1,2}}(\d)(\d){_END}"
)
_TOTAL = re.compile(rf"(?:{_WORD}){{1,2}}(\d){_END}|(\d)[ _-]*(?:yr|year)s?(?:[ _-]*olds?)?{_END}")
# As under a merged "Age", or A4 for age 4. One such heading alone could be anything.
_BARE = re.compile(r"a?([2-8])([1-4])?")
_SHARE = re.compile(r"%|(?<![a-z])(?:percent|pct|prop(?:ortion)?|share)(?![a-z])|^p(?=[ _.]?[a\d])")
_SURELY_AN_AGE = re.compile(r"age|yr|year|sub|\d ?[.,_(]\d")

Digits = tuple[int, ...]


def _without_share(heading: str) -> str:
    """ "Age 4 (%)" and "prop_age4" as "age 4" and "age4"."""
    text = canonical(heading)
    if not _SHARE.search(text):
        return text
    return re.sub(r"\(\s*\)", "", _SHARE.sub("", text)).strip(" _.")


def _digits(text: str, bare: bool) -> Digits:
    match = _TWO_PARTS.fullmatch(text) or _TOTAL.fullmatch(text) or (bare and _BARE.fullmatch(text))
    return tuple(int(digit) for digit in match.groups() if digit) if match else ()


def age_digits(headings: Sequence[str]) -> dict[int, Digits]:
    """For each heading that is written like an age, its one or two digits."""
    # "2.5%" is a quantile, or a number. The share of age 2.5 would be "2.5 (%)".
    texts = [
        "" if re.fullmatch(r"[-\d.,]+ ?%", text) else _without_share(text) for text in headings
    ]
    bare = sum(bool(_BARE.fullmatch(text)) for text in texts) > 1
    return {index: found for index, text in enumerate(texts) if (found := _digits(text, bare))}


def is_share(heading: str) -> bool:
    """Whether an age's heading says that it holds shares, as "Age 4 (%)" does."""
    return bool(_SHARE.search(canonical(heading)))


def is_surely_an_age(heading: str) -> bool:
    """ "Age 4" and "R1.2" are. "rec_2" may be a second estimate, and "rec25" a quantile."""
    return bool(_SURELY_AN_AGE.search(canonical(heading)))


def _european(age: Digits) -> int | None:
    """The total age, if the digits can be winters in fresh water and at sea."""
    lake, sea = age
    return lake + sea + 1 if lake <= MOST_LAKE_WINTERS and sea <= MOST_SEA_WINTERS else None


def _gilbert_rich(age: Digits) -> int | None:
    """The total age, if the digits can be that and the year of life in which it went to sea."""
    total, to_sea = age
    return total if 1 <= to_sea <= min(total, MOST_LAKE_WINTERS + 1) else None


def possible_ages(headings: Sequence[str]) -> list[int] | None:
    """Each column's years from egg to return, or None unless one notation makes all possible."""
    digits = list(age_digits(headings).values())
    if len(digits) < len(headings):
        return None
    # Where both fit, as they do 4_2 and 3_2, a table of European ages would have a 1.2 or a 2.2.
    notations = [_gilbert_rich, _european]
    if any(len(age) == 2 and age[0] <= age[1] for age in digits):
        notations.reverse()
    for notation in notations:
        totals = [(notation(age) if len(age) == 2 else age[0]) or 0 for age in digits]
        if all(1 <= total <= OLDEST for total in totals):
            return totals
    return None


def total_ages(headings: Sequence[str]) -> list[int]:
    """Each column's years from egg to return. Headings that give none are taken to be in order."""
    return possible_ages(headings) or list(range(len(headings)))
