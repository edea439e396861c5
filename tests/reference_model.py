"""The life cycle for one run, one year at a time, in plain Python.

It shares only the random numbers and the sorted observed pools with the model.
"""

import math
from bisect import bisect
from collections import defaultdict
from itertools import accumulate

from model.cycle.draws import Draws, normals, ranks, weights
from model.cycle.pools import observed_pools

SURVIVALS = [
    "egg_to_fry_river",
    "egg_to_fry_hatchery",
    "fry_to_presmolt",
    "fry_to_presmolt_hatchery",
    "presmolt_to_adult",
    "en_route",
    "prespawn_river",
    "prespawn_hatchery",
]
ACTS_ON = {
    "remove_predators": "fry_to_presmolt",
    "cool_canal": "en_route",
    "gentler_floods": "egg_to_fry_river",
}
MEDIAN_WARMING = {"rcp45": (1.1, 1.3), "rcp85": (1.6, 2.8)}


def shifted(p, logits):
    return p if p in (0, 1) else 1 / (1 + math.exp(-math.log(p / (1 - p)) - logits))


def nudged(p):
    return {0: 0.001, 1: 0.999}.get(p, p)


def shift_for(values, mean):
    low, high = -40, 40
    for _ in range(70):
        middle = (low + high) / 2
        if sum(shifted(nudged(p), middle) for p in values) / len(values) < mean:
            low = middle
        else:
            high = middle
    return middle


def drawn(scenario, table, key, run):
    """A rate's value in each year, before the options."""
    draws = Draws(
        scenario.seed, range(scenario.runs), scenario.years + 1, scenario.options.bad_years
    )
    if key.startswith("age"):
        draws = draws._replace(bad_years=None)
    survival, assumptions = scenario.survival, scenario.assumptions
    span, mean, name = None, None, key
    if key in SURVIVALS:
        span, mean = getattr(survival, key).range, getattr(survival, key).mean
    if key == "fry_to_presmolt_hatchery" and not span:
        name, span = "fry_to_presmolt", survival.fry_to_presmolt.range
        mean = survival.fry_to_presmolt.mean if mean is None else mean
    paired = assumptions.pair_lake_and_ocean and name in ("fry_to_presmolt", "presmolt_to_adult")
    if span and not paired:
        values = [span[0] + (span[1] - span[0]) * u for u in ranks(draws, name)[:, run]]
        pool = [span[0] + (span[1] - span[0]) * (i + 0.5) / 1024 for i in range(1024)]
    else:
        observed = observed_pools(table, assumptions)[name]
        pool = observed.values
        if span:
            pool = [
                span[0] + (span[1] - span[0]) * (sorted(pool).index(v) + 0.5) / len(pool)
                for v in pool
            ]
        values = [pool[int(u * len(pool))] for u in ranks(draws, observed.stream)[:, run]]
        if assumptions.uncertain_rates and not key.startswith("age"):
            edges = list(accumulate(weights(draws, observed.stream, len(pool))[:, run]))
            values = [pool[bisect(edges, u)] for u in ranks(draws, observed.stream)[:, run]]
    if mean is None:
        return values
    logits = shift_for(pool, mean)
    return [shifted(nudged(p), logits) for p in values]


def calendar_of(scenario, t):
    return t + (scenario.as_of - 4 if scenario.as_of else scenario.start_year or 2020)


def years_unchanged(scenario):
    return (
        (scenario.changes_from or scenario.as_of + 1) - scenario.as_of + 4 if scenario.as_of else 0
    )


def effect_of(scenario, key, t, run, last_count):
    """An action's effect in a run, or None in a year when it is not taken."""
    action = scenario.actions.listed().get(key)
    if not action or not action.on:
        return None
    if action.while_below is not None and last_count >= action.while_below:
        return None
    first = action.start or calendar_of(scenario, years_unchanged(scenario))
    if not first <= calendar_of(scenario, t) <= (action.until or math.inf):
        return None
    low, middle, high = action.effects
    z = normals(Draws(scenario.seed, range(scenario.runs), 1), f"effect of {key}")[0, run]
    end, part = (high, z / 1.2816) if z > 0 else (low, -z / 1.2816)
    if end == middle:
        return middle
    if key == "truck_adults":
        return shifted(middle, part * math.log(end / (1 - end) * (1 - middle) / middle))
    return middle * (end / middle) ** part


