"""The steps of LQ-moments, in Shabri and Jemain's notation."""

from freqcore.moments.lq_moments import lq_weights
from freqcore.working.quantiles import STANDARD, VARIATES
from freqcore.working.worksheet import Steps, Worksheet

_LEVELS = {"a": "level", "b": "0.5", "c": "1 - level"}
_MIX = "p * ({}) + (1 - 2 * p) * ({}) + p * ({})"
_MOMENTS = ("{0}11", "({0}22 - {0}12) / 2", "({0}33 - 2 * {0}23 + {0}13) / 3")
_KERNEL = "phi((knot - u{at}) / h{at})"
# The lines that lead from a probability u to the sample's quantile Q there.
_BANDWIDTH = {"h": "sqrt(u{at} * (1 - u{at}) / n)"}
_SAMPLE_QUANTILES = {
    "wkq": _BANDWIDTH | {"Q": f"1 / h{{at}} * average({_KERNEL} * x)"},
    "wkq-normalized": _BANDWIDTH | {"S": f"total({_KERNEL})", "Q": f"1 / S{{at}} * total({_KERNEL} * x)"},
    "linear": {"R": "min(max(u{at} * (n + 1), 1), n)", "Q": "total(positive(1 - abs(i - R{at})) * x)"},
}
# The last knot is 1, and the others are evenly spaced.
_KNOT = "(1 + (2 * i - n) / sqrt(n * (n - 1))) / 2 if i < n else 1"


def _write(sheet: Worksheet) -> None:
    options, count = sheet.fitted.model.options, len(sheet.params)
    statistics = [(j, r) for r in range(1, count + 1) for j in range(1, r + 1)]
    sheet.step("The weight and the level of the outer quantiles")
    sheet.given("p", options["p"])
    sheet.given("level", options["alpha"], "alpha_Q")
    if options["quantile_estimator"] != "linear":
        sheet.column("knot", "v_i", "kernel_position", _KNOT)
    for j, r in statistics:
        _quick_estimate(sheet, j, r, _SAMPLE_QUANTILES[options["quantile_estimator"]])
    weights = lq_weights(sheet.sample.size, options["p"], options["alpha"], options["quantile_estimator"], count)
    sheet.step("The sample's LQ-moments. Each is also the sum of the values times their weights w")
    for r, (formula, column) in enumerate(zip(_MOMENTS, weights.T, strict=False), 1):
        sheet.column(f"w{r}", f"w_{r}", f"weight_xi{r}", values=column)
        sheet.compute(f"xi{r}", formula.format("tau"), sheet.sample @ column)
    location, scale, *shapes = sheet.params
    equations = dict.fromkeys(shapes, "Z3 / Z2 = eta3")
    if equations:
        sheet.step("The LQ-skewness")
        sheet.compute("eta3", "xi3 / xi2")
        sheet.iterate(equations)
    _standard_moments(sheet, statistics, count)
    if equations:
        sheet.check(equations)
    sheet.parameters({scale: "xi2 / Z2", location: f"xi1 - {scale} * Z1"})


def _quick_estimate(sheet: Worksheet, j: int, r: int, sample_quantile: dict[str, str]) -> None:
    sheet.step(f"Rank {j} of {r}: three probabilities u, the sample's quantiles Q there, and their mix τ")
    for letter, level in _LEVELS.items():
        at = f"{j}{r}{letter}"
        for name, formula in ({"u": f"BetaInverse({j}, {r - j + 1}, {level})"} | sample_quantile).items():
            sheet.compute(f"{name}{at}", formula.format(at=at), symbol=f"{name}_{j}:{r},{letter}")
    sheet.compute(f"tau{j}{r}", _MIX.format(*(f"Q{j}{r}{letter}" for letter in _LEVELS)), symbol=f"tau_{j}:{r}")


def _standard_moments(sheet: Worksheet, statistics: list[tuple[int, int]], count: int) -> None:
    code = sheet.family.code

    def quantile(F: str) -> str:
        return STANDARD[code].format(F=F, z=f"({VARIATES[code].formula.format(F=F)})" if code in VARIATES else "")

    sheet.step("The same mixes for the distribution, at location 0 and scale 1")
    for j, r in statistics:
        sheet.compute(f"z{j}{r}", _MIX.format(*(quantile(f"u{j}{r}{each}") for each in _LEVELS)), symbol=f"z_{j}:{r}")
    sheet.step("That distribution's LQ-moments")
    for r, formula in enumerate(_MOMENTS[:count], 1):
        sheet.compute(f"Z{r}", formula.format("z"))


STEPS = Steps(tuple(STANDARD), _write)
