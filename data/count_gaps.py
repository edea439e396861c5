"""What gaps in a population's counts mean for a start from today."""

from model import words
from model.cycle.counts import last_counted
from model.population.format import Population
from model.table import NO_TABLE


def late_gap(population: Population) -> str:
    """A caution if it has counts but cannot start from the latest of them. Otherwise empty."""
    if not population.counts or not (years := population.counts[0].years):
        return ""
    if (start := last_counted(population, NO_TABLE)) == years[-1]:
        return ""
    needs = (
        f"A start from today needs counts for {words.counted(population.start_up, 'year')} in a row"
    )
    if start is None:
        return f"{needs}, and there are none such. Add the missing years to start from them."
    return f"{needs}, so it starts from {start}. To start from {years[-1]}, add the missing years."
