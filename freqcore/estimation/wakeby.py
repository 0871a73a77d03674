"""The Wakeby from probability weighted moments, in closed form (Greenwood et al. 1979)."""

from collections.abc import Callable

import numpy as np

from freqcore.distributions import FAMILIES
from freqcore.distributions.family import Family
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import Axis, Estimates, NoVariance, Pair, Status, located_theta
from freqcore.estimation.linear import Linear, LMoments
from freqcore.estimation.orders import ascending
from freqcore.moments.batch import Batch
from freqcore.moments.linear import complement_pwm_matrix, lmoment_weights, plotting_pwm_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities

_HELP = "Each order starts a run of consecutive moments E[X (1 − F)^k]. Higher orders weigh small values more."
_USUAL = "(0, 1), the usual pair"
PAIR = Pair(
    (
        Axis("K", "Order K", _HELP, 0.0, 4.0, 0.1, 0.0, (0.0, 3.0, 0.1)),
        Axis("I", "Order I", _HELP, 0.0, 4.0, 0.1, 1.0, (0.0, 3.0, 0.1)),
    ),
    {_USUAL: (0.0, 1.0)},
    (_USUAL,),
)


class WakebyPwm(Linear):
    """Matches two runs of consecutive moments E[X (1 − F)^k], which start at the two orders in `pair`.

    With a `pair`, the moments come from plotting positions. Without, they are the unbiased ones from order 0, which
    gives the L-moment fit. Where no valid Wakeby matches, the generalized Pareto is fitted instead.
    """

    def __init__(self, family: Family, pair: tuple[float, float] | None = None) -> None:
        super().__init__(family, family.shape_limits)
        if pair and min(pair) < 0:
            raise FreqError("The Wakeby's orders K and I must not be negative. The usual pair is (0, 1).")
        self.unbiased = pair is None
        self.depends_on_datum = family.located and not self.unbiased
        self.pair = ascending(pair or (0.0, 1.0), -1, family)
        runs = (np.array(self.pair)[:, None] + np.arange(4.0 if family.located else 3.0)).round(10)
        self.orders, positions = np.unique(runs, return_inverse=True)
        self._runs = positions.reshape(runs.shape)
        self.level = 1 / (1 + self.orders)
        self._pareto = LMoments(FAMILIES["gpa" if family.located else "gpa2"])

    def weights(self, n: int) -> Array:
        if self.unbiased:
            return lmoment_weights(n, self.orders.size) @ complement_pwm_matrix(self.orders.size)
        return plotting_pwm_weights(n, tuple(self.orders), -1)

    def weight_function(self, p: Probabilities) -> Array:
        return p.above[:, None] ** self.orders

    def standard(self, *shapes: Value) -> Array:
        return self.family.pwms(self.orders, *shapes)

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        origin = batch.middle if self.unbiased and self.family.located else np.zeros(batch.rows)
        unit = batch.values[:, -1] - batch.values[:, 0]
        theta = self.from_moments((batch.values - origin[:, None]) @ self.weights(batch.n) / unit[:, None])
        theta[:2] *= unit
        theta[0] += origin
        return self._or_pareto(theta, lambda rows: self._pareto.estimate(Batch(batch.values[rows]), rough))

    def from_lmoments(self, moments: Array) -> Estimates:
        theta = self.from_moments(moments[:, : self.orders.size] @ complement_pwm_matrix(self.orders.size))
        return self._or_pareto(theta, lambda rows: self._pareto.from_lmoments(moments[rows]))

    def _or_pareto(self, theta: Array, pareto: Callable[[Array], Estimates]) -> Estimates:
        valid = np.isfinite(theta).all(axis=0) & (theta[1] > 0) & self.family.admits(*theta[2:])
        # Heavy ties leave the equations singular, and rounding error then passes for a root with a vast β.
        valid &= (theta[4] < 1 + self.pair[0] - 1e-6) & (theta[2] < 1e6) & (theta[2] + theta[4] > 1e-6)
        if not valid.all():
            xi, alpha, k = pareto(~valid).theta
            # A heavy-tailed Pareto is the Wakeby's second term alone, and any other is its first term alone.
            scale, share = np.where(k < 0, 2 * alpha, alpha), np.where(k < 0, 0.5, 0)
            theta[:, ~valid] = xi, scale, np.maximum(k, 0), share, np.maximum(-k, 0)
        theta, status = located_theta(self.family, *theta)
        return Estimates(theta, np.where(~valid & (status == Status.OK.value), Status.FALLBACK.value, status))

    def from_moments(self, moments: Array) -> Array:
        """Theta for each row of moments, valid or not.

        With u = k + 1, (u + β)(u − δ)·u·M_k is a polynomial in u, so its next higher difference is 0.
        """
        u = 1 + self.orders[self._runs]
        scaled = u * moments[:, self._runs]
        degree = u.shape[1] - 1
        (a1, b1), (a2, b2), (a3, b3) = (np.diff(u**power * scaled, degree)[..., 0].T for power in range(3))
        determinant = a2 * b1 - a1 * b2
        difference, product = (a1 * b3 - a3 * b1) / determinant, (a2 * b3 - a3 * b2) / determinant
        total = np.sqrt(difference * difference + 4 * product)
        beta, delta = (total + difference) / 2, (total - difference) / 2
        u = u[0]
        polynomial = (u + beta[:, None]) * (u - delta[:, None]) * scaled[:, 0]
        xi = np.diff(polynomial[:, :3], 2)[:, 0] / 2 if self.family.located else np.zeros_like(beta)
        # What is left is α(u − δ) + γ(u + β), a straight line.
        first, second = (polynomial[:, i] - xi * (u[i] + beta) * (u[i] - delta) for i in (0, 1))
        slope = second - first
        gamma = (first - slope * (u[0] - delta)) / total
        return np.stack([xi, slope + gamma, beta, gamma / (slope + gamma), delta])

    def sensitivity(self, *shapes: float) -> Array:
        beta, share, _ = shapes
        if share == 0 or (share == 0.5 and beta == 0):
            raise NoVariance("There is no standard error for a fit that fell back. A band by simulation still applies.")
        moments = self.standard(*shapes)
        step = 1e-9 * np.abs(moments).max()
        moves = step * np.eye(moments.size)
        return (self.from_moments(moments + moves) - self.from_moments(moments - moves)) / (2 * step)

    def observation_weights(self, sample: Array) -> dict[str, Array]:
        weights = self.weights(sample.size)[:, self._runs[:, 0]].T
        return {f"Order {order:g}": row / row.sum() for order, row in zip(self.pair, weights, strict=True)}

    def notes(self, theta: Array, sample: Array) -> list[Note]:
        return self.shifted_datum_note(theta, sample) if self.depends_on_datum else []
