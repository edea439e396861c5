"""The Cedar's rates as one object, and its tables by themselves. Each calls today's model."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from cedar_sockeye.legacy.cedar_facts import WARMED_RATES
from model import actions
from model.cycle import counts
from model.cycle.budget import SPAWNERS, Stage
from model.cycle.columns import AGES
from model.cycle.draws import Draws
from model.cycle.effects import LEAST_FACTOR, effect_at, effect_scores
from model.cycle.formulas import Formulas
from model.cycle.pools import Pool, drawn, scale_odds, scenario_pools
from model.cycle.rates import YearlyRates, blended, odd_year_scale
from model.cycle.stages import Brood, Fish
from model.cycle.warming import warming_factors
from model.evidence.past import past_of
from model.population.parts import Rate
from model.scenario import Scenario
from model.settings.assumptions import Assumptions
from model.settings.cedar import FILE, HatcheryTake, Survival
from model.settings.options import Options, PhaseIn, Warming
from model.table import Array, Table


@dataclass(frozen=True)
class Rates:
    """Each is shaped (years, runs)."""

    proportion_female: Array
    fecundity: Array
    egg_to_fry_river: Array
    egg_to_fry_hatchery: Array
    fry_to_presmolt: Array
    fry_to_presmolt_hatchery: Array
    presmolt_to_adult: Array
    en_route: Array
    prespawn_river: Array
    prespawn_hatchery: Array
    age_3: Array
    age_4: Array
    age_5: Array


def draw_rates(pools: dict[str, Pool], draws: Draws, uncertain: bool = False) -> Rates:
    """One value of each rate for each run and year. See `weights` for `uncertain`."""
    arrays: dict[Pool, Array] = {}
    for key, pool in pools.items():
        if pool not in arrays:
            # An age mix is neither good nor bad, so it takes no part in runs of bad years.
            own = draws._replace(bad_years=None) if key in AGES else draws
            arrays[pool] = drawn(pool, own, uncertain and key not in AGES)
    return Rates(**{key: arrays[pool] for key, pool in pools.items()})


def scenario_rates(scenario: Scenario, table: Table, runs: range) -> Rates:
    """The rates of some of a scenario's runs, with a year to spare for the last eggs to hatch."""
    rates = YearlyRates(scenario, table, runs)
    return Rates(**{one.name: rates.series(Rate(same_as=one.name)) for one in fields(Rates)})


def observed_pools(table: Table, assumptions: Assumptions) -> dict[str, Pool]:
    """Every rate's pool as measured. Each runs from bad years to good, so a rank has a meaning."""
    pools = scenario_pools(Scenario(assumptions=assumptions), table)
    return {key: pool for key, pool in pools.items() if key not in FILE.followers}


def phased_in(changed: Rates, unchanged: Rates, phase: PhaseIn) -> Rates:
    """Blend from today's survival to the scenario's in equal yearly steps."""
    pairs = {key: (getattr(unchanged, key), getattr(changed, key)) for key in Survival.model_fields}
    return replace(
        changed,
        **{key: blended(old, new, phase) for key, (old, new) in pairs.items() if new is not old},
    )


def weaker_odd_broods(rates: Rates, factor: float, first_brood: int) -> Rates:
    scale, lake = (
        odd_year_scale(factor, first_brood, len(rates.fecundity)),
        WARMED_RATES["fry_to_presmolt"],
    )
    return replace(rates, **{key: np.minimum(getattr(rates, key) * scale, 1) for key in lake})


def warmed(rates: Rates, warming: Warming, start_year: int | None, draws: Draws) -> Rates:
    scenario = Scenario(options=Options(warming=warming), start_year=start_year)
    for keys, factor in warming_factors(scenario, draws):
        moved = {key: scale_odds(getattr(rates, key), factor) for key in FILE.with_followers(keys)}
        rates = replace(rates, **moved)
    return rates


def with_better_odds(rates: Rates, scenario: Scenario, runs: range) -> Rates:
    """Apply the actions that multiply a stage's odds of survival."""
    for key, action in scenario.actions.active().items():
        years = scenario.years_of(action)
        factor = np.maximum(
            effect_at(action, effect_scores(scenario.seed, runs, key)), LEAST_FACTOR
        )
        for rate in (
            FILE.with_followers(actions.kind(scenario, key).entry.odds or ()) if years else ()
        ):
            values, during = getattr(rates, rate).copy(), slice(years.start - 1, years.stop - 1)
            values[during] = scale_odds(values[during], factor)
            rates = replace(rates, **{rate: values})
    return rates


@dataclass
class FromYear:
    """The unchanged rates in the first `years`, and the changed ones after."""

    years: int
    before: Formulas
    after: Formulas

    def __call__(self, rate: Rate, brood: Brood, fish: Fish) -> Any:
        if brood.now.start >= self.years:
            return self.after(rate, brood, fish)
        early = np.arange(brood.now.start, brood.now.stop)[:, None] < self.years
        return np.where(early, self.before(rate, brood, fish), self.after(rate, brood, fish))


def budget(scenario: Scenario, table: Table, hatchery: bool) -> list[Stage]:
    """From eggs to adults back at the river, before any fishery and without the options."""
    mean = {key: pool.mean for key, pool in scenario_pools(scenario, table).items()}
    place = "hatchery" if hatchery else "river"
    stages = [Stage("Eggs carried", SPAWNERS * mean["proportion_female"] * mean["fecundity"], None)]
    for label, key in (
        ("Eggs laid", f"prespawn_{place}"),
        ("Fry reach the lake", f"egg_to_fry_{place}"),
        ("Young leave the lake", "fry_to_presmolt_hatchery" if hatchery else "fry_to_presmolt"),
        ("Adults back at the locks", "presmolt_to_adult"),
        ("Adults back in the river", "en_route"),
    ):
        stages.append(Stage(label, stages[-1].left * mean[key], mean[key]))
    return stages


def locks_by_year(rates: Table) -> dict[int, float]:
    return dict(counts.counts_by_year(FILE, rates))


def starting_counts(rates: Table, as_of: int) -> Array:
    return counts.start_up_counts(FILE, rates, as_of)


def can_start(rates: Table, as_of: int) -> bool:
    return counts.is_counted_to(FILE, rates, as_of)


def latest_start(rates: Table) -> int | None:
    return counts.last_counted(FILE, rates)


def past(
    rates: Table,
    counts: tuple[Table, ...],
    assumptions: Assumptions,
    rule: HatcheryTake,
    fill_blanks: bool = True,
) -> Table | None:
    # Under another name, the rule is the run's own and no part of a plan.
    scenario = Scenario(population="Any", assumptions=assumptions, hatchery_take=rule)
    return past_of(scenario, rates, counts, fill_blanks)
