"""The steps of probability weighted moments: Greenwood et al.'s unbiased ones, and those of real order."""

from freqcore.moments.linear import complement_pwm_matrix, lmoment_weights, plotting_pwm_weights
from freqcore.working import by_lmoments
from freqcore.working.worksheet import Steps, Worksheet

_WAKEBY_RUN = {"wak": 4, "wak4": 3}  # how many consecutive moments each of its two equations takes

# The orders k of the M_k that each family needs, and its solution.
_CLOSED = {
    "gum": ((0, 1), {"alpha": "(M0 - 2 * M1) / ln(2)", "xi": "M0 - euler * alpha"}),
    "logistic": ((0, 1), {"xi": "M0", "alpha": "M0 - 2 * M1"}),
    "wei2": ((0, 1), {"b": "ln(2) / ln(M0 / (2 * M1))", "a": "M0 / Gamma(1 + 1 / b)"}),
    "wei": (
        (0, 1, 3),
        {
            "m": "4 * (M3 * M0 - M1**2) / (4 * M3 + M0 - 4 * M1)",
            "b": "ln(2) / ln((M0 - 2 * M1) / (2 * (M1 - 2 * M3)))",
            "a": "(M0 - m) / Gamma(1 + 1 / b)",
        },
    ),
}
_RATIO = "(1 + r1) * M1 / ((1 + r2) * M2)"
_AT_REAL_ORDERS = {
    "ll2": {
        "beta": "Beta(r2 + 1 + 1 / beta, 1 - 1 / beta) / Beta(r1 + 1 + 1 / beta, 1 - 1 / beta) = M2 / M1",
        "alpha": "M2 / Beta(r2 + 1 + 1 / beta, 1 - 1 / beta)",
    },
    "gum": {
        "alpha": "((1 + r2) * M2 - (1 + r1) * M1) / (ln(1 + r2) - ln(1 + r1))",
        "xi": "(1 + r1) * M1 - alpha * (ln(1 + r1) + euler)",
    },
    "gpa2": {"R": _RATIO, "k": "(r2 - r1) / (R - 1) - 1 - r1", "alpha": "(1 + r1) * (1 + r1 + k) * M1"},
    "wei2": {
        "R": _RATIO,
        "b": "ln((1 + r2) / (1 + r1)) / ln(R)",
        "a": "M1 * (1 + r1)**(1 + 1 / b) / Gamma(1 + 1 / b)",
    },
}


def _unbiased(sheet: Worksheet, orders: tuple[int, ...]) -> None:
    count = max(orders) + 1
    moments = sheet.sample @ lmoment_weights(sheet.sample.size, count) @ complement_pwm_matrix(count)
    for k in orders:
        if k:
            above = " * ".join(["(n - i)", *(f"(n - i - {j})" for j in range(1, k))])
            below = " * ".join(f"(n - {j + 1})" for j in range(k))
            sheet.column(f"w{k}", f"w_{k}", f"weight_M{k}", f"{above} / ({below})")
        sheet.step(f"The probability weighted moment of order {k}, with powers of 1 − F")
        sheet.compute(f"M{k}", f"average(w{k} * x)" if k else "average(x)", moments[k])


def _write_unbiased(sheet: Worksheet) -> None:
    code = sheet.family.code
    if code in _CLOSED:
        orders, solution = _CLOSED[code]
        _unbiased(sheet, orders)
        sheet.parameters(solution)
    elif code not in _WAKEBY_RUN:
        {"symlam": _symmetric_lambda, "gld": _generalized_lambda, "mielke": _mielke}[code](sheet)
    elif sheet.fitted.fell_back:
        _pareto_instead(sheet)
    else:
        length = _WAKEBY_RUN[code]
        _unbiased(sheet, tuple(range(length + 1)))
        _wakeby(sheet, *([(f"{k + 1}", f"M{k}") for k in range(start, start + length)] for start in (0, 1)))


