import pytest

from data.workshop import Workshop
from model.errors import InputError, check
from model.population.format import Population
from model.scenario import Scenario
from model.table import Table
from tests.support import WILD

PIN = {"id": "a", "scenario": {}}
TABLE = {"name": "a", "years": [2000], "columns": {"a": [1]}}


@pytest.mark.parametrize(
    ("kind", "given", "said"),
    [
        (Workshop, {"pins": [PIN] * 201}, "201 pins, and the most is 200"),
        (Workshop, {"choices": dict.fromkeys(map(str, range(301)))}, "301 choices, and the most is 300"),
        (Workshop, {"choices": []}, "must be an object"),
        (Workshop, {"pins": [PIN | {"id": "A!"}]}, 'cannot be "A!"'),
        (Scenario, {"fishery": {"thresholds": list(range(13))}}, "13 thresholds, and the most is 12"),
        (Scenario, {"fishery": {"thresholds": []}}, "too few thresholds"),
        (Table, TABLE | {"columns": {str(n): [1] for n in range(61)}}, "61 columns, and the most is 60"),
        (Table, TABLE | {"years": []}, "too few years"),
        (Population, WILD | {"start": {"natural": []}}, "too few values"),
        (Population, WILD | {"rates": {"a": {"range": [1, 2, 3]}}}, "3 values, and the most is 2"),
        (Population, WILD | {"rates": {"a": {"value": 1, "unit": "a" * 21}}}, "at most 20 characters"),
    ],
)  # fmt: skip
def test_a_limit_is_told_in_our_own_words(kind, given, said):
    with pytest.raises(InputError, match=said):
        check(kind, given)