def rates_of(scenario, table, run):
    keys = [*SURVIVALS, "proportion_female", "fecundity", "age_3", "age_4", "age_5"]
    rate = {key: drawn(scenario, table, key, run) for key in keys}
    options, once = scenario.options, Draws(scenario.seed, range(scenario.runs), 1)
    for key in SURVIVALS:
        today = drawn(scenario.baseline(), table, key, run)
        for t in range(scenario.years + 1):
            calendar = calendar_of(scenario, t)
            spawned = calendar - (scenario.assumptions.timing == "published")
            if t < years_unchanged(scenario):
                rate[key][t] = today[t]
            elif phase := options.phase_in:
                begins = max(phase.start - 1, years_unchanged(scenario))
                done = min(1, max(0, (t + 1 - begins) / (phase.years + 1)))
                rate[key][t] = today[t] + done * (rate[key][t] - today[t])
            if options.odd_year_factor is not None and key.startswith("fry"):
                f = options.odd_year_factor
                rate[key][t] = min(1, rate[key][t] * (2 * f if spawned % 2 else 2) / (1 + f))
            if options.warming.path != "none" and key != "egg_to_fry_hatchery":
                mid, late = MEDIAN_WARMING[options.warming.path]
                degrees = mid * (calendar - 2015) / 45
                if calendar > 2060:
                    degrees = mid + (late - mid) * min(1, (calendar - 2060) / 29)
                stage = key.removesuffix("_river").removesuffix("_hatchery")
                estimate = getattr(options.warming.slopes, stage)
                slope = estimate.slope + estimate.se * normals(once, f"slope of {stage}")[0, run]
                rate[key][t] = shifted(rate[key][t], slope * degrees)
    return rate


def improve(rate, scenario, keys, t, run, last_count):
    """Lay on some of one year's rates the actions that multiply their odds."""
    stages = ACTS_ON | {f"own_{n}": a.stage for n, a in enumerate(scenario.actions.own, 1)}
    for key in keys:
        for name, stage in stages.items():
            acts = key == stage or (stage, key) == ("fry_to_presmolt", "fry_to_presmolt_hatchery")
            if acts and (effect := effect_of(scenario, name, t, run, last_count)):
                rate[key][t] = shifted(rate[key][t], math.log(effect))


def share_at(count, thresholds, shares):
    return shares[sum(count >= threshold for threshold in thresholds)]


def step(z, optimum, ford):
    omega, sigma = ford.selection_variance, ford.trait_variance
    return z + ford.heritability * ((z * omega + optimum * sigma) / (omega + sigma) - z)


def fitness(z, ford):
    spread = 2 * (ford.selection_variance + ford.trait_variance)
    return max(0.5, math.exp(-((z - ford.natural_optimum) ** 2) / spread))