def _write_at_real_orders(sheet: Worksheet) -> None:
    if sheet.fitted.fell_back:
        _pareto_instead(sheet)
        return
    code, side, orders = sheet.family.code, sheet.family.pwm_side, sorted(sheet.fitted.model.orders)
    names = ("K", "I") if code in _WAKEBY_RUN else ("r1", "r2")
    sheet.step("The two orders")
    for name, order in zip(names, orders, strict=True):
        sheet.given(name, order)
    sheet.column("P", "P_i", "P", "(i - 0.35) / n" if side > 0 else "1 - (i - 0.35) / n")

    def moment(label: str, symbol: str, formula: str, order: float) -> None:
        sheet.column(f"w{label}", f"w_{symbol}", f"weight_M{label}", f"P**({formula})")
        own = sheet.sample @ plotting_pwm_weights(sheet.sample.size, (order,), side)[:, 0]
        sheet.compute(f"M{label}", f"average(w{label} * x)", float(own), f"M_{symbol}")

    if code not in _WAKEBY_RUN:
        for number, which in ((1, "first"), (2, "second")):
            sheet.step(f"The weighted moment of the {which} order")
            moment(str(number), str(number), f"r{number}", orders[number - 1])
        sheet.parameters(_AT_REAL_ORDERS[code])
        return
    for name, order in zip(names, orders, strict=True):
        sheet.step(f"The weighted moments from order {name} on")
        for j in range(_WAKEBY_RUN[code]):
            moment(f"{name}{j}", f"{name}+{j}" if j else name, f"{name} + {j}" if j else name, order + j)
    _wakeby(sheet, *([(f"({name} + {j + 1})", f"M{name}{j}") for j in range(_WAKEBY_RUN[code])] for name in names))


def _wakeby(sheet: Worksheet, first: list[tuple[str, str]], second: list[tuple[str, str]]) -> None:
    """Each run lists 1 + k and the name of M_k, for consecutive orders k."""
    located = sheet.family.located
    difference = "{3} - 3 * {2} + 3 * {1} - {0}" if located else "{2} - 2 * {1} + {0}"
    for letter, which, run in (("A", "first", first), ("C", "second", second)):
        sheet.step(f"Differences along the {which} run of moments")
        for j, power in enumerate(("", "**2", "**3"), 1):
            sheet.compute(f"{letter}{j}", difference.format(*(f"{u}{power} * {moment}" for u, moment in run)))
    sheet.step("The difference D of the two shapes, and their product E")
    sheet.compute("D", "(A1 * C3 - A3 * C1) / (A2 * C1 - A1 * C2)")
    sheet.compute("E", "(A2 * C3 - A3 * C2) / (A2 * C1 - A1 * C2)")
    sheet.parameters({"beta": "(sqrt(D**2 + 4 * E) + D) / 2", "delta": "beta - D"})
    if located:
        sheet.step("Terms that give the lower bound")
        for j, (u, moment) in enumerate(first[:3]):
            sheet.compute(f"N{j}", f"({u} + beta) * ({u} - delta) * {u} * {moment}")
        sheet.parameters({"xi": "(N2 - 2 * N1 + N0) / 2"})
    sheet.step("Terms that give the two scales")
    for j, (u, moment) in enumerate(first[:2]):
        sheet.compute(f"L{j}", f"({u} + beta) * ({u} - delta) * ({u} * {moment}{' - xi' if located else ''})")
    sheet.parameters(
        {"gamma": f"(L0 - (L1 - L0) * ({first[0][0]} - delta)) / (beta + delta)", "alpha": "L1 - L0 - gamma"}
    )


