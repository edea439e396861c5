"""The one error that bad input raises, and the gate that turns pydantic's errors into it."""

from collections.abc import Iterable, Sized
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails


class InputError(ValueError):
    """A mistake that the user can mend. `field` is the dotted key at fault, where there is one."""

    def __init__(self, reason: str, field: str = "") -> None:
        super().__init__(f"{field}: {reason}" if field else reason)
        self.reason = reason
        self.field = field


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, float):
        value = f"{value:.15g}"
    text = str(value).encode(errors="replace").decode()
    return f'"{text[:60]}{"…" if len(text) > 60 else ""}"'


def unknown(what: str, given: object, valid: Iterable[str], field: str = "") -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(valid)
    nearest = get_close_matches(str(given)[:80], names, n=1, cutoff=0.3)
    hint = f' Did you mean "{nearest[0]}"?' if nearest else ""
    listing = ", ".join(names[:50])
    return InputError(f"Unknown {what} {quoted(given)}.{hint} Choose from: {listing}.", field)


@cache
def _keys(kind: type[BaseModel]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in kind.model_fields.items())


def refuse_unknown_keys(kind: type[BaseModel], given: Any) -> Any:
    for key in given if isinstance(given, dict) else ():
        if key not in _keys(kind):
            raise unknown("key", key, _keys(kind))
    return given


class Checked(BaseModel):
    """Frozen, typed input that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        return refuse_unknown_keys(cls, given)


_REASONS = {
    "greater_than": "must be more than {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than": "must be less than {lt:,.15g}",
    "less_than_equal": "must be at most {le:,.15g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "literal_error": "must be {expected}",
    "model_type": "must be an object with named keys",
    "tuple_type": "must be a list",
    "string_type": "must be text",
    "string_too_long": "must be at most {max_length:,} characters long",
    "string_unicode": "must be text with no broken character",
    "dict_type": "must be an object with named keys",
    "list_type": "must be a list",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_parsing": "must be a number",
    "bool_parsing": "must be true or false",
}
# The keys that say what their list holds. Any other list holds "values".
_LISTS = ("pins", "choices", "columns", "thresholds", "shares", "edits", "years")

# A calendar year is written with no comma.
_YEARS = {
    "first_year",
    "years",
    "start_year",
    "adult_years",
    "as_of",
    "changes_from",
    "from",
    "until",
    "since",
    "recent_years",
    "published_ages",
}

C = TypeVar("C", bound=BaseModel)


def check(kind: type[C], given: object) -> C:
    """`given` as a `kind`, or an InputError that names the first field at fault."""
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise _plain(error.errors(include_url=False)[0]) from None


def _of_length(detail: ErrorDetails, key: str) -> str:
    """Why a list or a text is too long or too short."""
    context, given = detail["ctx"], detail["input"]
    if isinstance(given, str) and detail["type"] == "too_long":
        return f"The text must be at most {context['max_length']:,} characters long. Shorten it."
    items = next((word for word in _LISTS if key.endswith(word)), "values")
    if detail["type"] == "too_short":
        return f"There are too few {items}. Give at least {context['min_length']:,}."
    count = f"{len(given):,}" if isinstance(given, Sized) else "too many"
    return f"There are {count} {items}, and the most is {context['max_length']:,}. Remove some."


def _plain(detail: ErrorDetails) -> InputError:
    path = [str(part)[:60] for part in detail["loc"]]
    context = detail.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return InputError(cause.reason, ".".join([*path, cause.field]).strip("."))
    if detail["type"] == "missing":
        return InputError("This is needed, but is not given.", ".".join(path))
    if detail["type"] in ("too_long", "too_short"):
        return InputError(_of_length(detail, path[-1] if path else ""), ".".join(path))
    given = "empty" if detail["input"] is None else quoted(detail["input"])
    if template := _REASONS.get(detail["type"]):
        reason = template.format(**context)
        if _YEARS.intersection(path):
            reason = reason.replace(",", "")
        if context.get("le") == 1:
            reason += " (a fraction: write 8% as 0.08)"
        return InputError(f"The value {reason}, but it is {given}.", ".".join(path))
    return InputError(f"The value cannot be {given}. Check what belongs here.", ".".join(path))
