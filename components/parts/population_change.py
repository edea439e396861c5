"""Going over to another population, and the warning that comes first."""

from components.backend.context import Context
from components.backend.tasks import Update
from components.parts.data_change import change_of
from data.dataset import Dataset
from model import footing
from model.population.format import Population
from model.scenario import Scenario


def replacing(context: Context, population: Population) -> str:
    """A warning if this would take the place of another population of the user's. Else empty."""
    own = context.data.population
    if own is None or own == population:
        return ""
    pins = "" if own.name == population.name else " Its pins open only with that population."
    return f"This replaces your population “{own.name}” in this browser.{pins}"


def switched(data: Dataset, start: Scenario) -> Update:
    """Open Explore on this scenario, with these data."""
    change = change_of(data, start, f"Every page now shows {start.population}.")
    return Update(effects={"data": change, "go": ""})


def adopted(context: Context, population: Population) -> Update:
    """Make it the user's own population, and open Explore on it: from today, if it has counts."""
    start = footing.opening(Scenario.of(population), context.rates)
    return switched(context.data.with_population(population), start)
