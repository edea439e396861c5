"""Constants and type names, with the values that they were released with."""

import re
from collections.abc import Callable

from components.parts.params import Choice
from model.scenario import Scenario

# The commands and the pages
Load = Callable[[str], Scenario]
LOOPBACK = ("127.0.0.1", "localhost", "::1")
STOCK = Choice("preview-stock", "Stock")
HOW_TO_READ = (
    "Good and bad years come by chance, so the model plays out many possible futures. "
    "Half of them fall inside the shaded band, and the red line is the middle one. "
)

# The reader of tables
MAX_ROWS = 20_000
MAX_UNPACKED_BYTES = 50 * 2**20
HEADER_WITHIN = 60
JUMP = 300
UNITS_APART = 100
MAIN_AGE = 0.1
AGE_HEADING = re.compile(
    r"((age|r|x|recruits)?[ _.]*\d[.,_]\d|(age|r|recruits)[ _.]*\d)[ *†]*(\([^%]*\))?$"
)

# The model
BOOTSTRAPS = 1_000
YOUNGEST_AGE = 3
YEARS_NEEDED = 25
