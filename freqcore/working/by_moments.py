"""The steps of the method of product moments, on the values or on their logarithms."""

from freqcore.moments.product import product_moments
from freqcore.working.worksheet import Steps, Worksheet

_PEARSON = {"mu": "mean", "sigma": "sd", "gamma": "skew"}
_PARAMETERS = {
    "gum": {"alpha": "sqrt(6) * sd / pi", "xi": "mean - euler * alpha"},
    "nor": {"mu": "mean", "sigma": "sd"},
    "logistic": {"xi": "mean", "alpha": "sqrt(3) * sd / pi"},
    "exp": {"alpha": "sd", "xi": "mean - alpha"},
    "uni": {"alpha": "mean - sqrt(3) * sd", "beta": "mean + sqrt(3) * sd"},
    "pe3": _PEARSON,
    "lp3": _PEARSON,
    "gam": {"alpha": "(mean / sd)**2", "beta": "sd**2 / mean"},
    "ln2": {"sigma": "sqrt(ln(1 + (sd / mean)**2))", "mu": "ln(mean) - sigma**2 / 2"},
    "ln3": {
        "A": "(1 + (skew**2 + abs(skew) * sqrt(4 + skew**2)) / 2)**(1 / 3)",
        "k": "-sign(skew) * sqrt(ln(A + 1 / A - 1)) if abs(skew) > 0.001 else -skew / 3",
        "alpha": "sd * abs(k) / sqrt(exp(k**2) * (exp(k**2) - 1)) if abs(k) > 0.0001 else sd",
        "xi": "mean - alpha * (1 - exp(k**2 / 2)) / k if k else mean",
    },
    "gpa": {
        "k": "2 * (1 - k) * sqrt(1 + 2 * k) / (1 + 3 * k) = skew",
        "alpha": "sd * (1 + k) * sqrt(1 + 2 * k)",
        "xi": "mean - alpha / (1 + k)",
    },
    "gpa2": {"k": "((mean / sd)**2 - 1) / 2", "alpha": "(1 + k) * mean"},
    "wei2": {"b": "sqrt(Gamma(1 + 2 / b) / Gamma(1 + 1 / b)**2 - 1) = sd / mean", "a": "mean / Gamma(1 + 1 / b)"},
    "ll2": {
        "beta": "sqrt(beta * sin(pi / beta)**2 / (pi * sin(2 * pi / beta) / 2) - 1) = sd / mean",
        "alpha": "mean * sin(pi / beta) / (pi / beta)",
    },
}

# Three families have their moments in terms g1, g2 and g3. Near k = 0 those cancel, and a series takes over.
_SKEW = "(g3 - 3 * g1 * g2 + 2 * g1**3) / (g2 - g1**2)**1.5"
_TERMS = {
    "gev": "Gamma(1 + {r} * k)",
    "glo": "{r} * k * pi / sin({r} * k * pi) if k else 1",
    "wei": "Gamma(1 + {r} / b)",
}
_FROM_TERMS = {
    "gev": {
        "k": f"(-sign(k) * ({_SKEW}) if abs(k) > 0.001 else 1.1395471 - 5.966612 * k + 12.2798 * k**2) = skew",
        "alpha": "sd * abs(k) / sqrt(g2 - g1**2) if abs(k) > 0.0001 else sqrt(6) * sd / pi * (1 + 1.307979 * k)",
        "xi": "mean - alpha * ((1 - g1) / k if k else euler)",
    },
    "glo": {
        "k": f"(-sign(k) * ({_SKEW}) if abs(k) > 0.001 else -4.8 * pi * k / sqrt(3)) = skew",
        "alpha": "sd * abs(k) / sqrt(g2 - g1**2) if abs(k) > 0.0001 else sqrt(3) * sd / pi",
        "xi": "mean - alpha * (1 - g1) / k if k else mean",
    },
    "wei": {"b": f"{_SKEW} = skew", "a": "sd / sqrt(g2 - g1**2)", "m": "mean - a * g1"},
}


def _write(sheet: Worksheet) -> None:
    code = sheet.family.code
    mean, deviation, skew, _ = product_moments(sheet.sample, corrected=True)
    sheet.step("The mean")
    sheet.compute("mean", "average(x)", mean, "xbar")
    sheet.column("deviation", "d_i", "deviation", "x - mean")
    sheet.step("The standard deviation")
    sheet.compute("sd", "sqrt(total(deviation**2) / (n - 1))", deviation, "s")
    if len(sheet.params) > 2:
        sheet.step("The skew, corrected for the size of the sample")
        sheet.compute("skew", "n * total(deviation**3) / ((n - 1) * (n - 2) * sd**3)", skew, "C_s")
    if code in _PARAMETERS:
        sheet.parameters(_PARAMETERS[code])
        return
    (shape, equation), *others = _FROM_TERMS[code].items()
    sheet.iterate({shape: equation})
    sheet.step("The terms of that equation")
    for r in (1, 2, 3):
        sheet.compute(f"g{r}", _TERMS[code].format(r=r).replace("1 * ", ""))
    sheet.check({shape: equation})
    sheet.parameters(dict(others))


def _write_of_logarithms(sheet: Worksheet) -> None:
    sheet.column("y", "y_i", "ln", "ln(x)")
    sheet.step("The mean of the logarithms")
    sheet.compute("mean", "average(y)", symbol="ybar")
    sheet.step("Their standard deviation, with the divisor n")
    sheet.compute("sd", "sqrt(average((y - mean)**2))", symbol="s_y")
    sheet.parameters({"alpha": "exp(mean)", "beta": "pi / (sqrt(3) * sd)"})


STEPS = Steps((*_PARAMETERS, *_FROM_TERMS), _write)
LOG_STEPS = Steps(("ll2",), _write_of_logarithms)
