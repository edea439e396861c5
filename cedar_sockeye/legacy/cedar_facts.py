"""What was once written in Python about the Cedar, and is now read from its file."""

from typing import Any

from components.parts.field_kinds import LeverField as RateField  # noqa: F401
from components.parts.fields import fields_of
from components.parts.wording import option_names
from data.bundled import sources_of
from model import actions
from model.cycle.readings import drawn_together
from model.levers import gains_of, groups_of
from model.scenario import Scenario
from model.search.musts import usual_musts
from model.settings.actions import Action
from model.settings.cedar import FILE
from model.settings.options import offered
from model.values import Count, Effect

_CEDAR = Scenario()

PAPER_START_YEAR, START_UP_YEARS = FILE.first_year, FILE.start_up
OLDEST_AGE, USUAL_AGE = FILE.oldest, 4
HATCHERY_FRY, RECORD_RUN, RECORD_CATCH = (
    int(fact or 0)
    for fact in (FILE.facts.hatchery_size, FILE.facts.record_run, FILE.facts.record_catch)
)
MOST_PRESMOLTS = 4.8e6
MOST_TRUCKED = FILE.actions["truck_adults"].most_share

BROOD_RATES = tuple(drawn_together(FILE)["egg_to_fry_river"])
ADULT_RATES, LAKE_AND_OCEAN = FILE.readings.recent, FILE.readings.pair
PUBLISHED_AGE_YEARS = FILE.readings.published_ages
WARMED_RATES = {key: tuple(FILE.with_followers(one.rates)) for key, one in FILE.warming.items()}
BOTH_ORIGINS = {"fry_to_presmolt": WARMED_RATES["fry_to_presmolt"]}
STAGES = {key: (stage.label, stage.basis) for key, stage in FILE.warming.items()}

KINDS = actions.kinds_in(FILE)
ALL_SOURCES = sources_of(_CEDAR)
ACTION_SOURCES = tuple(FILE.actions[key].source for key in ("remove_predators", "truck_adults"))
GROUPS, SURVIVAL_LEVERS = groups_of(_CEDAR), gains_of(_CEDAR)
FIELDS, OPTION_NAMES = fields_of(_CEDAR), option_names(_CEDAR)
SUGGESTED = {key: option.suggested for key, option in offered(FILE).items()}
USUAL_MUSTS = usual_musts(_CEDAR)


class _OfOneKind(Action):
    """It equals the plain action that a scenario now holds."""

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, Action) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(Action.model_construct(**vars(self)))


class TruckAdults(_OfOneKind):
    adults: Count = FILE.actions["truck_adults"].size or 0
    effect: Effect = FILE.actions["truck_adults"].effect


class RearLonger(_OfOneKind):
    fry: Count = FILE.actions["rear_longer"].size or 0
    effect: Effect = FILE.actions["rear_longer"].effect


class ImportEggs(_OfOneKind):
    eggs: Count = FILE.actions["import_eggs"].size or 0
    effect: Effect = FILE.actions["import_eggs"].effect


class RemovePredators(_OfOneKind):
    effect: Effect = FILE.actions["remove_predators"].effect


class CoolCanal(_OfOneKind):
    effect: Effect = FILE.actions["cool_canal"].effect


class GentlerFloods(_OfOneKind):
    effect: Effect = FILE.actions["gentler_floods"].effect
