"""The steps of the blend: the sample's L-moments, their ratios pulled toward the prior's, and then the parameters."""

import re
from typing import TYPE_CHECKING, cast

from freqcore.working.by_lmoments import parameter_formulas, write_sample_lmoments
from freqcore.working.worksheet import Role, Steps, Worksheet

if TYPE_CHECKING:
    from freqcore.estimation.blend import Blend

_BLENDED = {"l2": "lambda2", "t3": "tau3"}


def _write(sheet: Worksheet) -> None:
    blend = cast("Blend", sheet.fitted.model.estimator)
    write_sample_lmoments(sheet)
    sheet.step("The L-Cv")
    sheet.compute("t2", "l2 / l1")
    sheet.step("The prior: the mean ln L-Cv and the mean L-skewness of other rivers")
    for index, mean in enumerate(blend.prior.mean, 1):
        sheet.given(f"m{index}", mean)
    sheet.step(
        "The record's weights, S(S + V)⁻¹: S is the spread between rivers, and V the simulated error of n values"
    )
    for name, weight in zip(("W11", "W12", "W21", "W22"), blend.weights(sheet.sample.size).flat, strict=True):
        sheet.given(name, weight, role=Role.FIXED)
    sheet.step("The blended L-Cv")
    sheet.compute("tau2", "exp(m1 + W11 * (ln(t2) - m1) + W12 * (t3 - m2))")
    sheet.step("The blended L-skewness")
    sheet.compute("tau3", "m2 + W21 * (ln(t2) - m1) + W22 * (t3 - m2)")
    sheet.step("The blended L-scale, at the record's own mean")
    sheet.compute("lambda2", "tau2 * l1")
    formulas = parameter_formulas(sheet.family.code).items()
    sheet.parameters({name: re.sub(r"\b(l2|t3)\b", lambda own: _BLENDED[own[0]], each) for name, each in formulas})


STEPS = Steps(("gev", "glo", "gpa", "ln3", "pe3"), _write)
