"""Annual rates with no hatchery columns work on every page, and borrow nothing of the Cedar's."""

import json

import pytest

from components.backend.context import Context
from components.backend.tasks import DONE, messages
from components.pages.site import PAGES
from data.dataset import Dataset
from data.reading.reader import read_table
from model.cautions import needs_text
from model.cycle.columns import HATCHERY_RATES
from model.cycle.pools import scenario_pools
from model.summary import summary_of
from tests.components.pages.test_pages import parts
from tests.support import SAMPLES

RATES = read_table((SAMPLES / "cases/no_hatchery_columns.csv").read_bytes(), "rates", "wild").table
DATA = Dataset(rates=RATES)
SCENARIO = DATA.opening().changed({"runs": 20, "years": 20})
# Twenty futures teach nothing, and rates that never vary leave no room below their record.
FAIR = (b"needs 200 futures", b"no room to improve", b"The hindcast needs")


def test_a_take_for_a_hatchery_that_is_not_there_is_pointed_out():
    rates = DATA.table("rates")
    assert [scenario_pools(SCENARIO, rates)[key].mean for key in HATCHERY_RATES] == [0, 0]
    none = SCENARIO.changed({"hatchery_take": {"thresholds": [], "shares": [0]}})
    texts = [needs_text(one, rates, summary_of(one, rates)) for one in (SCENARIO, none)]
    assert ["no hatchery columns" in text for text in texts] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("path", PAGES)
def test_every_page_answers_or_says_why_not(path, short_ranking):
    context = Context(scenario=SCENARIO, data=DATA, path=path, params={"map-side": "5"})
    waiting = ["page"]
    while waiting:
        *lines, last = messages(waiting.pop(), context)
        assert last == DONE or any(reason in last for reason in FAIR), last
        shown = [content for line in lines if (content := json.loads(line)["children"])][-1:]
        waiting += [part["data-task"] for part in parts(shown) if "data-task" in part]
