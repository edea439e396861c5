"""A table of yearly values: the form in which every data set reaches the model."""

import hashlib
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PrivateAttr, model_validator

from model.errors import Checked, InputError, unknown
from model.values import CalendarYear, Count, Name, Number

Array = NDArray[np.float64]
MAX_COLUMNS = 60
Cell = Annotated[Number, Field(ge=-1e12, le=1e12)] | None
Spawners = tuple[tuple[CalendarYear, Count], ...]


class Table(Checked):
    """Columns by year. None is "not measured", never zero."""

    name: Name
    years: Annotated[tuple[CalendarYear, ...], Field(min_length=1)]
    columns: Annotated[dict[Name, tuple[Cell, ...]], Field(min_length=1, max_length=MAX_COLUMNS)]
    # Beside a brood table: the year and the spawners of each brood that was left out of it.
    other_spawners: Spawners = Field(default=(), exclude_if=lambda given: not given)
    _locks: "Table | None" = PrivateAttr(None)

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if any(later <= earlier for earlier, later in pairwise(self.years)):
            raise InputError("The years must rise, with none repeated.", "years")
        if any(len(cells) != len(self.years) for cells in self.columns.values()):
            raise InputError("Each column needs one cell for each year.", "columns")
        return self

    @cached_property
    def fingerprint(self) -> str:
        """Names the numbers, whatever the table is called."""
        content = repr((self.years, sorted(self.columns.items())))
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    @property
    def locks(self) -> "Table | None":
        """The locks counts that go with a table of annual rates. They are stored apart from it."""
        return self._locks

    def with_locks(self, locks: "Table | None") -> "Table":
        joined = self.model_copy()
        joined._locks = locks
        return joined

    def has(self, key: str) -> bool:
        """Whether there is such a column, with a value in it."""
        return any(cell is not None for cell in self.columns.get(key, ()))

    def column(self, key: str, years: NDArray[np.int_] | None = None) -> Array:
        """A column with NaN for blanks, at the table's own years or at the given ones."""
        if key not in self.columns:
            raise unknown("column", key, self.columns)
        if years is None:
            return np.array(self.columns[key], dtype=float)
        cells = dict(zip(self.years, self.columns[key], strict=True))
        return np.array([cells.get(int(year)) for year in years], dtype=float)

    def complete(self, *keys: str, span: tuple[int, int] | None = None) -> Array:
        """The named columns, one to a row, in the years of `span` that have them all."""
        values = np.array([self.column(key) for key in keys])
        keep = ~np.isnan(values).any(axis=0)
        if span:
            keep &= (np.array(self.years) >= span[0]) & (np.array(self.years) <= span[1])
        return values[:, keep]


# For a population whose file names no column, where no table is at hand.
NO_TABLE = Table(name="No table", years=(2000,), columns={"none": (None,)})
