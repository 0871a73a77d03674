"""Curves across durations: their speed, the coverage of their limits, and their score on held-out years."""

import resource
import time

import numpy as np
import pandas as pd

import freqcore as fc
from benchmarks import storms
from benchmarks.publishing import publish
from freqcore.distributions import FAMILIES
from freqcore.durations.curves import maxima_of
from freqcore.durations.joint import JointModel
from freqcore.durations.ordering import crossings, in_order
from freqcore.numerics.probabilities import Probabilities
from tests.support import SHARED

SEED, RECORDS, REPLICATES, TRUE_YEARS, SPLITS, FITTED_YEARS = 28, 1000, 399, 200_000, 300, 20
PERIODS = np.array([10.0, 100.0])
DURATIONS = [pd.Timedelta(minutes=round(60 * hours)) for hours in storms.HOURS]
SCORED = {"5 min": 0, "1 h": 2, "24 h": 5}
TWELVE = ["5min", "10min", "15min", "30min", "1h", "2h", "3h", "6h", "12h", "1d", "2d", "3d"]
REAL = {
    "Montreal": ("durations/montreal_idf_report.txt", {}),
    "Toronto": ("durations/toronto_intensities.csv", {}),
    "Vancouver": ("durations/vancouver_intensities.csv", {}),
    "Alabama, 15-minute rain": ("durations/alabama_15min_wet_steps.csv", {"absent_dry": True, "start_month": 1}),
    "GHCN USC00190736, daily rain": ("files/ghcn/USC00190736.csv", {"start_month": 1}),
    "USGS 01013500, daily flow": ("files/camels/01013500_streamflow_qc.txt", {}),
    "USGS 09512280, daily flow": ("files/camels/09512280_streamflow_qc.txt", {}),
    "WSC 08MG026, daily flow": ("files/wsc/08MG026_daily.csv", {}),
}


def speed():
    """The peak memory is that of the whole process, with the record in it, so the longest record comes last."""
    generator = np.random.default_rng(SEED)
    for years in (25, 50):
        times = pd.date_range("1970-01-01", f"{1970 + years}-01-01", freq="5min", inclusive="left", name="date")
        rain = generator.exponential(0.4, times.size).round(1) * (generator.random(times.size) < 0.04)
        record = fc.Record("Gauge", pd.Series(rain, times), unit="mm", kind="continuous", variable="Rain")
        start = time.process_time()
        table = fc.fit_durations(record, TWELVE, start_month=1).table()
        seconds = time.process_time() - start
        assert len(table) == 6 * len(TWELVE) and table["upper"].notna().all()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        yield {"years": years, "steps": times.size, "seconds": seconds, "peak_mb": peak}


def coverage(case, draw, years, gaps):
    """With `gaps`, the three shortest durations lack that share of the years, as before a recording gauge came."""
    generator = np.random.default_rng(SEED)
    long_record = np.concatenate([draw(generator, TRUE_YEARS // 20) for _ in range(20)])
    truth, outcomes = np.quantile(long_record, 1 - 1 / PERIODS, axis=0), []
    for record in range(RECORDS):
        table = pd.DataFrame(draw(generator, years), pd.RangeIndex(1950, 1950 + years, name="year"), DURATIONS)
        samples = {
            duration: fc.Sample("", values.iloc[round(gaps * years) * (place < 3) :], unit="mm")
            for place, (duration, values) in enumerate(table.items())
        }
        curves = fc.fit_durations(samples)
        bands = {at: curves[DURATIONS[at]].band(PERIODS, replicates=REPLICATES, seed=record) for at in SCORED.values()}
        outcomes.append([[truth[:, at] < band.lower, truth[:, at] > band.upper] for at, band in bands.items()])
    for name, (below, above) in zip(SCORED, np.mean(outcomes, axis=0), strict=True):
        for T, low, high in zip(PERIODS, below, above, strict=True):
            held = 1 - low - high
            yield {"storms": case, "years": years, "duration": name, "T": int(T), "coverage": 100 * held} | {
                "above": 100 * high,
                "standard_error": 100 * np.sqrt(held * (1 - held) / RECORDS),
            }


def _score(values, held_out, scale):
    """The quantile score of the 100-year values, with each duration in units of its mean."""
    errors = (held_out - values) / scale
    return np.nanmean(np.where(errors > 0, 0.99, -0.01) * errors)


def held_out(name, file, choices):
    maxima = maxima_of(fc.fit_durations(fc.read(SHARED / file), **choices))
    years, generator, gev = maxima.by_year(), np.random.default_rng(SEED), FAMILIES["gev"]
    fitted, scale, factors = min(FITTED_YEARS, len(years) * 2 // 3), np.nanmean(years, axis=0), maxima.to_amount
    scores, crossed, raised = [], [], []
    for _ in range(SPLITS):
        known, unknown = np.split(generator.permutation(years), [fitted])
        separate = fc.fit_many([each[~np.isnan(each)] for each in known.T], "gev", "lmom").return_level(100)
        as_fitted = gev.quantile(Probabilities(0.99), JointModel(gev, maxima.hours, known).theta) * factors
        joint = in_order(as_fitted, maxima.hours) / factors
        scores.append([_score(values, unknown, scale) for values in (separate, joint)])
        crossed.append(np.any(crossings(separate * factors, maxima.hours)))
        raised.append(np.any(crossings(as_fitted, maxima.hours)))
    separate, joint = np.transpose(scores)
    return {"record": name, "years": len(years), "fitted": fitted, "durations": maxima.hours.size} | {
        "relative": 100 * (joint.mean() / separate.mean() - 1),
        "standard_error": 100 * (joint - separate).std(ddof=1) / np.sqrt(SPLITS) / separate.mean(),
        "separate_cross": 100 * np.mean(crossed),
        "joint_raised": 100 * np.mean(raised),
    }


def with_mean(rows):
    """A record's standard error is that of its splits alone. That of the mean is between records."""
    table = pd.DataFrame(rows)
    mean = table[["relative", "separate_cross", "joint_raised"]].mean().to_dict()
    return [*rows, {"record": "mean"} | mean | {"standard_error": table["relative"].sem()}]


def main():
    publish("durations-speed", speed(), decimals=1)
    if SHARED.is_dir():
        publish("durations-held-out", with_mean([held_out(name, *each) for name, each in REAL.items()]), decimals=1)
    cases = [
        ("the joint model", storms.joint_model, 40, 0),
        ("one kind", storms.one_kind, 40, 0),
        ("one kind, with gaps", storms.one_kind, 25, 0.4),
        ("two kinds", storms.two_kinds, 40, 0),
    ]
    publish("durations-coverage", (row for case in cases for row in coverage(*case)), decimals=1)


if __name__ == "__main__":
    main()
