"""What a report says, whatever its form."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore import FreqError, Note, Record, __version__, screen
from freqcore.answers.answer import Answer
from freqcore.answers.trend_outlook import Outlook
from freqcore.curves.design_values import across_notes
from freqcore.curves.historic import BULLETIN, BulletinFit, HistoricFit
from freqcore.curves.historic_tables import historic_tables, history_sentence
from freqcore.moments.positions import POSITIONS
from freqcore.printing import mixed
from freqcore.series.selection import prepared
from freqcore.uncertainty.band import band_name
from freqcore.wording import figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.state.changing import reported_outlook
from freqlab.state.settings import Settings
from freqlab.state.source import Source
from freqlab.text import band_assumptions, rarity_sentence, reading_sentence

_ASHKAR = "Ashkar, F. and Mahdi, S. (2006), on fitting the log-logistic distribution by generalized moments."
_ELAMIR = "Elamir, E. A. H. and Seheult, A. H. (2003), Trimmed L-moments."
_ENGLAND = "England, J. F. et al. (2019), Guidelines for determining flood flow frequency: Bulletin 17C."
_GREENWOOD = "Greenwood, J. A. et al. (1979), on probability weighted moments."
_MARTINS = "Martins, E. S. and Stedinger, J. R. (2000), on generalized maximum-likelihood GEV quantile estimators."
_SHABRI = "Shabri, A. and Jemain, A. A., LQ-moments: application to the log-normal distribution."
_VOGEL = "Vogel, R. M. and Fennessey, N. M. (1993), L moment diagrams should replace product moment diagrams."
_CHECKED = (
    "Freqlab's computation was checked against USGS PeakFQ 7.5.1 on 12 simulated records, with the station's skew or "
    "inv weighting, and against the Bulletin's seven examples. No whole fit with hwn weighting, a regional skew "
    "alone, a fixed threshold or peak codes was compared with PeakFQ. The USGS has not endorsed Freqlab."
)
_SHOWN = ("position", "spacing", "log", "overlay", "across", "chances", "magnitude")
# Method: how it estimates, and where that is described.
_METHODS = {
    "lmom": ("equating its L-moments to the unbiased sample L-moments", (_GREENWOOD, _VOGEL)),
    "pwm": ("equating its probability weighted moments to their unbiased estimates", (_GREENWOOD,)),
    "gpwm": ("equating weighted moments of real order to estimates at (i − 0.35)/n", (_GREENWOOD, _ASHKAR)),
    "gm": ("equating two moments of real order to those of the sample", (_ASHKAR,)),
    "logmom": ("equating the mean and variance of its logarithm to those of the sample", (_ASHKAR,)),
    "mom": ("equating its product moments to those of the sample, corrected for its size", (_VOGEL,)),
    "lqmom": ("equating its LQ-moments, which mix quantiles of order statistics, to the sample's", (_SHABRI,)),
    "tlmom": ("equating its trimmed L-moments to their unbiased estimates", (_ELAMIR,)),
    "ema": ("the expected moments algorithm of Bulletin 17C", (_ENGLAND,)),
    "gml": ("maximising the likelihood times a beta(6, 9) prior on the shape, whose mean is −0.1", (_MARTINS,)),
    "ml": ("maximising the likelihood", ()),
}
_BANDS = {
    "calibrated": "percentiles over the parameters at which each simulated record gives the observed estimate",
    "bootstrap": "percentiles over refitted records simulated from the fit, which tend to lie too low",
    "studentized": "the scaled errors of refitted records simulated from the fit",
    "asymptotic": "large-sample standard errors, which are too narrow on short records",
    "across_families": "the envelope of the calibrated limits of this and every other plausible family",
    "ema": "the covariance of the expected moments, as Cohn, Lane and Stedinger (2001) describe",
    "profile": "the profile likelihood",
}


@dataclass(frozen=True, eq=False)
class Report:
    """`display` holds the choices of how to draw; every number comes from `answer`."""

    source: Source
    answer: Answer
    display: Settings = field(default_factory=Settings)
    outlook: Outlook | None = None

    @classmethod
    def of(cls, analysis: Analysis) -> "Report":
        answer, display = analysis.answer, analysis.settings.changed()
        key = (answer, *map(display.plain, _SHOWN))
        outlook = reported_outlook(analysis)
        return analysis.remember("report", (key, outlook), lambda: cls(analysis.source, answer, display, outlook))

    @cached_property
    def record(self) -> Record:
        return prepared(self.answer.record, self.answer.request.recipe)

    @cached_property
    def _screening(self) -> pd.DataFrame | Note:
        try:
            return tables.screening_table(screen(self.answer.sample))
        except FreqError as reason:
            return Note("no_screening", f"The sample was not screened. {reason}")

    @property
    def notes(self) -> list[Note]:
        unscreened = [self._screening] if isinstance(self._screening, Note) else []
        answer = self.answer
        across: tuple[Note, ...] = ()
        if answer.design.band and "across_families" in self.display.overlays(answer.fit.n):
            across = across_notes(answer.fit, answer.request.band, max(answer.request.periods))
        untested = [Note.info("no_tests", "Without a simulated band, the table of tests of fit is left out.")]
        untested *= not (isinstance(answer.fit, HistoricFit) or "Goodness of fit" in self.tables)
        return list(dict.fromkeys([*self.source.dataset.notes, *answer.design.notes, *across, *untested, *unscreened]))

    @property
    def magnitude(self) -> float | None:
        """The value whose return period was asked for."""
        value = self.display.readable("magnitude")
        return value if isinstance(value, float) else None

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        sample, fit, band = self.answer.sample, self.answer.fit, self.answer.design.band
        found = {
            "Design values": self.answer.design.labelled(),
            "Verdict": mixed([[fit.verdict.level, reason] for reason in fit.verdict.reasons], ["Verdict", "Reason"]),
            "Parameters": tables.parameter_table(fit, sample.independent),
            "Source": _source_table(self.source, self.answer.record),
            "Choices": _choices_table(self.answer),
            "Summary": tables.summary_table(sample.values),
            "Values set aside": tables.aside_table(self.record, sample.set_aside),
            "Values": tables.values_table(sample),
        }
        if not isinstance(self._screening, Note):
            found["Screening"] = self._screening
        if self.magnitude is not None:
            sentence = rarity_sentence(fit, self.answer.request.band, self.magnitude)
            found["How rare a value is"] = mixed([[sentence]], ["Finding"])
        if outlook := self.outlook:
            change, own = outlook.change, [note.message for note in outlook.notes if note not in sample.notes]
            said = [change.trend._headline() + ".", change.finding, change.caution, outlook.life_sentence, *own]
            found["A changing record"] = mixed([[text] for text in said], ["Finding"])
            found |= {"Changing models": change.models(), "Changing design values": outlook.labelled()}
        if isinstance(fit, HistoricFit):
            found |= historic_tables(fit, self.answer.request.band)
        elif band and band.replicates:
            goodness = fit.goodness(min(band.replicates, 999), self.answer.request.band.seed)
            found["Goodness of fit"] = tables.goodness_table(goodness)
        return found

    @property
    def methods(self) -> str:
        return _methods_paragraph(self.answer, self.display.position)

    @property
    def references(self) -> tuple[str, ...]:
        return _METHODS[self.answer.fit.method][1]


def _source_table(source: Source, record: Record) -> pd.DataFrame:
    rows = [["Station", record.name], ["Read as", reading_sentence(source.dataset, record)]]
    rows += [[name, f"SHA-256 {checksum}"] for name, checksum in source.checksums]
    rows += [[f"Override: {name}", repr(value)] for name, value in source.overrides.items()]
    return mixed([*rows, ["Credit", source.credit]] if source.credit else rows, ["Item", "Detail"])


def _choices_table(answer: Answer) -> pd.DataFrame:
    sample, model, band = answer.sample, answer.model, answer.design.band
    rate = f", at {figure(sample.rate)} events a year" if sample.rate != 1 else ""
    rows = [
        ["Sample", f"{len(sample.values):,} values of {sample.quantity}"],
        ["Tail", sample.tail],
        ["Return periods count", sample.period_unit + rate],
        ["Family", model.family.label],
        ["Method and orders", model.method_label],
        ["Limits", band_name(band) if band else "none"],
        ["Seed", str(answer.request.band.seed)],
        ["Freqlab version", __version__],
    ]
    return mixed(rows, ["Item", "Choice"])


def _methods_paragraph(answer: Answer, position: str) -> str:
    model, sample, band = answer.model, answer.sample, answer.design.band
    chance = "1/T" if sample.rate == 1 else f"1/({sample.rate:.4g}·T)"
    F = f"1 − {chance}" if sample.tail == "upper" else chance
    events = f", since there are {sample.rate:.4g} events a year" if sample.rate != 1 else ""
    fitted = f"the excesses over {figure(sample.threshold, 5)} of " if sample.excess else ""
    sentences = [
        f"The {model.family.label} family was fitted to {fitted}{len(sample.values):,} values "
        f"by {_METHODS[model.method][0]}.",
        model.family.convention,
        f"The value for return period T is the quantile at F = {F}{events}.",
        f"Observations are drawn at the {POSITIONS[position][0]} plotting position.",
    ]
    if isinstance(answer.fit, HistoricFit):
        sentences = _historic_sentences(answer, answer.fit)
    if band:
        simulated = f" ({band.replicates:,} replicates, {band.failed:,} failed)" if band.replicates else ""
        sentences += [
            f"The {band_name(band)} limits come from {_BANDS[band.kind]}{simulated}.",
            band_assumptions(band, model),
        ]
        if sample.observed_years and sample.period_unit == "years":
            sentences += [
                "They count the error of the rate."
                if answer.request.band.rate_error
                else "They take the rate as known."
            ]
    if answer.design.predictive is not None and not np.isnan(answer.design.predictive).all():
        sentences += ["A predictive value is passed once in T, as a mean over the calibrated draws of the parameters."]
    return " ".join(
        filter(None, [*sentences, _CHECKED if model == BULLETIN else "This is not a Bulletin 17C analysis."])
    )


def _historic_sentences(answer: Answer, fit: HistoricFit) -> list[str]:
    model = answer.model
    sentences = [
        f"The {model.family.label} family was fitted to a chronology of {fit.n:,} years by {_METHODS[model.method][0]}."
    ]
    if isinstance(fit, BulletinFit):
        found = fit.bulletin
        weighted = f"weighted with the regional skew by the {found.weighting} rule"
        used = {"station": "the station's own", "regional": "the regional skew", "weighted": weighted}[found.skew]
        test = {"mgbt": "the multiple Grubbs-Beck test", "fixed": "a fixed threshold", "none": "the zeros alone"}
        sentences += [f"The skew is {used}.", f"Low outliers, by {test[found.test]}: {fit.low_outliers:,}."]
    else:
        sentences += [model.family.convention]
    sentences += ["Floods are drawn at Hirsch and Stedinger's plotting positions."]
    return [*sentences, history_sentence(fit, answer.request.band, max(answer.request.periods))]
