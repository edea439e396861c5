"""What `views` returns: one plan under each view."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cedar_sockeye.results import Result, Rows, Simulation
from data.view_form import blank_form
from model.beliefs import believing
from model.choice.verdicts import all_views, range_text
from model.scenario import Scenario
from model.table import Table
from model.views import View

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(repr=False)
class UnderViews(Result):
    scenario: Scenario
    views: list[View]
    simulation: Simulation

    @classmethod
    def of(cls, scenario: Scenario, rates: Table, views: list[View]) -> "UnderViews":
        named = [(view.name, believing(scenario, view.beliefs)) for view in views]
        return cls(scenario, views, Simulation.of(named, rates))

    @property
    def outcomes(self) -> dict[str, Any]:
        """What `views --json` writes."""
        replies = self.simulation.replies
        return {
            "answer": f"Under {all_views(self.views)}, it {range_text(self.scenario, replies)}.",
            "views": [
                {"view": view.key, "name": view.name}
                | reply["outcomes"]
                | {"effects": dict(view.beliefs.effects), "about": view.about}
                for view, reply in zip(self.views, replies, strict=True)
            ],
        }

    def rows(self) -> Rows:
        replies = self.outcomes["views"]
        yield (headings := [key for key in replies[0] if key not in ("effects", "about")])
        yield from ([reply[key] for key in headings] for reply in replies)

    def figure(self) -> "Figure":
        """The middle future under each view."""
        return self.simulation.figure()

    def form(self) -> bytes:
        """The Excel form on which parties give their own views of the actions."""
        return blank_form(self.scenario, self.simulation.rates)
