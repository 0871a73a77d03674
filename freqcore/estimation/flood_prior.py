"""The prior that ships, for annual river floods. A blend takes it unless it is given another."""

from freqcore.estimation.prior import RatioPrior

FLOOD_PRIOR = RatioPrior(
    l_cv=0.30,
    l_skewness=0.27,
    log_cv_sd=0.40,
    skewness_sd=0.11,
    correlation=0.7,
    source="rivers in Iowa, Missouri, Nebraska and the United Kingdom",
    kind="floods",
    record_years=45,
)
