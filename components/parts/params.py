"""A page's own controls, such as the choice of a target. They are no part of the scenario.

Each is declared once, and both draws itself and reads its value back from a Context.
"""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.parts.costs import typed_money
from components.parts.widgets import TextBox, labelled
from data.reading.numbers import typed_number
from model.errors import InputError

Choices = dict[str, str]


def _options(choices: Choices) -> Any:
    return [{"value": value, "label": label} for value, label in choices.items()]


@dataclass(frozen=True)
class Param:
    key: str
    label: str

    @property
    def id(self) -> dict[str, str]:
        return {"param": self.key}


@dataclass(frozen=True)
class Choice(Param):
    """One of several. Where the choices depend on the data, pass them to both methods."""

    choices: Choices | None = None
    default: str | None = None

    def read(
        self, context: Context, choices: Choices | None = None, default: str | None = None
    ) -> str:
        choices = choices or self.choices or {"": ""}
        wanted = (context.params.get(self.key), default, self.default, *choices)
        return next(value for value in wanted if isinstance(value, str) and value in choices)

    def control(
        self, context: Context, choices: Choices | None = None, default: str | None = None
    ) -> html.Div:
        options = _options(choices or self.choices or {})
        value = self.read(context, choices, default)
        menu = dcc.Dropdown(
            options, value, id=self.id, clearable=False, searchable=False, maxHeight=380
        )
        return labelled(self.label, menu, "wide")


@dataclass(frozen=True)
class Several(Param):
    def read(self, context: Context, choices: Choices, default: list[str]) -> list[str]:
        given = context.params.get(self.key)
        if not isinstance(given, list):
            return default
        known = list(dict.fromkeys(v for v in given if isinstance(v, str) and v in choices))
        return known if known or not given else default

    def control(
        self, context: Context, choices: Choices, default: list[str], if_none: str = "None"
    ) -> html.Div:
        value = self.read(context, choices, default)
        menu = dcc.Dropdown(
            _options(choices), value, id=self.id, multi=True, maxHeight=380, placeholder=if_none
        )
        return labelled(self.label, menu, "widest")

    def ticks(self, context: Context, choices: Choices, default: list[str]) -> html.Div:
        boxes = dcc.Checklist(
            _options(choices), self.read(context, choices, default), id=self.id, inline=True
        )
        return html.Div(boxes, className="ticks", role="group", title=self.label)


@dataclass(frozen=True)
class Tick(Param):
    default: bool = False

    def read(self, context: Context) -> bool:
        return bool(context.params.get(self.key, self.default))

    def control(self, context: Context) -> html.Div:
        box = dcc.Checklist(_options({"on": self.label}), ["on"] * self.read(context), id=self.id)
        return html.Div(box, className="ticks", title=self.label)


@dataclass(frozen=True)
class Amount(Param):
    """A typed number."""

    default: str = ""
    is_money: bool = False

    def _typed(self, context: Context, default: str | None) -> Any:
        return context.params.get(self.key, self.default if default is None else default)

    def read(self, context: Context, default: str | None = None) -> float:
        try:
            read = typed_money if self.is_money else typed_number
            return read(self._typed(context, default))
        except InputError as error:
            raise InputError(error.reason, self.label) from None

    def whole(self, context: Context, default: str | None = None) -> int:
        value = self.read(context, default)
        if not value.is_integer() or abs(value) > 1e9:
            raise InputError("The value must be a whole number of a sensible size.", self.label)
        return int(value)

    def is_blank(self, context: Context, default: str | None = None) -> bool:
        return not str(self._typed(context, default) or "").strip()

    def control(self, context: Context, default: str | None = None) -> html.Div:
        return labelled(self.label, TextBox(self.id, str(self._typed(context, default) or "")))
