"""The choices that give a blend its prior."""

from typing import Any

from freqcore.estimation.prior import NUMBERS, RatioPrior, numbers_of
from freqlab.state.report_settings import ReportSettings
from freqlab.state.setting_types import Number, Pick, Switch

TYPED_NUMBERS = tuple(f"prior_{name}" for name in NUMBERS)


class PriorSettings(ReportSettings):
    prior_source = Pick(
        "Borrow from",
        "The rivers whose L-Cv and L-skewness this record's are pulled toward. A station never lends to itself.",
        "shipped",
        {
            "shipped": "River floods at large",
            "network": "The loaded stations",
            "region": "The region you formed",
            "typed": "A published study",
        },
    )
    prior_attributes = Switch(
        "Use the attributes", "Follow those in the Region page's table that help to explain the ratios.", True
    )
    prior_l_cv = Number("Typical L-Cv", "e to the power of the rivers' mean ln L-Cv.", 0.25, 0.001, 0.99, 0.01)
    prior_l_skewness = Number("Mean L-skewness", "Over the study's rivers.", 0.25, -0.9, 0.9, 0.01)
    prior_log_cv_sd = Number(
        "Standard deviation of ln L-Cv", "Between rivers, without sampling error.", 0.35, 0.001, 3.0, 0.01
    )
    prior_skewness_sd = Number(
        "Standard deviation of L-skewness", "Between rivers, without sampling error.", 0.1, 0.001, 0.9, 0.01
    )
    prior_correlation = Number("Correlation of the two", "Between rivers; 0 if it is not known.", 0.0, -0.99, 0.99, 0.1)

    @property
    def typed_prior(self) -> RatioPrior | None:
        return RatioPrior(*(self[name] for name in TYPED_NUMBERS)) if self.prior_source == "typed" else None


def typed_settings(prior: RatioPrior) -> dict[str, Any]:
    """The settings that give a blend this prior's numbers."""
    return {"prior_source": "typed"} | dict(zip(TYPED_NUMBERS, numbers_of(prior), strict=True))
