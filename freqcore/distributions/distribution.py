"""A family with its parameters set."""

from typing import Any

import numpy as np

from freqcore.distributions import find_family
from freqcore.distributions.family import Family, Theta
from freqcore.distributions.scipy_form import ScipyForm
from freqcore.errors import FreqError
from freqcore.moments.linear import MOST_LMOMENTS, legendre_matrix, with_ratios
from freqcore.numerics.arrays import Array, Value, numbers, plain, quiet, real, whole
from freqcore.numerics.probabilities import Probabilities, uniforms
from freqcore.numerics.quadrature import FINE_NODES, FINE_WEIGHTS, has_converged


def checked_probabilities(F: Any) -> Probabilities:
    """A user's non-exceedance probabilities, refused unless they lie from 0 to 1."""
    values = numbers(F, "F")
    if ((values < 0) | (values > 1)).any():
        raise FreqError("F is a probability and must lie between 0 and 1. For a return period, use return_level.")
    return Probabilities(values)


class Distribution:
    """A family of distributions with its parameters set.

    Make one with `distribution`, or take the `distribution` of a fit. Methods that take a number give a float, and
    those that take an array give an array of the same shape.

    Examples
    --------
    >>> floods = distribution("gum", xi=100, alpha=30)
    >>> round(floods.quantile(0.99)), round(floods.cdf(238), 3)
    (238, 0.99)
    """

    def __init__(self, family: Family, theta: Theta, origin: float = 0.0) -> None:
        self._family, self._origin = family, origin  # the origin of a fit to excesses is their threshold
        self._theta = np.array(theta, dtype=float)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        moved = f"{self._origin:g} + " if self._origin else ""
        return f"{moved}distribution({self.dist!r}, {', '.join(f'{k}={v!r}' for k, v in self.params.items())})"

    @property
    def dist(self) -> str:
        """The family's code, such as "gev"."""
        return self._family.code

    @property
    @quiet
    def params(self) -> dict[str, float]:
        """The parameters by name, as `distribution` takes them."""
        return dict(zip(self._family.parameters, map(float, self._family.to_params(*self._theta)), strict=True))

    @property
    def support(self) -> tuple[float, float]:
        """The lower and the upper bound, infinite where there is none."""
        return self.quantile(0), self.quantile(1)

    @quiet
    def quantile(self, F: Any) -> Value:
        """The value x(F) that is not exceeded with probability F.

        Parameters
        ----------
        F : float or array_like
            Non-exceedance probabilities, from 0 to 1. The 100-year annual maximum has F = 0.99.

        Returns
        -------
        float or ndarray
            The quantiles.

        Raises
        ------
        FreqError
            If a probability is NaN or lies outside 0 to 1.
        """
        return plain(self._origin + self._family.quantile(checked_probabilities(F), self._theta))

    @quiet
    def cdf(self, x: Any) -> Value:
        """The probability F(x) that a value does not exceed x.

        Parameters
        ----------
        x : float or array_like
            Values, in the distribution's unit.

        Returns
        -------
        float or ndarray
            The probabilities: 0 below the support and 1 above it.
        """
        return plain(self._family.cdf(numbers(x, "x") - self._origin, self._theta).below)

    @quiet
    def pdf(self, x: Any) -> Value:
        """The probability density at x.

        Parameters
        ----------
        x : float or array_like
            Values, in the distribution's unit.

        Returns
        -------
        float or ndarray
            The densities, which are 0 outside the support.
        """
        return plain(np.exp(self._family.logpdf(numbers(x, "x") - self._origin, self._theta)))

    @quiet
    def sample(self, size: int | tuple[int, ...], seed: int = 0) -> Array:
        """Draw independent random values.

        Parameters
        ----------
        size : int or tuple of int
            How many values, or the shape of the array: (1000, 30) gives 1,000 records of 30 values.
        seed : int, default 0
            The same seed gives the same values.

        Returns
        -------
        ndarray
            The simulated values.

        Examples
        --------
        >>> distribution("gum", xi=100, alpha=30).sample((1000, 30), seed=1).shape
        (1000, 30)
        """
        shape = tuple(whole(length, "size", 0) for length in (size if isinstance(size, tuple | list) else (size,)))
        generator = np.random.default_rng(whole(seed, "seed", 0))
        return self._origin + self._family.quantile(Probabilities(uniforms(generator, shape)), self._theta)

    def to_scipy(self) -> Any:
        """The same distribution as a SciPy object.

        Returns
        -------
        scipy.stats frozen distribution
            It has `cdf`, `ppf`, `pdf`, `rvs` and the rest. It calls this family's own functions, so no parameter needs
            converting.
        """
        return ScipyForm(self._family, self._theta)(loc=self._origin)

    @quiet
    def lmoments(self, nmom: int = 4) -> Array:
        """The population L-moments and their ratios.

        Parameters
        ----------
        nmom : int, default 4
            How many to give, from 1 to 12.

        Returns
        -------
        ndarray
            The mean λ1, the L-scale λ2, and then the ratios τ3 (L-skewness), τ4 (L-kurtosis) and so on. For log-Pearson
            III they are those of the values, not of their logarithms.

        Raises
        ------
        FreqError
            If the distribution has no finite mean.

        Examples
        --------
        >>> distribution("exp", xi=0, alpha=1).lmoments().round(3).tolist()
        [1.0, 0.5, 0.333, 0.167]
        """
        count = whole(nmom, "nmom", 1, MOST_LMOMENTS)
        if self._family.logarithmic:
            return with_ratios(np.array([self.pwm(1, j, 0) for j in range(count)]) @ legendre_matrix(count))
        location, scale, *shapes = self._theta
        if not self._family.has_mean(*shapes):
            raise FreqError("This distribution has no finite mean, so it has no L-moments. Choose a lighter tail.")
        moments = scale * self._family.lmoments(count, *(np.array([shape]) for shape in shapes))
        moments[0] += location + self._origin
        return with_ratios(moments)

    @quiet
    def pwm(self, l: float = 1, j: float = 0, k: float = 0) -> float:  # noqa: E741 (Greenwood's own letter)
        """The probability weighted moment E[X^l F^j (1 − F)^k] of Greenwood et al. (1979), by quadrature.

        Parameters
        ----------
        l : float, default 1
            The power of X. If X can be negative, it must be a whole number from 0 up.
        j : float, default 0
            The power of F. A positive one gives more weight to large values.
        k : float, default 0
            The power of 1 − F. A positive one gives more weight to small values.

        Returns
        -------
        float
            The moment. The defaults give the mean.

        Raises
        ------
        FreqError
            If the moment is infinite or undefined.
        """
        power, j, k = real(l, "l"), real(j, "j"), real(k, "k")
        x = self._origin + self._family.quantile(FINE_NODES, self._theta)
        if (power % 1 or power < 0) and x[0] < 0:
            raise FreqError(f"X^{power:g} needs a distribution without negative values. Use a whole order from 0 up.")
        log_power = power * np.log(np.abs(x)) if power else 0
        log_weight = j * FINE_NODES.log_below + k * FINE_NODES.log_above + np.log(FINE_WEIGHTS)
        terms = np.where(x < 0, (-1.0) ** round(power), 1) * np.exp(log_power + log_weight)
        if not has_converged(terms, 1e-7):
            raise FreqError(
                f"E[X^{power:g} F^{j:g} (1 − F)^{k:g}] is infinite for this distribution, or too nearly so to "
                "compute. Choose orders nearer 0."
            )
        return float(terms[np.isfinite(terms)].sum())


