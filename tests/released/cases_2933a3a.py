"""What release 2933a3a added for programs, links and saved files. They reach it by public routes alone.

Suggestions, verdicts, advice and notes are judgements, so every case names its model and keeps only its numbers.
"""

import json

import pandas as pd

import freqcore as fc
from tests.released import cases
from tests.released.cases import T, attributes

FOLDER = cases.HERE / "2933a3a"
FILES = cases.FILES | {path.stem: str(path) for path in (FOLDER / "data").iterdir()}
SAVED = sorted(path.name for path in (FOLDER / "saved").iterdir())
JUDGEMENTS = ("notes", "verdict", "standing", "doubtful")
BAND = "estimate lower upper level kind replicates failed"


def sample(name, **choices):
    return fc.sample(fc.read(FILES[name]), **choices)


def described(taken):
    facts = attributes(taken, "station unit tail rate period_unit series threshold excess observed_years set_aside")
    return facts | {"count": len(taken.values), "sum": taken.values.sum(), "dates": taken.dates()[:3]}


def numbers(fit):
    facts = attributes(fit, "dist method options n tail rate threshold unit params")
    return facts | {"table": fit.table(T, replicates=200), "judged": fit.verdict.level in ("good", "doubtful", "poor")}


def trend(*arguments, **options):
    found = fc.fit_trend(sample("annual"), *arguments, replicates=99, **options)
    last = found.at(found.covariate[-1])
    return [
        attributes(found, "dist changes params log_likelihood stationary_log_likelihood aic stationary_aic"),
        attributes(found, "deviance p_value") | {"residuals": found.residuals.tolist()},
        [found.levels(100, found.covariate[:2]), found.design_life_level(found.covariate[-10:], 0.2)],
        [last.params, last.distribution.params, last.quantile(0.9), last.cdf(300), last.return_level(T)],
        [attributes(last.band(T, 0.8), BAND), found.stationary.params],
    ]


def bulletin():
    fit = fc.fit(fc.read(FILES["historic"]), "lp3", "ema", regional_skew=(-0.2, 0.15), weighting="hwn")
    found = attributes(fit, "low_outliers low_outlier_threshold station_skew station_skew_mse")
    return [numbers(fit), found, fit.without_history.params, fit.chronology.table()]


def typed_chronology():
    peaks = [(year, x, x) for year, x in sample("annual").values.items()]
    floods = fc.Chronology([(1930, 600, 800), *peaks], [(1900, 1980, 550, None)], historic=[1930])
    return [numbers(fc.fit(floods, "gev", "ml")), attributes(floods, "historic has_history")]


def stations():
    data = fc.read(FILES["stations"])
    return {name: fc.sample(record) for name, record in data.items()}


def shared_floods():
    region = fc.regional(stations(), 100, 1, correlation=0.4)
    bands = [attributes(region.band("gev", T, station=name), BAND) for name in (None, "Simulated 03")]
    return [attributes(region, "correlation effective_stations H Z"), bands]


def groups():
    names = list(stations())
    areas = pd.DataFrame({"area": [10.0 + 7 * (place % 5) ** 2 + place for place in range(len(names))]}, names)
    return fc.group_stations(stations(), areas, 2, correlation=0)


def compared():
    table = fc.compare(sample("annual"), ["gum:ml", ("gev", "lmom")], 50, rank="aic", replicates=200)
    return table.drop(columns=["standing", "notes"])


