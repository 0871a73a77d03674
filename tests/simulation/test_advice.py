import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.advice.study import reference_fit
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


def test_doubting_the_family_brings_the_fish_river_near_the_families_that_fit():
    sample = fc.sample(fc.read(ROOT / "freqcore/examples/fish_river_deficits.csv"), observed_years=19)
    advice, fitting = fc.advise(sample, "ll2", "gm"), fc.fit(sample, "wei2").return_level(100)
    assert fc.fit(sample, "ll2", "ml").return_level(100) > 3 * fitting
    assert 0.9 < fc.fit(sample, "ll2", "gm", orders=advice.orders).return_level(100) / fitting < 1.7
    assert advice.beats_benchmark
    pair, likelihood = advice.figures.iloc[0], advice.figures.loc["ll2:ml"]
    assert pair["if_wrong"] < likelihood["if_wrong"] / 2
    assert pair["if_right"] > likelihood["if_right"]


def test_the_best_pairs_are_all_safe():
    surface = fc.order_surface(fc.distribution("ll2", alpha=1, beta=1.5), "gm", 42, replicates=500)
    assert surface.loc[surface["near_best"], "median_error"].min() < -0.25
    assert surface.loc[surface["best_safe"], "median_error"].min() > -0.15
    assert (surface["best_safe"] <= surface["safe"]).all()


def test_another_family_is_named_when_it_is_simply_better():
    values = fc.distribution("wei2", a=10, b=0.9).sample(150, 3)
    assert "fits this record better than Log-logistic" in " ".join(fc.advise(values, "ll2", "gm").reasons)
