"""Integrals over 0 < F < 1 by the double-exponential rule, which copes with a singularity at either end."""

import numpy as np

from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities

# logit F = sinh t, so the outermost nodes lie 1e-291 from each end.
REACH = 7.2


def rule(count: int) -> tuple[Probabilities, Array]:
    """The nodes and weights of the rule with `count` points."""
    t, step = np.linspace(-REACH, REACH, count, retstep=True)
    nodes = Probabilities.from_logit(np.sinh(t))
    return nodes, nodes.below * nodes.above * np.cosh(t) * step


NODES, WEIGHTS = rule(289)
FINE_NODES, FINE_WEIGHTS = rule(4001)


def has_converged(terms: Array, tolerance: float) -> bool:
    """Whether the terms of a quadrature sum die away at both ends, as those of a finite integral do."""
    sizes = np.abs(terms[np.isfinite(terms)])
    if sizes.size < terms.size // 4:
        return False
    return bool(max(sizes[0], sizes[-1]) <= tolerance * sizes.max())