def _pareto_instead(sheet: Worksheet) -> None:
    by_lmoments.write_sample_lmoments(sheet)
    located = sheet.family.located
    sheet.step("No Wakeby has this sample's moments, so the generalized Pareto is fitted: its shape and scale")
    sheet.compute("k", "(1 - 3 * t3) / (1 + t3)" if located else "l1 / l2 - 2")
    sheet.compute("a", "(1 + k) * (2 + k) * l2")
    sheet.step("The same distribution as a Wakeby")
    if located:
        sheet.compute("xi", "l1 - (2 + k) * l2")
    # The engine's own case is kept for a k that is 0 but for rounding.
    heavy = "k < 0" if abs(sheet.known["k"]) > 1e-9 else f"k < {1e-9 if sheet.params['gamma'] else -1e-9}"
    for name, if_heavy, if_light in (("alpha", 0, "a"), ("beta", 0, "k"), ("gamma", "a", 0), ("delta", "-k", 0)):
        sheet.compute(name, f"{if_heavy} if {heavy} else {if_light}")


def _symmetric_lambda(sheet: Worksheet) -> None:
    _unbiased(sheet, (0, 1, 2, 3))
    sign = "+" if sheet.fitted.model.options["root"] == "smaller" else "-"
    solution = {
        "R": "M1 - M0 / 2",
        "J": "M2 - M3 - M0 / 12",
        "b": f"(R - 7 * J {sign} sqrt(J**2 - 10 * J * R + R**2)) / (2 * J)",
        "a": "-R * (b + 1) * (b + 2) / b",
        "m": "M0",
    }
    sheet.parameters(solution)


def _generalized_lambda(sheet: Worksheet) -> None:
    _unbiased(sheet, (0, 1, 2, 3, 4))
    sheet.step("Differences of the moments, which are free of the location")
    for k in range(1, 5):
        sheet.compute(f"D{k}", f"{k + 1} * M{k} - M0")
    equations = {"b": "(a * g3 - c * h3) / D3 = 1", "d": "(a * g4 - c * h4) / D4 = 1"}
    sheet.iterate(equations)
    sheet.step("The same differences for each of the distribution's two terms")
    for k in range(1, 5):
        sheet.compute(f"g{k}", f"{k + 1} * Beta(1 + b, {k + 1}) - 1 / (1 + b)")
        sheet.compute(f"h{k}", f"{k + 1} / ({k + 1} + d) - 1 / (1 + d)")
    sheet.parameters(
        {"a": "(D1 * h2 - D2 * h1) / (g1 * h2 - g2 * h1)", "c": "(D1 * g2 - D2 * g1) / (g1 * h2 - g2 * h1)"}
    )
    sheet.check(equations)
    sheet.parameters({"m": "M0 - a / (1 + b) + c / (1 + d)"})


def _mielke(sheet: Worksheet) -> None:
    _unbiased(sheet, (0, 1, 2, 3))
    sheet.step("The expected largest of 2, 3 and 4 values, less the mean")
    for j, formula in enumerate(("M0 - 2 * M1", "2 * M0 - 6 * M1 + 3 * M2", "3 * M0 - 12 * M1 + 12 * M2 - 4 * M3"), 1):
        sheet.compute(f"D{j}", formula)
    equations = {"b": "(g2 - g0) / (g1 - g0) = D2 / D1", "c": "(g3 - g0) / (g1 - g0) = D3 / D1"}
    sheet.iterate(equations)
    sheet.step("The expected largest of 1 to 4 values, at lower bound 0 and scale 1")
    for j in range(4):
        sheet.compute(f"g{j}", f"{j + 1} * b**(1 / (b * c) - 1) * Beta(({j + 1} + 1 / c) / b, 1 - 1 / (b * c))")
    sheet.check(equations)
    sheet.parameters({"a": "D1 / (g1 - g0)", "m": "M0 - a * g0"})


STEPS = Steps((*_CLOSED, "symlam", "gld", "mielke", *_WAKEBY_RUN), _write_unbiased)
REAL_ORDER_STEPS = Steps((*_AT_REAL_ORDERS, *_WAKEBY_RUN), _write_at_real_orders)
