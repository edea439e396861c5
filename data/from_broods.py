"""A population made from a brood table and its Ricker fit. See docs/populations.md."""

import math
import re
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from model import words
from model.errors import InputError, quoted
from model.evidence.ricker import Ricker
from model.population.format import Population, read_population
from model.population.parts import MAX_AGE
from model.population.records import MAX_COUNTED_YEARS
from model.table import Table

USUAL_AGE = 4
# The harvest is that of the latest broods: this many, or as few as the least.
RECENT_BROODS, LEAST_BROODS = 10, 3
# With fewer pairs of neighbouring broods, their correlation is mostly chance.
LEAST_PAIRS = 10
MOST_PERSISTENCE = 0.9
# The latest broods get a word of their own if they are this many times off the curve.
CLEARLY_OFF = 1.25


class Stated(NamedTuple):
    """A value, and a sentence on where it came from."""

    value: Any
    text: str


def _years_apart(fit: Ricker) -> int:
    """1, unless the fitted broods are one line of a run, as the odd years' pink salmon are."""
    return math.gcd(*np.diff(fit.years).astype(int).tolist())


def _is_on_its_line(fit: Ricker, year: int) -> bool:
    return (year - int(fit.years[0])) % _years_apart(fit) == 0


def _spawners(table: Table) -> dict[int, float]:
    """By rising year, also in the years whose broods are not all back."""
    cells = [*zip(table.years, table.columns["spawners"], strict=True), *table.other_spawners]
    return dict(sorted((year, count) for year, count in cells if count is not None))


def usual_age(fit: Ricker, table: Table) -> int:
    """4, or the years between runs where the table has fish only that often."""
    apart = _years_apart(fit)
    has_others = any(n and not _is_on_its_line(fit, year) for year, n in _spawners(table).items())
    return apart if 1 < apart <= MAX_AGE and not has_others else USUAL_AGE


def _check(fit: Ricker, age: object) -> None:
    if fit.beta <= 0:
        raise InputError(
            "These broods show no crowding, so a population made from them could grow without "
            "end. Fit other broods, or describe the run in the population template."
        )
    if not isinstance(age, int) or isinstance(age, bool) or not 1 <= age <= MAX_AGE:
        raise InputError(f"Give a whole age from 1 to {MAX_AGE}, not {quoted(age)}.", "age")
    if (apart := _years_apart(fit)) > 1 and age != apart:
        raise InputError(
            f"The fitted broods are {apart} years apart. They are a population of their own only "
            f"if every fish returns at age {apart}. If so, give that age. If not, fit all broods.",
            "age",
        )


def _persistence(fit: Ricker) -> float:
    """The correlation of each brood's luck with the next year's. 0 if it is negative or unknown."""
    follows = np.diff(fit.years) == 1
    spread = float(np.mean(fit.residuals**2))
    if follows.sum() < LEAST_PAIRS or spread < 1e-12:
        return 0.0
    together = float(np.mean((fit.residuals[:-1] * fit.residuals[1:])[follows]))
    return round(min(max(together / spread, 0.0), MOST_PERSISTENCE), 2)


def _recruits_each(fit: Ricker) -> Stated:
    """Lognormal about ln α, so that the average of the futures is the fit's mean curve."""
    sd, persistence = math.sqrt(fit.sigma2), _persistence(fit)
    # Broods that resemble their neighbours say less about the mean than independent ones do.
    se = sd * math.sqrt((1 + persistence) / (1 - persistence) / len(fit.years))
    rate = {
        "label": "Recruits, if uncrowded",
        "unit": "per spawner",
        "help": "The adults that a spawner leaves in a middling year, with no crowding: α.",
        "link": "log",
        "mean": fit.ln_alpha,
        "sd": sd,
        "se": se,
    }
    text = f"ln α {fit.ln_alpha:.3g} (standard error {se:.2g}), a yearly SD of {sd:.2g}"
    if persistence:
        rate["persistence"] = persistence
        text += f" with persistence {persistence:g}"
    return Stated(rate, text)


def _harvest(table: Table, counts: dict[int, float], age: int) -> Stated:
    """The share of the latest broods' recruits that were not counted as spawners at that age."""
    recruits = dict(zip(table.years, table.columns["recruits"], strict=True))
    broods = [y for y, n in recruits.items() if n and y + age in counts][-RECENT_BROODS:]
    if len(broods) < LEAST_BROODS:
        return Stated(0.0, "The harvest is 0, since too few returns have a count to work it out.")
    share = 1 - sum(counts[y + age] for y in broods) / sum(recruits[y] or 0 for y in broods)
    returns = f"{broods[0] + age} to {broods[-1] + age}"
    if share <= 0:
        return Stated(
            0.0, f"The harvest is 0, since {returns} had no fewer spawners than recruits."
        )
    return Stated(
        round(share, 3),
        f"The harvest stays at {words.percent(share)}, the share of the recruits due in {returns} "
        "that were not counted as spawners, which includes any deaths on the way.",
    )


