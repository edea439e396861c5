"""The random numbers. Each depends on the seed, the rate, the run and the year alone."""

import threading
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from model.scenario import MAX_RUNS
from model.settings.options import BadYears
from model.table import Array

# Enough to keep every draw of a 10,000-run scenario.
CACHE_BYTES = 96 * 2**20
_ENTRY_BYTES = 2_000
# The sets of weights among which learning from the counts chooses.
CANDIDATES = 4_000
# What is worked out from a larger array is not kept, or it would push the draws out.
_SMALL_BYTES = 2**20
_arrays: LRUCache[Any, Any] = LRUCache(CACHE_BYTES, lambda kept: kept[0].nbytes + _ENTRY_BYTES)
_lock = threading.Lock()

F = TypeVar("F", bound=Callable[..., Any])


def will_come_again(given: object) -> bool:
    """Whether another scenario may bring the very same argument to a `shared` function."""
    if isinstance(given, np.ndarray):
        return not given.flags.writeable and given.base is None and given.nbytes <= _SMALL_BYTES
    return not isinstance(given, Draws) or given.kept


def shared(function: F) -> F:
    """Keep the array that `function` returns, read-only, for other scenarios to use.

    If it is given arrays, that is only when they are shared too. So a drag works out afresh just
    the rates that its lever touches.
    """

    def key(*args: Any) -> tuple[Any, ...]:
        return function, *[(id(one),) if isinstance(one, np.ndarray) else one for one in args]

    @cached(_arrays, key, _lock)
    def kept(*args: Any) -> tuple[Any, tuple[Any, ...]]:
        array = function(*args)
        array.flags.writeable = False
        # The arguments stay with it, so that no other array can take the id of one.
        return array, args

    def kept_if_wanted(*args: Any) -> Any:
        return kept(*args)[0] if all(map(will_come_again, args)) else function(*args)

    return cast(F, kept_if_wanted)


class Draws(NamedTuple):
    """Which random numbers are wanted. Arrays made from it are shaped (years, runs)."""

    seed: int
    runs: range
    years: int
    bad_years: BadYears | None = None
    # Whether what is drawn is worth keeping for other scenarios.
    kept: bool = True


def _independent(draws: Draws, stream: str) -> Array:
    bits = np.random.PCG64([draws.seed, zlib.crc32(stream.encode())])
    generator = np.random.Generator(bits)
    values = np.empty((draws.years, len(draws.runs)))
    bits.advance(draws.runs.start)
    for year in values:
        generator.random(out=year)
        # Every year has room for MAX_RUNS numbers, so that more runs move none of them.
        bits.advance(MAX_RUNS - len(draws.runs))
    return values


@shared
def normals(draws: Draws, stream: str) -> Array:
    """Independent standard normal numbers."""
    return cast(Array, ndtri(np.maximum(_independent(draws, stream), 1e-300)))


def persistent(independent: Array, persistence: float) -> Array:
    """Standard normal numbers by year, each made to correlate with the year before's."""
    score = independent.copy()
    for year in range(1, len(score)):
        score[year] = persistence * score[year - 1] + np.sqrt(1 - persistence**2) * score[year]
    return score


@shared
def ranks(draws: Draws, stream: str) -> Array:
    """Where each year falls in a rate's pool, from 0 (the worst) to 1 (the best)."""
    if draws.bad_years is None:
        return _independent(draws, stream)
    persistence, synchrony = draws.bad_years.persistence, draws.bad_years.synchrony
    plain = draws._replace(bad_years=None)
    score = np.sqrt(synchrony) * normals(plain, "all stages")
    score += np.sqrt(1 - synchrony) * normals(plain, stream)
    return cast(Array, ndtr(persistent(score, persistence)))


@shared
def weights(draws: Draws, stream: str, size: int) -> Array:
    """The Bayesian bootstrap: each run's Dirichlet(1, ..., 1) weights on a pool's measured years.

    Shaped (size, runs).
    """
    gaps = -np.log1p(-_independent(Draws(draws.seed, draws.runs, size), f"weights of {stream}"))
    return cast(Array, gaps / gaps.sum(axis=0))


class Candidates:
    """Futures that take their weights from the same few sets, each in its turn."""

    def chosen(self, draws: Draws) -> NDArray[np.intp]:
        """Each future's set."""
        return np.array(draws.runs) % CANDIDATES


# Whether futures weigh the measured years at random, or which candidates' weights they take.
Weighing = bool | Candidates


def weights_by(weighing: Weighing, draws: Draws, stream: str, size: int) -> Array:
    if isinstance(weighing, Candidates):
        return weights(Draws(0, range(CANDIDATES), 1), stream, size)[:, weighing.chosen(draws)]
    return weights(draws, stream, size)
