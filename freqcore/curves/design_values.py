"""Design values with their limits: the one route that the library, the commands, the pages and the report share."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from freqcore.assessment.precision import off_scale, precision_faults, precision_sentence
from freqcore.assessment.verdict import Verdict, verdict_from
from freqcore.assessment.verdict_reasons import judged_periods
from freqcore.curves.kind import Section
from freqcore.errors import Note
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.model import Model
from freqcore.numerics.arrays import Array, numbers, quiet
from freqcore.numerics.progress import Progress, counting, stage
from freqcore.printing import OffScale, Period, cell_text, mixed
from freqcore.uncertainty.band import DEFAULT_KIND, SIMULATED_KINDS, Band, kind_name
from freqcore.wording import exact, listed, titled

if TYPE_CHECKING:
    from freqcore.curves.curve import Fit

MOST_SIMULATED_VALUES = 10_000_000  # in a band that a page or a verdict waits for
_SHAPES_TRIED, _FAMILIES_TRIED = 8, 3
_ACROSS = "across_families"
_RIVALS_SHARE = 0.1  # of the time of the fit's own bands when that is long, since rivals are fitted by moments


@dataclass(frozen=True)
class BandChoice:
    """`most_values` caps what may be simulated, so that one user cannot occupy a shared server.

    `withheld` says why there is to be no band, once the work on it has been halted.
    """

    level: float = 0.9
    kind: str = DEFAULT_KIND
    replicates: int = 2000
    seed: int = 0
    most_values: float = math.inf
    withheld: str = ""
    predictive: bool = False  # whether the predictive values are wanted too
    rate_error: bool = True  # False takes a counted rate of events as known, as the first release did

    @property
    def keywords(self) -> dict[str, Any]:
        return {"level": self.level, "kind": self.kind, "replicates": self.replicates, "seed": self.seed}

    def require_room(self, n: int) -> None:
        if n * self.replicates > self.most_values:
            raise NoBand(
                f"{self.replicates:,} replicates of {n:,} values are more than a page simulates. Lower the "
                "replicates under Band on the Fit page."
            )

    def _allowed(self, fit: "Fit") -> dict[str, Any]:
        if self.withheld:
            raise NoBand(self.withheld)
        if self.kind in SIMULATED_KINDS and fit._of_sample:
            self.require_room(fit.n)
        return self.keywords

    def simulated_values(self, model: Model, n: int) -> int:
        """Roughly, for the model itself: the calibrated band draws its records again at each shape that it tries."""
        by_shape = self.kind in ("calibrated", _ACROSS) and model.family.shape_count == 1
        return n * self.replicates * (_SHAPES_TRIED if by_shape else 1)

    def prepare(self, fit: "Fit", overlays: Iterable[str], progress: Progress) -> None:
        """Do the slow part of these bands now, where it can be watched. The fit keeps it.

        The pace of the progress decides a refusal, so quick or finished work must not count as still to come.
        """
        kinds = [self.kind, *overlays]
        own = [replace(self, kind=kind) for kind in dict.fromkeys(DEFAULT_KIND if k == _ACROSS else k for k in kinds)]
        values = [each.simulated_values(fit._fitted.model, fit.n) for each in own]
        done, total = 0, float(sum(values))
        if _ACROSS in kinds:
            total *= 1 + _RIVALS_SHARE
        for each, size in zip(own, values, strict=True):
            each._prepare(fit, stage(progress, done, total, size), size)
            done += size
        if _ACROSS in kinds:
            rivals = fit.n * self.replicates * _SHAPES_TRIED * _FAMILIES_TRIED
            replace(self, kind=_ACROSS)._prepare(fit, stage(progress, done, total, total - done), rivals)

    def _prepare(self, fit: "Fit", progress: Progress, values: int) -> None:
        with counting(progress, values), suppress(NoBand), np.errstate(all="ignore"):  # said where the band is missed
            fit._limits(**self._allowed(fit))

    def band(self, fit: "Fit", T: Any) -> Band:
        return fit.band(T, **self._allowed(fit))

    def predictive_level(self, fit: "Fit", T: Any) -> Array:
        replace(self, kind=DEFAULT_KIND)._allowed(fit)
        return fit.predictive_level(T, self.replicates, self.seed)

    def design(self, fit: "Fit", T: Any) -> "Design":
        return design(fit, T, self)

    def sections(self, fit: "Fit", T: float, full: bool = False) -> list[Section]:
        """What this kind of curve shows besides its design values. `T` is the return period of most interest."""
        return fit._sections(self, T, full)

    def rarity(self, fit: "Fit", value: float) -> Band:
        """The return period of a value. Where there is no band, its kind is empty."""
        try:
            return fit.return_period_band(value, **self._allowed(fit))
        except NoBand:
            return Band(fit.return_period(value), math.nan, math.nan, math.nan, "")


@dataclass(frozen=True, eq=False)
class Design:
    """Where there is no `band`, the limits are NaN and a note says why. `notes` holds the fit's too."""

    fit: "Fit"
    choice: BandChoice
    periods: Array
    estimate: Array
    lower: Array
    upper: Array
    band: Band | None
    notes: tuple[Note, ...]
    predictive: Array | None = None

    @property
    def counted(self) -> str:
        """What the return periods count, such as "years"."""
        return self.fit._period_unit

    def frame(self) -> pd.DataFrame:
        """The table for programs."""
        columns = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        if self.predictive is not None:
            columns["predictive"] = self.predictive
        table = pd.DataFrame({"return_period": self.periods, "aep": self.fit._annual_chance(self.periods)} | columns)
        table.attrs = {"unit": self.fit.unit, "notes": self.notes}
        return table

    def labelled(self) -> pd.DataFrame:
        """The table for people."""
        rows = zip(
            map(Period, self.periods), self.estimate, self.cells(self.lower), self.cells(self.upper), strict=True
        )
        table = mixed(rows, [f"T ({self.counted})", titled("Value", self.fit.unit), "Lower", "Upper"])
        return (
            table
            if self.predictive is None
            else table.assign(Predictive=pd.Series(self.cells(self.predictive), dtype=object))
        )

    def cells(self, values: Array) -> list[float]:
        """Limits or predictive values, in which any that is too far out to mean anything will be written in words."""
        far = off_scale(values, self.estimate, self.fit._fitted)
        return [OffScale(value) if is_far else value for value, is_far in zip(values.tolist(), far, strict=True)]

    def span(self, row: int = 0) -> str:
        """The limits of one row, in a sentence."""
        lower, upper = self.cells(self.lower)[row], self.cells(self.upper)[row]
        return f"{cell_text(lower)} to {cell_text(upper)}"

    @cached_property
    @quiet
    def verdict(self) -> Verdict:
        """On all that this table shows, and on the usual rows too, so that leaving one out cannot mend it."""
        fit, usual = self.fit, judged_periods(self.fit._fitted)
        if not np.isin(usual, self.periods).all():
            return design(fit, np.union1d(self.periods, usual), self.choice).verdict
        findings, further, precision = fit._findings, np.setdiff1d(self.periods, usual), ""
        faults = list(findings.faults)
        if further.size and not any(fault.code == "apart" for fault in faults):
            faults += fit._faults_at(further)
        if self.band:
            faults += precision_faults(fit._fitted, self.periods, self.band, self.predictive, fit._counted)
            precision = precision_sentence(fit._fitted, self.periods, self.band, fit._counted)
        return verdict_from(findings._replace(faults=faults), precision)

    def records(self) -> list[dict[Any, Any]]:
        """The rows as the commands print them."""
        return self.frame().rename(columns={"estimate": "value"}).to_dict("records")

    @property
    def method_sentences(self) -> list[str]:
        """How the curve was made."""
        return list(filter(None, self.fit._method_sentences()))


