"""The record of an adopted plan. It holds all that a check needs, and nothing ever rewrites it."""

import hashlib
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from data.scenarios import parse_json
from model.decision.forecast import Forecast
from model.errors import Checked, InputError, check
from model.scenario import Scenario
from model.search.musts import Musts
from model.table import Table
from model.values import Name, Notes, Number, known_version

KIND: Literal["cedar-sockeye-decision"] = "cedar-sockeye-decision"
FORMAT = 1
Text = Annotated[str, Field(max_length=10_000)]


def _known_format(version: object) -> int:
    return known_version(version, FORMAT)


class Decision(Checked):
    """What was said is kept in words, so that no later program can word it otherwise."""

    kind: Literal["cedar-sockeye-decision"] = KIND
    format: Annotated[int, BeforeValidator(_known_format)] = FORMAT
    # When it was adopted, in ISO 8601, and by which version of the program.
    adopted: Annotated[str, Field(pattern=r"^\d{4}-\d\d-\d\dT[0-9:.+-]{8,30}$")]
    version: Name
    name: Name
    note: Notes = ""
    population: Name
    # As a scenario file holds it, with the view that it was under.
    scenario: dict[str, Any]
    plan: Text
    view: Text
    data: Text
    # See `rates_mark`.
    rates_mark: Name
    musts: Musts
    # The musts, and what the plan was expected to give.
    expected: Text
    # That of its costliest year, if every action had one, and the same in words.
    cost: Number | None
    cost_text: Text
    # What the count is called, and the rates that would tell sooner than it does.
    counted: Annotated[Name, Field(min_length=1)]
    to_measure: Annotated[tuple[Text, ...], Field(max_length=200)]
    forecast: Forecast

    @property
    def date(self) -> str:
        return self.adopted[:10]

    @property
    def id(self) -> str:
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()[:12]

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def rates_mark(scenario: Scenario, table: Table) -> str:
    """Names the numbers behind a plan, the counts apart."""
    file = scenario.file
    return table.fingerprint if file.reads_tables else file.replaced(counts=()).fingerprint[:16]


def read_decision(given: bytes | Mapping[str, Any]) -> Decision:
    parsed = parse_json(given, "The file") if isinstance(given, bytes) else dict(given)
    if not isinstance(parsed, dict) or parsed.get("kind") != KIND:
        raise InputError("This is not the record of a decision. Give one that adopting wrote.")
    _known_format(parsed.get("format"))
    return check(Decision, parsed)
