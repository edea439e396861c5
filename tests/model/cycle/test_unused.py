from itertools import product

import pytest

from data import bundled
from model.cycle.columns import why_unused
from model.cycle.pools import observed_pools
from model.settings.assumptions import Assumptions
from model.table import Table


def with_cell(table, year, key, value):
    cells = list(table.columns[key])
    cells[table.years.index(year)] = value
    return Table(name="Changed", years=table.years, columns=table.columns | {key: tuple(cells)})


@pytest.mark.parametrize(("timing", "paired"), [("published", True), ("ages_3_to_5", False)])
def test_a_cell_is_called_unused_exactly_when_its_value_makes_no_difference(timing, paired):
    assumed, rates = Assumptions(timing=timing, pair_lake_and_ocean=paired), bundled.rates()
    reasons = set()
    for year, key in product(rates.years, rates.columns):
        low, high = (with_cell(rates, year, key, value) for value in (0.2, 0.4))
        unused = why_unused(low, assumed, year, key)
        same = observed_pools(low, assumed) == observed_pools(high, assumed)
        assert bool(unused) == same, (year, key)
        reasons.add(unused and unused.why)
    assert reasons >= {None, "incomplete", "adult_years", "not_modelled"}
