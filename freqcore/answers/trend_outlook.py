"""A changing model as the command, the page and the report ask for it: for a year, and over a design life."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from freqcore.answers.request import TrendChoice
from freqcore.assessment.verdict import unsaid, verdict_keys
from freqcore.curves.curve import fitted_of
from freqcore.curves.design_values import BandChoice, Design
from freqcore.curves.kind import Section
from freqcore.curves.trend import Trend, fit_trend
from freqcore.errors import FreqError, Note
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array, real, whole
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import Period, fixed, mixed
from freqcore.series.covariates import covariate_in, paired
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample, without_estimates
from freqcore.series.screening import SIGNIFICANCE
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
    record: Record,
    recipe: Recipe,
    sample: Sample,
    has_history: bool,
    dist: str,
    changes: tuple[str, ...],
    step: float | None,
    covariates: Dataset | None,
    own_file: Dataset | None,
    seed: int,
) -> Change:
    """The changing model of a record's sample. The choices are those of a `TrendChoice`."""
    if sample.values.index.name == "row":
        raise FreqError("These values have no years, so no change can be modelled. Load a file with years or dates.")
    sample = without_estimates(sample, "A changing model")
    if has_history:
        unused = Note("history_unused", "A changing model cannot use the historic floods or intervals.")
        sample = replace(sample, notes=(*sample.notes, unused))
    covariate, follows = None, "time" if step is None else f"a step in {step:g}"
    if covariates is not None:
        covariate = covariate_in(covariates, record, recipe, own_file)
        follows = str(covariate.name)
    trend = fit_trend(sample, dist, covariate, changes, step=step, seed=seed)
    *_, by_year = paired(sample, covariate, step)
    assert by_year is not None
    return Change(trend, by_year, follows, covariate is None and step is None)


