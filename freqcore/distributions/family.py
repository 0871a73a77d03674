"""What every family provides.

A family is x(F) = location + scale·z(F; shapes). `theta` is that tuple, whatever names the family shows its users.
A new family needs only `standard_quantile` and a density (`standard_logpdf` or `standard_slope`); the rest has a
numerical default here, and is overridden where a closed form is faster or reaches further.
"""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from freqcore.moments.linear import legendre_matrix
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.quadrature import NODES, REACH, WEIGHTS

Theta = Sequence[Value] | Array
Limits = tuple[float, float]

HOSKING_SIGN = "k < 0 is the heavy upper tail, as in Hosking and SciPy; Coles and MATLAB use the opposite sign."


class DensityTerms(NamedTuple):
    """A standard log density (`value`) and its derivatives, each named by its variables: z, and the shape k."""

    value: Array
    z: Array
    zz: Array
    k: Value = None
    zk: Value = None
    kk: Value = None


class Family:
    """A family of distributions. It holds no parameters: its functions take `theta` or the shapes, as arrays.

    The functions named `standard_...`, and the moments, describe z: the member with location 0 and scale 1.
    """

    code: str
    label: str
    parameters: ClassVar[dict[str, str]]  # name: role, in the order of `to_params`
    methods: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    convention = ""  # shown wherever the shape is
    conditions = "the scale must be positive and x(F) must rise"  # shown when parameters are refused
    symmetric = False  # True: the shape shows in the kurtosis, not the skew
    slow_quantile = False  # True: simulations interpolate what they would compute at every shape
    located = True  # False: the lower bound is 0 and there is no location to estimate
    bounded_form = ""  # the code of the same family with its lower bound held at 0
    logarithmic = False  # True: theta describes log10 x
    starts_at_location = False  # True: the density jumps from 0 at the location, so ML puts that on the smallest value
    shape_limits: Limits = (-10.0, 10.0)  # the shapes that an estimator may return
    band_limits: Limits | None = None  # the shapes that a calibrated band may draw, if those reach further
    bounded_likelihood: Limits = (-5.0, 5.0)  # outside these shapes the likelihood has no maximum
    regular_likelihood: Limits = (-np.inf, np.inf)  # outside these its information is infinite
    likelihood_edge = "is unbounded"  # completes "The likelihood ..." for a fit beyond `bounded_likelihood`
    sufficient_orders: tuple[float, float] | None = None  # moments of these orders give the ML fit
    roots: ClassVar[dict[str, Limits]] = {}  # where two shapes share their moments; the first is the default
    pwm_combinations: tuple[tuple[float, ...], ...] = ()  # of M_0, M_1, ..., where Greenwood's differ from L-moments
    pwm_side = 1  # closed-form PWMs weigh by F (1) or by 1 − F (−1)
    pwm_order_floor = -1.0  # real PWM orders must exceed this
    power_order_floor = -np.inf  # real orders of power moments must exceed this

    @property
    def shape_count(self) -> int:
        """How many shapes theta holds, after its location and scale."""
        return len(self.parameters) - (2 if self.located else 1)

    @property
    def shape_parameter(self) -> str:
        """The name of the shape that governs the upper tail."""
        return "k" if "k" in self.parameters else list(self.parameters)[-1]

    @property
    def positive(self) -> bool:
        """Whether the family can be fitted only to values above 0."""
        return self.logarithmic or not self.located

    def to_params(self, *theta: Value) -> tuple[Value, ...]:
        """The parameters that users see, in the order of `parameters`, from theta."""
        return theta if self.located else theta[1:]

    def from_params(self, *params: Value) -> tuple[Value, ...]:
        """Theta from the parameters that users see."""
        return params if self.located else (0.0, *params)

    def other_params(self, *theta: Value) -> dict[str, Value]:
        """The same distribution in another customary form, to show beside `to_params`."""
        return {}

    def shape_of(self, theta: Theta) -> Value:
        """The value of `shape_parameter`, as users see it."""
        return self.to_params(*theta)[list(self.parameters).index(self.shape_parameter)]

    def admits(self, *shapes: Value) -> Value:
        """Whether these shapes make a distribution."""
        return np.True_

    def quantile(self, p: Probabilities, theta: Theta) -> Array:
        """The value x(F) at each probability."""
        location, scale, *shapes = theta
        x = location + scale * self.standard_quantile(p, *shapes)
        return 10**x if self.logarithmic else x

    def cdf(self, x: Array, theta: Theta) -> Probabilities:
        """The probabilities below and above each x."""
        return self.standard_cdf(self._standardise(x, theta), *theta[2:])

    def logpdf(self, x: Array, theta: Theta) -> Array:
        """The log density at each x, which is −inf outside the support."""
        z = self._standardise(x, theta)
        density = self.standard_logpdf(z, *theta[2:]) - np.log(theta[1])
        if self.logarithmic:
            density = density - np.log(x * np.log(10))
        return np.where(np.isnan(density), -np.inf, density)

    def _standardise(self, x: Array, theta: Theta) -> Array:
        values = np.log10(np.maximum(x, 0)) if self.logarithmic else x
        return (values - theta[0]) / theta[1]

    def standard_quantile(self, p: Probabilities, *shapes: Value) -> Array:
        """The quantile z(F), which defines the family."""
        raise NotImplementedError

    def standard_slope(self, p: Probabilities, *shapes: Value) -> Array:
        """dz/dF, for families whose density is known only as a function of F."""
        raise NotImplementedError

    def standard_cdf(self, z: Array, *shapes: Value) -> Probabilities:
        """The probabilities below and above z. The default inverts `standard_quantile` by bisection."""
        t, step = np.zeros(np.broadcast(z, *shapes).shape), REACH / 2
        for _ in range(54):
            t += np.where(self.standard_quantile(Probabilities.from_logit(np.sinh(t)), *shapes) > z, -step, step)
            step /= 2
        lowest, highest = (self.standard_quantile(Probabilities(end), *shapes) for end in (0.0, 1.0))
        unknown = np.isnan(z + sum(shapes))  # the bisection would run to its upper end
        logit = np.select([unknown, z <= lowest, z >= highest], [np.nan, -np.inf, np.inf], np.sinh(t))
        return Probabilities.from_logit(logit)

    def standard_logpdf(self, z: Array, *shapes: Value) -> Array:
        """The log density of z. It may be NaN outside the support."""
        p = self.standard_cdf(z, *shapes)
        return np.where((p.below > 0) & (p.above > 0), -np.log(self.standard_slope(p, *shapes)), -np.inf)

    def density_terms(self, z: Array, *shapes: Value) -> DensityTerms:
        """The log density and its derivatives, for maximum likelihood. They are not finite outside the support.

        The default uses finite differences, and needs exactly one shape.
        """
        step = 1e-4
        (k,) = shapes
        centre, right, left, up, down, up_right, down_left = (
            self.standard_logpdf(z + i * step, k + j * step)
            for i, j in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1))
        )
        zz, kk = (right - 2 * centre + left) / step**2, (up - 2 * centre + down) / step**2
        zk = ((up_right - 2 * centre + down_left) / step**2 - zz - kk) / 2
        return DensityTerms(centre, (right - left) / (2 * step), zz, (up - down) / (2 * step), zk, kk)

    def moment_limits(self, order: float) -> Limits:
        """Shapes at which the moment of this order exists."""
        return self.shape_limits

    def root_limits(self, root: str | None = None) -> Limits:
        """The shapes to search: those of the named entry of `roots`, or all where the family has no such choice."""
        return self.roots[root or next(iter(self.roots))] if self.roots else self.shape_limits

    def has_mean(self, *shapes: Value) -> Value:
        """Whether the mean is finite at these shapes, which L-moments need."""
        if not shapes:
            return np.True_
        low, high = self.moment_limits(1)
        lowest, highest = self.shape_limits
        return ((shapes[0] > low) | (low == lowest)) & ((shapes[0] < high) | (high == highest))

    def pwm_limits(self, order: float) -> Limits:
        """Shapes at which the PWM of this order exists."""
        return self.moment_limits(1)

    def product_limits(self, order: int) -> Limits:
        """Shapes at which `product_moments` holds; quadrature stops just short of where a moment ceases to exist."""
        return self.moment_limits(order / 0.96)

    def pwms(self, orders: Array, *shapes: Value) -> Array:
        """E[z P^r] for each order r along the last axis, P being F or 1 − F as `pwm_side` says.

        Shapes come with a last axis of length 1, here and in the other moment functions.
        """
        side = NODES.below if self.pwm_side > 0 else NODES.above
        return self.standard_quantile(NODES, *shapes) @ (WEIGHTS[:, None] * side[:, None] ** orders)

    def lmoments(self, count: int, *shapes: Value) -> Array:
        """The first `count` L-moments λ1, λ2, λ3, ... of z, along the last axis."""
        return self.lmoments_from_pwms(self.pwms(np.arange(float(count)), *shapes))

    def lmoments_from_pwms(self, pwms: Array) -> Array:
        """L-moments from the `pwms` of orders 0, 1, 2, ..."""
        count = pwms.shape[-1]
        moments = pwms @ legendre_matrix(count)
        return moments if self.pwm_side > 0 else moments * (-1.0) ** np.arange(count)

    def product_moments(self, count: int, *shapes: Value) -> Array:
        """The first `count` of mean, standard deviation, skew and kurtosis."""
        z = self.standard_quantile(NODES, *shapes)
        mean = z @ WEIGHTS
        deviations = z - mean[..., None]
        # The weight goes inside the power, which would otherwise overflow in a heavy tail.
        powers = range(2, count + 1)
        central = [np.prod([deviations * WEIGHTS ** (1 / power)] * power, axis=0).sum(axis=-1) for power in powers]
        deviation = np.sqrt(central[0])
        ratios = [moment / deviation**power for power, moment in enumerate(central[1:], start=3)]
        return np.stack([mean, deviation, *ratios], axis=-1)

    def log_power_mean(self, order: Value, shape: Value) -> Array:
        """ln E[z^order]/order, for families bounded at 0; E[ln z] at order 0."""
        raise NotImplementedError


