"""The curve of Bulletin 17C."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from freqcore.context import Context, context_of
from freqcore.curves import bulletin_steps
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.historic import BULLETIN, HistoricFit, gauged_sample
from freqcore.curves.kind import Section
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import NoBand
from freqcore.numerics.arrays import Array, numbers, quiet
from freqcore.printing import mixed
from freqcore.series.chronology import Chronology, years_of
from freqcore.series.history import UNSTATED
from freqcore.series.units import conversions
from freqcore.uncertainty.band import DEFAULT_KIND, Band, Limits
from freqcore.uncertainty.ema import BulletinLimits, limits_of
from freqcore.wording import figure, listed, titled

_CHECKED = (
    "Freqlab's computation was checked against USGS PeakFQ 7.4 and 7.5.1 on the 24 stations of USGS's Wyoming and "
    "Montana test set, with every choice of skew and weighting, and against the Bulletin's seven examples. At those "
    "stations the design values agree within 0.2%, and the limits within 1% unless a note calls them rough. The USGS "
    "has not endorsed Freqlab."
)
_LOW_OUTLIER_RULES = {
    "mgbt": "the multiple Grubbs-Beck test",
    "gbt": "the single Grubbs-Beck test",
    "fixed": "a fixed threshold",
    "none": "the zeros alone",
}
_FLOOR_CFS = 1e-6  # PeakFQ censors low outliers from here, which matters under a strong negative skew
_SAME_VALUE = 0.002  # the relative difference within which two weightings give one answer


def _per_cfs(unit: str) -> float:
    """One cfs in this unit. Any unit that is no flow counts as cfs, as it would in PeakFQ."""
    return 1 / conversions(unit).get("ft³/s", 1.0)


class BulletinFit(HistoricFit):
    """Log-Pearson III by the expected moments algorithm; docs/historic.md describes its attributes."""

    _band_kinds = ("ema",)

    def __init__(self, chronology: Chronology, context: Context, options: dict[str, Any]) -> None:
        if unknown := set(options) - set(bulletin_steps.OPTIONS):
            raise FreqError(
                f"Bulletin 17C takes {', '.join(bulletin_steps.OPTIONS)}, so leave out {listed(sorted(unknown))}."
            )
        self._options = chronology.options | options
        self._weighting_unstated = self._options.get("weighting") == UNSTATED
        if self._weighting_unstated:
            self._options["weighting"] = "inv"
        # Bare values have no unit, and their fit must not depend on their scale.
        floor = _FLOOR_CFS * _per_cfs(context.sample.unit) if context.sample else 0.0
        self.bulletin = bulletin_steps.analyse(years_of(chronology), floor, **self._options)
        self._censored_below = self.bulletin.low_threshold
        super().__init__(BULLETIN, self.bulletin.theta, chronology, context)

    @property
    def options(self) -> dict[str, Any]:
        found = self.bulletin
        low = {"none": None, "fixed": found.low_threshold}.get(found.test, found.test)
        return {
            "regional_skew": found.regional_skew,
            "skew": found.skew,
            "weighting": found.weighting,
            "low_outliers": low,
        }

    @property
    def low_outliers(self) -> int:
        """How many peaks count only as lying below `low_outlier_threshold`."""
        return int(self.bulletin.low.sum())

    @property
    def low_outlier_threshold(self) -> float:
        """The flow below which peaks are low outliers; 0 if there are none."""
        return self.bulletin.low_threshold

    @property
    def station_skew(self) -> float:
        """The skew of log10 flow, before any weighting with a regional skew."""
        return float(self.bulletin.station_theta[2])

    @property
    def station_skew_mse(self) -> float:
        """The mean square error of the station's skew."""
        return self.bulletin.station_skew_mse

    def _own_notes(self) -> list[Note]:
        notes = super()._own_notes()
        if self.low_outliers:
            message = f"Low outliers, counted only as below {figure(self.low_outlier_threshold)}: {self.low_outliers:,}"
            notes.append(Note.info("low_outliers", f"{message} ({listed(self._years.year[self.bulletin.low], 40)})."))
        if self.bulletin.regional_skew is None:
            message = (
                "The skew is the station's alone. Bulletin 17C weights it with a regional skew, where one is known."
            )
            notes.append(Note.info("station_skew", message))
        return notes + self._weighting_notes()

    def _weighting_notes(self) -> list[Note]:
        """PeakFQ's versions read a specification without `WeightOpt` differently."""
        if not self._weighting_unstated or self.bulletin.skew != "weighted":
            return []
        try:
            other = BulletinFit(self.chronology, self._context, self._options | {"weighting": "hwn"})
        except FreqError:
            return []
        periods = np.array([100, 2, 10, 500])
        here, there = np.ravel(self.return_level(periods)), np.ravel(other.return_level(periods))
        if not (apart := np.flatnonzero(np.abs(there / here - 1) > _SAME_VALUE)).size:
            return []
        row = apart[0]
        message = (
            "The specification file has no WeightOpt, so the skew is weighted by inv, as in PeakFQ 7.4. PeakFQ 7.5.1 "
            f"and later weight it by hwn, which makes the {periods[row]}-year value {figure(there[row])} in place of "
            f"{figure(here[row])}. Choose the weighting that the study used."
        )
        return [Note("other_weighting", message)]

    def _own_notes_at(self, periods: Array) -> list[Note]:
        censored_share = float(self._fitted.cdf(np.array(self.low_outlier_threshold)).below)
        if not (frequent := periods[1 - 1 / periods < censored_share]).size:
            return []
        message = f"Values up to T = {frequent.max():.3g} lie among the low outliers, which the curve does not follow."
        return [Note("among_low_outliers", message)]

    def _refitted(self, chronology: Chronology) -> Fit:
        return BulletinFit(chronology, context_of(gauged_sample(chronology)), self._options)

    @cached_property
    def _bulletin_limits(self) -> BulletinLimits:
        with suppress(np.linalg.LinAlgError):
            if (limits := limits_of(self.bulletin.errors, self.bulletin.theta)).exist:
                return limits
        raise NoBand("Bulletin 17C's limits do not exist for a record so short or so much censored.")

    @quiet
    def band(self, T: Any, level: float = 0.9, kind: str = DEFAULT_KIND, replicates: int = 2000, seed: int = 0) -> Band:
        """Give design values with Bulletin 17C's limits, and a warning for any limit that is held.

        Parameters
        ----------
        T, level, kind, replicates, seed
            As for `Fit.band`.

        Returns
        -------
        Band
        """
        band, periods = super().band(T, level, kind, replicates, seed), numbers(T, "The return period").ravel()
        held = periods[self._bulletin_limits.held(self._fitted.recurrence.probabilities(periods), band.level)]
        if not held.size:
            return band
        message = (
            f"At T = {listed(f'{each:,.5g}' for each in held)} the Bulletin's formula for a limit turns back, so that "
            "limit is held at the furthest value that it reached. It is rough there, and may differ from PeakFQ's."
        )
        return replace(band, notes=(*band.notes, Note("held_limits", message)))

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        limits = self._bulletin_limits
        message = (
            "The record is so short or so much censored that these limits are rough, and may differ from PeakFQ's."
        )
        notes = (Note("rough_limits", message),) if limits.bent else ()
        return Limits(partial(limits.at, level=level), level, "ema", notes=notes)

    def _method_sentences(self) -> list[str]:
        found = self.bulletin
        weighted = f"weighted with the regional skew by the {found.weighting} rule"
        used = {"station": "the station's own", "regional": "the regional skew", "weighted": weighted}[found.skew]
        low = f"Low outliers, by {_LOW_OUTLIER_RULES[found.test]}: {self.low_outliers:,}."
        return [super()._method_sentences()[0], f"The skew is {used}.", low, _CHECKED]

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        tables = {"Moments and skews": mixed(self._moments().items(), ["Of log10 flow", "Value"])}
        if full:
            low = self.chronology.table()["upper"][self.bulletin.low]
            rows = ((str(year), peak) for year, peak in low.items())
            tables["Low outliers"] = mixed(rows, ["Year", titled("Peak", self.unit)])
        keys = self.options | {
            "station_skew": self.station_skew,
            "station_skew_mse": self.station_skew_mse,
            "low_outlier_threshold": self.low_outlier_threshold,
            "censored": self.low_outliers,
        }
        own = Section("bulletin17c", "Bulletin 17C", tables=tables, keys={"bulletin17c": keys})
        return [own, *super()._sections(choice, T, full)]

    def _moments(self) -> dict[str, object]:
        found = self.bulletin
        mean, deviation, skew = found.theta.tolist()
        rows: dict[str, object] = {"Mean": mean, "Standard deviation": deviation, "Skew used": skew}
        rows |= {"Station skew": self.station_skew, "Its mean square error": self.station_skew_mse}
        if found.regional_skew:
            rows["Regional skew"], rows["Regional mean square error"] = found.regional_skew
        rows["Skew option"] = found.skew
        if found.skew == "weighted":
            rows["Weighting"] = found.weighting
        return rows | {
            "Years": self.n,
            "Low-outlier test": found.test,
            "Low-outlier threshold (flow)": found.low_threshold,
        }
