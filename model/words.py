"""Numbers in words, with no false precision. Every page, file and message formats them here."""

import math
from collections.abc import Iterable, Sequence

UNDEFINED = "undefined"


def fish(count: float | None, digits: int = 2) -> str:
    """A modelled count to a few significant digits: 66,000."""
    if count is None or math.isnan(count):
        return UNDEFINED
    if 0 < count < 1:
        return "under 1"
    rounded = count if count < 10**digits else float(f"{count:.{digits}g}")
    if rounded >= 1e12:
        return "over a trillion"
    for size, name in ((1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return f"{rounded / size:g} {name}"
    return f"{rounded:,.0f}"


def fish_beside(count: float, goal: float) -> str:
    """A count with enough digits that a near miss does not read as the goal."""
    digits = 2
    while digits < 6 and (float(f"{count:.{digits}g}") >= goal) != (count >= goal):
        digits += 1
    return fish(count, digits)


def about(count: str) -> str:
    return count if count.startswith(("under", "over", "more", UNDEFINED)) else f"about {count}"


def exact(value: float) -> str:
    """A number that the user chose, as they would write it."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def share(fraction: float | None) -> str:
    """A modelled share or chance, which reads 0% or 100% only if it is."""
    if fraction is None or math.isnan(fraction):
        return UNDEFINED
    if 0 < fraction < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= fraction < 1 else f"{fraction:.0%}"


def share_beside(fraction: float | None, limit: float) -> str:
    """A share with enough digits that a near miss does not read as the limit."""
    if fraction is None or fraction == limit or round(100 * fraction) != round(100 * limit):
        return share(fraction)
    digits = next((d for d in (1, 2, 3) if round(100 * fraction, d) != round(100 * limit, d)), 4)
    return f"{100 * fraction:.{digits}f}%"


def percent(fraction: float) -> str:
    """A rate: 3.1%, or 0.04% where one decimal would lose it."""
    value = 100 * fraction
    return f"{value:.2g}%" if 0 < abs(value) < 1 else f"{exact(round(value, 1))}%"


def times(ratio: float) -> str:
    """A multiple: 1.9×, or 1.03× where one decimal would call it no change."""
    return f"{exact(round(ratio, 2 if abs(ratio - 1) < 0.1 or ratio < 0.1 else 1))}×"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def told_apart(names: Iterable[str]) -> list[str]:
    """The same names, with "(again)" after any that has come before."""
    apart: list[str] = []
    for name in names:
        while name in apart:
            name += " (again)"
        apart.append(name)
    return apart


def lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"
