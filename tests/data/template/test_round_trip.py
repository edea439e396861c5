"""Made-up populations go to Excel and come back, and the templates of each release still open."""

import json

import numpy as np
import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from data.template.reader import read_file
from data.template.writer import template
from model.errors import InputError
from model.population.dials import dials
from model.population.format import read_population
from tests.data.template.test_template import numbers
from tests.support import AWKWARD, SAMPLES

# Keys that a cell could be mistaken over: blanks, headings, units, and untidy or long ones.
KEYS = ["na", "none", "nan", "year", "notes", "sar_pct", "a_b", "a__b", "a_", "e5", "x" * 40, "x" * 39 + "_", "lake", "sea", "true", "heat"]  # fmt: skip
LABELS = st.sampled_from(
    [*AWKWARD, "SAR (%)", "Age 1", "Age 1+", "Run", "Take", "Lake", "2020", "NA", "_x000D_", "a\nb", "Выживаемость в море"]
)  # fmt: skip


def between(low, high):
    """With as many digits as Excel keeps."""
    return st.floats(low, high).map(lambda value: float(f"{round(value, 18):.15g}"))


def some(**parts):
    return st.fixed_dictionaries({}, optional=parts)


def merged(*parts):
    return st.tuples(*parts).map(lambda dicts: {k: v for part in dicts for k, v in part.items()})


def points(at, values):
    return st.dictionaries(at, values, min_size=1, max_size=3).map(
        lambda found: sorted(map(list, found.items()), key=lambda point: point[0])
    )


@st.composite
def pools(draw, values):
    pool = draw(st.lists(values, min_size=1, max_size=5))
    years = st.lists(st.integers(2000, 2005), min_size=len(pool), max_size=len(pool))
    return {"pool": pool} | draw(some(years=years))


SHARE, COUNT = between(0.01, 0.99), between(1, 1e6) | st.sampled_from([1.125, 800, 123.456])
TREND = points(st.integers(2000, 2100), between(-1, 1))
FOR_THE_PAGE = some(label=LABELS, help=LABELS, group=LABELS, unit=st.sampled_from(["%", "°C"]), lever=st.booleans(), high=st.just(1))  # fmt: skip


def shares(driver):
    formula = merged(
        st.fixed_dictionaries({"link": st.just("logit"), "typical": SHARE}),
        some(sd=SHARE, se=SHARE, trend=TREND, slopes=st.fixed_dictionaries({driver: between(-0.01, 0.01)})),
    )  # fmt: skip
    kinds = st.one_of(
        st.fixed_dictionaries({"value": SHARE}),
        merged(pools(SHARE), some(average=SHARE)),
        st.fixed_dictionaries({"range": st.lists(SHARE, min_size=2, max_size=2).map(sorted)}),
        st.fixed_dictionaries({"of": st.just(driver), "curve": points(st.integers(-9, 9), SHARE)}),
        formula,
    )
    return merged(kinds, FOR_THE_PAGE)


@st.composite
def populations(draw):
    driver, *names = draw(st.lists(st.sampled_from(KEYS), min_size=2, max_size=4, unique=True))
    rates = {name: draw(shares(driver)) for name in names}
    rates[driver] = draw(merged(pools(st.sampled_from([-99, -9, 0.5, 1, 40])), FOR_THE_PAGE))
    share = SHARE | st.sampled_from(names) | shares(driver)
    step = SHARE | st.sampled_from(names) | pools(SHARE)
    rule = st.fixed_dictionaries({"steps": points(st.integers(0, 5_000), step)})
    rule |= st.fixed_dictionaries(
        {"of": st.just("run"), "curve": points(st.integers(0, 5_000), SHARE)}
    )
    keys = draw(st.permutations([key for key in KEYS if key != driver]))
    young = [
        {"key": keys[0], "times": draw(between(2, 900))},
        {"key": keys[1], "year": 1, "survival": draw(share)} | draw(some(hatchery=share)),
        {"key": keys[2], "year": 2, "crowding": "beverton_holt", "size": draw(COUNT)},
    ]
    adults = [
        {"key": keys[3], "catch": draw(share | rule)} | draw(some(above=COUNT, most=COUNT)),
        {"key": keys[4], "take": draw(share | rule)} | draw(some(only=st.just("natural"))),
    ]
    ages = [{"age": 3, "share": draw(share)} | draw(some(weight=SHARE))]
    if draw(st.booleans()):
        ages.append({"age": 5, "share": 0})
    counts = st.lists(COUNT, min_size=1, max_size=3)
    formulas = [name for name in names if "link" in rates[name]]
    paths = st.dictionaries(
        st.sampled_from([key for key in KEYS if key != "none"]),
        st.fixed_dictionaries(dict.fromkeys(formulas, TREND)),
        max_size=2 if formulas else 0,
    )
    return {
        "name": draw(LABELS),
        "first_year": 2020,
        "years": 15,
        "rates": rates,
        "young": [stage | draw(some(label=LABELS)) for stage in young],
        "adults": [stage | draw(some(label=LABELS)) for stage in adults],
        "ages": ages,
        "start": {"natural": draw(counts)} | draw(some(hatchery=counts, at=st.just(keys[1]))),
    } | draw(
        some(about=LABELS, sources=st.lists(LABELS, max_size=2), goal=COUNT, paths=paths, whole_fish=st.booleans(), headline=st.sampled_from(["run", keys[3]]))
    )  # fmt: skip


def meaning(population):
    """Its file, less what the template cannot keep: whether a rate is written inside its stage,
    and whether a label or an sd of 0 is spelt out."""
    file = population.named.stored()
    for stage, full in zip([*file["young"], *file["adults"]], population.stages, strict=True):
        stage["label"] = full.name
    for key, rate in list(file["rates"].items()):
        if isinstance(rate, dict) and rate.get("sd") == 0:
            del rate["sd"]
        if key == "age_5_share":
            file["ages"][-1]["share"] = file["rates"].pop(key)["value"]
    return file


# Shrinking a failure would write thousands of workbooks.
@settings(max_examples=40, phases=[Phase.generate])
@given(populations())
def test_a_population_comes_back_unchanged(file):
    try:
        before = read_population(file)
    except InputError as error:
        # Pools that are written in one stage are drawn together, and these may not match.
        assume("needs the same years" not in error.reason)
        raise
    after = read_file(template(before)).population
    assert meaning(after) == meaning(before)
    assert dials(after) == dials(before)
    path = next(iter(before.paths), "none")
    np.testing.assert_array_equal(numbers(after, path), numbers(before, path))


@pytest.mark.parametrize("name", ["1.1-written", "1.1-typed", "2-written", "2-typed"])
def test_a_saved_template_gives_the_population_that_it_gave(name):
    """The JSON beside each is what was read from it: by release 1.1, or when format 2 was new."""
    text = (SAMPLES / f"template-{name}.json").read_text(encoding="utf-8")
    population = read_file((SAMPLES / f"template-{name}.xlsx").read_bytes()).population
    # A fingerprint is of this text, so the order of the keys matters too.
    assert json.dumps(population.stored()) == json.dumps(json.loads(text))
    assert read_file(text.encode()).population.fingerprint == population.fingerprint


def test_a_saved_file_of_format_2_opens_whole_and_runs():
    content = (SAMPLES / "population-2.json").read_bytes()
    population = read_file(content).population
    assert population.stored() == json.loads(content) and numbers(population)[4].any()
