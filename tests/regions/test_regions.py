"""The regional procedure against R's lmomRFA, and the diagrams against quadrature."""

import json

import numpy as np
import pytest
from scipy import integrate, special, stats

import freqcore as fc
from freqcore.answers.request import request_for
from freqcore.answers.stations import station_table
from freqcore.distributions import FAMILIES
from freqcore.estimation.model import Model
from freqcore.examples import MASSACHUSETTS
from freqcore.profiles import LIBRARY
from freqcore.regions import curves
from freqcore.regions.growth import GROWTH_FAMILIES, station_ellipse
from freqcore.regions.published import read_ratios
from freqcore.regions.ratios import ratio_table
from freqcore.series.recipe import Recipe
from tests.parents import PARENTS
from tests.support import FLOODS, ROOT, codes

REFERENCE = json.loads((ROOT / "tests/reference/region.json").read_text())
SITES = REFERENCE["sites"]


@pytest.fixture(scope="module")
def region():
    return fc.regional(SITES, simulations=10_000)


def test_discordancy_and_growth_curve(region):
    assert region.discordancy.tolist() == pytest.approx(REFERENCE["discordancy"], abs=1e-4)
    assert region.growth("gev").quantile(REFERENCE["growth_F"]) == pytest.approx(REFERENCE["growth_gev"], abs=1e-4)


def test_heterogeneity_and_fit(region):
    for ours, theirs in [
        *zip(region.H, REFERENCE["H"], strict=True),
        *((region.Z[d], z) for d, z in REFERENCE["Z"].items()),
    ]:
        # A standard score made from B simulations has a variance of (1 + z²/2)/B.
        assert abs(ours - theirs) < 3.5 * np.sqrt((1 + theirs**2 / 2) * (1 / 10_000 + 1 / 20_000))
    assert region.Z["ln3"] == region.Z["gno"]


@pytest.mark.parametrize("dist", GROWTH_FAMILIES)
def test_growth_curves_have_the_regional_ratios(region, dist):
    count = 2 if FAMILIES[dist].symmetric else len(FAMILIES[dist].parameters)
    assert region.growth(dist).lmoments(count) == pytest.approx(REFERENCE["regional_lmoments"][:count], abs=1e-6)


@pytest.mark.parametrize(("count", "critical"), [(5, 1.333), (10, 2.491), (14, 2.971), (16, 3)])
def test_critical_discordancy(count, critical):
    assert round(fc.regional(dict(list(SITES.items())[:count]), 20).critical_discordancy, 3) == critical


def test_bounds_hold_their_level_in_a_homogeneous_region():
    parent, held = PARENTS["gev"], []
    for seed in range(200):
        region = fc.regional(dict(enumerate(parent.sample((8, 25), seed))), 200, seed)
        band = region.band("gev", 100, station=0)
        held.append(band.lower < parent.quantile(0.99) < band.upper)
    assert abs(np.mean(held) - 0.9) < 3 * np.sqrt(0.09 / 200)


def test_stations_that_cannot_take_part_are_named():
    region = fc.regional(SITES | {"short": [1, 2, 3], "flat": [4] * 9, "gappy": [*FLOODS, np.nan]}, 20)
    assert set(region.left_out) == {"short", "flat", "gappy"}
    assert "left_out" in codes(region.notes)
    with pytest.raises(fc.FreqError, match="at least 2 stations"):
        fc.regional({"one": FLOODS})


def test_a_region_above_the_kappa_takes_the_generalized_logistic():
    heavy = 100 + stats.t.ppf((np.arange(60) + 0.5) / 60, 2)
    assert "fallback" in codes(fc.regional({"a": heavy, "b": 2 * heavy + 5}, 20).notes)


TWINS = {
    "gev": lambda k: stats.genextreme(k).ppf,
    "glo": lambda k: lambda F: (1 - ((1 - F) / F) ** k) / k,
    "gpa": lambda k: stats.genpareto(-k).ppf,
    "ln3": lambda k: lambda F: -np.expm1(-k * special.ndtri(F)) / k,
    "pe3": lambda skew: stats.pearson3(skew).ppf,
    "wei": lambda k: stats.weibull_min(-1 / k).ppf,
}


