import numpy as np
import pandas as pd
import pytest

import freqcore as fc
from freqcore.estimation.model import Model
from freqcore.series.sample import Sample
from freqcore.simulation.advice import reference_fit
from freqcore.simulation.papers import lognormal
from freqcore.simulation.station import station_surface
from tests.support import DEFICITS


def reference(values, code):
    model = Model.parse(code)
    return reference_fit(Sample("", pd.Series(values)), model, "auto"), model


@pytest.mark.parametrize("code", ["ll2:gm", "ll2:gpwm"])
def test_advice_buys_no_rmse_with_an_underestimate_or_a_held_shape(code):
    advice = fc.advise(DEFICITS, *code.split(":"))
    pair, ml, _ = advice.figures.to_dict("records")
    assert advice.surface["rmse"].min() < 0.85 * pair["rmse"]
    assert pair["median_error"] >= ml["median_error"] - 0.05
    assert "shape_held" not in {note.code for note in fc.fit(DEFICITS, "ll2", code[4:], orders=advice.orders).notes}
    assert "no pair safely beats maximum likelihood" in " ".join(advice.reasons)


def test_advice_says_when_a_pair_wins():
    advice = fc.advise(lognormal(0.25).quantile((np.arange(20) + 0.5) / 20), "ln3", "lqmom")
    assert advice.beats_benchmark
    assert advice.figures["rmse"].iloc[0] < advice.figures["rmse"].iloc[1]


def test_the_station_map_holds_each_pairs_own_fit():
    table = station_surface(*reference(DEFICITS, "ll2:gm"), 100, True).set_index(["order1", "order2"])
    fit, row = fc.fit(DEFICITS, "ll2", "gm", orders=(-0.5, 0.25)), table.loc[-0.5, 0.25]
    expected = [fit.return_level(100), fit.standard_error(100), fit.goodness(19).anderson_darling]
    assert [row["value"], row["standard_error"], row["upper"] + row["lower"]] == pytest.approx(expected)
    assert "no standard error" in table.loc[0, 0.95]["reason"]
