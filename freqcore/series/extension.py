"""A short annual record, extended by estimates from a long neighbour's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.dataset import Dataset
from freqcore.io.record import Record
from freqcore.io.wording import counted
from freqcore.moments import move3
from freqcore.series.pairing import paired_years, years_in, years_set_aside
from freqcore.series.quantities import has_datum
from freqcore.series.sample import Extension, Sample, gauged_part
from freqcore.series.sampling import as_sample, chosen_record
from freqcore.wording import listed, listed_runs

FEWEST_SHARED, LEAST_CORRELATION = 10, 0.8
_FEWEST_ADDED = 2  # one value cannot meet both a mean and a variance
_OF_OWN_FIT = ("historic_peaks", "tail")  # warnings that do not bear on a record that only lends


class NotExtended(FreqError):
    """A neighbour cannot extend a record. `cause` is a few words for a table, beside what was found of the two."""

    def __init__(self, message: str, cause: str = "", shared: int = 0, correlation: float = np.nan) -> None:
        super().__init__(message)
        self.cause, self.shared, self.correlation = cause, shared, correlation


def extend(short: Any, long: Any) -> Sample:
    """Extend a short annual record from a long neighbour's, by MOVE.3 as Bulletin 17C does.

    The neighbour's further years improve the mean and the variance of the short record's logarithms. As many of
    those years as that gain is worth, the latest first, are filled with estimates that carry the improved moments.

    Parameters
    ----------
    short, long : Sample, Record, Dataset or pandas.Series
        One value a year, by year or by date, each above zero. Their units may differ. A year in which the short
        record has a value that is set aside, or a historic flood, is not filled.

    Returns
    -------
    Sample
        The gauged values and the estimates, by year. Its `added` holds the estimates, and its `correlation` is that
        of the logarithms in the shared years. Screening and trends take only its gauged values.

    Raises
    ------
    FreqError
        If the two share fewer than 10 years, their correlation is under 0.8, either has a zero, or the neighbour is
        worth fewer than 2 years.

    Examples
    --------
    >>> from freqcore import read
    >>> rivers = read("freqcore/examples/nebraska_region.csv")
    >>> longer = extend(rivers["06803080"], rivers["06803000"])
    >>> len(longer.added), round(longer.correlation, 2)
    (15, 0.9)
    """
    record = chosen_record(short, None) if isinstance(short, Dataset) else short
    measured = [record.excluded.index] if isinstance(record, Record) and record.kind == "annual" else []
    return extended(as_sample(short), as_sample(long), measured)


def extended(short: Sample, long: Sample, measured: Sequence[pd.Index] = ()) -> Sample:
    """`extend`, for samples. `measured` has further dates or years of the short record, which are not to be filled."""
    short, long = gauged_part(short), gauged_part(long)
    if long.station in ("", short.station):  # as when each is named for its column
        long = replace(long, station="the long record")
    require_extensible(short, "This record")
    require_extensible(long, f"The neighbour's record ({long.station})")
    if short.tail != long.tail:
        raise NotExtended("One record is of high values and the other of low ones. Take both alike.", "Other tail")
    own, other, month, notes = paired_years(short, long)
    shared = own.index.intersection(other.index)
    taken = {*own.index, *years_set_aside(short, month), *years_in(measured, month)}
    further = other[~other.index.isin(taken)]
    other = other[other.index.isin([*shared, *further.index])]
    r = _checked_correlation(own, other, long.station)
    added = _estimates(own[shared], other[shared], further, r, long.station)
    lent = [note for note in long.notes if note.severity == "warning" and note.code not in _OF_OWN_FIT]
    notes += [note.about(f"At {long.station}") for note in lent if note not in short.notes]
    extension = Extension(short, own, replace(long, values=other, times=None, labels={}), added, r)
    return replace(
        short,
        values=pd.concat([own, added]).sort_index(),
        times=None,
        labels={} if isinstance(short.values.index, pd.DatetimeIndex) else short.labels,
        notes=(*short.notes, _estimates_note(extension), *notes),
        _extension=extension,
    )


def require_extensible(sample: Sample, subject: str) -> None:
    """Refuses a sample that can take no part in an extension, whatever the other is."""
    if sample.values.index.name == "row":
        raise NotExtended(f"{subject} has no years to pair by. Load it with its years or dates.", "No years")
    if sample.series not in ("annual", "maxima", "minima") or sample.observed_years:
        raise NotExtended(f"{subject} is not one value a year. Take its annual maxima or minima.", "Not annual")
    if has_datum(sample.variable, sample.unit):
        raise NotExtended(
            f"{subject} has no true zero, as a stage or a temperature has none, so its logarithms mean nothing. "
            "Use flows.",
            "No true zero",
        )


def _correlation(own: pd.Series, other: pd.Series) -> float:
    """Of the logarithms in the shared years; 0 if either does not vary."""
    y, x = (np.log10(each.to_numpy()) for each in own.align(other, join="inner"))
    return float(np.corrcoef(x, y)[0, 1]) if y.size >= FEWEST_SHARED and np.ptp(x) and np.ptp(y) else 0.0


def _checked_correlation(own: pd.Series, other: pd.Series, name: str) -> float:
    count = len(own.index.intersection(other.index))
    if count < FEWEST_SHARED:
        raise NotExtended(
            f"This record shares {counted(count, 'year')} with {name}, and {FEWEST_SHARED} are needed to tell how "
            "the two are related. Choose a neighbour that overlaps more.",
            f"Under {FEWEST_SHARED} shared years",
            count,
        )
    for values, whose in ((own, "this record"), (other, name)):
        if (values <= 0).any():
            raise NotExtended(
                f"An extension works in logarithms, and {whose} is zero or less in "
                f"{listed(values.index[values <= 0], 8)}. If those stand for missing values, set them aside.",
                "Zeros",
                count,
            )
    if (r := _correlation(own, other)) >= LEAST_CORRELATION:
        return r
    way_out = "Choose a neighbour that the same storms reach."
    if max(_correlation(own, other.set_axis(other.index + step)) for step in (-1, 1)) >= LEAST_CORRELATION:
        way_out = "They agree if moved by one year, so check whether one names a water year for its start."
    raise NotExtended(
        f"The correlation with {name} is {np.floor(100 * r) / 100:.2f} over {count} shared years, and an extension "
        f"needs {LEAST_CORRELATION}. {way_out}",
        f"Correlation under {LEAST_CORRELATION}",
        count,
        r,
    )


def _estimates(own: pd.Series, other: pd.Series, further: pd.Series, r: float, name: str) -> pd.Series:
    """`own` and `other` hold the shared years, and `further` the neighbour's other ones."""
    y, x, beyond = (np.log10(each.to_numpy()) for each in (own, other, further))
    count = move3.years_worth(y.size, beyond.size, r)
    if count < _FEWEST_ADDED:
        worth = f"its {counted(beyond.size, 'further year')} would add fewer than {_FEWEST_ADDED} to this record"
        raise NotExtended(
            f"There is nothing to gain from {name}: {worth if beyond.size else 'it has no year that this one lacks'}. "
            "Choose a longer neighbour.",
            "Nothing to gain",
            y.size,
            r,
        )
    logs = move3.filled(y, beyond[-count:], *move3.improved_moments(y, x, beyond))
    if logs is None:
        raise NotExtended(
            f"The neighbour, {name}, is worth {count} years, but no estimates for so few can carry both the mean and "
            "the variance that it implies. Choose another neighbour.",
            "Moments cannot be met",
            y.size,
            r,
        )
    return pd.Series(10**logs, further.index[-count:], name=own.name)


def _estimates_note(extension: Extension) -> Note:
    added = extension.added
    return Note(
        "estimated_years",
        f"{len(added):,} of the {len(added) + len(extension.by_year):,} values are estimates from "
        f"{extension.neighbour.station}, and were not observed: {listed_runs(added.index)}.",
    )
