"""MOVE.3: the Bulletin's example, the moments that it promises, each refusal, and estimates that stay marked."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import freqcore as fc
import freqlab
from tests.support import SHARED, codes, needs_shared


def pair(n=20, m=50, r=0.95, seed=1):
    """Simulated floods: a short record, and a neighbour with m earlier years."""
    x, noise = np.random.default_rng(seed).standard_normal((2, n + m))
    years = pd.Index(range(2020 - n - m, 2020), name="year")
    short = pd.Series(10 ** (2 + 0.3 * (r * x + np.sqrt(1 - r * r) * noise)), years, name="Short")
    return short.iloc[m:], pd.Series(10 ** (3 + 0.2 * x), years, name="Long")


def dated(series, months):
    """Each peak in its water year."""
    months = np.resize(months, len(series))
    dates = [f"{year - (month >= 10)}-{month:02}-15" for year, month in zip(series.index, months, strict=True)]
    return series.set_axis(pd.DatetimeIndex(dates))


@needs_shared
def test_suwanee_creek_from_the_etowah_river():
    longer = fc.extend(*(fc.read(SHARED / f"networks/{name}.csv") for name in ("suwanee", "etowah")))
    expected = [2832, 2011, 2302, 2195, 4309, 4147, 3733, 5185, 3035, 722, 6071, 1460, 2438]
    assert longer.added.round().to_dict() == dict(zip(range(1972, 1985), expected, strict=True))
    assert (len(longer.values), round(longer.correlation, 4), longer.unit) == (33, 0.8519, "cfs")


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(10, 40), st.integers(10, 100), st.floats(0.88, 0.99), st.integers(0, 10_000))
def test_the_mean_and_the_variance_are_met_exactly(n, m, r, seed):
    short, long = pair(n, m, r, seed)
    try:
        longer = fc.extend(short, long)
    except fc.FreqError:
        assume(False)
    # By another route: the moments of the gauged values and the regression's, plus the noise that those lack.
    y, x = np.log10(short), np.log10(long)
    line = np.polyfit(x[short.index], y, 1)
    whole = np.append(y, np.polyval(line, x.iloc[:m]))
    residuals = ((y - np.polyval(line, x[short.index])) ** 2).sum()
    variance = whole.var(ddof=1) + m * (n - 4) * residuals / ((n - 3) * (n - 2) * (n + m - 1))
    logs = np.log10(longer.values)
    assert (logs.mean(), logs.var()) == pytest.approx((whole.mean(), variance), rel=1e-10)
    assert longer.added.index.tolist() == long.index[m - len(longer.added) : m].tolist()
    assert longer.values[short.index].tolist() == short.tolist()


def test_the_unit_of_either_record_does_not_matter():
    short, long = pair()
    assert fc.extend(35.3 * short, long / 7).added.tolist() == pytest.approx(
        (35.3 * fc.extend(short, long).added).tolist()
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda short, long: (short.iloc[-9:], long), "shares 9 years"),
        (lambda short, long: pair(r=0.3), "The correlation with Long is"),
        (lambda short, long: (short, long.set_axis(long.index - 1)), "moved by one year"),
        (lambda short, long: (short.mask(short.index == 2005, 0), long), "this record is zero or less in 2005"),
        (lambda short, long: (short, long.mask(long.index == 1960, 0)), "Long is zero or less in 1960"),
        (lambda short, long: (short, long[short.index]), "nothing to gain from Long: it has no year"),
        (lambda short, long: (short, long.iloc[-21:]), "nothing to gain from Long: its 1 further year"),
        (lambda short, long: (short.tolist(), long), "no years to pair by"),
        (lambda short, long: (fc.sample(short, tail="lower"), long), "high values and the other of low"),
        (lambda short, long: (fc.Sample("A", short, "Stage", series="annual"), long), "no true zero"),
    ],
)
def test_each_refusal_says_why(change, words):
    with pytest.raises(fc.FreqError, match=words):
        fc.extend(*change(*pair()))


def test_autumn_floods_are_paired_by_water_year():
    short, long = pair()
    expected = fc.extend(short, long).added.to_dict()
    for other in (dated(long, [3, 12, 9]), long):
        longer = fc.extend(dated(short, [11, 2, 5, 10, 9]), other)
        assert longer.added.to_dict() == expected
        assert any("start in October" in note for note in longer.notes)


def test_calendar_years_are_not_paired_with_water_years():
    short, long = pair()
    by_calendar = long.set_axis(pd.DatetimeIndex([f"{year}-{(12, 1)[year % 2]:02}-15" for year in long.index]))
    with pytest.raises(fc.FreqError, match="both by water years"):
        fc.extend(fc.Sample("A", dated(short, [10, 9]), series="annual"), fc.Sample("B", by_calendar, series="annual"))


def test_a_year_that_is_set_aside_is_neither_used_nor_filled():
    short, long = pair()
    longer = fc.extend(fc.sample(dated(short, [11, 2, 9]), aside=["2002-11-15"]), long)
    assert longer.added.to_dict() == fc.extend(short.drop(2003), long.drop(2003)).added.to_dict()
    assert 2003 not in longer.values


def test_screening_and_trends_take_only_what_was_gauged():
    short, long = pair()
    longer = fc.extend(short, long)
    screened = fc.screen(longer)
    assert screened.equals(fc.screen(short))
    trend = fc.fit_trend(longer, "gum", replicates=20)
    assert trend.params == fc.fit_trend(short, "gum", replicates=20).params
    assert "estimates_unused" in codes(screened.attrs["notes"]) & codes(trend.at(2019).notes)


@pytest.mark.parametrize(
    "drawn",
    [
        freqlab.plot,
        lambda longer: freqlab.plot(longer, scatter=True),
        lambda longer: freqlab.plot(fc.fit(longer, "gum")),
        lambda longer: freqlab.plot(fc.fit(longer, "lp3", "ema")),
    ],
)
def test_every_figure_draws_the_estimates_apart(drawn):
    longer = fc.extend(*pair())
    points = {trace.name: sorted(trace.y) for trace in drawn(longer).data if trace.mode == "markers"}
    assert points.pop("Estimated from the neighbour") == pytest.approx(sorted(longer.added))
    assert sum(map(len, points.values())) == 20
