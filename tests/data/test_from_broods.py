"""A brood table becomes a population."""

import json
import math
import re

import numpy as np
import pytest

import cedar_sockeye as cs
from data import bundled
from data.count_gaps import late_gap
from data.dataset import Dataset
from data.from_broods import population_of
from data.reading.reader import read_table
from data.template.reader import read_file
from model import footing
from model.errors import InputError
from model.evidence.ricker import fit_ricker
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario

pytestmark = pytest.mark.filterwarnings("ignore::cedar_sockeye.Notice")


def made_up(ln_alpha=1.5, beta=1e-4, sd=0.5, age=4, years=range(1985, 2025), rho=0.0, blank=()):
    """A CSV of a Ricker stock that is fished at 40%. Its last broods are not back yet."""
    random, luck = np.random.default_rng(3), 0.0
    spawners = {
        year: 2_000.0 + 3_000 * at for at, year in enumerate(years) if year < years[0] + age
    }
    lines = ["Brood year,Spawners,Recruits"]
    for year in years:
        luck = rho * luck + math.sqrt(1 - rho**2) * random.normal(0, sd)
        recruits = spawners[year] * math.exp(ln_alpha - beta * spawners[year] + luck)
        spawners[year + age] = 0.6 * recruits
        back = f"{recruits:.6f}" if year + age in years else ""
        lines.append(f"{year},," if year in blank else f"{year},{spawners[year]:.6f},{back}")
    return "\n".join(lines).encode()


def fitted(content, **choices):
    table = read_table(content, "brood", "Otter Lake.csv").table
    return fit_ricker(table, **choices), table


def spawners(population, runs=1, **levers):
    changes = {f"levers.{key}": value for key, value in levers.items()}
    start = Scenario.of(population).changed({"runs": runs, "years": 200} | changes)
    return project(start, bundled.rates()).series("spawners")


def with_recruits(population, **parts):
    file = population.stored()
    file["rates"]["recruits_each"] |= parts
    return read_population(file)


@pytest.mark.parametrize("sd", [0, 0.5])
def test_without_noise_it_settles_where_the_fit_says(sd):
    fit, table = fitted(made_up(ln_alpha=1.1, sd=sd))
    population = population_of(fit, table)
    rate = population.rates["recruits_each"]
    average = rate.mean + rate.sd**2 / 2
    steady = with_recruits(population, mean=average, sd=0, se=0, persistence=0)
    assert spawners(steady, harvest=0)[-1, 0] == pytest.approx(fit.points["s_eq"], rel=1e-6)
    at_msy = spawners(steady, harvest=fit.points["u_msy"])[-1, 0]
    assert at_msy == pytest.approx(fit.points["s_msy"], rel=1e-6)
    assert population.goal == pytest.approx(at_msy, rel=0.005) and population.facts.goal_is_msy


def test_with_noise_a_broods_average_return_is_on_the_fitted_curve():
    fit, table = fitted(made_up())
    futures = spawners(with_recruits(population_of(fit, table), se=0), runs=5_000, harvest=0)
    np.testing.assert_allclose(futures[4:8].mean(axis=1), fit.curve(futures[:4, 0]), rtol=0.03)


@pytest.mark.parametrize("age", [4, 5])
def test_it_has_every_count_and_the_harvest_that_the_table_implies(age):
    population = population_of(*fitted(made_up(age=age), last=2010), age=age)
    assert population.name == "Otter Lake" and population.oldest == age
    assert population.counts[0].years == tuple(range(1985, 2025))
    assert population.start.natural == population.counts[0].values[-age:]
    assert population.rates["harvest"].value == 0.4 and "40%" in population.about
    assert footing.opening(Scenario.of(population), bundled.rates()).as_of == 2024


def test_the_latest_spawners_last_through_the_browsers_store():
    fit, table = fitted(made_up())
    kept = Dataset.model_validate(json.loads(Dataset(brood=table).model_dump_json())).brood
    assert kept.years[-1] == 2020 and population_of(fit, kept).counts[0].years[-1] == 2024


def test_persistence_is_that_of_the_residuals_and_widens_the_standard_error():
    fit, table = fitted(made_up(rho=0.7, years=range(1825, 2025)))
    rate = population_of(fit, table).rates["recruits_each"]
    assert rate.persistence == pytest.approx(0.7, abs=0.15)
    assert rate.se > 1.8 * rate.sd / math.sqrt(len(fit.years))


