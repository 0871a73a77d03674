"""A changing model as the command, the page and the report ask for it: for a year, and over a design life."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore.curves.design_values import BandChoice
from freqcore.curves.trend import Trend, fit_trend
from freqcore.errors import FreqError, Note
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array, real, whole
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import Period, fixed, mixed
from freqcore.series.covariates import paired
from freqcore.series.sample import Sample
from freqcore.series.screening import SIGNIFICANCE
from freqcore.uncertainty.band import Band
from freqcore.wording import amount, figure, percent, titled


@dataclass(frozen=True, eq=False)
class Change:
    """A changing model, with its covariate by year."""

    trend: Trend
    by_year: pd.Series
    follows: str  # in words
    is_time: bool

    @property
    def years(self) -> Array:
        return self.trend.sample.values.index.to_numpy()

    @property
    def swings(self) -> bool:
        """Whether the covariate's path is several times as long as its range."""
        return bool(np.abs(np.diff(self.trend.covariate)).sum() > 3 * np.ptp(self.trend.covariate))

    def covariates(self, years: Array, extrapolate: bool) -> Array:
        """Beyond the record they stay at its end, unless extrapolated. A year without one takes the last known."""
        years = years if extrapolate else years.clip(self.years[0], self.years[-1])
        if self.is_time:
            return years.astype(float)
        known = self.by_year.sort_index()
        return known.to_numpy()[(np.searchsorted(known.index, years, side="right") - 1).clip(0)]

    @property
    def earns_its_place(self) -> bool:
        return self.trend.p_value <= SIGNIFICANCE and self.trend.aic < self.trend.stationary_aic

    @property
    def finding(self) -> str:
        chance = f"{float(f'{100 * self.trend.p_value:.2g}'):g}% of stationary records would fit it as well"
        if self.earns_its_place:
            return f"The change with {self.follows} earns its place: only {chance}."
        return f"The change with {self.follows} does not earn its place: {chance}."

    @property
    def caution(self) -> str:
        if not self.earns_its_place:
            return "Use the stationary model."
        return "Yet a fitted trend may be a long swing that will turn, so Freqlab still suggests the stationary model."

    def models(self) -> pd.DataFrame:
        trend, count = self.trend, len(self.trend.params)
        rows = [
            [
                "Stationary",
                count - len(trend.changes),
                fixed(trend.stationary_log_likelihood, 2),
                fixed(trend.stationary_aic, 1),
                "",
            ],
            [
                f"Changing {' and '.join(trend.changes)}",
                count,
                fixed(trend.log_likelihood, 2),
                fixed(trend.aic, 1),
                fixed(trend.p_value, 3 if trend.p_value >= 0.001 else 5),
            ],
        ]
        return mixed(rows, ["Model", "Parameters", "Log-likelihood", "AIC", "p"])

    def residual_points(self) -> pd.DataFrame:
        """By year, each with the value that its rank would have under the model."""
        residuals = self.trend.residuals
        expected = Probabilities(plotting_positions(len(residuals))).gumbel
        return pd.DataFrame(
            {"residual": residuals, "expected": expected[residuals.rank(method="first").astype(int) - 1]}
        )


def change_of(
    sample: Sample, dist: str, changes: tuple[str, ...], covariate: pd.Series | None, step: float | None, seed: int = 0
) -> Change:
    if sample.values.index.name == "row":
        raise FreqError("These values have no years, so no change can be modelled. Load a file with years or dates.")
    trend = fit_trend(sample, dist, covariate, changes, step=step, seed=seed)
    follows = f"a step in {step:g}" if step is not None else "time" if covariate is None else str(covariate.name)
    return Change(trend, paired(sample, covariate, step)[2], follows, covariate is None and step is None)


