"""The populations that come with the program."""

import json
from functools import cache
from pathlib import Path

from model.errors import unknown
from model.population.format import Population, read_population

CEDAR_FILE = "cedar"
# Those that a scenario's `life_cycle` can name. Without one it is of the Cedar.
OTHERS = ("bear_valley", "secesh", "camas", "central_valley", "pink")
# The `life_cycle` of a population that the user has brought.
OWN = "own"


@cache
def population(key: str) -> Population:
    if key not in (CEDAR_FILE, *OTHERS):
        raise unknown("population", key, (CEDAR_FILE, *OTHERS))
    file = Path(__file__).parent / "files" / f"{key}.json"
    return read_population(json.loads(file.read_text(encoding="utf-8")))
