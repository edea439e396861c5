import json

import pytest

import cedar_sockeye as cs
from tests.model.decision.test_decision import STEADY
from tests.support import SAMPLES

SAMPLE = SAMPLES / "decision-1.json"
KEYS = ["year", "count", "percentile", "running_mean", "warning", "below_warning"]


@pytest.fixture
def locks(tmp_path):
    path = tmp_path / "locks.csv"
    path.write_text("year,locks\n2027,4000\n2028,2500\n2029,1800\n2030,1500\n")
    return path


def test_adopt_and_check_as_commands(command, locks, tmp_path):
    out = tmp_path / "decision.json"
    adopt = ["adopt", "--today", "--set", "actions.truck_adults={}", "--note", "All", "--out", out]
    assert command(*adopt)[0] == 0
    record = out.read_bytes()
    assert json.loads(record)["note"] == "All"
    code, _, said = command(*adopt)
    assert code == 2 and "exists" in said and out.read_bytes() == record
    assert json.loads(command("check", out, "--json")[1]) == []
    _, written, said = command("check", out, "--locks", locks, "--json")
    years = json.loads(written)
    assert [list(year) for year in years] == [KEYS] * 4 and "off track" in said
    assert years[3]["running_mean"] == pytest.approx((4000 * 2500 * 1800 * 1500) ** 0.25)
    assert years[3]["below_warning"] and years[0]["percentile"] == pytest.approx(9, abs=3)
    assert command("check", out, "--locks", locks)[1].splitlines()[0] == ",".join(KEYS)


def test_the_sample_record_is_checked_on_its_own_numbers(locks):
    stored = json.loads(SAMPLE.read_text(encoding="utf-8"))
    stored["forecast"]["years"][3]["warning"] = 123.0
    with pytest.warns(cs.Notice):
        result = cs.check(stored, locks=locks)
    assert (result.outcomes[3]["warning"], result.outcomes[3]["below_warning"]) == (123, False)
    assert "afresh from the counts to 2030" in result.answer
    assert len(result.to_frame()) == 4 and result.figure().data


def test_a_record_made_on_other_rates_says_so():
    stored = json.loads(SAMPLE.read_text(encoding="utf-8")) | {"rates_mark": "other"}
    with pytest.warns(cs.Notice, match="adopted on other rates"):
        cs.check(stored)


def test_any_population_with_counts_is_checked_even_without_its_file(tmp_path):
    record = cs.adopt(population=STEADY, today=True, set={"levers.lake": 0.04})
    counts = tmp_path / "counts.csv"
    counts.write_text("year,locks\n2025,30\n")
    with pytest.warns(cs.Notice) as said:
        alone = cs.check(record, locks=counts)
        whole = cs.check(record, locks=counts, population=STEADY)
    assert alone.outcomes == whole.outcomes and alone.outcomes[0]["below_warning"]
    assert sum("cannot be projected afresh" in str(one.message) for one in said) == 1
    assert "afresh from the counts to 2025" in whole.answer


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"kind": "other"}, "not the record of a decision"),
        ({"format": 2}, "newer"),
        ({"counted": ""}, "counted"),
        ({"forecast": {"as_of": 2026}}, "forecast"),
    ],
)
def test_a_record_that_cannot_be_read_is_refused_with_the_cause(change, said):
    with pytest.raises(cs.InputError, match=said):
        cs.check(json.loads(SAMPLE.read_text(encoding="utf-8")) | change)


def test_only_a_plan_from_today_is_adopted():
    with pytest.raises(cs.InputError, match="--today"):
        cs.adopt("1.4")


def test_a_record_made_on_ones_own_counts_keeps_them(locks):
    stored = json.loads(SAMPLE.read_text(encoding="utf-8"))
    stored["forecast"]["counts"] = [[year, 2 * n] for year, n in stored["forecast"]["counts"]]
    with pytest.warns(cs.Notice, match="adopted on other counts"):
        cs.check(stored)
    with pytest.warns(cs.Notice) as said:
        review = cs.check(stored, locks=locks).review
    assert review.counts[2026] == 62_600
    assert not any("corrected" in str(one.message) for one in said)