@dataclass(frozen=True, eq=False)
class Outlook:
    """What a changing model gives for one year, and over the design life that follows."""

    change: Change
    choice: TrendChoice
    periods: tuple[float, ...]
    level: float

    @cached_property
    def year(self) -> int:
        return (
            int(self.change.years[-1]) if self.choice.year is None else whole(self.choice.year, "The year", 1000, 3000)
        )

    @cached_property
    def end(self) -> int:
        """The last year of the design life."""
        return self.year + whole(self.choice.life, "The design life", 1, 1000)

    @cached_property
    def covariates(self) -> Array:
        """Of the year, and then of the design life."""
        return self.change.covariates(np.arange(self.year, self.end + 1), self.choice.extrapolate)

    @cached_property
    def design(self) -> Design:
        return BandChoice(self.level).design(self.change.trend.at(self.covariates[0]), self.periods)

    @cached_property
    def stationary(self) -> Design:
        return BandChoice(self.level, "profile").design(self.change.trend.stationary, self.periods)

    @property
    def caution(self) -> str:
        """What to use."""
        if self.change.earns_its_place:
            return (
                "Yet a fitted trend may be a long swing that will turn, so Freqlab still suggests a stationary model."
            )
        return "Use a stationary model."

    @cached_property
    def frame(self) -> pd.DataFrame:
        now, still = self.design, self.stationary
        columns = {"return_period": now.periods, "value": now.estimate, "lower": now.lower, "upper": now.upper}
        return pd.DataFrame(
            columns | {"stationary": still.estimate, "stationary_lower": still.lower, "stationary_upper": still.upper}
        )

    def labelled(self) -> pd.DataFrame:
        columns: list[Any] = [map(Period, self.design.periods)]
        for each in (self.design, self.stationary):
            columns += [each.estimate, each.cells(each.lower), each.cells(each.upper)]
        rows = zip(*columns, strict=True)
        now = titled(f"In {self.year}", self.change.trend.sample.unit)
        return mixed(rows, ["T (years)", now, "Lower", "Upper", "Stationary", "Its lower", "Its upper"])

    @cached_property
    def life_levels(self) -> tuple[float, float]:
        """By the changing model, and by the stationary."""
        trend, risk = self.change.trend, real(self.choice.risk, "The risk", 0, 1)
        yearly = -np.expm1(np.log1p(-risk) / self.choice.life)
        return trend.design_life_level(self.covariates[1:], risk), float(trend.stationary.return_level(1 / yearly))

    @property
    def life_sentence(self) -> str:
        (changing, still), sample, last = self.life_levels, self.change.trend.sample, self.change.years[-1]
        risk, level = percent(self.choice.risk), amount(changing, sample.unit)
        verb = "passing" if sample.tail == "upper" else "falling below"
        finding, which = f"there is a {risk} risk of {verb} {level}", "that level"
        if changing <= fitted_of(self.design.fit).floor:  # it is cut there, so its risk is not the one asked for
            odds = f"passing {level} is under" if sample.tail == "upper" else f"reaching {level} is over"
            finding, which = f"the risk of {odds} {risk}", f"the level for a {risk} risk"
        if self.end > last and not self.choice.extrapolate:
            finding += f", if all stays as in {last}"
        return f"From {self.year + 1} to {self.end}, {finding}. By the stationary model {which} is {figure(still)}."

    @property
    def notes(self) -> tuple[Note, ...]:
        change, last, extrapolate = self.change, int(self.change.years[-1]), self.choice.extrapolate
        notes = unsaid([*change.trend.notes, *self.design.notes], self.design.verdict)
        notes += [note for note in self.stationary.notes if note.code == "off_scale"]
        if (still := self.stationary.verdict).level == "poor":
            notes.append(Note("stationary_poor", f"The stationary fit beside it is poor. {still.reasons[0]}"))
        if extrapolate and self.end > last:
            notes = [note for note in notes if note.code != "beyond_record"]
            notes.append(
                Note("beyond_record", f"After {last} the change is extrapolated, which the record cannot confirm.")
            )
        elif not extrapolate and not change.years[0] <= self.year <= last:
            notes.append(Note.info("held", "Beyond the record, the covariate stays at its value at that end."))
        if not extrapolate and change.swings and self.end > last:
            message = (
                f"The design life holds the covariate at its value in {last}, though it swings from year to year. "
                "For such a covariate, use the stationary level."
            )
            notes.append(Note("held", message))
        known_until = change.by_year.index.max()
        if extrapolate and not change.is_time and last < known_until < self.end:
            notes.append(Note.info("held", f"The covariate ends in {known_until}, and stays at that value."))
        return tuple(dict.fromkeys(notes))

    @cached_property
    def section(self) -> Section:
        change, trend, verdict = self.change, self.change.trend, self.design.verdict
        sentences = [
            f"{trend._headline()}, with {percent(self.level)} profile likelihood limits.",
            f"{change.finding} {self.caution}",
            f"Verdict on the curve of {self.year}: {verdict}",
            self.life_sentence,
        ]
        facts = {"unit": trend.sample.unit, "n": trend.covariate.size, "tail": trend.sample.tail, "dist": trend.dist}
        facts |= {"covariate": change.follows, "year": self.year, "level": self.level}
        for name in ("log_likelihood", "stationary_log_likelihood", "aic", "stationary_aic", "p_value"):
            facts[name] = getattr(trend, name)
        facts |= {"life": self.choice.life, "risk": self.choice.risk, "design_life_level": self.life_levels[0]}
        values: list[dict[Any, Any]] = self.frame.to_dict("records")
        keys = facts | {
            "changes": trend.changes,
            "params": trend.params,
            "design_values": values,
            "verdict": verdict_keys(verdict),
        }
        judged = {"verdict": verdict.level, "reasons": " ".join(verdict.reasons)}
        rows = [facts | row | trend.params | judged for row in values]
        tables = {"Changing models": change.models(), "Changing design values": self.labelled()}
        return Section("trend", "A changing record", sentences, tables, keys, rows, self.notes)

    def curves(self) -> pd.DataFrame:
        """By year, the median and the values for the two longest return periods, to the end of the design life."""
        years = self.change.years
        every = np.arange(min(years[0], self.year), max(years[-1], self.end) + 1)
        z = self.change.covariates(every, self.choice.extrapolate)
        periods = sorted({2.0, min(10.0, max(self.periods)), max(self.periods)})
        return pd.DataFrame({T: self.change.trend.levels(T, z) for T in periods}, every)
