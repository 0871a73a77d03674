"""The working ends at the fit's own design value, and its steps are those that a student gets by hand."""

import json
import math
import re

import numpy as np
import pytest
from scipy import stats

import freqcore as fc
from freqcore.cli import main
from freqcore.estimation.model import METHODS
from freqcore.working import by_lmoments
from freqcore.working.notation import Latex, Plain, Spreadsheet, number_text
from tests.support import FLOODS, annual_csv

TEN = [120, 95, 210, 160, 340, 88, 145, 180, 260, 110]
HEAVY = fc.distribution("mielke", m=50, a=100, b=0.7, c=6).sample(40, seed=1)
SYMMETRIC = fc.distribution("logistic", xi=300, alpha=20).sample(40, seed=1)
COVERED = [(dist, code) for code, method in METHODS.items() if method.steps for dist in method.steps.families]


def checked(fit, T=100):
    working = fit.working(T)
    assert list(working.values.items())[-1] == ("estimate", fit.return_level(T))
    assert {name: working.values[name] for name in fit.params} == fit.params
    return working


@pytest.mark.parametrize(("dist", "method"), COVERED)
def test_every_covered_model_ends_at_its_return_level(dist, method):
    working = checked(fc.fit(SYMMETRIC if dist == "symlam" else HEAVY, dist, method))
    for step in working.steps:
        assert "\n" not in step.plain
        assert "\\" not in step.plain
        for latex in (step.formula, step.numbers):
            assert "$" not in latex
            assert (latex.count("{"), latex.count(r"\left")) == (latex.count("}"), latex.count(r"\right"))


def test_each_method_of_the_papers_covers_all_its_families():
    for code, family in fc.distributions.FAMILIES.items():
        wanted = family.methods if code == "ll2" else {"gm", "gpwm", "pwm", "lqmom"} & set(family.methods)
        assert {(code, method) for method in wanted} <= set(COVERED)


@pytest.mark.parametrize(
    ("values", "dist", "method", "options"),
    [
        (FLOODS, "ll2", "gm", {"orders": (1, 0)}),
        (FLOODS, "gam", "gm", {"orders": (0, 1)}),
        (FLOODS, "gpa2", "gm", {"orders": (0, 1)}),
        (FLOODS, "wei2", "gm", {"orders": (0, 1)}),
        (FLOODS, "ll2", "gpwm", {"orders": (-1.5, -0.5)}),
        (FLOODS, "ln3", "lqmom", {"quantile_estimator": "linear", "p": 0}),
        (FLOODS, "ln3", "lqmom", {"quantile_estimator": "wkq-normalized"}),
        (SYMMETRIC, "symlam", "pwm", {"root": "larger"}),
        (FLOODS, "wei", "lmom", {"tail": "lower", "rate": 2.5}),
        (5000 - FLOODS, "pe3", "mom", {}),
        (range(1, 21), "glo", "lmom", {}),
        (TEN, "gev", "mom", {}),  # its k is −0.0003, where the formula for the skew cancels
        *((range(1, 11), dist, method, {}) for dist in ("glo", "ln3", "pe3") for method in ("lmom", "mom")),  # no skew
    ],
)
def test_options_and_special_cases(values, dist, method, options):
    checked(fc.fit(values, dist, method, **options))


def test_lmoments_by_hand():
    working = fc.fit([16, 1, 4, 2, 8], "glo", "lmom").working(10)
    b1, b2 = (2 + 2 * 4 + 3 * 8 + 4 * 16) / 20, (2 * 4 + 6 * 8 + 12 * 16) / 60
    found = [working.values[name] for name in ("b0", "b1", "b2", "l2", "t3", "k", "F")]
    assert found == pytest.approx([6.2, b1, b2, 3.6, 4 / 9, -4 / 9, 0.9])
    assert working.ranks["value"].tolist() == [1, 2, 4, 8, 16]
    assert working.ranks["weight_b1"].tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert working.ranks["F"].tolist() == pytest.approx([(i - 0.44) / 5.12 for i in range(1, 6)])
    step = next(step for step in working.steps if "l2" in step.values)
    assert step.plain == "l₂ = 2·b₁ − b₀ = 2 × 4.9 − 6.2 = 3.6"
    assert (step.formula, step.numbers) == (r"l_{2} = 2\,b_{1} - b_{0}", r"l_{2} = 2 \times 4.9 - 6.2 = 3.6")


def test_moments_by_hand():
    values = fc.fit([2, 4, 4, 4, 6], "gum", "mom").working(100).values
    alpha = math.sqrt(12) / math.pi
    assert [values["mean"], values["sd"], values["alpha"]] == pytest.approx([4, math.sqrt(2), alpha])
    assert values["estimate"] == pytest.approx(4 + alpha * (4.600149 - 0.577216))


