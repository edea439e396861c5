"""The tables of moved modules and retired names, which keep every released import working.

It is here because every other package imports `model`. The project itself uses only the new paths.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType

LEGACY = "cedar_sockeye.legacy"


def _into(old: str, new: str, names: str) -> dict[str, tuple[str, ...]]:
    return {f"{old}.{name}": (f"{new}.{name}",) for name in names.split()}


# Each old module, and the modules that now hold what it did. The first to have a name gives it.
MOVED = {
    **_into("model", "model.cycle", "budget draws lifecycle options pools rates"),
    **_into("model", "model.search", "climate mix sensitivity solve surface sweep targets"),
    **_into("model", "model.evidence", "drivers hindcast reconcile regression ricker statespace"),
    "model.robustness": (
        f"{LEGACY}.robustness",
        "model.search.robustness",
        "model.cycle.assumptions",
    ),
    "model.cycle.from_file": (f"{LEGACY}.from_file",),
    "model.cycle.unused": ("model.cycle.columns",),
    **_into("data", "data.reading", "cells kinds layout numbers reader"),
    **_into("components", "components.server", "hosting routes serving workers"),
    "components.worker_main": ("components.server.workers",),
    **_into("components", "components.pages", "shell"),
    "components.briefing": ("components.pages.briefing", "components.pages.workbook"),
    **_into("components", "components.parts", "comparison controls params theme widgets"),
    "components.fields": ("components.parts.fields", "components.parts.field_kinds"),
    "components.wording": ("components.parts.wording", "components.parts.answer"),
    **_into("components", "components.backend", "cache context spare_core tasks"),
    "components.results": ("components.backend.results", "model.summary"),
    "components.trajectory": tuple(
        f"components.parts.charts.{name}" for name in ("trajectory", "overlay", "axes")
    ),
    "components.view": ("components.pages.explore.view",),
    "components.pages.explore.action_tab": (f"{LEGACY}.pages",),
    **_into("components.pages", "components.pages.explore", "panels"),
    **_into("components.pages", "components.pages.what_it_takes", "lever_map mix rank"),
    "components.pages.solve": tuple(
        f"components.pages.what_it_takes.{name}" for name in ("solve", "hold")
    ),
    **_into("components.pages", "components.pages.evidence", "counts drivers goal hindcast paper"),
    **_into("components.pages", "components.pages.data", "grid tables upload"),
}

# For a module of today, the names that it no longer has, by the module that holds them: one of the
# legacy package or, where it has dots, one of the product. OLD=NEW is a name that has changed too.
RETIRED = {
    "cedar_sockeye.inputs": {"functions": "dataset table_file"},
    "cedar_sockeye.projections": {"constants": "Load"},
    "components.backend.spare_core": {"spare_core": "child main"},
    "components.pages.data.upload": {"constants": "STOCK"},
    "components.pages.explore": {"constants": "HOW_TO_READ"},
    "components.pages.compare": {"pages": "LOG"},
    "components.pages.explore.page": {"pages": "TAB"},
    "components.pages.explore.view": {"components.pages.explore.texts": "CARDS cards_of"},
    "components.pages.what_it_takes.lever_map": {"pages": "layout=map_layout"},
    "components.pages.explore.panels": {"functions": "realism"},
    "components.parts.controls": {"functions": "is_changed"},
    "components.parts.field_kinds": {
        "cedar_facts": "MOST_PRESMOLTS OPTION_NAMES RateField SUGGESTED"
    },
    "components.parts.fields": {"cedar_facts": "FIELDS"},
    "components.pages.what_it_takes.plans": {"components.parts.musts": "MUSTS ON_TABLE"},
    "components.parts.action_words": {"functions": "WAITS waiting_text"},
    "components.server.serving": {"constants": "LOOPBACK"},
    "components.server.workers": {"worker": "main"},
    "data.bundled": {"cedar_facts": "SOURCES=ALL_SOURCES"},
    "data.reading.cells": {"constants": "MAX_ROWS MAX_UNPACKED_BYTES"},
    "data.reading.kinds": {"constants": "AGE_HEADING"},
    "data.reading.layout": {"constants": "HEADER_WITHIN"},
    "data.reading.reader": {"constants": "JUMP MAIN_AGE UNITS_APART"},
    "model.actions": {"cedar_facts": "KINDS SOURCES=ACTION_SOURCES"},
    "model.cycle.actions": {
        "cedar_facts": "BOTH_ORIGINS MOST_TRUCKED",
        "cedar_pieces": "ImportedEggs LongerRearing Taken Trucking taken",
        "cedar_rates": "with_better_odds",
        "model.cycle.effects": "Z_90 effect_at effect_scores",
    },
    "model.cycle.budget": {"cedar_rates": "budget"},
    "model.cycle.counts": {"cedar_rates": "can_start latest_start locks_by_year starting_counts"},
    "model.cycle.formulas": {"cedar_rates": "FromYear"},
    "model.cycle.lifecycle": {
        "cedar_facts": "OLDEST_AGE START_UP_YEARS",
        "cedar_rules": "Counted Earlier Parents Rules StartUp fishery_catch hatchery_take live "
        "mothers",
        "constants": "YOUNGEST_AGE",
        "functions": "fry send_home",
        "model.cycle.stages": "step_share",
    },
    "model.cycle.options": {
        "cedar_facts": "USUAL_AGE WARMED_RATES",
        "cedar_pieces": "Crowding Domestication HatcheryCapacity RunCeiling surplus_catch",
        "cedar_rates": "phased_in warmed weaker_odd_broods",
        "model.cycle.warming": "WARMING_PATHS WARMING_YEARS degrees_warmer",
    },
    "model.cycle.pools": {
        "cedar_facts": "ADULT_RATES BROOD_RATES LAKE_AND_OCEAN PUBLISHED_AGE_YEARS",
        "cedar_rates": "observed_pools",
        "model.cycle.columns": "AGES HATCHERY_RATES last_adult_year",
    },
    "model.cycle.rates": {"cedar_rates": "Rates draw_rates", "model.cycle.pools": "drawn"},
    "model.evidence.past": {"cedar_rates": "past"},
    "model.evidence.drivers": {"constants": "BOOTSTRAPS"},
    "model.footing": {"functions": "delayed"},
    "model.levers": {"cedar_facts": "GROUPS SURVIVAL_LEVERS", "model.lever_kinds": "TOP_SURVIVAL"},
    "model.outcomes": {
        "functions": "year_name",
        "model.futures": "BatchedProjection COLLAPSE_WINDOW LEVEL_WITHIN Projection chance_error "
        "geometric_mean quantiles trend win_share yearly_median",
    },
    "model.population.format": {"model.population.life": "Path Stages"},
    "model.projection": {"cedar_rates": "scenario_rates"},
    "model.scenario": {
        "cedar_facts": "CoolCanal GentlerFloods HATCHERY_FRY ImportEggs PAPER_START_YEAR "
        "RECORD_CATCH RECORD_RUN RearLonger RemovePredators START_UP_YEARS TruckAdults",
        "model.settings.actions": "MAX_OWN_ACTIONS OwnAction",
        "model.settings.cedar": "Change Shares Slope Slopes Thresholds",
        "model.settings.options": "BadYears Capacity Degrees EscapementFishery HatcheryFitness "
        "PhaseIn Trait Variance WARMING_PATHS Warming",
        "model.values": "Effect Fraction MAX_EFFECT MAX_NAME MAX_NOTES",
    },
    "model.search.climate": {
        "cedar_facts": "STAGES",
        "constants": "YEARS_NEEDED",
        "functions": "late_to_early one_stage",
    },
    "model.search.plans": {"cedar_facts": "USUAL_MUSTS"},
    "model.words": {"functions": "in_ten"},
}
# The old modules that could be run with `python -m`.
PROGRAMS = ("components.spare_core", "components.worker_main")


def _retired(modules: Sequence[str], name: str) -> object:
    """What one of these modules gives when it is asked for a name that it does not have."""
    for module in modules:
        for holder, names in RETIRED.get(module, {}).items():
            for old, _, new in (one.partition("=") for one in names.split()):
                if old == name:
                    path = holder if "." in holder else f"{LEGACY}.{holder}"
                    return getattr(import_module(path), new or old)
    raise AttributeError(f"module {modules[0]!r} has no attribute {name!r}")


class _WithRetiredNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_retired, [module.__name__])


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, self)
        if name in RETIRED and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _WithRetiredNames(name, spec.origin)
            return spec
        return None

    def exec_module(self, old: ModuleType) -> None:
        homes = [import_module(name) for name in MOVED[old.__name__]]
        if len(homes) == 1:
            # The very same module, so that a change made through either path is seen by both.
            sys.modules[old.__name__] = homes[0]
            return
        for home in reversed(homes):
            vars(old).update({k: v for k, v in vars(home).items() if not k.startswith("__")})
        vars(old)["__getattr__"] = partial(_retired, [old.__name__, *MOVED[old.__name__]])

    def get_code(self, name: str) -> CodeType | None:
        """What `python -m` runs."""
        if name not in PROGRAMS:
            return None
        return compile(f"from {name} import main; main()", name, "exec")


def install() -> None:
    # First in line, or a file left behind by an older install would be found instead.
    sys.meta_path.insert(0, _OldPaths())