@dataclass(frozen=True, eq=False)
class Outlook:
    change: Change
    periods: tuple[float, ...]
    level: float = 0.9
    chosen_year: float | None = None  # the record's last unless given
    extrapolate: bool = False
    life: int = 50  # years, from the one after that
    risk: float = 0.1

    @cached_property
    def year(self) -> int:
        return (
            int(self.change.years[-1]) if self.chosen_year is None else whole(self.chosen_year, "The year", 1000, 3000)
        )

    @cached_property
    def covariates(self) -> Array:
        """Of the year, and then of the design life."""
        return self.change.covariates(
            self.year + np.arange(whole(self.life, "The design life", 1, 1000) + 1), self.extrapolate
        )

    @cached_property
    def band(self) -> Band:
        return self.change.trend.at(self.covariates[0]).band(self.periods, self.level)

    def frame(self) -> pd.DataFrame:
        still, band = BandChoice(self.level, "profile").design(self.change.trend.stationary, self.periods), self.band
        columns = {"return_period": self.periods, "value": band.estimate, "lower": band.lower, "upper": band.upper}
        return pd.DataFrame(
            columns | {"stationary": still.estimate, "stationary_lower": still.lower, "stationary_upper": still.upper}
        )

    def labelled(self) -> pd.DataFrame:
        rows = ([Period(row[0]), *row[1:]] for row in self.frame().to_numpy().tolist())
        now = titled(f"In {self.year}", self.change.trend.sample.unit)
        return mixed(rows, ["T (years)", now, "Lower", "Upper", "Stationary", "Its lower", "Its upper"])

    @cached_property
    def life_levels(self) -> tuple[float, float]:
        """By the changing model, and by the stationary."""
        trend, yearly = self.change.trend, -np.expm1(np.log1p(-real(self.risk, "The risk", 0, 1)) / self.life)
        return trend.design_life_level(self.covariates[1:], self.risk), trend.stationary.return_level(1 / yearly)

    @property
    def life_sentence(self) -> str:
        (changing, still), unit = self.life_levels, self.change.trend.sample.unit
        upper, last = self.change.trend.sample.tail == "upper", self.change.years[-1]
        verb = "passing" if upper else "falling below"
        held = f", if all stays as in {last}" * bool(not self.extrapolate and self.year + self.life > last)
        risk, level = percent(self.risk), amount(changing, unit)
        finding, which = f"there is a {risk} risk of {verb} {level}", "that level"
        if changing <= self.change.trend._context.floor:  # it is cut there, so its risk is not the one asked for
            odds = f"passing {level} is under" if upper else f"reaching {level} is over"
            finding, which = f"the risk of {odds} {risk}", f"the level for a {risk} risk"
        return (
            f"From {self.year + 1} to {self.year + self.life}, {finding}{held}. "
            f"By the stationary model {which} is {figure(still)}."
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        change, last = self.change, int(self.change.years[-1])
        notes = [*change.trend._context.notes, *change.trend._test_notes, *self.band.notes]
        if self.extrapolate and self.year + self.life > last:
            message = f"After {last} the change is extrapolated, which the record cannot confirm."
            notes.append(Note("beyond_record", message))
        elif self.year > last or self.year < change.years[0]:
            notes.append(Note.info("held", "Beyond the record, the covariate stays at its value at that end."))
        if not self.extrapolate and change.swings and self.year + self.life > last:
            message = (
                f"The design life holds the covariate at its value in {last}, though it swings from year to year. "
                "For such a covariate, use the stationary level."
            )
            notes.append(Note("held", message))
        ends = change.by_year.index.max()
        if self.extrapolate and not change.is_time and last < ends < self.year + self.life:
            notes.append(Note.info("held", f"The covariate ends in {ends}, and stays at that value."))
        return tuple({note.code if note.code == "beyond_record" else note: note for note in notes}.values())

    def curves(self) -> pd.DataFrame:
        """By year, the median and the values for the two longest return periods, to the end of the design life."""
        years = self.change.years
        every = np.arange(min(years[0], self.year), max(years[-1], self.year + self.life) + 1)
        z = self.change.covariates(every, self.extrapolate)
        periods = sorted({2.0, min(10.0, max(self.periods)), max(self.periods)})
        return pd.DataFrame({T: self.change.trend.levels(T, z) for T in periods}, every)
