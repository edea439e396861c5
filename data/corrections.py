"""The settings on which version 1.0 gave wrong numbers, and the notice that goes with them.

A scenario that was stored in format 1 with such a setting keeps that format number until it is
changed, and is shown with the notice. One made today is stored as format 2, which 1.0 refuses.
"""

from model.scenario import Scenario


def mistakes_of_1_0(scenario: Scenario) -> list[str]:
    """What version 1.0 would get wrong in this scenario."""
    mistakes = []
    if scenario.assumptions.pair_lake_and_ocean and not scenario.survival.can_pair:
        mistakes.append("did not pair lake and sea survival where either had a range")
    if scenario.options.odd_year_factor not in (None, 1):
        mistakes.append("counted the odd-year effect twice")
    return mistakes


def correction(scenario: Scenario) -> str:
    """The notice for a stored scenario whose numbers have moved since 1.0. Otherwise empty."""
    if scenario.format != 1 or not (mistakes := mistakes_of_1_0(scenario)):
        return ""
    return (
        f"Version 1.0 gave other numbers for this scenario, because it {', and '.join(mistakes)}. "
        "These are the corrected ones."
    )