def test_the_frequency_factor_is_scipys():
    values = fc.fit(TEN, "lp3", "mom").working(50).values
    assert values["K_T"] == pytest.approx(stats.pearson3.ppf(0.98, stats.skew(np.log10(TEN), bias=False)))


def test_generalized_moments_and_pwms_by_hand():
    values = fc.fit([1, 4, 9, 16], "ll2", "gm").working().values
    assert [values["m1"], values["m2"], values["K2"]] == pytest.approx([25 / 48, 2.5, 2 * math.log(2.5)])
    assert abs(values["residual_beta"]) < 1e-10
    values = fc.fit([1, 4, 9, 16], "gum", "pwm").working().values
    assert values["M1"] == pytest.approx((3 * 1 + 2 * 4 + 9) / 12)


def test_zeros_enter_the_positions_and_the_probability():
    fit = fc.fit([0] * 10 + TEN, "lp3", "mom")
    working = checked(fit)
    assert working.values["G"] == pytest.approx(0.98)
    assert working.ranks["F"][0] == pytest.approx(10.56 / 20.12)
    assert "among the zeros" in checked(fit, 1.5).steps[-1].title


def test_a_value_that_is_raised_to_zero_says_so():
    working = checked(fc.fit(TEN, "nor", "mom", tail="lower"))
    assert (working.values["estimate"], "raised" in working.steps[-1].title) == (0, True)


def test_excesses_are_measured_from_their_threshold():
    (record,) = fc.read(fc.examples.EXAMPLES["usgs-daily"].content).values()
    fit = fc.fit(fc.sample(record, series="peaks", threshold=10, excess=True), "gpa2", "lmom")
    ranks = checked(fit).ranks
    assert (ranks["value"] - ranks["excess"]).tolist() == pytest.approx([10] * fit.n)


def test_a_wakeby_that_falls_back_says_so():
    fit = fc.fit([1, 2, 3, 4, 5, 6, 30, 31, 32], "wak", "pwm")
    assert "fallback" in {note.code for note in fit.notes}
    assert "generalized Pareto is fitted" in str(checked(fit))


def test_a_formula_that_disagrees_with_the_engine_is_never_shown(monkeypatch):
    monkeypatch.setitem(by_lmoments._PARAMETERS["gum"], "alpha", "l2 / 0.693")
    with pytest.raises(fc.FreqError, match="no working for this fit"):
        fc.fit(TEN, "gum").working()


@pytest.mark.parametrize(
    ("make", "way_out"),
    [
        (lambda: fc.fit(FLOODS, "gev", "ml"), "choose one of: L-moments"),
        (lambda: fc.fit(HEAVY, "kap"), "another family"),
        (lambda: fc.fit(FLOODS, "lp3", "ema"), "gauged values alone"),
        (lambda: fc.fit_trend(FLOODS, "gum", covariate=range(45), replicates=20).at(9), "gauged values alone"),
    ],
)
def test_a_fit_without_a_working_says_what_is_covered(make, way_out):
    with pytest.raises(fc.FreqError, match=f"The working covers.*{way_out}"):
        make().working()


@pytest.mark.parametrize("T", [1, [10, 100], "ten", math.nan])
def test_it_takes_one_sound_return_period(T):
    with pytest.raises(fc.FreqError, match="return period must be"):
        fc.fit(TEN, "gum").working(T)


def test_brackets_keep_the_meaning_in_each_notation():
    formula, known = "-a**2 / (b * a) - (a - b)", {"a": -2, "b": 3e-7}
    assert Plain({}, known).write(formula) == "−a²/(b·a) − (a − b)"
    assert Plain({}, known, True).write("a**2 * b") == "(−2)² × (3 × 10⁻⁷)"
    assert Latex({}, known).write(formula) == r"\frac{-a^{2}}{b\,a} - \left(a - b\right)"
    assert Spreadsheet({"a": "A1", "b": "B1"}, {}).write(formula) == "-(A1^2)/(B1*A1) - (A1 - B1)"
    assert [number_text(each) for each in (0.9999999, 1234567.8, -0.0)] == ["0.9999999", "1234570", "0"]


def test_the_command_prints_the_working(tmp_path, capsys):
    file = tmp_path / "ten.csv"
    file.write_bytes(annual_csv(TEN))
    command = ["fit", str(file), "--dist", "gum", "--band", "asymptotic", "--working"]
    assert main(command) == 0
    assert re.search(r"t₃ = .* = 0\.305245\n(?s:.*)T = 100\n", capsys.readouterr().out)
    assert main([*command, "50", "--json"]) == 0
    working = json.loads(capsys.readouterr().out)["stations"][0]["working"]
    assert working["values"]["estimate"] == fc.fit(TEN, "gum").return_level(50)
    for flags, reason in ((["--csv"], "Leave out --csv"), (["--method", "ml"], "The working covers")):
        assert main([*command, *flags]) == 1
        assert reason in capsys.readouterr().err
