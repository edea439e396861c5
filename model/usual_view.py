"""The beliefs that the page opens with."""

from model.beliefs import NO_WARMING, Beliefs, believing
from model.cycle.assumptions import whole_record
from model.errors import InputError
from model.projection import check_data
from model.scenario import Scenario
from model.table import Table


def can_be_run(scenario: Scenario, beliefs: Beliefs, table: Table) -> bool:
    try:
        check_data(believing(scenario, beliefs), table)
    except InputError:
        return False
    return True


def usual_beliefs(scenario: Scenario, table: Table) -> Beliefs:
    """Those that the page opens with. The recent years reach to the latest that were measured."""
    own, recent = scenario.assumptions.adult_years, scenario.file.readings.recent_years
    if recent and (record := whole_record(scenario.file, table)):
        beliefs = Beliefs(False, False, (recent[0], max(recent[1], record[1])), NO_WARMING)
        if beliefs.adult_years == own or can_be_run(scenario, beliefs, table):
            return beliefs
    return Beliefs(False, False, own, NO_WARMING)
