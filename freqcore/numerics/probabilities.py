"""Probabilities that keep their precision in both tails."""

from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from freqcore.numerics.arrays import Array, Value, chunks
from freqcore.numerics.progress import simulated


class Probabilities:
    """F as `below` and 1 − F as `above`, since subtracting would lose the digits of a rare event's chance.

    Transforms are cached, so trying many shapes on one set is cheap. It can be indexed like an array.
    """

    def __init__(self, below: Value, above: Value = None) -> None:
        self.below: Array = np.asarray(below)
        self.above: Array = np.asarray(1 - below if above is None else above)
        self._below_is_exact = above is None

    def __getitem__(self, index: Value) -> "Probabilities":
        return Probabilities(self.below[index], self.above[index])

    @classmethod
    def from_logit(cls, logit: Value) -> "Probabilities":
        return cls(special.expit(logit), special.expit(-logit))

    @classmethod
    def from_log_below(cls, log_below: Value) -> "Probabilities":
        return cls(np.exp(log_below), -np.expm1(log_below))

    @cached_property
    def flipped(self) -> "Probabilities":
        """The probabilities with F and 1 − F exchanged."""
        return Probabilities(self.above, self.below)

    @cached_property
    def log_below(self) -> Array:
        if self._below_is_exact:
            return np.asarray(np.log(self.below))
        return np.where(self.below < 0.5, np.log(self.below), np.log1p(-self.above))

    @property
    def log_above(self) -> Array:
        return self.flipped.log_below

    @cached_property
    def logit(self) -> Array:
        return np.log(self.below) - np.log(self.above)

    @cached_property
    def gumbel(self) -> Array:
        """The Gumbel reduced variate, −ln(−ln F)."""
        return -np.log(-self.log_below)

    @cached_property
    def normal(self) -> Array:
        """The standard normal score, Φ⁻¹(F)."""
        return np.copysign(special.ndtri(np.minimum(self.below, self.above)), self.below - self.above)


def uniforms(generator: np.random.Generator, size: int | tuple[int, ...]) -> Array:
    """Uniform draws that are never 0, whose quantile is infinite."""
    return np.maximum(generator.random(size), 2.0**-54)


def _draw_sorted(seed: int, stream: int, start: int, rows: int, n: int) -> Probabilities:
    return Probabilities(np.sort(uniforms(np.random.default_rng([seed, stream, n, start]), (rows, n)), axis=1))


_remembered = lru_cache(maxsize=8)(_draw_sorted)


def sorted_uniforms(rows: int, n: int, seed: int, stream: int = 0) -> Iterator[Probabilities]:
    """`rows` sorted samples of n uniforms, in chunks. Equal arguments give equal numbers; streams are independent."""
    parts = list(chunks(rows, n))
    draw = _remembered if len(parts) <= 2 else _draw_sorted
    for part in parts:
        yield draw(seed, stream, part.start, part.stop - part.start, n)
        simulated((part.stop - part.start) * n)
