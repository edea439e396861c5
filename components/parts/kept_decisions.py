"""The workshop's decisions, which are kept among its choices."""

from typing import Any, NamedTuple

from dash import html

from components.backend.context import Context
from components.parts.widgets import button
from data.decisions import Decision, read_decision
from data.scenarios import write_scenario
from model.errors import InputError
from model.scenario import Scenario

PREFIX = "decision-"
# A decision that has been undone is kept as it was, with a choice of this key beside it.
UNDONE = f"{PREFIX}undone-"
MAX_DECISIONS = 20


def adopt_button(name: str, plan: Scenario, label: str = "Adopt") -> html.Button:
    """assets/modules/decisions.js asks for the room's note first."""
    argument = {"scenario": write_scenario(plan), "name": name}
    return button(label, "adopt", argument, name=f"Adopt this plan: {name}")


class Decisions(NamedTuple):
    """By the key of its choice, and oldest first."""

    standing: dict[str, Decision]
    undone: dict[str, Decision]
    # How many are of other populations, and how many cannot be read.
    elsewhere: int
    unreadable: int

    @property
    def latest(self) -> Decision | None:
        return next(reversed(self.standing.values()), None)


def undone_key(key: str) -> str:
    return UNDONE + key.removeprefix(PREFIX)


def stored_decisions(context: Context) -> dict[str, Any]:
    return {
        key: stored
        for key, stored in context.params.items()
        if key.startswith(PREFIX) and not key.startswith(UNDONE)
    }


def decisions_of(context: Context) -> Decisions:
    read, stored = [], stored_decisions(context)
    for key, record in stored.items():
        try:
            read.append((key, read_decision(record if isinstance(record, dict) else {})))
        except InputError:
            continue
    read.sort(key=lambda pair: pair[1].adopted)
    here = {key: one for key, one in read if one.population == context.scenario.population}
    undone = {key: one for key, one in here.items() if context.params.get(undone_key(key))}
    standing = {key: one for key, one in here.items() if key not in undone}
    return Decisions(standing, undone, len(read) - len(here), len(stored) - len(read))
