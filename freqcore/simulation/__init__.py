"""How estimators behave when the truth is known, and what that says about the choice of orders."""

from freqcore.numerics.progress import Progress
from freqcore.simulation.advice import reference_fit, rivals
from freqcore.simulation.lessons import (
    TRUE_FLOOD,
    encounter_chance,
    hundred_bands,
    pwm_weights,
    skew_weights,
    with_largest_scaled,
)
from freqcore.simulation.papers import STUDIES, Study
from freqcore.simulation.printed import nearest_ashkar_pair
from freqcore.simulation.station import station_surface
from freqcore.simulation.study import effort, typical_parent
from freqcore.simulation.surface import mapped_pairs
from freqcore.simulation.trials import misses

__all__ = [
    "STUDIES",
    "TRUE_FLOOD",
    "Progress",
    "Study",
    "effort",
    "encounter_chance",
    "hundred_bands",
    "mapped_pairs",
    "misses",
    "nearest_ashkar_pair",
    "pwm_weights",
    "reference_fit",
    "rivals",
    "skew_weights",
    "station_surface",
    "typical_parent",
    "with_largest_scaled",
]
