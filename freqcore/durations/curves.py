"""The curves of several durations, with their table, their formula and the verdict on them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment.verdict import Findings, Verdict, faults_in, verdict_from
from freqcore.assessment.verdict_reasons import USUAL_TABLE, Fault
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice, Design, design
from freqcore.durations.curve import UnsampledFit
from freqcore.durations.formula import FEWEST_DURATIONS, fitted_formula
from freqcore.durations.maxima import Maxima, by_subject, in_hours
from freqcore.durations.ordering import crossings
from freqcore.durations.volumes import volume_of_a_day
from freqcore.errors import FreqError, Note
from freqcore.numerics.arrays import Array, numbers, quiet, real
from freqcore.printing import Printed, Summary, mixed
from freqcore.series.durations import duration_label, parse_duration
from freqcore.wording import figure, listed, titled

_PERIODS_CHECKED = np.array([*USUAL_TABLE, 200, 500, 1000])
Designs = Mapping[pd.Timedelta, Design]


class DurationCurves(Printed):
    """Frequency curves for several durations, made by `fit_durations`.

    `curves["1h"]` is the `Fit` of one duration, which may lie between two that were fitted. Values are depths for
    rain, and mean flows for a river. Iterating gives the `durations`.
    """

    def __init__(
        self, maxima: Maxima, fits: Sequence[Fit], joint: bool, wanted: Sequence[pd.Timedelta], extrapolate: bool
    ) -> None:
        self._maxima, self._fits, self._joint = maxima, dict(zip(maxima.samples, fits, strict=True)), joint
        self._shown: dict[pd.Timedelta, Fit] = {}
        self._shown = {duration: self.at(duration, extrapolate) for duration in wanted or self._fits}

    def _headline(self) -> str:
        first, last = map(duration_label, (self.durations[0], self.durations[-1]))
        return f"{self._label}: {len(self)} durations, {first} to {last}"

    def _summary(self) -> Summary:
        rows = ([duration_label(name), *fit.return_level([2, 10, 100])] for name, fit in self._shown.items())
        table = mixed(rows, ["Duration", *(titled(f"{T}-year", self.unit) for T in (2, 10, 100))])
        return Summary(self._headline(), table, self.notes)

    def __getitem__(self, duration: Any) -> Fit:
        return self.at(duration)

    def __iter__(self) -> Iterator[pd.Timedelta]:
        return iter(self._shown)

    def __len__(self) -> int:
        return len(self._shown)

    @property
    def _label(self) -> str:
        model = next(iter(self._fits.values()))._fitted.model
        return f"{model.label}, {'joint fit' if self._joint else 'separate fits'}"

    @property
    def durations(self) -> tuple[pd.Timedelta, ...]:
        """Those of the table, the shortest first."""
        return tuple(self._shown)

    @property
    def joint(self) -> bool:
        """Whether the durations were fitted together."""
        return self._joint

    @property
    def unit(self) -> str:
        """That of the depths, or of the mean flows."""
        return self._maxima.unit

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What was done, and any doubts. They say where curves cross or were kept from it, from T = 2 to 1,000."""
        said = {name: (*fit.notes, *fit._own_notes_at(_PERIODS_CHECKED)) for name, fit in self._every.items()}
        return (*self._maxima.notes, *self._crossing_notes(_PERIODS_CHECKED), *by_subject(said, self._fits))

    @cached_property
    def verdict(self) -> Verdict:
        """The worst of the durations' verdicts, with the reasons of all."""
        return joined_verdict(self, designs_of(self, USUAL_TABLE, BandChoice()))

    @property
    def _every(self) -> dict[pd.Timedelta, Fit]:
        return dict(sorted((self._fits | self._shown).items()))

    def at(self, duration: Any, extrapolate: bool = False) -> Fit:
        """Give the curve of one duration.

        Parameters
        ----------
        duration : str or pandas.Timedelta
            Such as "90min". Between two fitted durations, values and limits follow a straight line on log axes.
        extrapolate : bool
            Whether it may lie beyond the fitted durations. The nearest one's curve is then scaled, as the means of
            the nearest two are.

        Returns
        -------
        Fit
        """
        wanted, fitted = parse_duration(duration), list(self._fits)
        if wanted in self._every:
            return self._every[wanted]
        if not (extrapolate or fitted[0] < wanted < fitted[-1]):
            raise FreqError(
                f"{duration_label(wanted)} lies outside the fitted durations, {duration_label(fitted[0])} to "
                f"{duration_label(fitted[-1])}. Keep within them, or ask to extrapolate."
            )
        return UnsampledFit(self._maxima, list(self._fits.values()), wanted)

    def table(
        self,
        T: Any = (2, 5, 10, 25, 50, 100),
        level: float = 0.9,
        replicates: int = 2000,
        seed: int = 0,
        *,
        allowance: float = 0.0,
        volume_unit: str | None = None,
    ) -> pd.DataFrame:
        """Give the design values of every duration, with their limits.

        Parameters
        ----------
        T : float or array
            Return periods, in years.
        level, replicates, seed
            As for `Fit.band`.
        allowance : float
            For climate change, in percent. The raised values stand in further columns, and the others do not change.
        volume_unit : {"hm3", "acre-feet", "ML", "flow-days"}, optional
            For flows. Unless given, it is the one that is customary for the flow's unit.

        Returns
        -------
        pandas.DataFrame
            A row a duration and return period: `duration`, `return_period`, `estimate`, `lower`, `upper` and
            `intensity`, which is the depth an hour, or the mean flow itself. Flows also have `volume`, `volume_lower`
            and `volume_upper`. An allowance adds `raised`, `raised_intensity` and, for flows, `raised_volume`.
            `attrs` has the `unit`, any `volume_unit`, and the `notes`.
        """
        choice = BandChoice(level, replicates=replicates, seed=seed)
        return frame_of(self, designs_of(self, T, choice), allowance, volume_unit)

    @quiet
    def formula(self, T: Any = (2, 5, 10, 25, 50, 100)) -> pd.DataFrame:
        """Fit the formula i = a/(d + b)^c to the intensities of rain, with d in hours and i in the unit an hour.

        Parameters
        ----------
        T : float or array
            Return periods, each of which gets its own coefficients.

        Returns
        -------
        pandas.DataFrame
            A row a return period: `return_period`, `a`, `b`, `c`, `largest_error` (the formula over the curve, less
            1) and the `duration` at which that error lies. With three fitted durations, b is 0.
        """
        if not self._maxima.depths or len(self._fits) < FEWEST_DURATIONS:
            raise FreqError(f"The formula is for depths of rain, fitted at {FEWEST_DURATIONS} or more durations.")
        periods, hours, rows = numbers(T, "The return period").ravel(), self._maxima.hours, []
        for period, depths in zip(periods, self._values(periods).T, strict=True):
            if not (depths > 0).all():
                raise FreqError(f"The formula cannot be fitted at T = {period:g}, where a depth is zero.")
            *coefficients, worst = fitted_formula(hours, depths / hours)
            rows.append([period, *coefficients, list(self._fits)[worst]])
        return pd.DataFrame(rows, columns=["return_period", "a", "b", "c", "largest_error", "duration"])

    def _values(self, periods: Array) -> Array:
        return np.array([fit.return_level(periods) for fit in self._fits.values()])

    def _crossing_notes(self, periods: Array) -> list[Note]:
        maxima, notes = self._maxima, []
        values, names = self._values(periods), list(map(duration_label, self._fits))
        amounts = values * maxima.to_amount[:, None]
        amount, rate = ("depth", "intensity") if maxima.depths else ("volume", "mean flow")
        faults = f"a smaller {amount}", f"a higher {rate}"
        for crossed, fault in zip(crossings(amounts, maxima.hours), faults, strict=True):
            places = []
            for pair in np.flatnonzero(crossed.any(axis=1)):
                where = listed((f"{T:,.4g}" for T in periods[crossed[pair]]), 9)
                places.append(f"{names[pair + 1]} against {names[pair]}, at T = {where}")
            if places:
                column = np.flatnonzero(crossed.any(axis=0))[-1]
                pair = crossed[:, column].argmax()
                shorter, longer = map(figure, values[pair : pair + 2, column])
                message = (
                    f"The separate curves cross: a longer duration has {fault} ({'; '.join(places)}). At T = "
                    f"{periods[column]:,.4g} they give {shorter} in {names[pair]} and {longer} in {names[pair + 1]}. "
                    "The curves of a joint fit never cross."
                )
                notes.append(Note("curves_cross", message))
        return notes


