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
    **_into("components.pages", "components.pages.explore", "panels"),
    **_into("components.pages", "components.pages.what_it_takes", "lever_map mix rank"),
    "components.pages.solve": tuple(
        f"components.pages.what_it_takes.{name}" for name in ("solve", "hold")
    ),
    **_into("components.pages", "components.pages.evidence", "counts drivers goal hindcast paper"),
    **_into("components.pages", "components.pages.data", "grid tables upload"),
}

# For a module of today, the names that it no longer has, by the legacy module that holds them.
RETIRED = {
    "cedar_sockeye.inputs": {"functions": "dataset table_file"},
    "cedar_sockeye.projections": {"constants": "Load"},
    "components.backend.spare_core": {"spare_core": "child main"},
    "components.pages.data.upload": {"constants": "STOCK"},
    "components.pages.explore": {"constants": "HOW_TO_READ"},
    "components.parts.action_words": {"functions": "WAITS waiting_text"},
    "components.server.serving": {"constants": "LOOPBACK"},
    "components.server.workers": {"worker": "main"},
    "data.reading.cells": {"constants": "MAX_ROWS MAX_UNPACKED_BYTES"},
    "data.reading.kinds": {"constants": "AGE_HEADING"},
    "data.reading.layout": {"constants": "HEADER_WITHIN"},
    "data.reading.reader": {"constants": "JUMP MAIN_AGE UNITS_APART"},
    "model.cycle.from_file": {"functions": "history"},
    "model.cycle.lifecycle": {"constants": "YOUNGEST_AGE", "functions": "fry send_home"},
    "model.evidence.drivers": {"constants": "BOOTSTRAPS"},
    "model.footing": {"functions": "delayed"},
    "model.outcomes": {"functions": "year_name"},
    "model.search.climate": {"constants": "YEARS_NEEDED", "functions": "late_to_early"},
    "model.words": {"functions": "in_ten"},
}
# The old modules that could be run with `python -m`.
PROGRAMS = ("components.spare_core", "components.worker_main")


def _retired(modules: Sequence[str], name: str) -> object:
    """What one of these modules gives when it is asked for a name that it does not have."""
    for module in modules:
        for holder, names in RETIRED.get(module, {}).items():
            if name in names.split():
                return getattr(import_module(f"{LEGACY}.{holder}"), name)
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
