"""The options that a scenario can switch on, and which of them suit a population."""

from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from model.errors import Checked, InputError, quoted, unknown
from model.population.format import Population
from model.population.offers import OptionEntry
from model.settings.cedar import FILE, Slopes
from model.values import MAX_YEARS, Count, Fraction, Name, Number, Whole

# With no record to go by, a ceiling on runs starts at this many times the most that was seen.
CEILING_OVER_SEEN = 10
Capacity = Annotated[Number, Field(ge=1, le=1e12)]


class PhaseIn(Checked):
    start: Annotated[Whole, Field(ge=1, le=MAX_YEARS)] = 6
    years: Annotated[Whole, Field(ge=0, le=MAX_YEARS)] = 10


class EscapementFishery(Checked):
    trigger: Count = FILE.options["escapement_fishery"].suggested or 0
    share: Fraction = 0.5


Trait = Annotated[Number, Field(ge=0, le=1_000)]
Variance = Annotated[Number, Field(ge=0.01, le=1e6)]


class HatcheryFitness(Checked):
    """Ford's (2002) trait model, and the relative success of hatchery fish in the river."""

    relative_success: Fraction = 0.8
    heritability: Fraction = 0.5
    natural_optimum: Trait = 100
    hatchery_optimum: Trait = 80
    trait_variance: Variance = 10
    selection_variance: Variance = 100
    natural_start: Trait = 93.1
    hatchery_start: Trait = 92


class BadYears(Checked):
    persistence: Annotated[Number, Field(ge=0, le=0.99)] = 0.5
    synchrony: Fraction = 0.3


WARMING_PATHS = ("none", "rcp45", "rcp85", "custom")
Degrees = Annotated[Number, Field(ge=-5, le=10)]


class Warming(Checked):
    # One of WARMING_PATHS, or of the population's own.
    path: Name = "none"
    quartile: Literal["low", "median", "high"] = "median"
    by_2060: Degrees = 1.0
    by_2089: Degrees = 2.0
    slopes: Slopes = Slopes()


class Options(Checked):
    """What the paper left out. None is off."""

    phase_in: PhaseIn | None = None
    hatchery_capacity: Capacity | None = None
    lake_capacity: Capacity | None = None
    river_capacity: Capacity | None = None
    odd_year_factor: Annotated[Number, Field(ge=0, le=2)] | None = None
    escapement_fishery: EscapementFishery | None = None
    hatchery_fitness: HatcheryFitness | None = None
    bad_years: BadYears | None = None
    warming: Warming = Warming()
    run_ceiling: Capacity | None = None

    def is_on(self, key: str) -> bool:
        return self.warming.path != "none" if key == "warming" else getattr(self, key) is not None


# What each is called and what it does, unless a population's file has its own words.
_WORDS = {
    "phase_in": (
        "Gradual improvement",
        "Survival changes start in a chosen year and grow in equal steps. The suggestion, ten "
        "years from the end of the start-up, is an example and not an estimate.",
    ),
    "hatchery_capacity": (
        "Hatchery capacity",
        "The take is cut to what fills the hatchery, and the rest spawn in the river.",
    ),
    "run_ceiling": (
        "Ceiling on runs",
        "The returning run is cut to this. It is our assumption, and not a measured capacity.",
    ),
    "lake_capacity": (
        "Rearing capacity",
        "The more young there are, the fewer survive. This is a limit that their number "
        "approaches and never reaches.",
    ),
    "river_capacity": ("River capacity", "The more fish spawn, the fewer eggs survive."),
    "odd_year_factor": (
        "Weaker odd-year broods",
        "Even broods gain what odd ones lose, so the average stays.",
    ),
    "escapement_fishery": (
        "Escapement-goal fishery",
        "In place of the usual catch, take a share of the fish above a count. Both are examples.",
    ),
    "hatchery_fitness": (
        "Hatchery fitness",
        "Hatchery-born fish leave fewer young in the river (80% in the All-H Analyzer), and "
        "interbreeding changes the wild fish over generations (the trait model of Ford 2002; its "
        "values are not measured here).",
    ),
    "bad_years": (
        "Runs of bad years",
        "With persistence, bad years follow each other without becoming more common. 0.5 is an "
        "example, not an estimate. Synchrony makes all stages good or bad in the same year. That "
        "is no pure harm: it raises the average return, since the good years multiply, and can "
        "make the goal look easier. It starts at 0.",
    ),
}


class Offered(NamedTuple):
    """An option that suits a population."""

    label: str
    help: str
    # Its value in a scenario when it is switched on.
    suggested: Any
    where: OptionEntry


def _without_an_entry(population: Population) -> dict[str, OptionEntry]:
    """The options that need no word from the file on where they act."""
    counted = (count for counts in population.counts for count in counts.values)
    most = CEILING_OVER_SEEN * max([1, population.starting_level, *counted])
    ceiling = population.facts.record_run or min(float(f"{most:.1g}"), 1e12)
    found = {"phase_in": OptionEntry(), "run_ceiling": OptionEntry(suggested=ceiling)}
    if fished := [stage.key for stage in population.adults if stage.catch]:
        found["escapement_fishery"] = OptionEntry(stage=fished[0], suggested=population.usual_goal)
    if population.draws_years:
        found["bad_years"] = OptionEntry()
    return found


def _suggested(key: str, entry: OptionEntry, population: Population) -> Any:
    if key == "escapement_fishery":
        return EscapementFishery(trigger=entry.suggested or 0.0)
    settings = {
        "phase_in": PhaseIn(start=population.start_up + 1),
        "hatchery_fitness": HatcheryFitness(),
        "bad_years": BadYears(synchrony=0),
    }
    return settings.get(key, entry.suggested)


@lru_cache(maxsize=16)
def offered(population: Population) -> dict[str, Offered]:
    """The options that suit it, warming apart."""
    entries: dict[str, OptionEntry] = _without_an_entry(population) | population.options
    return {
        key: Offered(
            entry.label or label, entry.help or help, _suggested(key, entry, population), entry
        )
        for key, (label, help) in _WORDS.items()
        if (entry := entries.get(key))
    }


def warming_paths(population: Population) -> tuple[str, ...]:
    return WARMING_PATHS if population.warming else ("none", *population.paths)


def completed(options: Options, population: Population) -> Options:
    """Checked against a population's file, and with a trigger that is left out taken from it."""
    suiting = offered(population)
    for key in _WORDS:
        if options.is_on(key) and key not in suiting:
            raise InputError(
                f"This does not apply to {quoted(population.name)}, whose file does not say where "
                f"it acts. Add it to the file's options, or choose from: {', '.join(suiting)}.",
                f"options.{key}",
            )
    if (path := options.warming.path) not in warming_paths(population):
        raise unknown("path", path, warming_paths(population), "options.warming.path")
    fishery = options.escapement_fishery
    if fishery is None or "trigger" in fishery.model_fields_set:
        return options
    trigger = suiting["escapement_fishery"].suggested.trigger
    whole = EscapementFishery(trigger=trigger, share=fishery.share)
    return options.model_copy(update={"escapement_fishery": whole})
