"""The last steps of any working: from the parameters and the return period to the design value."""

from typing import NamedTuple

from freqcore.working.formula import NEAR_ZERO
from freqcore.working.worksheet import Role, Worksheet


class Variate(NamedTuple):
    """A function of F that is looked up, and so has a step of its own."""

    name: str
    title: str
    formula: str


_NORMAL = Variate("z", "The standard normal score", "PhiInverse({F})")
_GAMMA = Variate("z", "The standard gamma quantile; P is the gamma distribution function", "GammaInverse(alpha, {F})")
_FACTOR = Variate(
    "K_T",
    "The frequency factor; P is the gamma distribution function",
    "gamma * GammaInverse(4 / gamma**2, {F}) / 2 - 2 / gamma if gamma > 0.001 else "
    "gamma * GammaInverse(4 / gamma**2, 1 - {F}) / 2 - 2 / gamma if gamma < -0.001 else "
    "PhiInverse({F}) + gamma * (PhiInverse({F})**2 - 1) / 6",
)
VARIATES = {"nor": _NORMAL, "ln2": _NORMAL, "ln3": _NORMAL, "pe3": _FACTOR, "lp3": _FACTOR, "gam": _GAMMA}

# x(F) at location 0 and scale 1, where {z} is the family's variate.
STANDARD = {
    "gum": "-ln(-ln({F}))",
    "gev": "(1 - (-ln({F}))**k) / k if k else -ln(-ln({F}))",
    "glo": "(1 - ((1 - {F}) / {F})**k) / k if k else ln({F} / (1 - {F}))",
    "gpa": "(1 - (1 - {F})**k) / k if k else -ln(1 - {F})",
    "ln3": "(1 - exp(-k * {z})) / k if k else {z}",
    "pe3": "{z}",
}
# These exponents can be in the hundreds, and LibreOffice calls a power that underflows an error.
_POWER_BETA, _POWER_D = (f"((1 - {{F}})**{name} if {name} * ln(1 - {{F}}) > -600 else 0)" for name in ("beta", "d"))
_WAKEBY = (
    "alpha * ((1 - " + _POWER_BETA + ") / beta if beta else -ln(1 - {F}))"
    " - gamma * ((1 - (1 - {F})**-delta) / delta if delta else ln(1 - {F}))"
)
_QUANTILES = {code: f"xi + alpha * ({STANDARD[code]})" for code in ("gev", "glo", "gpa", "ln3")} | {
    "gum": "xi - alpha * ln(-ln({F}))",
    "gpa2": f"alpha * ({STANDARD['gpa']})",
    "ll2": "alpha * ({F} / (1 - {F}))**(1 / beta)",
    "ln2": "exp(mu + sigma * {z})",
    "pe3": "mu + sigma * {z}",
    "lp3": "10**(mu + sigma * {z})",
    "nor": "mu + sigma * {z}",
    "gam": "beta * {z}",
    "wei": "m + a * (-ln(1 - {F}))**(1 / b)",
    "wei2": "a * (-ln(1 - {F}))**(1 / b)",
    "logistic": "xi + alpha * ln({F} / (1 - {F}))",
    "exp": "xi - alpha * ln(1 - {F})",
    "uni": "alpha + (beta - alpha) * {F}",
    "symlam": "m + a * ({F}**b - (1 - {F})**b)",
    "gld": "m + a * {F}**b - c * " + _POWER_D,
    "mielke": "m + a * (b * {F}**b / (1 - {F}**b))**(1 / (b * c))",
    "wak": f"xi + {_WAKEBY}",
    "wak4": _WAKEBY,
}


def write(sheet: Worksheet, T: float) -> None:
    """The probability for this return period, and the quantile there."""
    fitted = sheet.fitted
    _other_form(sheet)
    p = fitted.recurrence.probabilities(T)
    F = _probability(sheet, T, float(p.below))
    among_zeros = sheet.known[F] <= 0
    z = ""
    if variate := VARIATES.get(sheet.family.code):
        z = f"({variate.formula.format(F=F)})"
        if not among_zeros:
            sheet.step(variate.title)
            sheet.compute(variate.name, z)
            z = variate.name
    quantile = _QUANTILES[sheet.family.code].format(F=F, z=z)
    if fitted.zeros:
        quantile = f"max({quantile}, 0) if G > 0 else 0"
    if fitted.threshold is not None:
        quantile = f"threshold + ({quantile})"
    title, level = "The design value", float(fitted.level(p))
    if level > fitted.quantile(p):
        title, quantile = f"{title}, raised to the lowest that is possible", f"max({quantile}, {float(fitted.floor)!r})"
    elif fitted.floor > float("-inf"):  # it does not bind here, but may in a spreadsheet whose numbers are changed
        quantile = f"{float(fitted.floor)!r} if ({quantile}) < {float(fitted.floor)!r} else ({quantile})"
    sheet.step(f"{title}, which falls among the zeros" if among_zeros else title)
    sheet.compute("estimate", quantile, level, "x_T")


def _other_form(sheet: Worksheet) -> None:
    if sheet.family.code == "ln3" and sheet.params["k"] < -NEAR_ZERO:
        own = sheet.family.other_params(*sheet.fitted.theta)
        sheet.step("The same in Shabri and Jemain's form: the lower bound, and the mean and deviation of ln(x − ζ)")
        for name, formula in (("zeta", "xi + alpha / k"), ("mu_y", "ln(-alpha / k)"), ("sigma_y", "-k")):
            sheet.compute(name, formula, own[name])


def _probability(sheet: Worksheet, T: float, F: float) -> str:
    """Write the steps to the probability at which the family's quantile is taken, and give its name."""
    recurrence, chance = sheet.fitted.recurrence, "1 / T"
    sheet.step("The return period" + ("" if recurrence.rate == 1 else ", and the number of events a year"))
    sheet.given("T", T)
    if recurrence.rate != 1:
        sheet.given("rate", recurrence.rate, "lambda", Role.FIXED)
        chance = "1 / (rate * T)"
    sheet.step("The probability of a value below the design value")
    sheet.compute("F", f"1 - {chance}" if recurrence.tail == "upper" else chance, F)
    if not sheet.fitted.zeros:
        return "F"
    sheet.step("The share of zeros, and the same probability among the values above zero")
    sheet.compute("p0", "zeros / (n + zeros)", sheet.fitted.zero_share)
    sheet.compute("G", "(F - p0) / (1 - p0)")
    return "G"
