"""Standard errors by the delta method."""

from collections.abc import Callable

import numpy as np

from freqcore.estimation.engine import quantile_with_zeros
from freqcore.estimation.fitted import Fitted
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities

_STEP = 1e-4


def propagate(function: Callable[[Array], Array], theta: Array, covariance: Array) -> Array:
    """The standard error of each entry of function(theta), given the covariance of theta."""
    errors = np.sqrt(np.diag(covariance))
    free = np.flatnonzero(errors > 0)
    # A vast error must not carry the step out of the family.
    steps = _STEP * np.minimum(errors, np.where(np.arange(theta.size) < 2, theta[1], 1))
    changes = np.stack([function(theta + move) - function(theta - move) for move in np.diag(steps)[free]], axis=-1)
    changes *= errors[free] / (2 * steps[free])
    correlation = covariance[np.ix_(free, free)] / np.outer(errors[free], errors[free])
    return np.sqrt(((changes @ correlation) * changes).sum(axis=-1))


def quantile_error(fitted: Fitted, p: Probabilities) -> Array:
    """The standard error of the fit's quantile at each probability."""
    # The share of zeros is one more parameter, independent of the rest.
    share = fitted.zero_share
    covariance = np.pad(fitted.covariance, (0, 1))
    covariance[-1, -1] = share * (1 - share) / fitted.n
    return propagate(
        lambda theta: quantile_with_zeros(fitted.family, p, theta[:-1], theta[-1]),
        np.append(fitted.theta, share),
        covariance,
    )


def parameter_errors(fitted: Fitted) -> Array:
    """The standard error of each parameter, in the order and form that users see."""
    return propagate(lambda theta: np.array(fitted.family.to_params(*theta)), fitted.theta, fitted.covariance)