def ratios_by_quadrature(quantile):
    l2, l3, l4 = (
        integrate.tanhsinh(lambda F, r=r: quantile(F) * special.eval_sh_legendre(r, F), 0, 1).integral
        for r in (1, 2, 3)
    )
    return [l3 / l2, l4 / l2]


@pytest.mark.parametrize("dist", TWINS)
def test_curves_against_quadrature(dist):
    shapes, curve = curves.curve_shapes(FAMILIES[dist], "l-kurtosis"), curves.family_curves("l-kurtosis")[dist]
    usual = shapes[np.abs(shapes) < (5 if dist == "pe3" else 0.5)]
    for shape in usual[:: usual.size // 6]:
        expected = ratios_by_quadrature(TWINS[dist](shape))
        assert np.abs(curve.T - expected).max(axis=1).min() < 1e-6


def test_the_wakeby_bound_is_the_limit_of_wakebys():
    t3, t4 = curves.bounds("l-kurtosis", None)["Wakeby lower bound"]
    for beta in (0.2, 1, 3):
        _, _, across, up = fc.distribution("wak", xi=0, alpha=-1, beta=beta, gamma=1, delta=1e-4 - beta).lmoments()
        assert np.interp(across, t3, t4) == pytest.approx(up, abs=1e-4)


@pytest.mark.parametrize(("diagram", "dist"), [(d, code) for d in curves.AXES for code in curves.family_curves(d)])
def test_a_long_exact_sample_lies_on_its_curve(diagram, dist):
    table, _ = ratio_table({"": PARENTS[dist].quantile((np.arange(400_000) + 0.5) / 400_000)})
    assert curves.distances(table, diagram)[dist] < (0.15 if diagram == "kurtosis" else 0.01)


def test_kirbys_bounds_are_reached_by_one_stray_value():
    table, _ = ratio_table({"": np.r_[np.zeros(19), 1]})
    for diagram in ("cv", "kurtosis"):
        corner = curves.bounds(diagram, 20)["Kirby's bounds, n = 20"][:, 2]
        assert table[list(curves.AXES[diagram])].iloc[0].tolist() == pytest.approx(corner)


def test_massachusetts_ranks_the_pareto_first():
    distances = curves.distances(read_ratios(MASSACHUSETTS[2])[0], "l-kurtosis")
    assert distances.index[0] == "gpa"
    assert distances[["gpa", "ln3", "pe3"]].tolist() == pytest.approx([0.011, 0.018, 0.053], abs=0.001)


def test_a_table_of_ratios_as_people_save_it():
    text = "Ratios\n\nSite;N;L-CV;L-Skewness;τ4\n007;30;0,2;0,1;0,15\n008;25;0,3;;0,2\n009;20;0,25;0,3;0,2\n"
    table, left_out = read_ratios(text.encode("utf-16"))
    assert table.loc["007", ["n", "t2", "t3", "t4"]].tolist() == [30, 0.2, 0.1, 0.15]
    assert list(left_out) == ["008"]
    with pytest.raises(fc.FreqError, match="t3 and t4"):
        read_ratios(b"year,flow\n2000,1\n2001,2")


def test_the_sampling_region_shrinks_with_the_root_of_the_record():
    station = ratio_table({"": PARENTS["gev"].quantile((np.arange(100) + 0.5) / 100)})[0].iloc[0]
    short = np.ptp(station_ellipse(station, "l-kurtosis", 0.9, 0), axis=1)
    station["n"] = 400
    assert short / np.ptp(station_ellipse(station, "l-kurtosis", 0.9, 0), axis=1) == pytest.approx([2, 2], rel=0.12)


def test_every_station_keeps_its_row():
    data = fc.read(
        b"Year,A flow (cfs),B flow (m3/s),Stage (m)\n"
        + b"".join(b"%d,%g,2,1.5\n" % (1950 + i, x) for i, x in enumerate(FLOODS))
    )
    request = request_for(LIBRARY, Recipe(), Model.parse("gev:lmom"), {})
    table = station_table([(record, request) for record in data.values()], "cfs").set_index("Station")
    assert table["T = 100"]["A flow (cfs)"] == pytest.approx(fc.fit(FLOODS, "gev").return_level(100), rel=1e-5)
    assert "are equal" in table["Notes"]["B flow (m3/s)"]
    assert "unlike the chosen station" in table["Notes"]["Stage (m)"]
