"""The steps of generalized moments, in Ashkar and Mahdi's notation."""

import numpy as np

from freqcore.moments.batch import Batch
from freqcore.working.worksheet import Steps, Worksheet

_MEAN_LOGARITHM = "average(ln(x))"
# The shape, the scale, and H: the value of K at the order {l} when the scale is 1.
_FAMILIES = {
    "ll2": ("beta", "alpha", "ln(pi * {l} / (beta * sin(pi * {l} / beta))) / {l} if {l} else 0"),
    "gam": ("alpha", "beta", "(lnGamma(alpha + {l}) - lnGamma(alpha)) / {l} if {l} else digamma(alpha)"),
    "wei2": ("b", "a", "lnGamma(1 + {l} / b) / {l} if {l} else -euler / b"),
    "gpa2": (
        "k",
        "alpha",
        "((lnGamma(1 + {l}) + lnGamma(1 + 1 / k) - lnGamma(1 + {l} + 1 / k)) / {l} - ln(k)"
        " if {l} else -euler - digamma(1 + 1 / k) - ln(k)) if k > 0 else "
        "((lnGamma(1 + {l}) + lnGamma(-1 / k - {l}) - lnGamma(-1 / k)) / {l} - ln(-k)"
        " if {l} else -euler - digamma(-1 / k) - ln(-k))",
    ),
}


def _write(sheet: Worksheet) -> None:
    orders, batch = sorted(sheet.fitted.model.orders), Batch(sheet.sample[None])
    sheet.step("The two orders")
    for j, order in enumerate(orders, 1):
        sheet.given(f"order{j}", order, f"l_{j}")
    for j, (order, which) in enumerate(zip(orders, ("first", "second"), strict=True), 1):
        sheet.step(f"The sample moment of the {which} order, and the logarithm K of its root")
        sheet.compute(f"m{j}", f"average(x**order{j})")
        sheet.column(f"w{j}", f"w_{j}", f"weight_m{j}", f"x**order{j} / (n * m{j})")
        own = np.log(batch.middle[0]) + batch.log_power_mean(order)[0]
        sheet.compute(f"K{j}", f"ln(m{j}) / order{j} if order{j} else {_MEAN_LOGARITHM}", own)
    if sheet.family.code == "ln2":
        sheet.parameters({"sigma": "sqrt(2 * (K2 - K1) / (order2 - order1))", "mu": "K1 - order1 * sigma**2 / 2"})
        return
    shape, scale, population = _FAMILIES[sheet.family.code]
    equation = {shape: "H2 - H1 = K2 - K1"}
    sheet.iterate(equation)
    sheet.step("The distribution's own K at each order, for a scale of 1")
    for j in (1, 2):
        sheet.compute(f"H{j}", population.format(l=f"order{j}"))
    sheet.check(equation)
    nearer_zero = 1 + int(np.abs(orders).argmin())
    sheet.parameters({scale: f"exp(K{nearer_zero} - H{nearer_zero})"})


STEPS = Steps((*_FAMILIES, "ln2"), _write)
