"""Our value beside each result that Kendall et al. 2023 state."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from data import bundled, published
from model import words
from model.futures import Projection
from model.projection import project

RUNS = 10_000
VERDICTS = {True: "holds", False: "OUT OF TOLERANCE", None: "known difference"}

_MEASURES: dict[str, tuple[str, Callable[[Projection], float | None]]] = {
    "median_year_10": ("Spawners in year 10", lambda p: float(p.bands()["median"][9])),
    "median_year_15": ("Spawners in year 15", lambda p: float(p.bands()["median"][14])),
    "mean_median_years_16_60": (
        "Spawners, average of years 16-60",
        lambda p: float(p.bands()["median"][15:60].mean()),
    ),
    "final_level": ("Spawners, final 10 years", lambda p: p.final_level),
    "year_at_goal": ("Year the goal is reached", lambda p: p.year_at_goal),
    "hatchery_share_years_21_30": (
        "Hatchery share, years 21-30",
        lambda p: p.hatchery_share_in(slice(20, 30)),
    ),
}


@dataclass(frozen=True)
class Comparison:
    scenario: str
    measure: str
    published: float
    ours: float | None
    tolerance: str
    explanation: str

    @property
    def label(self) -> str:
        return _MEASURES[self.measure][0]

    @property
    def holds(self) -> bool | None:
        """Whether ours is within tolerance. None for a known difference, which has no tolerance."""
        if not self.tolerance:
            return None
        amount = float(self.tolerance.removesuffix("%").removesuffix(" years"))
        allowed = amount * self.published / 100 if self.tolerance.endswith("%") else amount
        return self.ours is not None and abs(self.ours - self.published) <= allowed

    @property
    def verdict(self) -> str:
        return VERDICTS[self.holds]

    def text(self, value: float | None) -> str:
        if self.measure == "year_at_goal":
            return "not reached" if value is None else f"year {value:.0f}"
        if "share" in self.measure and value is not None:
            return words.percent(value)
        return words.fish(value, 3)


def compare_with_paper(runs: int = RUNS, seed: int = 1) -> Iterator[Comparison]:
    rows = sorted(
        published.records("published_results.csv"),
        key=lambda row: row["scenario"].replace("baseline", "0"),
    )
    for key, stated in groupby(rows, lambda row: row["scenario"]):
        scenario = published.scenario(key).changed({"runs": runs, "seed": seed})
        projection = project(scenario, bundled.rates())
        for row in stated:
            ours = _MEASURES[row["measure"]][1](projection)
            yield Comparison(
                key,
                row["measure"],
                float(row["published"]),
                ours,
                row["tolerance"],
                row["known_difference"],
            )
