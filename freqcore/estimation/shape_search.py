"""L-moments for families with several shapes: Newton's method on the ratios, from the nearest tabulated shapes."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from freqcore.distributions.family import ShapeSearch
from freqcore.estimation.estimator import Estimates, located_theta
from freqcore.estimation.linear import LMoments
from freqcore.moments.batch import Batch
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array
from freqcore.numerics.probabilities import Probabilities
from freqcore.numerics.roots import solve_system


class SearchedLMoments(LMoments):
    """L-moments for the kappa, Mielke's kappa and the generalized lambda, which have no closed-form solution."""

    family: ShapeSearch

    def estimate(self, batch: Batch, rough: bool = False) -> Estimates:
        roots = self.roots(self._moments(batch))
        roots[0] += batch.middle
        best = np.zeros(batch.rows, dtype=int)
        if roots.shape[1] > 1:
            # Of several roots, take the one whose quantiles lie nearest the sample.
            which, row = np.nonzero(np.isfinite(roots[1]))
            fitted = self.family.quantile(Probabilities(plotting_positions(batch.n)), roots[:, which, row, None])
            misfit = np.full(roots.shape[1:], np.inf)
            misfit[which, row] = np.nan_to_num(np.abs(fitted - batch.values[row]).sum(axis=1), nan=np.inf)
            best = misfit.argmin(axis=0)
        return located_theta(self.family, *roots[:, best, np.arange(batch.rows)])

    def from_lmoments(self, moments: Array) -> Estimates:
        """The root of the first region searched, which is the only one for the kappa."""
        return located_theta(self.family, *self.roots(moments[:, : self.count])[:, 0])

    def roots(self, moments: Array) -> Array:
        """Every solution for each row of L-moments, NaN where a region of shapes holds none.

        The axes are the parameter, the region searched, and the row.
        """
        ratios = moments[:, 2:] / moments[:, 1:2]
        rows = np.flatnonzero(np.isfinite(ratios).all(axis=1) & self.family.can_match(ratios))
        starts = np.concatenate([table[tree.query(ratios[rows])[1]] for table, tree in self._tables])
        regions = len(self._tables)
        shapes = solve_system(self._ratios, np.tile(ratios[rows], (regions, 1)), starts)
        standard = self.family.lmoments(2, *shapes.T[..., None])
        l1, l2 = np.tile(moments[rows, :2], (regions, 1)).T
        scale = l2 / standard[:, 1]
        # A location that dwarfs the spread would cancel every digit of a quantile.
        usable = self.family.is_estimate(*shapes.T) & (np.abs(standard[:, 0]) < 1e8 * standard[:, 1])
        found = np.where(usable, np.stack([l1 - scale * standard[:, 0], scale, *shapes.T]), np.nan)
        roots = np.full((self.count, regions, len(moments)), np.nan)
        roots[:, :, rows] = found.reshape(self.count, regions, rows.size)
        return roots

    def why_no_solution(self, sample: Array) -> str:
        _, l2, l3, l4, *_ = self._moments(Batch(sample[None]))[0]
        return (
            f"No {self.family.label} distribution has this sample's L-skewness of {l3 / l2:.3g} and L-kurtosis of "
            f"{l4 / l2:.3g}. {self.family.reach} Try a family with fewer parameters, or the Wakeby."
        )

    def _moments(self, batch: Batch) -> Array:
        return (batch.values - batch.middle[:, None]) @ self.weights(batch.n)

    def _ratios(self, shapes: Array) -> Array:
        moments = self.standard(*shapes.T[..., None])
        return np.where(self.family.has_mean(*shapes.T)[:, None], moments[:, 2:] / moments[:, 1:2], np.nan)

    @cached_property
    def _tables(self) -> list[tuple[Array, KDTree]]:
        tables = []
        for shapes in self.family.starts():
            ratios = self._ratios(shapes)
            valid = np.isfinite(ratios).all(axis=1) & self.family.is_estimate(*shapes.T)
            tables.append((shapes[valid], KDTree(ratios[valid])))
        return tables
