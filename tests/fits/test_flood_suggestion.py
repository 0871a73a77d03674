"""The suggestion borrows for short records of river floods, and for nothing else."""

import json

import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from benchmarks import flood_prior
from freqcore import cli
from freqcore.answers.stations import station_table
from freqcore.assessment.verdict import remedies
from freqcore.estimation.flood_prior import FLOOD_PRIOR
from freqcore.estimation.prior import NUMBERS, numbers_of
from freqcore.examples import EXAMPLES
from freqlab.state import saved
from freqlab.state.analysis import Analysis
from freqlab.state.source import Source
from freqlab.state.stations import station_requests
from tests.support import FLOODS, ROOT, annual_csv, needs_shared

RIVER = fc.distribution("glo", xi=100, alpha=25, k=-0.25)


def named(values, heading="Peak flow (m3/s)"):
    return fc.sample(fc.read(annual_csv(values, f"Year,{heading}")))


def reason(fit):
    return next(note.message for note in fit.notes if note.code == "suggested")


def loaded(content):
    analysis = Analysis.of_example()
    analysis.load(Source((("peaks.csv", content),)))
    return analysis


def test_the_prior_that_ships_is_the_benchmarks():
    derived = pd.read_csv(ROOT / "docs/validation/flood-prior-numbers.csv").set_index("left_out").loc["none"]
    assert numbers_of(FLOOD_PRIOR) == pytest.approx(derived[list(NUMBERS)].tolist())
    assert (FLOOD_PRIOR.stations, FLOOD_PRIOR.record_years) == (derived["stations"], derived["record_years"])


@needs_shared
def test_the_networks_give_the_prior_that_ships():
    assert numbers_of(flood_prior.prior_of(list(flood_prior.NETWORKS))) == pytest.approx(numbers_of(FLOOD_PRIOR))


@pytest.mark.parametrize("heading", ["Peak flow (m3/s)", "Q (cfs)", "Discharge", "Qmax", "Annual flood", "Peak (cfs)"])
def test_a_short_record_of_floods_borrows_and_says_so(heading):
    fit = fc.fit(named(FLOODS, heading))
    assert fit.return_level(100) == pytest.approx(fc.fit(FLOODS, "glo", "blend").return_level(100))
    assert FLOOD_PRIOR.source in reason(fit)


@pytest.mark.parametrize(
    "heading",
    [
        *("Value", "Peak", "Stage (m)", "Flood level", "Rain (mm)", "Wind speed (m/s)", "Flood damage"),
        *("Flood volume (hm3)", "Inflow (acre-ft)", "Max 3-day flow (m3/s)", "Mean flow (m3/s)", "Summer peak (cfs)"),
    ],
)
def test_other_quantities_keep_their_own_model(heading):
    assert fc.fit(named(FLOODS, heading)).method == "lmom"


def test_only_the_highest_day_of_a_whole_year_borrows():
    days = pd.date_range("1990-10-01", "2010-09-30", name="Date")
    flow = pd.Series(np.random.default_rng(0).lognormal(0, 1.8, days.size), days, name="Flow (m3/s)")
    record = fc.read(flow.to_csv().encode())
    assert fc.fit(fc.sample(record, series="maxima")).method == "blend"
    for choices in ({"days": 3}, {"season": (4, 9)}, {"total": True}, {"series": "minima"}, {"series": "peaks"}):
        assert fc.fit(fc.sample(record, **{"series": "maxima"} | choices)).method != "blend"


def test_bare_values_zeros_and_long_records_keep_their_own_model():
    long = RIVER.sample(51, 1)
    assert fc.fit(named(long[:50])).method == "blend"
    for values in (FLOODS, named([0, *FLOODS]), named(long)):
        assert fc.fit(values).params == fc.fit(values, "own").params
        assert fc.fit(values).method != "blend"


def test_a_record_unlike_the_prior_keeps_its_own_model_and_says_why():
    below_a_dam = named(fc.distribution("gev", xi=100, alpha=4, k=0.3).sample(30, 0))
    assert fc.fit(below_a_dam).method == "lmom"
    assert "unlike them" in reason(fc.fit(below_a_dam))


@pytest.mark.parametrize("seed", range(10))
def test_the_suggestion_the_verdict_and_the_ranking_agree(seed):
    sample = named(fc.distribution("gam", alpha=1.2, beta=50).sample(15 + 3 * seed, seed))
    fit, ranking = fc.fit(sample), fc.compare(sample, replicates=100)
    assert ranking.loc[0, ["dist", "method"]].tolist() == [fit.dist, fit.method]
    assert fit.method != "blend" or not ranking["standing"][0].startswith("Rejected")
    offered = {way.model.code for way in remedies(fc.fit(sample, "nor").verdict) if way.model}
    assert offered <= {f"{fit.dist}:{fit.method}"}


def test_the_command_borrows_unless_told_not_to(tmp_path, capsys):
    (path := tmp_path / "peaks.csv").write_bytes(annual_csv(FLOODS))
    for dist, expected in (("auto", ["glo", "blend"]), ("own", ["gev", "lmom"])):
        assert cli.main(["fit", str(path), "--dist", dist, "--json"]) == 0
        (station,) = json.loads(capsys.readouterr().out)["stations"]
        assert [station["dist"], station["method"]] == expected


def test_the_backtest_scores_the_rule_that_a_fit_follows():
    stations = {seed: named(RIVER.sample(30, seed)) for seed in range(5)}
    bare = {seed: each.values.rename(None) for seed, each in stations.items()}
    auto, own = fc.backtest(stations, ["auto", "own"], 15, 100, splits=2)["score"]
    assert own == pytest.approx(fc.backtest(bare, ["auto"], 15, 100, splits=2)["score"][0])
    assert auto != pytest.approx(own)


def test_a_file_saved_with_the_former_suggestion_keeps_it():
    file = json.loads(saved.save(loaded(annual_csv(FLOODS))))
    file["settings"] |= {"dist": "gev", "method": "lmom", "own_model": False}
    assert saved.restore(json.dumps(file).encode(), with_results=False)[0].model.code == "gev:lmom"


def test_no_example_opens_with_a_blend():
    assert not any(Analysis.of_example(code).model.prior for code in EXAMPLES)


def test_in_the_table_of_stations_each_gets_its_own_suggestion():
    records = {"A": FLOODS, "B": [0, 0, *FLOODS[:20]], "C": RIVER.sample(60, 1)}
    rows = [f"{name},{1950 + year},{x}" for name, values in records.items() for year, x in enumerate(values)]
    analysis = loaded("\n".join(["Station,Year,Peak flow (m3/s)", *rows]).encode())
    analysis.change(station="A")
    table = station_table(station_requests(analysis.document, "loaded"), "m3/s")
    assert table["Model"].str.contains("Blended").tolist() == [True, False, False]
    assert table["T = 100"].tolist() == pytest.approx([fc.fit(named(x)).return_level(100) for x in records.values()])
