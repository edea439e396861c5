"""The scenarios whose whole histories are recorded in samples/histories.npz."""

from itertools import combinations

import numpy as np

from data.scenarios import read_scenario
from model.population.bundled import OTHERS
from model.projection import project
from tests.support import ALL_ACTIONS, ALL_OPTIONS, TODAY

GROWING = {"survival": {"fry_to_presmolt": {"mean": 0.13}}, "start_year": 2021}
CASES = {
    "baseline": {},
    **{key: {"based_on": key} for key in ("1.6", "2.7", "3.6", "4.6", "5.4", "7.4")},
    "true ages": GROWING | {"assumptions": {"timing": "ages_3_to_5"}},
    "paired": GROWING | {"assumptions": {"pair_lake_and_ocean": True, "adult_years": [2005, 2018]}},
    "no fishery": GROWING | {"fishery": {"open": False}},
    "range and mean": {
        "based_on": "5.3",
        "survival": {"en_route": {"mean": 0.7}, "egg_to_fry_hatchery": {"mean": 0.5}},
    },
    "own lake mean": {"based_on": "1.3", "survival": {"fry_to_presmolt_hatchery": {"mean": 0.3}}},
    **{key: GROWING | {"options": {key: value}} for key, value in ALL_OPTIONS.items()},
    "all options": GROWING | {"options": ALL_OPTIONS, "years": 80},
    "all options, true ages": GROWING
    | {"options": ALL_OPTIONS, "assumptions": {"timing": "ages_3_to_5"}},
    "from today": TODAY,
    "from today, version 5.4": TODAY | {"based_on": "5.4"},
    "from today, changes from 2034": TODAY
    | {"based_on": "7.4", "changes_from": 2034, "fishery": {"thresholds": [10], "shares": [0.1]}},
    "from today, all options": TODAY
    | {"survival": GROWING["survival"], "options": ALL_OPTIONS, "changes_from": 2031},
    "all actions, from today": TODAY | {"actions": ALL_ACTIONS, "changes_from": 2029},
    "all actions, as published": {"actions": ALL_ACTIONS},
    "all actions and options": TODAY
    | GROWING
    | {"start_year": None, "actions": ALL_ACTIONS, "options": ALL_OPTIONS},
    "trucking into a full hatchery": TODAY
    | {"actions": ALL_ACTIONS, "options": {"hatchery_capacity": 4e6}},
    "the same, a year too long": {"actions": ALL_ACTIONS, "options": {"hatchery_capacity": 4e6}},
    "paired ranges, phased in": {
        "based_on": "7.3",
        "survival": {
            "fry_to_presmolt": {"range": [0.03, 0.07]},
            "presmolt_to_adult": {"range": [0.1, 0.3], "mean": 0.25},
        },
        "assumptions": {"pair_lake_and_ocean": True},
        "options": {"phase_in": {}},
    },
    "as_of alone": {"as_of": 2018, "based_on": "1.6", "options": {"hatchery_fitness": {}}},
    "uncertain and paired": GROWING
    | {"assumptions": {"uncertain_rates": True, "pair_lake_and_ocean": True}},
}
_PAIRS = {
    f"{first} with {second}": GROWING
    | {"years": 30, "options": {key: ALL_OPTIONS[key] for key in (first, second)}}
    for first, second in combinations(ALL_OPTIONS, 2)
}
_OTHERS = {key: {"life_cycle": key} for key in OTHERS} | {
    "bear_valley, warmer and changed later": {
        "life_cycle": "bear_valley",
        "levers": {"sea": 0.03, "air": 1.0},
        "changes_from": 2022,
        "options": {"warming": {"path": "rcp85"}},
    },
    "pink, fished later": {"life_cycle": "pink", "levers": {"harvest": 0.4}, "changes_from": 2030},
}
RECORDED = CASES | _PAIRS | _OTHERS


def history_of(settings, rates):
    """Every count of two futures, shaped (counts, years, futures)."""
    return np.array(project(read_scenario(settings | {"runs": 2}), rates).history)
