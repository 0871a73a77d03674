"""The prior that ships, for annual river floods. A blend takes it unless it is given another.

`benchmarks.flood_prior` derives it from long records of the US Geological Survey and the UK's National River Flow
Archive. Saved analyses rely on these numbers, so a better prior must come under another name.
"""

from freqcore.estimation.prior import RatioPrior

FLOOD_PRIOR = RatioPrior(
    l_cv=0.323,
    l_skewness=0.284,
    log_cv_sd=0.579,
    skewness_sd=0.182,
    correlation=0.865,
    source="506 river gauges in Iowa, Missouri, Nebraska and the United Kingdom",
    kind="floods",
    stations=506,
    record_years=60,
)
# One in twenty of those rivers has a larger L-Cv. The band of such a record is often too low; see `benchmarks.blend`.
MOST_VARIABLE = 0.5