class ZeroBounded(Family):
    """A scale and one shape, with moments of real order in closed form."""

    located = False

    def admits(self, *shapes: Value) -> Value:
        return shapes[0] > 0

    def product_limits(self, order: int) -> Limits:
        return self.moment_limits(order)

    def product_moments(self, count: int, *shapes: Value) -> Array:
        log_mean, *higher = (self.log_power_mean(power, shapes[0]) for power in range(1, count + 1))
        # E[(z/mean)^power] − 1
        excess = [np.expm1(power * (moment - log_mean)) for power, moment in enumerate(higher, start=2)]
        moments = [np.exp(log_mean), np.exp(log_mean) * np.sqrt(excess[0])]
        if count > 2:
            moments.append((excess[1] - 3 * excess[0]) / excess[0] ** 1.5)
        if count > 3:
            moments.append((excess[2] - 4 * excess[1] + 6 * excess[0]) / excess[0] ** 2)
        return np.concatenate(moments, axis=-1)


class ShapeSearch(Family):
    """Several shapes, which are found from the L-moment ratios by search."""

    reach: str  # why a sample may have no solution

    def starts(self) -> list[Array]:
        """Tables of shapes, a set a row. The search starts from the nearest row of each table."""
        raise NotImplementedError

    def can_match(self, ratios: Array) -> Value:
        """False for rows of L-moment ratios that are known to have no solution, which are then not searched."""
        return np.True_

    def is_estimate(self, *shapes: Value) -> Value:
        """Whether shapes that match the ratios are acceptable as a fit."""
        raise NotImplementedError


def shape_grid(*values: Array) -> Array:
    """Every combination of these values of each shape, one a row."""
    return np.stack([axis.ravel() for axis in np.meshgrid(*values)], axis=1)
