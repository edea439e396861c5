"""The Python API, and the `cedar-sockeye` command that is built on it. See docs/python.md.

import cedar_sockeye as cs

cs.simulate("1.4", runs=2000).outcomes
"""

from cedar_sockeye import location

location.put_on_path()

from cedar_sockeye.api import msy, plans, read_table, simulate, solve, sweep, template, views  # noqa: E402
from cedar_sockeye.decisions import adopt, check  # noqa: E402
from cedar_sockeye.loading import Notice  # noqa: E402
from cedar_sockeye.reports import report  # noqa: E402
from model import __version__  # noqa: E402
from model.errors import InputError  # noqa: E402

__all__ = [
    "InputError",
    "Notice",
    "__version__",
    "adopt",
    "check",
    "msy",
    "plans",
    "read_table",
    "report",
    "simulate",
    "solve",
    "sweep",
    "template",
    "views",
]
