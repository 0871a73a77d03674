"""A distribution in the form that SciPy's functions take."""

from typing import Any

import numpy as np
from scipy import stats

from freqcore.distributions.family import Family
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities


class ScipyForm(stats.rv_continuous):
    """It calls the family's own functions, so no sign convention comes between the two."""

    def __init__(self, family: Family, theta: Array, **more: Any) -> None:
        self._family, self._theta = family, theta
        low, high = self._ppf(np.array([0.0, 1.0]))
        super().__init__(**{"a": low, "b": high, "name": family.code, "shapes": ""} | more)

    def _updated_ctor_param(self) -> dict[str, Any]:
        """Freezing builds a copy from these."""
        return super()._updated_ctor_param() | {"family": self._family, "theta": self._theta}

    @quiet
    def _cdf(self, x: Array) -> Array:
        return self._family.cdf(np.asarray(x), self._theta).below

    @quiet
    def _sf(self, x: Array) -> Array:
        return self._family.cdf(np.asarray(x), self._theta).above

    @quiet
    def _ppf(self, q: Array) -> Array:
        return self._family.quantile(Probabilities(q), self._theta)

    @quiet
    def _isf(self, q: Array) -> Array:
        return self._family.quantile(Probabilities(q).flipped, self._theta)

    @quiet
    def _logpdf(self, x: Array) -> Array:
        return self._family.logpdf(np.asarray(x), self._theta)

    def _pdf(self, x: Array) -> Array:
        return np.exp(self._logpdf(x))
