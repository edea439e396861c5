"""Scenarios as JSON, as files and as links."""

import base64
import json
import zlib
from functools import cache
from typing import Any

from data import published
from data.corrections import mistakes_of_1_0
from data.reading.cells import decode
from model import actions
from model.errors import InputError
from model.population import bundled
from model.scenario import Scenario, known_format
from model.settings.options import Options, Warming

MAX_DEPTH = 12
MAX_LINK = 8_000
# The format that added each key. A scenario is written in the oldest format that holds it, so that
# someone with an older version can still open it.
_ADDED = dict.fromkeys(
    ("as_of", "assumptions.uncertain_rates", "options.run_ceiling", "actions", "life_cycle"), 2
)
_PLAIN = Scenario()


def parse_json(content: bytes | str, what: str) -> Any:
    """JSON from a user, refused if it is broken or nested past any real need."""
    text = decode(content, legacy=False) if isinstance(content, bytes) else content
    try:
        parsed = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{what} is cut short or is not JSON (line {error.lineno}, column {error.colno}). "
            "Mend it there, or get a fresh copy."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{what} is not JSON that can be read. Get a fresh copy.") from None
    level = [parsed]
    for _ in range(MAX_DEPTH):
        level = [
            child
            for node in level
            if isinstance(node, dict | list)
            for child in (node.values() if isinstance(node, dict) else node)
        ]
    if level:
        raise InputError(f"{what} is nested more than {MAX_DEPTH} levels deep. Get a fresh copy.")
    return parsed


@cache
def no_change(life_cycle: str) -> Scenario:
    """That of a bundled population other than the Cedar."""
    return Scenario.of(bundled.population(life_cycle), life_cycle)


def _starting_point(based_on: object, life_cycle: object = None) -> Scenario:
    if isinstance(life_cycle, str) and life_cycle in bundled.OTHERS:
        return no_change(life_cycle)
    # A name belongs to the published version itself, not to what is built on it.
    return published.scenario(based_on, "based_on").model_copy(update={"name": ""})


def _needs_format_3(scenario: Scenario) -> bool:
    """Format 3 adds views, triggers and set levers, and gives each population every key."""
    taken = scenario.actions
    settings = ((action.to, action.while_below) for action in taken.listed().values())
    if taken.model_extra or any(pair != (None, None) for pair in settings):
        return True
    if scenario.assumptions.learn_from_counts or any(own.usual is not None for own in taken.own):
        return True
    if scenario.life_cycle is None:
        return bool(scenario.levers)
    on_a_path = Options(warming=Warming(path=scenario.options.warming.path))
    keys = ("as_of", "start_year", "assumptions", "actions")
    return scenario.options != on_a_path or any(scenario.value(k) != _PLAIN.value(k) for k in keys)


def _oldest_format(scenario: Scenario) -> int:
    """The first that has all of its keys."""
    if _needs_format_3(scenario):
        return 3
    added = (n for key, n in _ADDED.items() if scenario.value(key) != _PLAIN.value(key))
    return max(added, default=1)


def read_scenario(settings: object) -> Scenario:
    """The published scenario named by `based_on`, with the other keys laid over it."""
    if not isinstance(settings, dict):
        raise InputError('A scenario is a JSON object, such as {"based_on": "1.4"}.')
    if "format" in settings:
        try:
            known_format(settings["format"])
        except InputError as error:
            raise InputError(error.reason, "format") from None
    based_on = settings.get("based_on", "baseline")
    if isinstance(based_on, float):
        based_on = str(based_on)
    start = _starting_point(based_on, settings.get("life_cycle"))
    scenario = start.overlaid(settings | {"based_on": based_on})
    if settings.get("format") == 1 and mistakes_of_1_0(scenario) and _oldest_format(scenario) == 1:
        return scenario.model_copy(update={"format": 1})
    return scenario


def _difference(settings: dict[str, Any], base: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _difference(value, base[key])
        if isinstance(value, dict) and isinstance(base.get(key), dict)
        else value
        for key, value in settings.items()
        if value != base.get(key)
    }


def write_scenario(scenario: Scenario) -> dict[str, Any]:
    """The shortest JSON that `read_scenario` turns back into the same scenario."""
    base = _starting_point(scenario.based_on, scenario.life_cycle).model_dump(mode="json")
    base |= {"based_on": "baseline", "life_cycle": None}
    needed = _oldest_format(scenario)
    if mistakes_of_1_0(scenario) and scenario.format > 1:
        needed = max(needed, 2)
    settings = scenario.model_dump(mode="json", exclude={"format"})
    return {"format": needed} | _difference(settings, base)


def to_link(scenario: Scenario) -> str:
    """The `s` of a link: the format, a dot, and the scenario zipped, with a checksum."""
    settings = write_scenario(scenario)
    version = settings.pop("format")
    text = json.dumps(settings, separators=(",", ":"), ensure_ascii=False)
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9))
    return f"{version}.{packed.decode().rstrip('=')}"


def from_link(code: str) -> Scenario:
    damaged = InputError("This link is damaged or cut short. Ask for it to be sent again, whole.")
    version, _, packed = code.partition(".")
    if len(code) > MAX_LINK or len(version) > 4 or not (version.isascii() and version.isdigit()):
        raise damaged
    known_format(int(version))
    unzip = zlib.decompressobj()
    try:
        text = unzip.decompress(base64.urlsafe_b64decode(packed + "=="), 4 * MAX_LINK)
    except (ValueError, zlib.error):
        raise damaged from None
    if not unzip.eof:
        raise damaged
    settings = parse_json(text, "This link")
    if not isinstance(settings, dict):
        raise damaged
    return read_scenario({"format": int(version)} | settings)


def query(scenario: Scenario, data_mark: str) -> str:
    """The end of a link, which also says when the numbers rest on someone's own rates."""
    return f"?s={to_link(scenario)}" + (f"&d={data_mark}" if data_mark else "")


def title(scenario: Scenario) -> str:
    """What to call a scenario, whether or not it has been named."""
    if scenario.name.strip():
        return scenario.name
    if not scenario.is_bound:
        return "Your scenario" if scenario.has_changes else "No action"
    if not scenario.has_changes and not scenario.is_as_published:
        return "No action"
    if published.is_unchanged(scenario):
        return published.scenario(scenario.based_on).name
    if scenario.actions.active() and not scenario.has_moved_levers:
        return actions.plan_name(scenario)
    return "Your scenario" if scenario.based_on == "baseline" else f"{scenario.based_on}, adjusted"
