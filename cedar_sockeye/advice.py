"""The options that would get a command past one of the reader's refusals."""

import re

from data.reading.faults import CellError, Unsure, Way
from model.errors import InputError

_IN_PYTHON = "(in Python, see read_table)"


def _option(flag: str, prefix: str, value: str) -> str:
    """As it is typed. Double quotes are the only ones that every shell takes."""
    text = prefix + value
    return f"{flag} {text}" if re.fullmatch(r"[\w.,:=+-]+", text) else f'{flag} "{text}"'


def _options(way: Way, prefix: str) -> list[str]:
    options = []
    for role, chosen in way.columns.items():
        headings = (
            chosen if isinstance(chosen, tuple) else ["HEADING" if chosen is None else chosen]
        )
        options += [_option("--column", prefix, f"{role}={heading}") for heading in headings]
    if way.leave_out:
        options.append(_option("--leave-out", prefix, ",".join(map(str, way.leave_out))))
    # A remark is no code, and a shell would act on some signs even inside quotes.
    if re.fullmatch(r'[^"$`\\]{1,30}', way.missing):
        options.append(_option("--missing", prefix, way.missing))
    return options


def advice(error: InputError, prefix: str = "") -> str:
    """Empty where only a change to the file will do. `prefix` says which file, as "rates:" does."""
    if not isinstance(error, CellError | Unsure):
        return ""
    if isinstance(error, Unsure) and not error.ways:
        if error.about == "stock":
            return f"Name it with --series {prefix}NAME (series= in Python)."
        if error.about == "sheet":
            return f"Name it with --sheet {prefix}NAME {_IN_PYTHON}."
        return f"Name it with --column {prefix}{error.about}=HEADING {_IN_PYTHON}."
    ways = [
        f"{way.when}, add `{' '.join(options)}`."
        for way in error.ways
        if (options := _options(way, prefix))
    ]
    return " ".join([*ways, "In Python, see read_table."]) if ways else ""
