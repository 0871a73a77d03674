"""What a report says, whatever its form."""

from dataclasses import dataclass

import pandas as pd

from freqcore import Band, FreqError, Note, __version__
from freqcore.estimation.estimator import NoBand
from freqcore.moments.positions import POSITIONS
from freqcore.uncertainty.band import KINDS
from freqcore.wording import figure
from freqlab.report import tables
from freqlab.state.analysis import Analysis
from freqlab.text import BAND_ASSUMPTIONS, band_name, reading_sentence

_ASHKAR = "Ashkar, F. and Mahdi, S. (2006), on fitting the log-logistic distribution by generalized moments."
_GREENWOOD = "Greenwood, J. A. et al. (1979), on probability weighted moments."
_SHABRI = "Shabri, A. and Jemain, A. A., LQ-moments: application to the log-normal distribution."
_VOGEL = "Vogel, R. M. and Fennessey, N. M. (1993), L moment diagrams should replace product moment diagrams."
# Method: how it estimates, and where that is described.
_METHODS = {
    "lmom": ("equating its L-moments to the unbiased sample L-moments", (_GREENWOOD, _VOGEL)),
    "pwm": ("equating its probability weighted moments to their unbiased estimates", (_GREENWOOD,)),
    "gpwm": ("equating weighted moments of real order to estimates at (i − 0.35)/n", (_GREENWOOD, _ASHKAR)),
    "gm": ("equating two moments of real order to those of the sample", (_ASHKAR,)),
    "logmom": ("equating the mean and variance of its logarithm to those of the sample", (_ASHKAR,)),
    "mom": ("equating its product moments to those of the sample, corrected for its size", (_VOGEL,)),
    "lqmom": ("equating its LQ-moments, which mix quantiles of order statistics, to the sample's", (_SHABRI,)),
    "ml": ("maximising the likelihood", ()),
}
_BANDS = {
    "calibrated": "percentiles over the parameters at which each simulated record gives the observed estimate",
    "bootstrap": "percentiles over refitted records simulated from the fit, which tend to lie too low",
    "studentized": "the scaled errors of refitted records simulated from the fit",
    "asymptotic": "large-sample standard errors, which are too narrow on short records",
    "profile": "the profile likelihood",
}


@dataclass(frozen=True, eq=False)
class Contents:
    tables: dict[str, pd.DataFrame]
    band: Band | None
    notes: list[Note]
    methods: str
    references: tuple[str, ...]


def contents_of(analysis: Analysis) -> Contents:
    sample, fit, periods = analysis.sample, analysis.fit, analysis.periods
    notes = [*analysis.source.dataset.notes, *analysis.record.notes, *sample.notes, *fit.notes, *fit.notes_at(periods)]
    try:
        band = analysis.band(periods)
        notes += band.notes
    except NoBand as reason:
        band = None
        notes.append(Note("no_band", f"There is no {KINDS[analysis.settings['band']].lower()} band. {reason}"))
    found = {
        "Design values": tables.design_table(sample, periods, fit.return_level(periods), band),
        "Parameters": tables.parameter_table(fit, sample.independent),
        "Source": _source_table(analysis),
        "Choices": _choices_table(analysis, band),
        "Summary": tables.summary_table(sample.values),
        "Values set aside": tables.aside_table(analysis.prepared, analysis.set_aside),
        "Values": tables.values_table(sample),
    }
    try:
        found["Screening"] = tables.screening_table(analysis.screening)
    except FreqError as reason:
        notes.append(Note("no_screening", f"The sample was not screened. {reason}"))
    if band and band.replicates:
        seed = analysis.settings["seed"]
        goodness = analysis.remember(
            "goodness", (fit, seed, band.replicates), lambda: fit.goodness(min(band.replicates, 999), seed)
        )
        found["Goodness of fit"] = tables.goodness_table(goodness)
    references = _METHODS[fit.method][1]
    return Contents(found, band, list(dict.fromkeys(notes)), _methods_paragraph(analysis, band), references)


def _source_table(analysis: Analysis) -> pd.DataFrame:
    source = analysis.source
    rows: list[list[object]] = [
        ["Station", analysis.record.name],
        ["Read as", reading_sentence(source.dataset, analysis.record)],
    ]
    rows += [[name, f"SHA-256 {checksum}"] for name, checksum in source.checksums]
    rows += [[f"Override: {name}", repr(value)] for name, value in source.overrides.items()]
    return tables.mixed([*rows, ["Credit", source.credit]] if source.credit else rows, ["Item", "Detail"])


def _choices_table(analysis: Analysis, band: Band | None) -> pd.DataFrame:
    sample, model = analysis.sample, analysis.model
    rows: list[list[object]] = [
        ["Sample", f"{len(sample.values):,} values of {sample.quantity}"],
        ["Tail", sample.tail],
        [
            "Return periods count",
            sample.period_unit + (f", at {figure(sample.rate)} events a year" if sample.rate != 1 else ""),
        ],
        ["Family", model.family.label],
        ["Method and orders", model.method_label],
        ["Limits", band_name(band) if band else "none"],
        ["Seed", str(analysis.settings["seed"])],
        ["Freqlab version", __version__],
    ]
    return tables.mixed(rows, ["Item", "Choice"])


def _methods_paragraph(analysis: Analysis, band: Band | None) -> str:
    model, sample = analysis.model, analysis.sample
    F = "1 − 1/(rate·T)" if sample.tail == "upper" else "1/(rate·T)"
    sentences = [
        f"The {model.family.label} family was fitted to {len(sample.values):,} values by {_METHODS[model.method][0]}.",
        model.family.convention,
        f"The value for return period T is the quantile at F = {F}, with a rate of {sample.rate:.4g}.",
        f"Observations are drawn at the {POSITIONS[analysis.settings['position']][0]} plotting position.",
    ]
    if band:
        simulated = f" ({band.replicates:,} replicates, {band.failed:,} failed)" if band.replicates else ""
        sentences += [f"The {band_name(band)} limits come from {_BANDS[band.kind]}{simulated}.", BAND_ASSUMPTIONS]
    return " ".join(filter(None, [*sentences, "This is not a Bulletin 17C analysis."]))
