"""Our value beside each published result for the bundled populations other than the Cedar."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from data import bundled
from data.scenarios import no_change
from data.validation import RUNS, VERDICTS
from model import words
from model.errors import unknown
from model.futures import Projection, chance_error, geometric_mean
from model.levers import moved
from model.projection import project
from model.scenario import Scenario
from model.search import climate

# The share of futures that the paper says have fallen under 50 spawners.
_THRESHOLD = 0.75
# A row's standing, where it is no test of ours against a published figure.
IN_WORDS = "agrees in words"
NOT_COMPARABLE = "not comparable"
NOT_TESTED = "not tested"
ARITHMETIC = "our arithmetic holds"


class Finding(NamedTuple):
    result: str
    published: str
    ours: str
    # Whether ours passes the row's check. None where there is no check that could fail.
    holds: bool | None
    explanation: str = ""
    # Empty for a test against a published figure. Otherwise, what the row is worth at best.
    standing: str = ""

    @property
    def verdict(self) -> str:
        if self.holds is False:
            return "not reproduced"
        return self.standing or VERDICTS[True]


def tally(found: Sequence[Finding]) -> str:
    """What the rows come to. Only a test against a published figure counts as one."""
    tests = [finding for finding in found if not finding.standing]
    if not tests:
        return "No row here tests this population against a published figure."
    held, others = sum(bool(finding.holds) for finding in tests), len(found) - len(tests)
    said = f"Ours is within the authors' bound or interval for {held} of {len(tests)} results."
    return f"{said} The other rows give none to test it by." if others else said


def _run(scenario: Scenario) -> Projection:
    return project(scenario, bundled.rates())


def _decade(projection: Projection, first: int) -> np.ndarray:
    """Each run's geometric mean."""
    row = first - projection.scenario.year_zero - 1
    return geometric_mean(projection.series("spawners")[row : row + 10])


def _under_50(key: str, on_path: Callable[[str], Projection]) -> Iterator[Finding]:
    start = on_path("none").scenario

    def fallen(path: str, year: int) -> float:
        return float(on_path(path).collapse_by_year[year - start.year_zero - 1])

    calm, is_small = fallen("none", 2060), key == "camas"
    yield Finding(
        "Under 50 spawners by 2060, no warming",
        "small runs are, at times" if is_small else "large runs are not",
        words.share(calm),
        calm > 0.5 if is_small else calm < 0.05,
        "The paper gives no figure for this. We take it to mean "
        + ("over half of the futures." if is_small else "under 5% of the futures."),
        IN_WORDS,
    )
    if is_small:
        return
    for path, name, year in (("rcp85", "RCP 8.5", 2060), ("rcp45", "RCP 4.5", 2070)):
        share, why = fallen(path, year), ""
        holds = share + chance_error(_THRESHOLD, start.runs) > _THRESHOLD
        if not holds:
            passed = np.flatnonzero(on_path(path).collapse_by_year > _THRESHOLD)
            when = f"around {start.year_name(passed[0] + 1)}" if passed.size else "later, if at all"
            why = f"Ours passes 75% {when}."
        yield Finding(
            f"Under 50 spawners by {year}, {name}", "over 75%", words.percent(share), holds, why
        )


def _loss_at_sea(key: str, start: Scenario) -> Finding:
    at_sea = _run(climate.only(climate.on_path(start, "rcp85"), ("open_sea", "coast")))
    loss = 1 - float(np.median(_decade(at_sea, 2060) / _decade(at_sea, 2020)))
    why = (
        "The paper's range is of all its creeks together, so one creek neither meets nor misses it."
    )
    if key == "bear_valley":
        why += " The authors' own runs of this creek lose 95%."
    return Finding(
        "Loss from the 2020s to the 2060s, RCP 8.5 at sea alone",
        "83% to 90%, all creeks",
        words.share(loss),
        None,
        why,
        NOT_COMPARABLE,
    )


