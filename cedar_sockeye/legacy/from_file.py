"""model.cycle.from_file: running a population that its file describes whole."""

from model.cycle.draws import Draws
from model.cycle.formulas import Formulas
from model.cycle.lifecycle import History, in_bounds, lived  # noqa: F401
from model.cycle.options import MOST_FISH  # noqa: F401
from model.population.dials import rates_with
from model.population.format import Population
from model.scenario import Scenario
from model.table import NO_TABLE


def formulas(population: Population, scenario: Scenario, runs: range) -> Formulas:
    rates = rates_with(population, scenario.levers, scenario.options.warming.path)
    return Formulas(population.named, rates, Draws(scenario.seed, runs, scenario.years))


def history(population: Population, scenario: Scenario, runs: range) -> History:
    return lived(scenario.with_file(population), NO_TABLE, runs).history
