"""Matching of statistics that are weighted sums of the sorted sample."""

import numpy as np
from scipy.interpolate import CubicSpline

from freqcore.distributions.family import Family
from freqcore.errors import Note
from freqcore.estimation.estimator import Estimates, Summary, located_theta
from freqcore.estimation.matching import Matching, intersect
from freqcore.moments.batch import Batch
from freqcore.moments.linear import lmoment_weights
from freqcore.numerics.arrays import Array, Value
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.quadrature import FINE_NODES

_MIDPOINTS = Probabilities.from_logit(np.convolve(np.log(FINE_NODES.below / FINE_NODES.above), [0.5, 0.5], "valid"))


class Linear(Matching):
    """A method whose statistics are weighted sums of the sorted values: L-moments, PWMs and their relatives."""

    level: Array  # population statistics of the constant 1
    slow_population = False  # True: simulations interpolate it over their shapes

    def weights(self, n: int) -> Array:
        """The weights for a sample of n: a row for each sorted value, and a column for each statistic."""
        raise NotImplementedError

    def weight_function(self, p: Probabilities) -> Array:
        """J(F) for each statistic, such that its population value is ∫x(F)J(F)dF."""
        raise NotImplementedError

    def standard(self, *shapes: Value) -> Array:
        """Population statistics at location 0 and scale 1."""
        raise NotImplementedError

    def expected(self, location: float, scale: float, *shapes: Value) -> Array:
        return location * self.level + scale * self.standard(*shapes)

    def population(self, *shapes: Value) -> Summary:
        return self.reduce(self.standard(*shapes), self.level)

    def observed(self, batch: Batch) -> Summary:
        return self.reduce(batch.values @ self.weights(batch.n), self.level)

    def summarise(self, batch: Batch) -> Summary:
        # Kernel and plotting-position weights do not sum to `level`. Using their own sums frees it from the datum.
        weights = self.weights(batch.n)
        return self.reduce(batch.values @ weights, weights.sum(axis=0))

    def solve(self, observed: Summary, rough: bool = False) -> Estimates:
        if not (rough and self.slow_population and self.family.shape_count):
            return super().solve(observed, rough)
        shape = self.inverse(observed.form, rough)
        position = self.inverse.coordinate_of(shape)  # spaced in this, no node can pass a limit of the shape
        if np.isnan(position).all():
            return super().solve(observed, rough)
        nodes = np.linspace(np.nanmin(position) - 0.01, np.nanmax(position) + 0.01, 160)
        centre, spread, _ = self.population(self.inverse.shape_at(nodes)[:, None])
        centre, spread = CubicSpline(nodes, np.stack(np.broadcast_arrays(centre, spread), axis=1))(position).T
        scale = observed.spread / spread
        return located_theta(self.family, observed.centre - scale * centre, scale, shape)

    def reduce(self, statistics: Array, level: Array) -> Summary:
        """Turn statistics into a `Summary`. `level` holds the same statistics of the constant 1.

        If the family has a location, the first statistic gives the centre, whose share is taken out of the others. The
        next is the spread, and the one after that, over the spread, is the form.
        """
        columns = [statistics[..., index] for index in range(level.size)]
        centre: Value = 0.0
        if self.family.located:
            centre = columns[0] / level[0]
            columns = [
                column - centre * part if part else column for column, part in zip(columns[1:], level[1:], strict=True)
            ]
        return Summary(centre, columns[0], columns[1] / columns[0] if len(columns) > 1 else None)

    def observation_weights(self, sample: Array) -> dict[str, Array]:
        return dict(zip(("Location", "Scale", "Skew"), self.weights(sample.size).T, strict=False))

    def influence(self, *shapes: Value) -> Array:
        # ∫J dx from the median outwards. Where x(F) has met its bound in floating point, nothing more is known.
        steps = np.diff(self.family.standard_quantile(FINE_NODES, *shapes))
        terms = self.weight_function(_MIDPOINTS) * np.where(steps == 0, np.nan, steps)[:, None]
        half = steps.size // 2
        upper, lower = np.nancumsum(terms[half:], axis=0), np.nancumsum(terms[half - 1 :: -1], axis=0)
        influence = np.concatenate([-lower[::-1], np.zeros((1, terms.shape[1])), upper])
        unknown = np.insert(~np.isfinite(terms[:, 0]), half, False) & (FINE_NODES.below * FINE_NODES.above < 1e-12)
        return np.where(unknown[:, None], np.nan, influence)

    def shifted_datum_note(self, theta: Array, sample: Array) -> list[Note]:
        """A warning if the fit changes much when the values are measured from the smallest of them."""
        from_lowest = self.estimate(Batch(sample[None] - sample[0])).theta[:, 0]
        from_lowest[0] += sample[0]
        return self.datum_note(theta, from_lowest, sample, "L-moments do not depend on the datum.")

    def datum_note(self, theta: Array, other: Array, sample: Array, remedy: str) -> list[Note]:
        """A warning if this fit differs by more than sampling error from `other`, which is free of the datum."""
        tails = Probabilities(np.array([0.01, 0.99]))
        mine, theirs = self.family.quantile(tails, theta), self.family.quantile(tails, other)
        # The 1% quantiles of a short record are uncertain by roughly their distance apart over √n.
        if not np.abs(mine - theirs).max() > (theirs[1] - theirs[0]) / np.sqrt(sample.size):
            return []
        return [
            Note(
                "datum_dependent",
                "This fit depends on the datum, because its weights do not sum to what a constant needs: its 1% and "
                f"99% quantiles are {mine[0]:.4g} and {mine[1]:.4g}, against {theirs[0]:.4g} and {theirs[1]:.4g} "
                f"without that effect. {remedy}",
            )
        ]


class LMoments(Linear):
    """Matches as many L-moments as the family has parameters.

    With `mix`, it matches the combinations of L-moments in that matrix's columns. `root` names one of the family's
    `roots`.
    """

    def __init__(self, family: Family, mix: Array | None = None, root: str | None = None) -> None:
        super().__init__(family, intersect(family.moment_limits(1), family.root_limits(root)))
        self.band_limits = family.band_limits or family.root_limits(root)
        self.form_name = "L-skewness" if family.located else "L-Cv"
        if mix is not None:
            self.form_name = "ratio of weighted moments"
        elif family.symmetric:
            self.form_name = "L-kurtosis"
            mix = np.eye(4)[:, [0, 1, 3]]  # l1, l2 and l4, since the family's l3 is always 0
        self._mix = mix
        self.count = len(family.parameters if mix is None else mix)
        self.level = self._mixed(np.eye(self.count)[0])

    def _mixed(self, moments: Array) -> Array:
        return moments if self._mix is None else moments @ self._mix

    def from_lmoments(self, moments: Array) -> Estimates:
        return self.solve(self.reduce(self._mixed(moments[:, : self.count]), self.level))

    def weights(self, n: int) -> Array:
        return self._mixed(lmoment_weights(n, self.count))

    def weight_function(self, p: Probabilities) -> Array:
        return self._mixed(np.polynomial.legendre.legvander(p.below - p.above, self.count - 1))

    def standard(self, *shapes: Value) -> Array:
        return self._mixed(self.family.lmoments(self.count, *shapes))
