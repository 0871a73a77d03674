"""The curve of a station that is pooled with its region."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault, misses_extreme, too_large
from freqcore.context import Context, context_of, recurrence_of, unsaid_notes
from freqcore.curves.curve import Fit
from freqcore.distributions import find_family
from freqcore.distributions.distribution import parts_of
from freqcore.errors import FreqError, Note
from freqcore.estimation.fitted import Fitted, Recurrence
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.regions.verdicts import ACCEPTABLE_Z, SHARING_NOTES
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import Limits

if TYPE_CHECKING:
    from freqcore.regions.region import Region


class PooledFit(Fit):
    """The region's growth curve times a station's mean. With no station it is the growth curve."""

    _kind_name = "A pooled curve"
    _band_kinds = ()  # its bounds answer to the default kind

    @quiet
    def __init__(self, region: "Region", dist: str, station: Any, tail: str | None, rate: float | None) -> None:
        self._region, self._station, table = region, station, region._table
        self._index = 1.0 if station is None else float(table["mean"][station])
        if np.isnan(self._index):
            raise FreqError("This station has no mean to scale the growth curve by. Add a mean column to the table.")
        if station in region._given:
            context = context_of(region._given[station], tail, rate).with_rate_known._replace(threshold=None)
        else:
            context = _without_values(list(region._given.values()), tail, rate)
        _, (location, scale, *shapes) = parts_of(region.growth(dist))
        theta = np.array([self._index * location, self._index * scale, *shapes])
        floor = -np.inf if "lowest" in table and table["lowest"].min() < 0 else 0.0
        fitted = Fitted(Model.of(dist, "lmom"), theta, np.sort(context.values), 0, context.recurrence, floor=floor)
        super().__init__(fitted, context)

    @property
    def n(self) -> int:
        return int(self._region._lengths.sum())

    @property
    def _label(self) -> str:
        return f"{self._fitted.family.label}, pooled from {len(self._region._lengths):,} stations"

    def _method_sentences(self) -> list[str]:
        return [
            f"By the index-flood procedure, a {self._fitted.family.label} growth curve was fitted to the mean L-moment "
            f"ratios of {len(self._region._lengths):,} stations, and scaled by this station's mean.",
            "The limits come from simulated regions, and assume that the stations share one growth curve.",
        ]

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        errors, count, notes = self._region._errors(self.dist), self._region._simulations, []
        usable = np.asarray(np.isfinite(errors.theta).all(axis=0))
        if failed := int((~usable).sum()):
            notes.append(
                Note("failed_replicates", f"{failed:,} simulated regions could not be fitted and are left out.")
            )
        if errors.held > count * (1 - level) / 2:
            message = f"{errors.held:,} simulated regions stop at this family's edge, so the bounds may be too narrow."
            notes.append(Note("band_at_limit", message))
        return Limits(partial(self._bounds, level, usable), level, "regional", count, failed, tuple(notes))

    def _bounds(self, level: float, usable: Array, p: Probabilities) -> Array:
        """From the ratio of the true value to the estimate in each simulated region."""
        region, errors = self._region, self._region._errors(self.dist)
        column = 0 if self._station is None else region._table.index.get_loc(self._station)
        estimate = self._fitted.quantile(p)
        if not usable.any():
            return np.full((2, estimate.size), np.nan)
        growth, stretch = estimate[:, None] / self._index, errors.stretch[usable, column]
        simulated = self._fitted.family.quantile(
            Probabilities(p.below[:, None], p.above[:, None]), errors.theta[:, usable]
        )
        # Independent stations are simulated from the growth curve. With shared floods, the truth is calibrated to it.
        true, estimated = (growth, simulated) if region._independent else (simulated, growth)
        ratios = (1 + stretch * (true - 1)) / estimated
        if self._station is not None:
            ratios /= errors.means[usable, column]
        ends = np.quantile(ratios, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return np.where(estimate > 0, estimate * ends, np.nan)

    def _examined(self) -> Findings:
        faults = [*self._region_faults(), *self._station_faults()]
        if self._context.values.size:
            shared, _ = sample_faults(self._context)
            faults += [*misses_extreme(self._fitted), *too_large(self._fitted, self._counted)]
            faults += [fault for fault in shared if fault.code not in ("short", "no_excess")]
        return Findings(faults, "The region is homogeneous, and nothing speaks against its curve here.")

    def _region_faults(self) -> list[Fault]:
        region, faults = self._region, []
        if region.H[0] >= 1:
            faults.append(
                Fault("doubtful", f"The stations differ (H1 = {region.H[0]:.2f}), so one curve may not suit all.")
            )
        scores = {find_family(code).code: score for code, score in region.Z.items()}
        if abs(score := scores.get(self.dist, 0)) > ACCEPTABLE_Z:
            faults.append(Fault("doubtful", f"This family does not fit the region (Z = {score:.2f})."))
        if any(note.code in SHARING_NOTES for note in region.notes):
            faults.append(Fault("doubtful", "The stations are taken as independent, so the bounds may be too narrow."))
        return faults

    def _station_faults(self) -> list[Fault]:
        region, station, faults = self._region, self._station, []
        if station is None:
            return []
        if region.discordancy[station] > region.critical_discordancy:
            faults.append(Fault("doubtful", "This station's L-moments stand apart from those of the rest."))
        own, (low, high) = region._table["t2"][station], region._usual_cv[:, region._table.index.get_loc(station)]
        if not low <= own <= high:
            side = "low" if own > high else "high"
            reason = f"Its L-Cv of {own:.2f} is far from the region's {region._mean[0]:.2f}"
            error = f"too {side}" if self.tail == "upper" else "wrong"
            faults.append(Fault("doubtful", f"{reason}, so its rare values may be {error}."))
        return faults


def _without_values(stations: list[Any], tail: str | None, rate: float | None) -> Context:
    """For the growth curve, and for a station of which only the ratios are known."""
    usual = Recurrence()
    if samples := [each for each in stations if isinstance(each, Sample)]:
        if tail is None and len({each.tail for each in samples}) > 1:
            raise FreqError("Some stations are low flows and some are not. Pool one kind, or give the tail.")
        usual = Recurrence(samples[0].tail, float(np.mean([each.rate for each in samples])))
    return Context(np.empty(0), recurrence_of(tail, rate, usual), notes=unsaid_notes(stations, tail, rate))