def one_run(scenario, table, run):
    rate, options, start = rates_of(scenario, table, run), scenario.options, scenario.start
    lag = 1 if scenario.assumptions.timing == "published" else 0
    natural, hatchery, traits, mothers, years = defaultdict(float), defaultdict(float), {}, [], []
    improve(rate, scenario, ["egg_to_fry_hatchery"] * lag, 0, run, 0)
    for t in range(scenario.years):
        last = years[-1].get("locks", 0) if years else 0
        improve(rate, scenario, set(SURVIVALS) - {"egg_to_fry_hatchery"}, t, run, last)
        if t < 5 and not scenario.as_of:
            improve(rate, scenario, ["egg_to_fry_hatchery"], t + lag, run, 0)
            year = {
                "spawners": start.spawners,
                "take": start.hatchery_females + start.hatchery_males,
            }
            mothers.append((start.river_females, start.hatchery_females, 0))
        else:
            changed = t >= years_unchanged(scenario)
            rules = scenario if changed else scenario.baseline()
            locks, fishery = natural[t] + hatchery[t], rules.fishery
            if t < 5:
                locks = table.locks.columns["locks"][
                    table.locks.years.index(calendar_of(scenario, t))
                ]
            elif locks > (options.run_ceiling or math.inf):
                hatchery[t] *= options.run_ceiling / locks
                locks = options.run_ceiling
            improve(rate, scenario, ["egg_to_fry_hatchery"], t + lag, run, locks if lag else last)
            catch = locks * share_at(locks, fishery.thresholds, (0, *fishery.shares))
            if changed and (rule := options.escapement_fishery):
                catch = rule.share * max(0, locks - rule.trigger)
            catch *= fishery.open
            room, trucked, by_road = options.hatchery_capacity or math.inf, 0, 0
            per_mother = rate["fecundity"][t + lag] * rate["egg_to_fry_hatchery"][t + lag]
            if lives := effect_of(scenario, "truck_adults", t, run, last):
                spawned = rate["proportion_female"][t] * lives
                wanted = min(scenario.actions.truck_adults.adults, (locks - catch) / 2)
                trucked = min(wanted, room / (spawned * per_mother))
                by_road = trucked * spawned
                room = max(0, room - by_road * per_mother)
            back = (locks - catch - trucked) * rate["en_route"][t]
            take = back * share_at(back, rules.hatchery_take.thresholds, rules.hatchery_take.shares)
            held = rate["proportion_female"][t] * rate["prespawn_hatchery"][t]
            if t >= 5:
                take = min(take, room / (held * per_mother))
            year = {
                "locks": locks,
                "hatchery_locks": hatchery[t],
                "catch": catch,
                "take": take + trucked,
            }
            year |= {
                "spawners": back - take,
                "deaths": (locks - catch - trucked) * (1 - rate["en_route"][t]),
            }
            in_river = (back - take) * rate["proportion_female"][t] * rate["prespawn_river"][t]
            mothers.append(
                (in_river, take * held + by_road, hatchery[t] / locks if locks and t >= 5 else 0)
            )
            if t < 5:
                del year["hatchery_locks"]

        in_river, in_hatchery, hos = mothers[max(0, t - lag)]
        survival = rate["egg_to_fry_river"][t]
        if (ford := options.hatchery_fitness) and t >= 5:
            wild, reared = traits.get(t - 4 - lag, (ford.natural_start, ford.hatchery_start))
            success = 1 - hos + ford.relative_success * hos
            phos, pnob = ford.relative_success * hos / success, 1 - hos
            to_wild, to_tank = ford.natural_optimum, ford.hatchery_optimum
            traits[t] = (
                (1 - phos) * step(wild, to_wild, ford) + phos * step(reared, to_wild, ford),
                pnob * step(wild, to_tank, ford) + (1 - pnob) * step(reared, to_tank, ford),
            )
            relative = fitness(traits[t][0], ford) / fitness(ford.natural_start, ford)
            survival = min(1, survival * success * relative)
        if options.river_capacity:
            survival /= 1 + in_river / options.river_capacity
        year["river_fry"] = in_river * rate["fecundity"][t] * survival
        year["hatchery_fry"] = in_hatchery * rate["fecundity"][t] * rate["egg_to_fry_hatchery"][t]
        if success := effect_of(scenario, "import_eggs", t, run, last):
            hatched = scenario.actions.import_eggs.eggs * rate["egg_to_fry_hatchery"][t]
            room = max(0, (options.hatchery_capacity or math.inf) - year["hatchery_fry"])
            year["hatchery_fry"] += min(hatched, room) * success
        wild_young = year["river_fry"] * rate["fry_to_presmolt"][t]
        reared_young = year["hatchery_fry"] * rate["fry_to_presmolt_hatchery"][t]
        if gain := effect_of(scenario, "rear_longer", t, run, last):
            usual = rate["fry_to_presmolt_hatchery"][t]
            held_back = min(scenario.actions.rear_longer.fry, year["hatchery_fry"])
            reared_young = (
                held_back * min(1, gain * usual) + (year["hatchery_fry"] - held_back) * usual
            )
        crowding = 1 + (wild_young + reared_young) / (options.lake_capacity or math.inf)
        for age in (3, 4, 5):
            returning = rate["presmolt_to_adult"][t] * rate[f"age_{age}"][t] / crowding
            natural[t + age] += wild_young * returning
            hatchery[t + age] += reared_young * returning
        years.append(year)
    return years
