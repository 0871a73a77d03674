"""What theory promises of every estimator."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import freqcore as fc
from freqcore.distributions import FAMILIES
from freqcore.estimation.matching import Matching
from freqcore.estimation.model import Model
from tests.parents import PARAMS, PARENTS
from tests.support import MODELS

F = [0.01, 0.5, 0.99]
every_model = pytest.mark.parametrize(("dist", "method"), MODELS)


def typical(dist, n=60):
    return PARENTS[dist].quantile((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize(("dist", "method"), [m for m in MODELS if isinstance(Model.of(*m).estimator, Matching)])
def test_population_moments_give_the_parameters_back(dist, method):
    family, estimator = FAMILIES[dist], Model.of(dist, method).estimator
    location, scale, *shapes = theta = family.from_params(*PARAMS[dist].values())
    columns = [np.array([[shape]]) for shape in shapes]
    with np.errstate(all="ignore"):
        if family.shape_count <= 1:
            centre, spread, form = estimator.population(*columns)
            observed = estimator.population(*columns)._replace(
                centre=np.atleast_1d(location + scale * centre), spread=np.atleast_1d(scale * spread), form=form
            )
            roots = estimator.solve(observed).theta
        else:
            solve = getattr(estimator, "roots", None) or estimator.from_moments
            roots = solve(estimator.expected(location, scale, *columns)).reshape(len(theta), -1)
    assert any(root == pytest.approx(theta, rel=1e-7, abs=1e-9) for root in roots.T)


@every_model
def test_a_long_exact_sample_gives_the_distribution_back(dist, method):
    result = fc.fit(typical(dist, 5000 if method == "ema" else 100_000), dist, method)  # a chronology's limit
    assert result.quantile(F) == pytest.approx(PARENTS[dist].quantile(F), rel=0.01)


@every_model
@settings(max_examples=4)
@given(exponent=st.sampled_from([-6, 9]) | st.floats(-6, 9))
def test_a_change_of_unit(dist, method, exponent):
    x, factor = typical(dist), 10.0**exponent
    assert fc.fit(x * factor, dist, method).quantile(F) / factor == pytest.approx(
        fc.fit(x, dist, method).quantile(F), rel=1e-7
    )


@pytest.mark.parametrize(
    ("dist", "method"), [(d, m) for d, m in MODELS if not FAMILIES[d].positive and m not in ("gpwm", "blend")]
)
def test_a_change_of_datum(dist, method):
    x, options = typical(dist), {"quantile_estimator": "wkq-normalized"} if method == "lqmom" else {}
    moved = fc.fit(x + 1e6, dist, method, **options).quantile(F) - 1e6
    assert moved == pytest.approx(fc.fit(x, dist, method, **options).quantile(F), rel=1e-7)


def awkward_samples():
    x = np.sort(PARENTS["gev"].sample(30, seed=3))
    return np.array(
        [
            x,
            400 - x,
            x.round(-2),
            np.r_[x[:-1], x[-1] * 1e6],
            np.r_[np.ones(29), 2],
            np.r_[1, np.full(29, 2)],
            np.arange(1.0, 31),
        ]
    )


@every_model
def test_awkward_samples_give_an_answer_or_a_reason(dist, method):
    for x in awkward_samples():
        try:
            result = fc.fit(x, dist, method)
        except fc.FreqError as error:
            assert "nan" not in str(error).split() and len(str(error)) > 60
            continue
        levels = result.quantile(F)
        assert np.isfinite([*levels, *result.params.values()]).all()
        assert (np.diff(levels) >= 0).all()
        assert "no_variance" in {note.code for note in result.notes} or np.isfinite(result.standard_error(100))
        if method == "lmom" and not FAMILIES[dist].logarithmic:
            described = x[x > 0] if result.zero_share else x
            assert result.distribution.lmoments(2) == pytest.approx(fc.lmoments(described, 2), rel=1e-5)


@every_model
def test_a_bad_row_spoils_no_other(dist, method):
    good = typical(dist, 30)
    rows = np.vstack([np.r_[good[1:], np.nan], good, np.ones(30), np.r_[good[1:], np.inf], awkward_samples()])
    fits = fc.fit_many(rows, dist, method)
    assert fits.ok[:4].tolist() == [False, True, False, False]
    assert (np.isfinite(fits.return_level(100)) == fits.ok).all()
    assert fits.return_level(100)[1] == pytest.approx(fc.fit(good, dist, method).return_level(100), rel=1e-8)


@every_model
def test_samples_of_unequal_length_are_fitted_as_they_are_alone(dist, method):
    samples = [typical(dist, 30), typical(dist, 41), np.r_[typical(dist, 33), 0, 0], typical(dist, 30) * 2, [1, 2]]
    fits = fc.fit_many(samples, dist, method)
    alone = [fc.fit(x, dist, method).return_level(100) for x in samples[:-1]]
    assert fits.return_level(100).tolist() == pytest.approx([*alone, np.nan], rel=1e-8, nan_ok=True)
