"""A survival typed as a change from today's: "halve the deaths", "cut deaths 30%" or "2x"."""

import re
from typing import Any

from model import words
from model.errors import InputError
from model.lever_kinds import Lever

HINT = "You can also type “halve the deaths”, “cut deaths 30%” or “2x”."
_NUMBER = r"(\d{1,6}(?:\.\d{1,6})?)"
_DEATHS = r"(?:the )?(?:deaths|mortality|losses)"
_HALVED = re.compile(rf"(?:halve|half) {_DEATHS}|{_DEATHS} halved")
_CUT = re.compile(rf"(?:cut {_DEATHS}|{_DEATHS} cut)(?: by)? {_NUMBER} ?%?")
_TIMES = re.compile(rf"{_NUMBER} ?[x×](?: today)?|[x×] ?{_NUMBER}")


def typed_gain(typed: Any, lever: Lever, today: float) -> float | None:
    """The survival that the words ask for. None for anything else, such as a plain number."""
    if not isinstance(typed, str) or lever.either_way or lever.unit != "%":
        return None
    text = " ".join(typed.lower().split()).replace("double", "2x")
    text = "cut deaths 50" if _HALVED.fullmatch(text) else text
    if cut := _CUT.fullmatch(text):
        if float(cut[1]) > 100:
            raise InputError("Deaths can be cut by 100% at most.")
        return round(today + (1 - today) * float(cut[1]) / 100, 3)
    if times := _TIMES.fullmatch(text):
        gained = float(f"{today * float(times[1] or times[2]):.3g}")
        if gained > lever.limits[1]:
            most = words.times(lever.limits[1] / today)
            raise InputError(f"It can be {most} today's {lever.text(today)} at most.")
        return gained
    if re.search("death|halve|half", text):
        raise InputError(f"Type a percentage. {HINT}")
    return None