def _start(fit: Ricker, counts: dict[int, float], age: int) -> Stated:
    """The spawners of the last generation, by year."""
    years = range(max(counts) - age + 1, max(counts) + 1)
    usual = fmean(counts[year] for year in years if year in counts)
    gaps = [year for year in years if year not in counts and _is_on_its_line(fit, year)]
    start = {year: usual if year in gaps else counts.get(year, 0.0) for year in years}
    text = f"It starts from the spawners up to {years[-1]}"
    if gaps:
        text += f", with their average for {words.listed([*map(str, gaps)])}"
    return Stated(start, f"{text}.")


def _goal(fit: Ricker) -> Stated:
    if (best := fit.points["s_msy"]) is None:
        return Stated({}, "The run does not replace itself, so it has no S_MSY to be its goal.")
    goal = max(1.0, float(f"{best:.3g}"))
    parts = {"goal": goal, "facts": {"goal_is_msy": True}}
    return Stated(parts, f"The goal is the fit's S_MSY, {words.exact(goal)}.")


def _doubts(fit: Ricker) -> list[str]:
    """Why this fit may mislead about the coming years."""
    doubts = []
    lately = math.exp(np.mean(fit.residuals[-RECENT_BROODS:]))
    if not 1 / CLEARLY_OFF < lately < CLEARLY_OFF:
        doubts.append(
            f"The last {RECENT_BROODS} fitted broods did {lately:.2g} times as well as the curve, "
            "and the projection does not carry that on. If it is the new normal, fit only the "
            "later broods."
        )
    if fit.failed:
        doubts.append("Broods with no recruits are not in the fit, which flatters the run.")
    return doubts


def _name_of(table: Table) -> str:
    """The stock or the sheet that it was read from, or else its file's name."""
    last = table.name.rpartition(": ")[2]
    return re.sub(r"\.(csv|tsv|txt|xlsx?|ods)$", "", last, flags=re.IGNORECASE) or table.name


def population_of(
    fit: Ricker, table: Table, name: str | None = None, age: int | None = None
) -> Population:
    """The fit as a life cycle: crowding, recruits that all return at one `age`, and a catch.

    Its `about` says what was fitted and what is assumed.
    """
    age = usual_age(fit, table) if age is None else age
    _check(fit, age)
    on_line = [pair for pair in _spawners(table).items() if _is_on_its_line(fit, pair[0])]
    counts = dict(on_line[-MAX_COUNTED_YEARS:])
    recruits, goal = _recruits_each(fit), _goal(fit)
    harvest, start = _harvest(table, counts, age), _start(fit, counts, age)
    about = (
        f"Fitted: a Ricker curve through {len(fit.years)} broods, {fit.years[0]:.0f} to "
        f"{fit.years[-1]:.0f}, with {recruits.text}, and the most recruits at "
        f"{words.fish(1 / fit.beta, 3)} spawners. {goal.text} Our assumptions, which are not "
        f"fitted: Every fish returns at age {age}. {harvest.text} {start.text} The crowding is "
        "known exactly, the counts have no error, and the future is like those broods."
    )
    rates = {
        "recruits_each": recruits.value,
        "most_recruits_at": {
            "label": "Room to spawn",
            "unit": "fish",
            "help": "The number of spawners that leaves the most recruits: 1/β.",
            "value": 1 / fit.beta,
        },
        "harvest": {
            "label": "Harvest",
            "help": "The share of the run that is caught.",
            "value": harvest.value,
            "high": 1,
        },
    }
    file = {
        "name": _name_of(table) if name is None else name,
        "about": " ".join([about, *_doubts(fit)]),
        "sources": [f"Spawners and recruits: the brood table “{table.name}”. The fit is ours."],
        "first_year": min(start.value),
        "rates": rates,
        "young": [
            {
                "key": "crowded",
                "label": "Crowding",
                "crowding": "ricker",
                "size": "most_recruits_at",
            },
            {"key": "recruits", "label": "Recruits", "times": "recruits_each"},
        ],
        "adults": [{"key": "spawners", "label": "Spawners", "catch": "harvest"}],
        "ages": [{"age": age, "share": 1}],
        "start": {"natural": list(start.value.values())},
        "counts": [{"of": "spawners", "years": list(counts), "values": list(counts.values())}],
    }
    return read_population(file | goal.value)
