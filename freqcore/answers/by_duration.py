"""The curves across durations that a request asks for, laid out as every route shows them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from freqcore.answers.request import DurationsChoice
from freqcore.assessment.verdict import Verdict, unsaid, verdict_keys
from freqcore.context import context_of
from freqcore.curves.design_values import BandChoice, design
from freqcore.curves.kind import Section
from freqcore.curves.method_words import BAND_WORDS, METHOD_WORDS
from freqcore.durations.curves import (
    Designs,
    DurationCurves,
    frame_of,
    joined_verdict,
    label_of_curves,
    maxima_of,
)
from freqcore.durations.fitting import fitted_curves
from freqcore.durations.formula import FEWEST_DURATIONS, FORMULA
from freqcore.durations.maxima import WHAT_SUITS, Maxima, in_hours, of_continuous, of_table, usual_durations
from freqcore.errors import FreqError, Note
from freqcore.fits.fit import fit_model
from freqcore.io.record import Record
from freqcore.memo import Memo
from freqcore.numerics.progress import Progress, stage, unwatched
from freqcore.printing import Period, fixed, mixed
from freqcore.series.durations import duration_label
from freqcore.series.naming import season_name
from freqcore.series.recipe import Recipe
from freqcore.uncertainty.band import DEFAULT_KIND
from freqcore.wording import amount, exact, figure, percent, titled

OWN_MAXIMA = "These curves rest on the station's own maxima alone, with no pooling, extension or union of seasons."


def _maxima(records: tuple[tuple[Record, Recipe], ...], durations: tuple[pd.Timedelta, ...]) -> Maxima:
    if records[0][0].kind == "continuous":
        return of_continuous(*records[0], durations)
    if len(records) < 2:
        raise FreqError(f"These data have only one series of {records[0][0].kind} values. {WHAT_SUITS}")
    return of_table(records)


def duration_answer(
    choice: DurationsChoice, periods: tuple[float, ...], period: float, band: BandChoice, memo: Memo
) -> "DurationAnswer":
    """Each step is kept, so that a new allowance fits nothing again, and a new model samples nothing again."""
    (record, recipe), wanted = choice.records[0], choice.durations
    if not wanted and record.kind == "continuous":
        wanted = usual_durations(record, recipe)
    maxima = memo(_maxima, choice.records, wanted if record.kind == "continuous" else ())
    curves = memo(fitted_curves, maxima, wanted, choice.model, choice.joint, choice.extrapolate)
    # Other kinds of band, and predictive values, are for one curve.
    band = replace(band, kind=DEFAULT_KIND, predictive=False, withheld="")
    return memo(DurationAnswer, curves, choice, tuple(sorted({*periods, period})), period, band)


@dataclass(frozen=True, eq=False)
class DurationAnswer:
    """`period` is the return period of most interest, and is among the `periods`."""

    curves: DurationCurves
    choice: DurationsChoice
    periods: tuple[float, ...]
    period: float
    band: BandChoice

    def prepare(self, progress: Progress = unwatched) -> None:
        """Do the slow part of the limits now, where it can be watched. The curves keep it."""
        for done, duration in enumerate(self.curves):
            self.band.prepare(self.curves[duration], (), stage(progress, done, len(self.curves)))

    @property
    def depths(self) -> bool:
        return maxima_of(self.curves).depths

    @property
    def station(self) -> str:
        return maxima_of(self.curves).station

    @property
    def season(self) -> str:
        """Such as "April to August"; empty for the whole year."""
        months = next(iter(maxima_of(self.curves).samples.values())).season
        return season_name(months) if months else ""

    @property
    def label(self) -> str:
        return label_of_curves(self.curves)

    @cached_property
    def designs(self) -> Designs:
        return {duration: design(self.curves[duration], self.periods, self.band) for duration in self.curves}

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The table for programs."""
        return frame_of(self.curves, self.designs, self.choice.allowance, self.choice.volume_unit)

    @cached_property
    def verdict(self) -> Verdict:
        return joined_verdict(self.curves, self.designs)

    @property
    def notes(self) -> list[Note]:
        """Those that the verdict does not say."""
        return unsaid(self.frame.attrs["notes"], self.verdict)

    def quantity(self, as_rate: bool) -> tuple[str, str]:
        """The name and the unit of the intensity or mean flow, or else of the depth or volume."""
        unit = self.curves.unit
        if self.depths:
            return ("Intensity", f"{unit}/h" if unit else "per hour") if as_rate else ("Depth", unit)
        return ("Mean flow", unit) if as_rate else ("Volume", self.frame.attrs["volume_unit"])

    def values(self, as_rate: bool) -> pd.DataFrame:
        """That quantity, with the columns hours, return_period, estimate, lower, upper and raised."""
        table = self.frame
        hours = in_hours(table["duration"])
        found = table[["estimate", "lower", "upper"]].div(hours if as_rate and self.depths else 1, axis=0)
        if not (as_rate or self.depths):
            found[:] = table[["volume", "volume_lower", "volume_upper"]].to_numpy()
        raised = found["estimate"] * (1 + self.choice.allowance / 100)
        return found.assign(hours=hours, return_period=table["return_period"], raised=raised)

    @property
    def raised_name(self) -> str:
        return f"With {self.choice.allowance:+.12g}%".replace("-", "−")

    def _names(self) -> list[str]:
        return list(map(duration_label, self.curves))

    def grid(self, as_rate: bool, column: str = "estimate") -> pd.DataFrame:
        """A row a duration, and a column a return period."""
        values = self.values(as_rate)[column].to_numpy().reshape(len(self.curves), -1)
        rows = ([name, *row] for name, row in zip(self._names(), values.tolist(), strict=True))
        return mixed(rows, ["Duration", *(f"{T:,.7g}-year" for T in self.periods)])

    def with_limits(self, as_rate: bool, T: float | None = None) -> pd.DataFrame:
        """Every row of that quantity, or those of one return period. Any raised value stands beside its own."""
        values = self.values(as_rate).assign(name=self.frame["duration"].map(duration_label))
        values = values if T is None else values[values["return_period"] == T]
        columns: dict[str, Iterable[Any]] = {"Duration": values["name"]}
        if T is None:
            columns["T (years)"] = map(Period, values["return_period"])
        columns |= {titled(*self.quantity(as_rate)): values["estimate"], "Lower": values["lower"]}
        columns |= {"Upper": values["upper"]} | ({self.raised_name: values["raised"]} if self.choice.allowance else {})
        return mixed(zip(*columns.values(), strict=True), list(columns))

    def verdicts(self) -> pd.DataFrame:
        """What each duration rests on. One that was interpolated has no years of its own."""
        samples = maxima_of(self.curves).samples
        rows = (
            [duration_label(name), len(samples[name].values) if name in samples else math.nan, each.verdict.level]
            for name, each in self.designs.items()
        )
        return mixed(rows, ["Duration", "Years", "Verdict"])

    @cached_property
    def formula(self) -> pd.DataFrame | None:
        """None for flows, for too few durations, and where a depth is zero."""
        enough = self.depths and len(maxima_of(self.curves).samples) >= FEWEST_DURATIONS
        return self.curves.formula(self.periods) if enough and (self.frame["estimate"] > 0).all() else None

    def formula_table(self) -> pd.DataFrame:
        assert self.formula is not None
        rows = (
            [Period(T), a, b, c, fixed(100 * error, 1), duration_label(duration)]
            for T, a, b, c, error, duration in self.formula.itertuples(index=False)
        )
        return mixed(rows, ["T (years)", "a", "b", "c", "Largest error (%)", "At"])

    @property
    def formula_sentence(self) -> str:
        assert self.formula is not None
        fitted = list(map(duration_label, maxima_of(self.curves).samples))
        unraised = " It gives the values without the allowance." if self.choice.allowance else ""
        return (
            f"The formula {FORMULA} gives the intensity i ({self.quantity(True)[1]}) for a duration of d hours, from "
            f"{fitted[0]} to {fitted[-1]}. Its largest error is {self.formula['largest_error'].abs().max():.1%}."
            f"{unraised}"
        )

    @property
    def finding(self) -> str:
        """The answer in one sentence."""
        name, unit = self.quantity(False)
        table, names = self.values(False), self._names()
        values = table.loc[table["return_period"] == self.period, "estimate"]
        ends = dict.fromkeys(f"{amount(values.iloc[end], unit)} over {names[end]}" for end in (0, -1))
        opening = f"For {self.season}, the" if self.season else "The"
        return f"{opening} {self.period:,.7g}-year {name.lower()} is {', and '.join(ends)}."

    @property
    def allowance_sentence(self) -> str:
        """Empty if there is none."""
        if not self.choice.allowance:
            return ""
        return (
            f"An allowance of {exact(self.choice.allowance)}% for climate change was chosen for this study, and does "
            f"not come from the record. Only the values marked “{self.raised_name}” include it."
        )

    @property
    def method_sentences(self) -> list[str]:
        fitted = maxima_of(self.curves).samples
        first = design(self.curves[next(iter(fitted))], self.periods, self.band)
        family, how = self.choice.model.family, METHOD_WORDS[self.choice.model.method].how
        separately = [f"The {family.label} family was fitted to the annual maxima of each duration alone, by {how}."]
        sentences = first.method_sentences if self.curves.joint else separately
        if band := first.band:
            simulated = f" ({band.replicates:,} replicates)" if band.replicates else ""
            sentences.append(f"The {percent(band.level)} limits come from {BAND_WORDS[band.kind]}{simulated}.")
        return sentences

    def difference(self, duration: pd.Timedelta) -> str:
        """How a fitted duration's value differs when it is fitted alone. Empty if the fits are separate already."""
        if not self.curves.joint:
            return ""
        try:
            alone = fit_model(context_of(maxima_of(self.curves).samples[duration]), self.choice.model)
        except FreqError:
            return "Alone, this duration cannot be fitted by this model."
        own, joint = alone.return_level(self.period), self.curves[duration].return_level(self.period)
        return (
            f"Fitted alone, its {self.period:,.7g}-year {self.quantity(not self.depths)[0].lower()} is "
            f"{amount(own, self.curves.unit)}, against {figure(joint)} in the joint fit."
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        """By name. The grids come first, since most readers want no more."""
        found = {}
        for as_rate in (False, True):
            name = titled(*self.quantity(as_rate))
            found[name] = self.grid(as_rate)
            if self.choice.allowance:
                found[f"{self.raised_name}: {name[0].lower()}{name[1:]}"] = self.grid(as_rate, "raised")
        if self.formula is not None:
            found["Formula for the intensity"] = self.formula_table()
        found["Limits by duration"] = self.with_limits(False)
        return found | {"Verdicts by duration": self.verdicts()}

    @cached_property
    def rows(self) -> list[dict[Any, Any]]:
        """As the commands print them."""
        table = self.frame.rename(columns={"estimate": "value"})
        table.insert(1, "hours", in_hours(table["duration"]))
        levels = table["duration"].map({name: each.verdict.level for name, each in self.designs.items()})
        return table.assign(duration=table["duration"].map(duration_label), verdict=levels).to_dict("records")

    @property
    def facts(self) -> dict[str, Any]:
        """What holds for every row."""
        model = self.choice.model
        found = {"dist": model.dist, "method": model.method, "joint": self.curves.joint, "unit": self.curves.unit}
        found |= {} if self.depths else {"volume_unit": self.frame.attrs["volume_unit"]}
        return found | {"level": self.band.level, "allowance": self.choice.allowance}

    @cached_property
    def section(self) -> Section:
        keys = self.facts | {"design_values": self.rows, "formula": None, "verdict": verdict_keys(self.verdict)}
        sentences = [self.finding, self.allowance_sentence, " ".join(self.method_sentences)]
        if self.formula is not None:
            keys["formula"] = self.formula.assign(duration=self.formula["duration"].map(duration_label)).to_dict(
                "records"
            )
            sentences.append(self.formula_sentence)
        said = list(filter(None, sentences))
        return Section("durations", "Durations", said, self.tables(), {"durations": keys}, notes=self.notes)
