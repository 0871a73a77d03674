import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.advice.study import reference_fit
from freqcore.backtesting.pair_scores import river_scores
from freqcore.estimation.model import Model
from freqcore.series.sample import Sample
from freqcore.simulation.papers import lognormal
from freqcore.simulation.station import station_surface
from tests.support import DEFICITS, ROOT


def reference(values, code):
    model = Model.parse(code)
    return reference_fit(Sample("", pd.Series(values)), model, "auto"), model


@pytest.mark.parametrize("code", ["ll2:gm", "ll2:gpwm"])
def test_advice_buys_no_rmse_with_an_underestimate_or_a_held_shape(code):
    advice = fc.advise(DEFICITS, *code.split(":"), trust_family=True)
    pair, ml, _ = advice.figures.to_dict("records")
    assert advice.surface["rmse"].min() < 0.85 * pair["rmse"]
    assert pair["median_error"] >= ml["median_error"] - 0.05
    assert "shape_held" not in {note.code for note in fc.fit(DEFICITS, "ll2", code[4:], orders=advice.orders).notes}
    assert advice.beats_benchmark == (pair["log_rmse"] < 0.95 * ml["log_rmse"])


def test_advice_says_when_a_pair_wins():
    advice = fc.advise(lognormal(0.25).quantile((np.arange(20) + 0.5) / 20), "ln3", "lqmom", trust_family=True)
    assert advice.beats_benchmark
    assert advice.figures["rmse"].iloc[0] < advice.figures["rmse"].iloc[1]


def test_the_station_map_holds_each_pairs_own_fit():
    table = station_surface(*reference(DEFICITS, "ll2:gm"), 100, True).set_index(["order1", "order2"])
    fit, row = fc.fit(DEFICITS, "ll2", "gm", orders=(-0.5, 0.2)), table.loc[-0.5, 0.2]
    expected = [fit.return_level(100), fit.standard_error(100), fit.goodness(19).anderson_darling]
    assert [row["value"], row["standard_error"], row["upper"] + row["lower"]] == pytest.approx(expected)
    assert "no standard error" in table.loc[0, 0.9]["reason"]


def test_where_no_sound_pair_makes_the_family_fit_it_leads_with_the_family_that_does():
    sample = fc.sample(fc.read(ROOT / "freqcore/examples/fish_river_deficits.csv"), observed_years=19)
    advice, fitting = fc.advise(sample, "ll2", "gm"), fc.fit(sample, "wei2")
    assert (advice.better_model, advice.reasons[0][:11]) == ("wei2:lmom", "Use Weibull")
    assert "The orders hold the shape" in advice.reasons[1]
    shifts = fc.fit(sample, "ll2", "gm", orders=advice.orders).return_level([2, 10]) / fitting.return_level([2, 10]) - 1
    assert "−{:.0%} at T = 2, −{:.0%} at T = 10".format(*-shifts) in " ".join(advice.reasons)
    pair, likelihood = advice.figures.iloc[0], advice.figures.loc["ll2:ml"]
    assert pair["if_wrong"] < likelihood["if_wrong"] / 2
    assert pair["if_right"] > likelihood["if_right"]
    assert advice.surface["bias"].max() > 3 and advice.surface.query("safe")["bias"].max() <= 0.5


def test_for_floods_it_starts_from_the_pair_that_real_rivers_favour():
    advice = fc.advise(fc.distribution("ll2", alpha=100, beta=4).sample(25, 1), "ll2", "gm", replicates=200)
    assert (advice.orders, advice.better_model) == (river_scores(Model.of("ll2", "gm"), 25).best(), None)
    assert "real rivers" in advice.reasons[0] and "at T = 2," in advice.reasons[1] and "at T = 10," in advice.reasons[1]


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("beta", [1.3, 2, 2.6, 5])
def test_it_never_recommends_a_pair_that_draws_a_warning(beta, tail):
    for x in fc.distribution("ll2", alpha=100, beta=beta).sample((2, 30), 7):
        sample = fc.sample(x, tail=tail)
        advice = fc.advise(sample, "ll2", "gm", replicates=160)
        if advice.better_model:
            assert Model.parse(advice.better_model).method_label.lower() in advice.reasons[0].lower()
        else:
            fit = fc.fit(sample, "ll2", "gm", orders=advice.orders)
            assert not [note for note in fit.table().attrs["notes"] if note.severity == "warning"]
            assert fit.verdict.level != "poor" or fc.fit(sample).verdict.level == "poor"


def test_its_sentences_agree_with_their_figures():
    for seed in range(3):
        x = fc.distribution("ll2", alpha=100, beta=5).sample(60, seed)
        advice = fc.advise(x, "ll2", "gm", trust_family=True, replicates=400)
        pair, likelihood = advice.figures["log_rmse"].iloc[:2]
        assert (advice.better_model == "ll2:ml") == (pair >= 0.95 * likelihood)
        assert ("gains too little" in advice.reasons[0]) == (0.95 * likelihood <= pair < likelihood)
        assert f"{pair:.1%} against {likelihood:.1%}" in advice.reasons[0]


def test_the_best_pairs_are_all_safe():
    surface = fc.order_surface(fc.distribution("ll2", alpha=1, beta=1.5), "gm", 42, replicates=500)
    assert surface.loc[surface["near_best"], "median_error"].min() < -0.25
    assert surface.loc[surface["best_safe"], "median_error"].min() > -0.15
    assert (surface["best_safe"] <= surface["safe"]).all()


def test_another_family_is_named_when_it_is_simply_better():
    values = fc.distribution("wei2", a=10, b=0.9).sample(150, 3)
    assert fc.advise(values, "ll2", "gm").better_model.startswith(fc.fit(values).dist)
