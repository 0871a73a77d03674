"""The steps of the method of L-moments, in Hosking's notation."""

from freqcore.moments.linear import lmoment_weights
from freqcore.working.worksheet import Steps, Worksheet

_PEARSON = {
    "gamma": "(sign(gamma) * (6 * BetaCdf(4 / gamma**2, 8 / gamma**2, 1 / 3) - 3) if abs(gamma) > 0.001"
    " else gamma / (2 * sqrt(3 * pi))) = t3",
    "sigma": "2 * sqrt(pi) * l2 / abs(gamma) * exp(lnGamma(4 / gamma**2) - lnGamma(4 / gamma**2 + 0.5))"
    " if abs(gamma) > 0.001 else sqrt(pi) * l2",
    "mu": "l1",
}
_PARAMETERS = {
    "gum": {"alpha": "l2 / ln(2)", "xi": "l1 - euler * alpha"},
    "nor": {"mu": "l1", "sigma": "sqrt(pi) * l2"},
    "logistic": {"xi": "l1", "alpha": "l2"},
    "exp": {"alpha": "2 * l2", "xi": "l1 - alpha"},
    "uni": {"alpha": "l1 - 3 * l2", "beta": "l1 + 3 * l2"},
    "gev": {
        "k": "(2 * (1 - 3**-k) / (1 - 2**-k) - 3 if k else 2 * ln(3) / ln(2) - 3) = t3",
        "alpha": "l2 * k / ((1 - 2**-k) * Gamma(1 + k)) if k else l2 / ln(2)",
        "xi": "l1 - alpha * ((1 - Gamma(1 + k)) / k if k else euler)",
    },
    "glo": {
        "k": "-t3",
        "alpha": "l2 * sin(k * pi) / (k * pi) if k else l2",
        "xi": "l1 - alpha * (1 / k - pi / sin(k * pi)) if k else l1",
    },
    "gpa": {"k": "(1 - 3 * t3) / (1 + t3)", "alpha": "(1 + k) * (2 + k) * l2", "xi": "l1 - (2 + k) * l2"},
    "gpa2": {"k": "l1 / l2 - 2", "alpha": "(1 + k) * l1"},
    "ln3": {
        "k": "((12 * Owen(k / sqrt(2), 1 / sqrt(3)) - 1) / (2 * Phi(k / sqrt(2)) - 1) if k else 0) = t3",
        "alpha": "l2 * k * exp(-k**2 / 2) / (2 * Phi(k / sqrt(2)) - 1) if k else sqrt(pi) * l2",
        "xi": "l1 - alpha * (1 - exp(k**2 / 2)) / k if k else l1",
    },
    "ln2": {"sigma": "sqrt(2) * PhiInverse((1 + l2 / l1) / 2)", "mu": "ln(l1) - sigma**2 / 2"},
    "pe3": _PEARSON,
    "lp3": _PEARSON,
    "gam": {"alpha": "exp(lnGamma(alpha + 0.5) - lnGamma(alpha + 1)) / sqrt(pi) = l2 / l1", "beta": "l1 / alpha"},
    "wei": {
        "b": "3 - 2 * (1 - 3**(-1 / b)) / (1 - 2**(-1 / b)) = t3",
        "a": "l2 / ((1 - 2**(-1 / b)) * Gamma(1 + 1 / b))",
        "m": "l1 - a * Gamma(1 + 1 / b)",
    },
    "wei2": {"b": "-ln(2) / ln(1 - l2 / l1)", "a": "l1 / Gamma(1 + 1 / b)"},
    "ll2": {"beta": "l1 / l2", "alpha": "l1 * sin(pi / beta) / (pi / beta)"},
}


def write_sample_lmoments(sheet: Worksheet) -> None:
    """From the ranked values to b0, b1 and b2, and on to l1, l2 and t3."""
    l1, l2, l3 = sheet.sample @ lmoment_weights(sheet.sample.size, 3)
    if abs(l3) < 1e-13 * l2:  # only rounding error: the sample is symmetric
        l3 = 0.0
    sheet.column("w1", "w_1", "weight_b1", "(i - 1) / (n - 1)")
    sheet.column("w2", "w_2", "weight_b2", "(i - 1) * (i - 2) / ((n - 1) * (n - 2))")
    sheet.step("The probability weighted moment of order 0, which is the mean")
    sheet.compute("b0", "average(x)", l1)
    for order in (1, 2):
        sheet.step(f"The probability weighted moment of order {order}")
        sheet.compute(f"b{order}", f"average(w{order} * x)")
    sheet.step("The first L-moment")
    sheet.compute("l1", "b0", l1)
    sheet.step("The second L-moment, or L-scale")
    sheet.compute("l2", "2 * b1 - b0", l2)
    sheet.step("The third L-moment")
    sheet.compute("l3", "6 * b2 - 6 * b1 + b0", l3)
    sheet.step("The L-skewness")
    sheet.compute("t3", "l3 / l2")


def parameter_formulas(dist: str) -> dict[str, str]:
    """From l1, l2 and t3 to the family's parameters."""
    return _PARAMETERS[dist]


def _write(sheet: Worksheet) -> None:
    write_sample_lmoments(sheet)
    sheet.parameters(_PARAMETERS[sheet.family.code])


STEPS = Steps(tuple(_PARAMETERS), _write)
