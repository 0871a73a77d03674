"""The figures on the suggestion for floods are the benchmark's, and meet the marks that it was chosen by."""

from freqcore.estimation.flood_prior import FLOOD_PRIOR
from freqcore.estimation.prior import numbers_of
from tests.test_docs import measured, row, says, span

NAMES = {
    "suggestion": "The suggestion",
    "own model": "The record's own model",
    "log-logistic": "Log-logistic by L-moments",
    "blend, gev": "Always the blend, GEV",
    "blend, glo": "Always the blend, generalized logistic",
}
MEANS = measured("flood-prior-scores", "network == 'mean'").set_index(["model", "n", "return_period"])


def score(*case):
    if case not in MEANS.index:
        return "Not run"
    text = f"{100 * MEANS.relative[case]:+.1f} ± {100 * MEANS.standard_error[case]:.1f}"
    return text.replace("-0.0", "0.0").replace("-", "−")


def test_the_suggestion_meets_its_marks():
    rows = measured("flood-prior-scores", "model == 'suggestion'")
    assert MEANS.relative["suggestion", 25, 100] <= -0.04 and MEANS.relative["suggestion", 12, 100] <= -0.08
    assert rows.query("return_period == 100").relative.max() < 0
    assert rows.query("return_period == 10").relative.max() <= 0.015


def test_the_scores_are_quoted():
    for model, name in NAMES.items():
        cases = ((12, 100), (25, 100), (50, 100), (12, 10), (25, 10))
        often, rarely = (100 * MEANS.exceeded[model, 25, T] for T in (100, 1000))
        says(
            "validation.md",
            row(name, *(score(model, *case) for case in cases)),
            row(name, f"{often:.1f}", f"{rarely:.2f}", f"{MEANS.over_gev[model, 25, 1000]:.2f}"),
        )
    says(
        "README.md",
        *(f"{-MEANS.relative['suggestion', n, 100]:.1%} better" for n in (12, 25)),
        *(f"exceeded in {MEANS.exceeded[model, 25, 100]:.1%}" for model in ("suggestion", "GEV")),
    )


def test_the_prior_the_long_records_and_the_coverage_are_quoted():
    long, bands = measured("flood-prior-long-ones").set_index("model"), measured("flood-prior-coverage")
    says("suggestion.md", row(*map(str, numbers_of(FLOOD_PRIOR))), f"{FLOOD_PRIOR.stations} gauges")
    says(
        "validation.md",
        f"poor at {long.poor['log-logistic']:.0%} of the stations, against {long.poor['own model']:.0%}",
        f"at {long.far_above['log-logistic']:.0%} of them, against {long.far_above['blend']:.0%}",
        f"holds the true 100-year value in {span(bands.coverage)}%",
        f"{span(bands.good, 0)}% are called good",
    )
    says("README.md", f"{span(bands.coverage)}%")
