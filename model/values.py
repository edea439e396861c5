"""The kinds of value that scenarios, tables and populations are made of, with their limits."""

import unicodedata
from typing import Annotated, Any, cast

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from model.errors import InputError, quoted

MAX_NAME = 80
MAX_NOTES = 1_000
MIN_YEARS = 10
MAX_YEARS = 200
EARLIEST_YEAR = 1800
MAX_EFFECT = 1_000


def whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _printable(text: str) -> str:
    if any(unicodedata.category(c) == "Cc" and c not in "\n\r\t" for c in text):
        raise InputError("The text holds a control character. Type it again.")
    return text


def low_to_high(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] > span[1]:
        raise InputError(f"Put the lower value first: {span[0]:g} is above {span[1]:g}.")
    return span


Number = Annotated[float, Field(strict=True)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(whole)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Count = Annotated[Number, Field(ge=0, le=1e9)]
CalendarYear = Annotated[Whole, Field(ge=EARLIEST_YEAR, le=2400)]
Name = Annotated[str, Field(strict=True, max_length=MAX_NAME), AfterValidator(_printable)]
Notes = Annotated[str, Field(strict=True, max_length=MAX_NOTES), AfterValidator(_printable)]


def _effect(given: object) -> float | tuple[float, ...]:
    values = tuple(given) if isinstance(given, list | tuple) else (given,)
    if len(values) not in (1, 3) or not all(type(value) in (int, float) for value in values):
        raise InputError("Give one number, or three: the low, the middle and the high effect.")
    numbers = cast(tuple[float, ...], values)
    if not all(0 <= value <= MAX_EFFECT for value in numbers):
        raise InputError(f"An effect must be from 0 to {MAX_EFFECT:,}.")
    if list(numbers) != sorted(numbers):
        raise InputError("The effects are out of order. They must run low, middle, high.")
    if numbers[0] == numbers[-1]:
        return float(numbers[0])
    if numbers[0] == 0:
        raise InputError("The low end of a range must be above 0.")
    return tuple(map(float, numbers))


# An action's effect: one number, or the 10th, 50th and 90th percentile.
Effect = Annotated[Any, PlainValidator(_effect)]


def low_middle_high(effect: Effect) -> tuple[float, float, float]:
    low, middle, high = effect if isinstance(effect, tuple) else [effect] * 3
    return low, middle, high


def check_share(effect: Effect) -> None:
    """For an effect that is the share of some fish that live."""
    low, _, high = low_middle_high(effect)
    if high > 1 or low < high == 1:
        raise InputError(
            "This is the share that lives, so it cannot pass 100%, and a range must end below "
            "that.",
            "effect",
        )


def known_version(version: object, newest: int) -> int:
    """Refuse the number of a stored format that this version cannot read."""
    version = whole(version)
    if type(version) is not int or version < 1:
        raise InputError(f"The format must be 1 to {newest}, but it is {quoted(version)}.")
    if version > newest:
        raise InputError(
            f"This was saved by a newer version (format {quoted(version)}). "
            "Update cedar-sockeye to open it."
        )
    return version