def maxima_of(curves: DurationCurves) -> Maxima:
    """The samples behind the curves, for the rest of this project."""
    return curves._maxima


def label_of_curves(curves: DurationCurves) -> str:
    """The model, and whether the fit is joint."""
    return curves._label


def designs_of(curves: DurationCurves, T: Any, choice: BandChoice) -> Designs:
    return {duration: design(curves[duration], T, choice) for duration in curves}


def notes_of(curves: DurationCurves, designs: Designs) -> tuple[Note, ...]:
    """Those that bear on this table: of the return periods that it has, and of every duration that was fitted."""
    periods = next(iter(designs.values())).periods
    said = {name: designs[name].notes if name in designs else fit.notes for name, fit in curves._every.items()}
    for name in curves._fits.keys() - designs.keys():
        said[name] = (*said[name], *curves._fits[name].notes_at(periods))
    return (*curves._maxima.notes, *curves._crossing_notes(periods), *by_subject(said, curves._fits))


def joined_verdict(curves: DurationCurves, designs: Designs) -> Verdict:
    """A fault that several durations have is said once."""
    found = {name: faults_in(each.verdict) for name, each in designs.items()}
    faults = []
    for level in ("poor", "doubtful"):
        said = {name: [Note(f.code, f.reason) for f in each if f.level == level] for name, each in found.items()}
        faults += [Fault(level, note.message, note.code) for note in by_subject(said, curves._fits)]
    crossed = curves._crossing_notes(next(iter(designs.values())).periods)
    faults = [Fault("doubtful", note.message, note.code) for note in crossed] + faults
    return verdict_from(Findings(faults, "Nothing speaks against the curve of any duration."))


