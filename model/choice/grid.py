"""Plans against views: which plans meet the musts whoever is right."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from model import actions
from model.beliefs import Beliefs, bearing_on, beliefs_of, believing
from model.projection import project
from model.scenario import Scenario
from model.search.musts import Judged, Musts, Verdict, yearly_cost
from model.search.plans import Plan
from model.table import Table
from model.views import View


@dataclass(eq=False)
class Row:
    """A plan, and how it has fared under each set of beliefs that has been tried."""

    name: str
    scenario: Scenario
    # In a search of every combination: the actions that it takes from those on the table.
    keys: tuple[str, ...] | None = None
    _tried: dict[Beliefs, Judged] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> "Row":
        """It keeps the result that the plan already has."""
        names = (actions.kind(plan.scenario, key).name for key in plan.keys)
        row = cls(" + ".join(names) or plan.name, plan.scenario, plan.keys)
        if plan.judged:
            row._tried[bearing_on(plan.scenario, beliefs_of(plan.scenario))] = plan.judged
        return row

    def under(self, beliefs: Beliefs, table: Table, musts: Musts) -> Judged:
        """Views that differ only about actions that it does not take share one projection."""
        if (bearing := bearing_on(self.scenario, beliefs)) not in self._tried:
            result = project(believing(self.scenario, beliefs), table)
            self._tried[bearing] = Judged.of(result, musts)
        return self._tried[bearing]

    @cached_property
    def cost(self) -> float | None:
        return yearly_cost(self.scenario)

    @property
    def size(self) -> tuple[float, int]:
        """The cheapest come first, and then the smallest of those that have no cost."""
        taken = self.scenario.actions.active()
        changes = len(taken) + self.scenario.has_moved_levers
        return math.inf if self.cost is None else self.cost, changes

    def is_part_of(self, other: "Row") -> bool:
        return self.keys is not None and set(self.keys) < set(other.keys or ())


def smallest(rows: Sequence[Row]) -> list[Row]:
    """Those of the least size, in the order in which they came."""
    least = min((row.size for row in rows), default=None)
    return [row for row in rows if row.size == least]


@dataclass
class Grid:
    rows: list[Row]
    views: list[View]
    musts: Musts
    table: Table

    def fill(self) -> Iterator[float]:
        """Work out every cell, and give the share done after each."""
        cells = [(row, view) for view in self.views for row in self.rows]
        for done, cell in enumerate(cells, 1):
            self.cell(*cell)
            yield done / len(cells)

    @cached_property
    def _cells(self) -> dict[tuple[Row, str], Judged]:
        return {}

    def cell(self, row: Row, view: View) -> Judged:
        if (row, view.key) not in self._cells:
            self._cells[row, view.key] = row.under(view.of(row.scenario), self.table, self.musts)
        return self._cells[row, view.key]

    @property
    def is_a_search(self) -> bool:
        return all(row.keys is not None for row in self.rows)

    @property
    def must_keys(self) -> list[str]:
        return list(self.cell(self.rows[0], self.views[0]).musts)

    def verdict(self, row: Row, view: View, must: str | None = None) -> Verdict:
        """On one must, or on them all."""
        cell = self.cell(row, view)
        return cell.verdict if must is None else cell.musts[must].verdict

    def count(self, row: Row, verdict: Verdict = "holds", must: str | None = None) -> int:
        """The views under which it has that verdict."""
        return sum(self.verdict(row, view, must) == verdict for view in self.views)

    def holding(self, must: str | None = None) -> list[Row]:
        """Those that hold under every view, smallest first."""
        rows = (row for row in self.rows if self.count(row, must=must) == len(self.views))
        return sorted(rows, key=lambda row: row.size)

    @cached_property
    def enough(self) -> list[Row]:
        """Those that hold under every view with nothing to spare: no part of one does too."""
        holding = self.holding()
        return [row for row in holding if not any(other.is_part_of(row) for other in holding)]

    def in_the_way(self, must: str | None = None) -> list[View]:
        """The views under which no plan holds."""
        return [
            view
            for view in self.views
            if all(self.verdict(row, view, must) != "holds" for row in self.rows)
        ]

    def _shortfall(self, row: Row) -> tuple[int, ...]:
        if views := self.count(row):
            return (-views,)
        return 0, -sum(self.count(row, must=must) for must in self.must_keys)

    @cached_property
    def nearest(self) -> Row:
        """The smallest that holds under the most views or, if none does, on the most musts."""
        return min(self.rows, key=lambda row: (self._shortfall(row), row.size))

    def worth_showing(self) -> list[Row]:
        """Of a search: no action, and the plans with nothing to spare or else the telling ones.

        Those are the smallest that holds each must everywhere, and the smallest that holds them
        all under so many views, up to the nearest.
        """
        telling = list(self.enough)
        if not telling:
            telling += [rows[0] for must in self.must_keys if (rows := self.holding(must))]
            for views in range(1, self.count(self.nearest)):
                telling.append(self._smallest(lambda row, least=views: self.count(row) >= least))
            telling.append(self.nearest)
        return list(dict.fromkeys([self.rows[0], *sorted(telling, key=lambda row: row.size)]))

    def _smallest(self, is_wanted: Callable[..., bool]) -> Row:
        return smallest([row for row in self.rows if is_wanted(row)])[0]
