"""Whether the river's fish, or the hatchery's, replace themselves through good and bad years.

Survivals multiply, so a bad year costs more than a good one gains. A run can therefore shrink even
though each spawner leaves more than one adult at average rates.
"""

from model.futures import yearly_median
from model.population.dials import dials
from model.population.parts import Rate
from model.projection import project
from model.scenario import Scenario
from model.table import Table


def left_alone(scenario: Scenario, table: Table, hatchery: bool) -> tuple[float, float]:
    """The median's first and last level, with no actions and with every fish bred in one place."""
    take = {"take": Rate(value=float(hatchery)), "above": None, "most": None, "only": None}
    adults = tuple(s.model_copy(update=take) if s.take else s for s in scenario.file.adults)
    file = scenario.file.replaced(adults=adults, actions={})
    levers = tuple(move for move in scenario.levers if move[0] in dials(file))
    bare = scenario.model_copy(update={"levers": levers, "actions": Scenario().actions})
    result = project(bare.with_file(file), table)
    median = yearly_median(result.series("river_return" if hatchery else "spawners"))
    return float(median[: scenario.start_up].mean()), float(median[result.final_years].mean())