def raising_factor(allowance: Any) -> float:
    return 1 + real(allowance, "The allowance for climate change, in percent,", -100, 1000) / 100


def frame_of(curves: DurationCurves, designs: Designs, allowance: float, volume_unit: str | None) -> pd.DataFrame:
    """`DurationCurves.table`, of these design values."""
    factor, depths = raising_factor(allowance), curves._maxima.depths
    table = pd.concat(
        pd.DataFrame(
            {"duration": name, "return_period": each.periods}
            | {"estimate": each.estimate, "lower": each.lower, "upper": each.upper}
        )
        for name, each in designs.items()
    ).reset_index(drop=True)
    table["intensity"] = table["estimate"] / (in_hours(table["duration"]) if depths else 1)
    facts: dict[Any, Any] = {"unit": curves.unit}
    if not depths:
        size, facts["volume_unit"] = volume_of_a_day(curves.unit, volume_unit)
        for name, flows in (("volume", "estimate"), ("volume_lower", "lower"), ("volume_upper", "upper")):
            table[name] = table[flows] * size * in_hours(table["duration"]) / 24
    elif volume_unit is not None:
        raise FreqError("A unit of volume would have no effect, since these are depths and not flows. Leave it out.")
    if allowance:
        table["raised"] = factor * table["estimate"]
        for name in ["intensity"] if depths else ["intensity", "volume"]:
            table[f"raised_{name}"] = factor * table[name]
    table.attrs = facts | {"notes": notes_of(curves, designs)}
    return table