def test_it_says_so_when_the_latest_broods_are_off_the_curve():
    fit, table = fitted(made_up(sd=0.05))
    assert "times as well" not in population_of(fit, table).about
    recruits = table.columns["recruits"]
    better = table.columns | {"recruits": (*recruits[:-10], *(2 * n for n in recruits[-10:]))}
    table = table.model_copy(update={"columns": better})
    said = re.search(r"broods did (\S+) times", population_of(fit_ricker(table), table).about)
    # The doubled broods lift the curve too, by their share of the 36.
    assert float(said[1]) == pytest.approx(2 ** (26 / 36), abs=0.1)


def test_a_short_table_has_no_persistence_and_no_harvest():
    population = population_of(*fitted(b"year,s,r\n2001,10,40\n2002,20,60\n2003,40,70\n2004,80,65"))
    assert population.rates["recruits_each"].persistence is None
    assert population.rates["harvest"].value == 0 and "too few" in population.about


def test_a_gap_in_the_last_years_is_said_and_is_no_count():
    population = population_of(*fitted(made_up(blank=[2023])))
    assert 2023 not in population.counts[0].years and "average for 2023" in population.about
    assert "starts from 2022" in late_gap(population)


def test_a_table_of_odd_years_is_a_run_of_two_year_olds():
    population = population_of(*fitted(made_up(age=2, years=range(1981, 2025, 2))))
    start = footing.opening(Scenario.of(population), bundled.rates())
    median = np.median(project(start, bundled.rates()).series("spawners"), axis=1)
    with_fish = {(start.year_zero + 1 + at) % 2 for at in np.flatnonzero(median)}
    assert (population.oldest, start.as_of, with_fish) == (2, 2023, {1})


def test_the_even_broods_of_a_yearly_run_stand_alone_only_at_age_two():
    fit, table = fitted(made_up(age=2), broods="even")
    with pytest.raises(InputError, match="fit all broods"):
        population_of(fit, table)
    population = population_of(fit, table, age=2)
    assert population.counts[0].years == tuple(range(1986, 2025, 2))


def test_a_run_that_cannot_replace_itself_has_no_goal_and_one_with_no_crowding_is_refused():
    failing = population_of(*fitted(b"year,s,r\n2001,10,8\n2002,20,14\n2003,40,22\n2004,80,30"))
    assert failing.goal is None and not failing.facts.goal_is_msy and "no S_MSY" in failing.about
    with pytest.raises(InputError, match="no crowding"):
        population_of(*fitted(b"year,s,r\n2001,10,12\n2002,20,30\n2003,40,70\n2004,80,200"))


@pytest.mark.parametrize("age", [0, 9, 4.5, "4", True])
def test_an_impossible_age_is_refused(age):
    with pytest.raises(InputError, match="age: Give a whole age"):
        population_of(*fitted(made_up()), age=age)


@pytest.mark.parametrize("suffix", [".xlsx", ".json"])
def test_the_command_writes_what_python_makes_and_never_over_a_file(suffix, command, tmp_path):
    broods, out = tmp_path / "broods.csv", tmp_path / f"otter{suffix}"
    broods.write_bytes(made_up(age=5))
    code, printed, said = command("msy", broods, "--out", out, "--age", 5, "--name", "Otter")
    assert code == 0 and "s_msy" in printed and "returns at age 5" in said
    made = cs.msy(broods).population("Otter", age=5)
    results = [cs.simulate(population=one, today=True, runs=50).to_frame() for one in (made, out)]
    np.testing.assert_allclose(*(frame.select_dtypes("number") for frame in results), rtol=1e-9)
    code, _, said = command("msy", broods, "--out", out)
    assert code and "exists" in said and read_file(out.read_bytes()).population.name == "Otter"


@pytest.mark.parametrize(
    ("options", "said"),
    [(["--age", 5], "--out"), (["--out", "a.csv"], ".xlsx or .json"), (["--out", "no/a.json"], "Cannot write")],
)  # fmt: skip
def test_the_command_refuses_options_that_it_cannot_use(
    options, said, command, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    code, _, message = command("msy", *options)
    assert code and said in message and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("file", "stock"),
    [("kenai_brood_table.csv", None), ("southeast_alaska_brood_tables.csv", "Chilkoot")],
)
def test_a_real_stock_under_its_recent_harvest_stays_among_its_counts(file, stock, reference):
    population = cs.msy(reference / file, series=stock).population(age=5)
    counted = population.counts[0].values
    level = cs.simulate(population=population, today=True).outcomes["final_level"]
    assert min(counted) < level < max(counted)