def parts_of(parent: Any) -> tuple[Family, Array]:
    """The family and theta of a distribution that records are to be drawn from, with any threshold added in."""
    if not isinstance(parent, Distribution):
        raise FreqError("The parent must be a distribution: use distribution(...), or a fit's .distribution.")
    if parent._origin and parent._family.logarithmic:
        raise FreqError("A log-Pearson III fit to excesses cannot be a parent. Fit the peaks less their threshold.")
    return parent._family, np.append(parent._theta[0] + parent._origin, parent._theta[1:])


@quiet
def distribution(dist: str, **params: float) -> Distribution:
    """Make a distribution from its family's code and its parameters.

    Parameters
    ----------
    dist : str
        The family's code, such as "gev", "lp3" or "ll2". The manual's table of families lists them all.
    **params : float
        Every parameter of the family, by name. A shape `k` has Hosking's sign: below 0 is a heavy upper tail.

    Returns
    -------
    Distribution
        It gives quantiles, probabilities, moments and random values.

    Raises
    ------
    FreqError
        If the family is unknown, a parameter is missing or unknown, or the values make no distribution.

    Examples
    --------
    >>> round(distribution("gev", xi=0, alpha=1, k=-0.1).quantile(0.99), 3)
    5.841
    """
    family = find_family(dist)
    if set(params) != set(family.parameters):
        raise FreqError(
            f"{family.label} takes the parameters {', '.join(family.parameters)}, not {', '.join(params) or 'none'}."
        )
    theta = family.from_params(*(np.float64(real(params[name], name)) for name in family.parameters))
    if not (np.isfinite(theta).all() and theta[1] > 0 and family.admits(*theta[2:])):
        given = ", ".join(f"{name} = {value:g}" for name, value in params.items())
        raise FreqError(f"{given} is no {family.label} distribution: {family.conditions}.")
    return Distribution(family, theta)
