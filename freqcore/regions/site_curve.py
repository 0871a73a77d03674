"""The curve of a site with no gauge: its mean flood times the growth curve of a network."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault
from freqcore.context import Context
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.kind import Section
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Fitted, Recurrence
from freqcore.estimation.model import Model
from freqcore.estimation.prior import RatioPrior, drawn_rivers, lenders_of
from freqcore.estimation.ratio_errors import with_ratios
from freqcore.numerics.arrays import Array, quiet, real
from freqcore.numerics.probabilities import Probabilities
from freqcore.regions.mean_flood import MeanFlood
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import Band, Limits
from freqcore.uncertainty.goodness import Goodness
from freqcore.wording import amount, figure, listed, percent

_STREAM = 28
_NO_GAUGE = Fault("doubtful", "Nothing was measured at the site, so its curve rests on other rivers alone.", "no_gauge")


class UngaugedFit(Fit):
    """The curve of a site with no gauge, made by `ungauged`. Its `n` counts the years of the stations that lend."""

    _kind_name = "The curve of a site with no gauge"
    _band_kinds = ()  # its limits answer to the default kind

    @quiet
    def __init__(self, site: Sample, model: Model, mean: MeanFlood, prior: RatioPrior, notes: Sequence[Note]) -> None:
        self._mean, self._prior = mean, prior
        theta = with_ratios(model.family, mean.value, prior.mean[None]).theta[:, 0]
        if not np.isfinite(theta).all():
            raise FreqError(f"No {model.family.label} distribution has these stations' ratios. Choose another family.")
        context = Context(np.empty(0), Recurrence(), site, tuple(notes))
        super().__init__(Fitted(model, theta, context.values, floor=0.0), context)

    @property
    def n(self) -> int:
        """The years of record of all the stations that lend their growth curves."""
        lenders = lenders_of(self._prior)
        return int(lenders.lengths.sum()) if lenders else 0

    def mean_flood(self, level: float = 0.9) -> Band:
        """Give the site's mean flood, with its limits.

        Parameters
        ----------
        level : float
            The share of such limits that should hold the true mean.

        Returns
        -------
        Band
        """
        level = real(level, "The confidence level", 0, 1)
        lower, upper = self._mean.quantile(np.array([1 - level, 1 + level]) / 2).tolist()
        return Band(self._mean.value, lower, upper, level, "ungauged")

    def goodness(self, replicates: int = 999, seed: int = 0) -> Goodness:
        """Raise a FreqError, since there are no values to test the curve on.

        Parameters
        ----------
        replicates, seed : int
            Not used.
        """
        raise FreqError("A site with no gauge has no values to test its curve on. Read its verdict instead.")

    @property
    def _label(self) -> str:
        return f"{self._fitted.family.label}, with no gauge, from {self._prior.stations:,} stations"

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        """Each replicate is a river of the network with a mean flood of its own. The two are drawn independently."""
        family, generator = self._fitted.family, np.random.default_rng([seed, _STREAM])
        means = self._mean.quantile((np.arange(replicates) + 0.5) / replicates)
        theta = with_ratios(family, means, drawn_rivers(self._prior, family, replicates, generator)).theta
        usable = np.isfinite(theta).all(axis=0)
        notes: tuple[Note, ...] = ()
        if failed := int(replicates - usable.sum()):
            message = f"{failed:,} simulated rivers have no curve of this family, and are left out."
            notes = (Note("failed_replicates", message),)
        return Limits(partial(self._percentiles, theta[:, usable], level), level, "ungauged", replicates, failed, notes)

    def _percentiles(self, theta: Array, level: float, p: Probabilities) -> Array:
        values = self._fitted.family.quantile(Probabilities(p.below[:, None], p.above[:, None]), theta)
        return np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=1)

    def _own_notes(self) -> Sequence[Note]:
        doubts = (Note(fault.code, fault.reason) for fault in self._mean.faults)
        return (*doubts, *self._mean.notes, *self._prior.notes)

    def _examined(self) -> Findings:
        return Findings([*self._mean.faults, _NO_GAUGE], "")

    @property
    def _growth_source(self) -> str:
        prior = self._prior
        allowing = f", allowing for {listed(prior.attributes)}" if prior.attributes else ""
        return f"{prior.stations:,} stations{allowing}"

    def _method_sentences(self) -> list[str]:
        prior = self._prior
        return [
            "The site has no gauge, so its curve is a mean flood times a growth curve.",
            *self._mean.method,
            f"The growth curve is a {self._fitted.family.label} with the typical L-Cv ({figure(prior.l_cv, 3)}) and "
            f"L-skewness ({figure(prior.l_skewness, 3)}) of {self._growth_source}.",
            "The limits are percentiles over simulated rivers, which have the error of the mean flood and, "
            "independently, the spread of the growth curves between stations.",
        ]

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        mean, prior, band = self._mean, self._prior, self.mean_flood(choice.level)
        sentences = [
            f"The mean flood is {amount(mean.value, self.unit)}, with {percent(band.level)} limits of "
            f"{figure(band.lower)} to {figure(band.upper)}. It comes from {mean.origin}.",
            f"The growth curve comes from {self._growth_source}.",
        ]
        keys = {
            "mean_flood": {"value": mean.value, "lower": band.lower, "upper": band.upper, "log_error": mean.error},
            "mean_from": mean.way,
            "stations": prior.stations,
            "l_cv": prior.l_cv,
            "l_skewness": prior.l_skewness,
        }
        tables = {} if mean.table is None else {"Attributes of the site": mean.table}
        return [Section("ungauged", "The site with no gauge", sentences, tables, keys)]