def design(fit: "Fit", T: Any, choice: BandChoice) -> Design:
    """The design values at these return periods, with the chosen band where there is one."""
    found = _with_limits(fit, numbers(T, "The return period").ravel(), choice)
    if choice.predictive:
        found = _with_predictive(found)
    shown = [found.lower, found.upper] if found.predictive is None else [found.lower, found.upper, found.predictive]
    if not off_scale(np.array(shown), found.estimate, fit._fitted).any():
        return found
    message = "“Off scale” stands for over a billion: the record sets no useful limit there."
    return replace(found, notes=(*found.notes, Note("off_scale", message)))


def _with_predictive(found: Design) -> Design:
    try:
        values = found.choice.predictive_level(found.fit, found.periods)
    except NoBand as reason:
        missing = Note("no_predictive", f"There are no predictive values. {reason}")
        return replace(found, predictive=np.full(found.periods.size, np.nan), notes=(*found.notes, missing))
    if not (outside := found.periods[(values < found.lower) | (values > found.upper)]).size:
        return replace(found, predictive=values)
    message = (
        f"At T = {listed(f'{T:,.7g}' for T in outside)} the predictive value lies outside the limits. It then rests on "
        "the few most extreme of the simulated curves, so do not rely on it."
    )
    return replace(found, predictive=values, notes=(*found.notes, Note("predictive_outside", message)))


def _with_limits(fit: "Fit", periods: Array, choice: BandChoice) -> Design:
    estimate = np.ravel(fit.return_level(periods))
    try:
        band = choice.band(fit, periods)
    except NoBand as reason:
        missing = Note("no_band", f"There is no {kind_name(choice.kind)} band. {reason}")
        unknown = np.full(periods.size, np.nan)
        return Design(
            fit, choice, periods, estimate, unknown, unknown, None, (*fit.notes, missing, *fit.notes_at(periods))
        )
    return Design(
        fit, choice, periods, estimate, band.lower, band.upper, band, tuple(dict.fromkeys(fit.notes + band.notes))
    )


def curve_bands(
    fit: "Fit", periods: Array, choice: BandChoice, overlays: Iterable[str]
) -> tuple[list[Band], list[str]]:
    """The chosen band and those overlaid on it, and why any overlay is missing."""
    bands: dict[str, Band] = {}
    refusals = []
    for kind in dict.fromkeys([choice.kind, *overlays]):
        try:
            band = replace(choice, kind=kind).band(fit, periods)
            bands.setdefault(band.kind, band)
        except NoBand as reason:
            if kind != choice.kind:  # the design values say why the chosen one is missing
                refusals.append(f"No {kind_name(kind)} overlay. {reason}")
    return list(bands.values()), refusals


def predictive_curve(fit: "Fit", periods: Array, choice: BandChoice) -> Array | None:
    """None if it is not wanted, or if the design values say why there is none."""
    with suppress(NoBand):
        return choice.predictive_level(fit, periods) if choice.predictive else None
    return None


def across_notes(fit: "Fit", choice: BandChoice, T: float) -> tuple[Note, ...]:
    """What the band across families spans, and its limits at T, where it is only drawn."""
    found = design(fit, T, replace(choice, kind=_ACROSS, predictive=False))
    if not found.band:  # said where it would be drawn
        return ()
    of_row = {note.code for note in fit.notes_at(T)}  # the table has these, for all its rows
    own = [note for note in found.band.notes if note.code not in of_row]
    return (Note.info("across_families", f"Across families the limits at T = {exact(T)} are {found.span()}."), *own)