def _bear_valleys_spawners(on_path: Callable[[str], Projection]) -> Iterator[Finding]:
    """Against the runs that the authors saved with their program, and not the paper."""

    def row(path: str) -> tuple[str, float]:
        name = f"Spawners in the 2060s, {words.lower_first(climate.PATHS[path])}"
        return name, float(np.median(_decade(on_path(path), 2060)))

    name, ours = row("none")
    why = "Theirs is from a few saved runs, with no interval. A port of their program gives 351."
    yield Finding(name, "548", words.fish(ours), None, why, NOT_COMPARABLE)
    for path, theirs, low, high, port in (("rcp45", 46, 23, 58, 35), ("rcp85", 20, 11, 32, 13)):
        name, ours = row(path)
        why = (
            "Theirs is the median of ten demonstration runs, so ours is held only to its interval. "
            f"A port of their program gives {port}."
        )
        published = f"{theirs} ({low} to {high})"
        yield Finding(name, published, words.fish(ours), low <= ours <= high, why)


def _snake_river(key: str, start: Scenario) -> Iterator[Finding]:
    on_path = cache(lambda path: _run(climate.on_path(start, path)))
    yield from _under_50(key, on_path)
    yield _loss_at_sea(key, start)
    if key == "bear_valley":
        yield from _bear_valleys_spawners(on_path)


def _central_valley(start: Scenario) -> Iterator[Finding]:
    first, usual = start.start_up, _run(start)
    levels = geometric_mean(usual.series("spawners")[-29:])
    low, middle, high = np.quantile(levels, [0.05, 0.5, 0.95]).tolist()
    yield Finding(
        "Average escapement over 29 years (geometric)",
        "239,000, counted in 1988-2016",
        f"{words.fish(middle, 3)} (9 in 10 futures: {words.fish(low)} to {words.fish(high)})",
        None,
        "The count is from California's GrandTab, and is not in the paper. The weather is ours, "
        "and half a degree moves our figure far, so their closeness proves nothing.",
        NOT_TESTED,
    )

    def ratios(key: str, middle: float) -> str:
        """In the first generation, with the driver up by one and down by one."""
        results = (usual, *(_run(moved(start, {key: middle + by})) for by in (1, -1)))
        now, up, down = (
            float(np.median(geometric_mean(r.series("spawners")[first : first + 3])))
            for r in results
        )
        return f"×{up / now:.2f}, or ×{down / now:.2f}"

    built_in = "The direction is built into the equations, and the paper prints no size to test."
    for result, ours in (
        ("A degree warmer, or cooler, for one generation", ratios("temperature", 12.2)),
        ("One SD more flow, or less, for one generation", ratios("flow", 0)),
    ):
        yield Finding(result, "it matters", ours, None, built_in, NOT_TESTED)
    needs = "That needs the authors' yearly series, which the paper does not print."
    yield Finding("Share of the counts' variation explained", "68%", "–", None, needs, NOT_TESTED)


def _pink(start: Scenario) -> Iterator[Finding]:
    population = start.file
    rate, size = population.rates["recruits_each"], population.young[0].size
    steady = population.rates | {"recruits_each": rate.model_copy(update={"sd": None})}
    calm = _run(Scenario.of(population.replaced(rates=steady)).changed({"runs": 1}))
    theory = rate.centre * (size.value or 0) if size else math.nan
    yield Finding(
        "Where it settles, with no luck",
        f"{words.fish(theory, 3)}, by the Ricker equation",
        words.fish(calm.final_level, 3),
        math.isclose(calm.final_level, theory, rel_tol=1e-6),
        "This checks the program, and not the fish: there is no published projection of them.",
        ARITHMETIC,
    )


_FINDINGS: dict[str, Callable[[Scenario], Iterator[Finding]]] = {
    **{key: partial(_snake_river, key) for key in ("bear_valley", "secesh", "camas")},
    "central_valley": _central_valley,
    "pink": _pink,
}


def findings(life_cycle: str, runs: int = RUNS, seed: int = 1) -> Iterator[Finding]:
    if life_cycle not in _FINDINGS:
        raise unknown("population with published results", life_cycle, _FINDINGS)
    # The Snake River's results reach into the 2070s.
    return _FINDINGS[life_cycle](
        no_change(life_cycle).changed({"runs": runs, "seed": seed, "years": 70})
    )