CALLS = {
    "sample of minima": lambda: described(sample("daily", series="minima", days=30, season=(5, 10))),
    "sample of totals": lambda: described(sample("daily", days=3, total=True, start_month=1, aside="2005")),
    "sample of peaks": lambda: described(sample("daily", series="peaks", threshold=2, first_year=2003)),
    "sample of deficits": lambda: described(sample("daily", series="deficits", month=6, measure="duration")),
    "sample of events": lambda: described(sample("events", observed_years=19, to_unit="")),
    "excesses": lambda: numbers(fc.fit(sample("daily", series="peaks", threshold=2), "gpa")),
    "excesses of bare values": lambda: numbers(fc.fit(sample("annual").values, "gpa", threshold=100, years=40)),
    "low flows": lambda: numbers(fc.fit(sample("daily", series="minima"), "wei2")),
    "the other tail": lambda: numbers(fc.fit(sample("daily", series="minima"), "wei2", tail="upper", rate=2)),
    "trimmed": lambda: [numbers(fc.fit(sample("annual"), "gev", "tlmom")), fc.lmoments(range(9), trim=(1, 1))],
    "generalized likelihood": lambda: numbers(fc.fit(sample("annual"), "gev", "gml")),
    "predictive": lambda: fc.fit(sample("annual"), "gev").table(T, replicates=300, predictive=True),
    "bulletin": bulletin,
    "bulletin on gauged values": lambda: numbers(fc.fit(sample("historic"), "lp3", "ema")),
    "typed chronology": typed_chronology,
    "trend": lambda: trend("gev"),
    "trend in scale": lambda: trend("ln2", changes=("location", "scale"), tail="lower"),
    "step": lambda: trend("gum", step=1998),
    "shared floods": shared_floods,
    "groups": groups,
    "compare": compared,
    "screen": lambda: fc.screen(sample("annual"))[["p_value"]].iloc[:3],
    "plotting_positions": lambda: fc.plotting_positions(sample("daily", series="minima"), "weibull"),
    "to_scipy": lambda: fc.distribution("gev", xi=100, alpha=30, k=-0.1).to_scipy().ppf(0.99),
}

PROGRAMS = ["freqcore fit", "freqcore screen", "freqcore compare", "freqcore trend", "freqlab report"]
COMMANDS = [
    "screen annual --first-year 1990",
    "compare annual --models gev:lmom ll2:gm:-0.5:0.5 --return-period 50 --rank aic",
    "compare daily --series peaks --threshold 2 --models gpa:lmom",
    "trend annual",
    "trend annual --dist gum --changes location scale --year 2030 --extrapolate --life 20 --risk 0.2",
    "trend annual --dist ln2 --step 1998 --tail lower --level 0.8",
    "trend lows --dist gum",
    "trend rain --days 3 --dist gum",
    "fit rain --days 3 --dist gum --method ml",
    "fit lows --dist gum",
    "fit daily --days 3 --total --start-hour 0 --dist gum --first-year 2002 --last-year 2009",
    "fit daily --series peaks --threshold 2 --excess --dist gpa --rate-error --predictive",
    "fit daily --series deficits --month 6 --dist wei2",
    "fit annual --rate-error --dist gev --method tlmom --orders 0 1",
    "fit historic --dist lp3 --method ema --regional-skew -0.2 0.15 --low-outliers none",
    "fit historic --method ml --use-history",
    "fit annual --method ml --historic 1930 600 800 --perception 1900 1980 550 inf",
]
REPORTS = ["historic --dist lp3 --method ema", "annual --dist gum --trend gum --step 1998"]
LINKS = [
    "example=arkansas-history",
    "example=arkansas-history&regional_skew=0.1&regional_mse=0.3&weighting=hwn&low_outliers=fixed&low_threshold=4000",
    "example=fish-maxima&method=ml&with_history=true&floods=1930:600:800&thresholds=1900:1980:550:",
    "example=fish-maxima&method=tlmom&trim_low=0&trim_high=1&T=200&periods=10,+50",
    "example=nebraska-region&station_from=1980",
    "example=usgs-daily&excess=true&rate_error=true&threshold_rule=value&threshold=100&threshold_unit=ft³/s",
    "example=usgs-daily&series=maxima&maxima_days=3&total=true&aside=2005&dist=gum",
    "example=usgs-daily&series=deficits&threshold_rule=value&threshold=0.5&dist=wei2",
]


def without_judgements(value):
    if isinstance(value, dict):
        return {key: key in JUDGEMENTS or without_judgements(each) for key, each in value.items()}
    return list(map(without_judgements, value)) if isinstance(value, list) else value


def command(line):
    verb, file, *flags = line.split()
    status, out, errors = cases.run("freqcore", verb, FILES[file], *flags, "--json")
    assert (status, errors) == (0, "")
    return without_judgements(json.loads(out))


def reported(folder, file, *flags):
    found = cases.reported(folder, file, *flags)
    markup = (folder / "report.html").read_text(encoding="utf-8")
    if 'aria-label="Changing design values"' in markup:
        found["trend"] = cases.rows(markup, "Changing design values")
    return found
