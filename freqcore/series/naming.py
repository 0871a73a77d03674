"""The full names of a sample's quantity and of its design values."""

from freqcore.series.days import MONTHS
from freqcore.series.quantities import is_flow, is_minimum, names_quantity
from freqcore.series.sample import Sample


def season_name(season: tuple[int, int]) -> str:
    """Such as "April to August", or "June" for one month."""
    first, last = season
    return MONTHS[first] if first == last else f"{MONTHS[first]} to {MONTHS[last]}"


def design_name(sample: Sample | None, T: float, tail: str | None = None, counted: str | None = None) -> str:
    """Name a design value in full, for a headline, an axis or a sentence.

    Parameters
    ----------
    sample : Sample or None
        What was fitted; None for bare values.
    T : float
        The return period.
    tail, counted : str, optional
        The tail, and what the return period counts, where they are not the sample's.

    Returns
    -------
    str
        It starts with a digit, and holds capitals that must be kept, as in "7-day 10-year low flow (7Q10)".

    Examples
    --------
    >>> import pandas as pd
    >>> design_name(Sample("", pd.Series([1.0]), "Deficit intensity", series="deficits"), 100)
    '100-year deficit intensity'
    """
    tail = tail or (sample.tail if sample else "upper")
    counted = counted or (sample.period_unit if sample else "years")
    number = f"{T:,.2f}".rstrip("0").rstrip(".") if T >= 1 else f"{T:.3g}"
    period = f"{number}-{counted.removesuffix('s')}"
    if sample is None:
        return f"{period} {'low' if tail == 'lower' else 'value'}"
    if sample.series == "minima" and tail == "lower" and sample.totals is None and _of_daily_flow(sample):
        season = f", {season_name(sample.season)}" if sample.season else ""
        return f"{sample.days}-day {period} low flow ({sample.days}Q{number}){season}"
    if not sample.independent:  # "100-day discharge" would read as a duration
        period = f"1-in-{period}"
    return f"{period} {_quantity_words(sample, tail)}"


def _of_daily_flow(sample: Sample) -> bool:
    return sample.days is not None and is_flow(sample.variable, sample.unit)


def _quantity_words(sample: Sample, tail: str) -> str:
    """A file's heading is used only if it names a quantity: it may as well be a station's name."""
    words = sample.variable.replace("_", " ").strip()
    if sample.times is None and not names_quantity(words):
        return "low" if tail == "lower" else "value"
    if not sample.season and words[1:2].islower() and not any(word.istitle() for word in words.split()[1:]):
        words = words[0].lower() + words[1:]
    return f"low {words}" if tail == "lower" and sample.series != "minima" and not is_minimum(words) else words
