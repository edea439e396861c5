"""The workshop's costs: as they are typed, and as the browser keeps them among its choices."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from components.backend.context import Context
from data.corrections import correction
from data.reading.numbers import typed_number
from model.costs import costs_of, with_costs
from model.errors import InputError, quoted
from model.scenario import Scenario
from model.settings.actions import MAX_COST

# The start of each cost's key among the choices. assets/modules/costs.js keeps them up to date.
PREFIX = "plans-cost-"
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6}
_AMOUNT = re.compile(rf"(?:usd?|cad?)? ?(.*?) ?({'|'.join(_MULTIPLES)})?")


def typed_money(typed: object) -> float:
    """A number, which may have a currency's sign or a multiple: "$150,000", "150k" or "$1.5M"."""
    if not isinstance(typed, str) or not typed.strip():
        return typed_number(typed)
    unsigned = "".join(c for c in typed if unicodedata.category(c) != "Sc")
    found = _AMOUNT.fullmatch(" ".join(unsigned.lower().split()))
    assert found
    try:
        return round(typed_number(found[1]) * _MULTIPLES.get(found[2], 1), 6)
    except InputError:
        raise InputError(f"{quoted(typed)} is not an amount. Type one such as 150,000.") from None


def costed(scenario: Scenario, context: Context) -> Scenario:
    """The scenario with the workshop's costs.

    One from version 1.0 takes no action, and is left as it was stored so that it keeps its notice.
    """
    return scenario if correction(scenario) else with_costs(scenario, workshop_costs(context))


def workshop_costs(context: Context) -> dict[str, float]:
    return {
        key.removeprefix(PREFIX): cost
        for key, cost in context.params.items()
        if key.startswith(PREFIX) and type(cost) in (int, float) and 0 <= cost <= MAX_COST
    }


def as_choices(scenario: Scenario) -> dict[str, float | None]:
    """Its costs as the browser keeps them. None takes one off the workshop's list."""
    if correction(scenario):
        return {}
    return {PREFIX + name: cost for name, cost in costs_of(scenario).items()}


def found_in(scenarios: Iterable[Scenario]) -> dict[str, Any]:
    """The costs that stored scenarios hold, as choices. The last to give one decides it."""
    every = (entry for scenario in scenarios for entry in as_choices(scenario).items())
    return {key: cost for key, cost in every if cost is not None}
