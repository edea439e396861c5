"""How a scenario reads its population's measured years."""

from typing import Annotated, Literal

from pydantic import AfterValidator, StrictBool

from model.errors import Checked
from model.settings.cedar import FILE
from model.values import CalendarYear, low_to_high

Years = Annotated[tuple[CalendarYear, CalendarYear], AfterValidator(low_to_high)]


class Assumptions(Checked):
    """Each of the first three acts only where the file's `readings` say how."""

    timing: Literal["published", "ages_3_to_5"] = "published"
    pair_lake_and_ocean: StrictBool = False
    adult_years: Years = FILE.readings.recent_years or (0, 0)
    uncertain_rates: StrictBool = False
    # Whether the counts since the last measured year choose among those uncertain rates.
    learn_from_counts: StrictBool = False

    @property
    def delay(self) -> int:
        """The years from counting a mother to her eggs: 1 in the authors' program, 0 in nature."""
        return int(self.timing == "published")
