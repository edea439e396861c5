"""A workshop: its pins, the current scenario, the user's tables and choices, as one JSON file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, StrictBool

from data.dataset import Dataset
from data.scenarios import parse_json, read_scenario, write_scenario
from model.errors import Checked, InputError, check
from model.scenario import FORMAT, Format, Scenario, known_format
from model.values import Number

KIND: Literal["cedar-sockeye-workshop"] = "cedar-sockeye-workshop"
MAX_PINS = 200
MAX_CHOICES = 300

StoredScenario = Annotated[
    Scenario,
    BeforeValidator(lambda given: given if isinstance(given, Scenario) else read_scenario(given)),
    PlainSerializer(write_scenario),
]


class Pin(Checked):
    """A kept scenario. The browser stores each under its own key, so tabs cannot collide."""

    format: Format = FORMAT
    id: Annotated[str, Field(pattern=r"^[a-z0-9]{1,32}$")]
    order: Number = 0
    deleted: StrictBool = False
    # Dataset.mark when it was pinned.
    data: Annotated[str, Field(max_length=16)] = ""
    scenario: StoredScenario


class Workshop(Checked):
    kind: Literal["cedar-sockeye-workshop"] = KIND
    format: Format = FORMAT
    current: StoredScenario = Scenario()
    pins: Annotated[tuple[Pin, ...], Field(max_length=MAX_PINS)] = ()
    data: Dataset = Dataset()
    # What the room typed and chose on the pages, by control. A page ignores what it cannot use.
    choices: dict[Annotated[str, Field(max_length=200)], Any] = Field(
        default={}, max_length=MAX_CHOICES, exclude_if=lambda choices: not choices
    )

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def read_saved(content: bytes) -> Workshop | Scenario:
    """A workshop file or a scenario file, whichever it is."""
    parsed = parse_json(content, "The file")
    if isinstance(parsed, dict) and parsed.get("kind") == KIND:
        known_format(parsed.get("format"))
        return check(Workshop, parsed)
    if not isinstance(parsed, dict) or (
        parsed and not parsed.keys() & Scenario.model_fields.keys()
    ):
        raise InputError("This is not a workshop or a scenario. Choose a file saved by this tool.")
    return read_scenario(parsed)
