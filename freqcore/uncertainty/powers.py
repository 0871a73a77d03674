"""Power means of simulated records from a table, so that a band at a new pair of orders costs almost nothing.

Where x = exp(s·y), the power mean of order l is s times that of exp(y) at order l·s. One function of l·s therefore
serves every pair and every shape. It is tabulated once for a record length and a seed, and interpolated.
"""

from functools import lru_cache

import numpy as np

from freqcore.distributions.reduced import Exponentiated
from freqcore.moments.batch import Batch
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import sorted_uniforms
from freqcore.uncertainty.bootstrap import STREAM

MOST_VALUES = 500_000  # in one table's records
_STEP, _SCALE = 0.125, 0.4  # nodes lie at _SCALE·sinh(_STEP·node), and interpolate to about 8 digits
_STENCIL = np.arange(-3, 5)
_LAGRANGE = np.linalg.inv(np.vander(_STENCIL.astype(float), increasing=True))


@lru_cache(maxsize=4)
def _records(family: Exponentiated, n: int, replicates: int, seed: int) -> Batch:
    return Batch(np.vstack([family.standard_quantile(p, 1.0) for p in sorted_uniforms(replicates, n, seed, STREAM)]))


@lru_cache(maxsize=1500)
def _at_node(family: Exponentiated, n: int, replicates: int, seed: int, node: int) -> Array:
    return _records(family, n, replicates, seed).power_mean_once(_SCALE * np.sinh(_STEP * node))


@lru_cache(maxsize=128)
def _log_middle(family: Exponentiated, n: int, replicates: int, seed: int) -> Array:
    return np.log(_records(family, n, replicates, seed).middle)


class TabulatedBatch(Batch):
    """Stands in for the simulated records at one shape. It has their middle and their power means, but no values."""

    def __init__(self, family: Exponentiated, n: int, replicates: int, seed: int, shape: float) -> None:
        self._key, self._shape = (family, n, replicates, seed), shape
        self.middle = np.exp(shape * _log_middle(*self._key))

    def log_power_mean(self, order: float) -> Array:
        first, fraction = divmod(np.arcsinh(order * self._shape / _SCALE) / _STEP, 1)
        weights = fraction ** np.arange(_STENCIL.size) @ _LAGRANGE
        return self._shape * weights @ np.array([_at_node(*self._key, int(first + each)) for each in _STENCIL])
