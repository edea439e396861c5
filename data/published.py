"""The 40 scenarios of Kendall et al. 2023 (Table A1), and the results that the paper states."""

import csv
from functools import cache
from typing import Any

from data.bundled import FOLDER
from model.errors import unknown
from model.scenario import FORMAT, PLAN_KEYS, Scenario
from model.settings.cedar import Survival
from model.words import percent

FAMILIES = {
    "1": "Better survival in the lake",
    "2": "Better survival at sea",
    "3": "More adults live to spawn",
    "4": "A larger hatchery take",
    "5": "Several changes at once",
    "6": "Longer hatchery rearing",
    "7": "Longer rearing and a larger take",
}
LEVER_KEYS = PLAN_KEYS
_SHORT = {
    "fry_to_presmolt": "lake",
    "fry_to_presmolt_hatchery": "reared fish",
    "presmolt_to_adult": "sea",
    "en_route": "locks to river",
}


def records(file: str) -> list[dict[str, str]]:
    """The rows of a bundled list of published settings or results."""
    with (FOLDER / file).open(encoding="utf-8", newline="") as text:
        return list(csv.DictReader(text))


def _name(key: str, ranges: dict[str, Any], shares: list[float]) -> str:
    parts = [
        f"{short} {percent(sum(ranges[rate]['range']) / 2)}"
        for rate, short in _SHORT.items()
        if rate in ranges
    ]
    if added := round(100 * (shares[1] - Scenario().hatchery_take.shares[1])):
        parts.append(f"take +{added}")
    return f"{key}: {', '.join(parts)}" if parts else "Baseline"


@cache
def scenarios() -> dict[str, Scenario]:
    found = {}
    for row in records("published_scenarios.csv"):
        ranges = {
            key: {"range": [float(row[f"{key}_low"]), float(row[f"{key}_high"])]}
            for key in Survival.model_fields
            if row.get(f"{key}_low")
        }
        shares = [float(share) for share in row["take_shares"].split()]
        key = row["scenario"]
        found[key] = Scenario().overlaid(
            {
                "name": _name(key, ranges, shares),
                "based_on": key,
                "survival": ranges,
                "hatchery_take": {"shares": shares},
            }
        )
    return found


def scenario(key: object, field: str = "") -> Scenario:
    if not isinstance(key, str) or key not in scenarios():
        raise unknown("published scenario", key, scenarios(), field)
    return scenarios()[key]


def with_levers_of(key: object, own: Scenario) -> Scenario:
    """A published version under another scenario's assumptions."""
    levers = {name: getattr(scenario(key), name) for name in ("based_on", *LEVER_KEYS)}
    own = own.with_actions(()) if own.actions.active() else own
    fresh = {"format": FORMAT, "name": "", "notes": "", "changes_from": None, "levers": ()}
    return own.model_copy(update=levers | fresh)


def is_unchanged(own: Scenario) -> bool:
    """Whether a scenario's levers are still those of the version that it is based on."""
    return not (own.actions.active() or own.levers) and all(
        getattr(own, key) == getattr(scenario(own.based_on), key) for key in LEVER_KEYS
    )


def family(number: str) -> list[str]:
    return [key for key in scenarios() if key.startswith(f"{number}.")]


def versions_of(own: Scenario) -> list[str]:
    """The keys of those that can be laid over a scenario. They are stored in the Cedar's keys."""
    return [] if own.life_cycle else list(scenarios())
