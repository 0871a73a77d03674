"""The method of L-moments, and Greenwood's probability weighted moments, which are fixed mixes of them."""

import numpy as np

from freqcore.distributions.family import Family, ShapeSearch
from freqcore.distributions.wakeby import Wakeby
from freqcore.estimation.estimator import Choice, Estimator, Method
from freqcore.estimation.linear import LMoments
from freqcore.estimation.shape_search import SearchedLMoments
from freqcore.estimation.wakeby import WakebyPwm
from freqcore.moments.linear import complement_pwm_matrix
from freqcore.working import by_lmoments, by_pwms


def _by_lmoments(family: Family, root: str | None = None) -> Estimator:
    if isinstance(family, Wakeby):
        return WakebyPwm(family)
    return SearchedLMoments(family) if isinstance(family, ShapeSearch) else LMoments(family, root=root)


def _by_pwms(family: Family, root: str | None = None) -> Estimator:
    if not family.pwm_combinations:
        return _by_lmoments(family, root)  # as many consecutive PWMs as parameters say what the L-moments say
    combinations = np.transpose(family.pwm_combinations)
    mix = complement_pwm_matrix(len(combinations)) @ combinations
    return LMoments(family, np.where(np.abs(mix) < 1e-12, 0, mix), root)


def _choices(family: Family) -> tuple[Choice, ...]:
    if not family.roots:
        return ()
    values = {name: f"{name.capitalize()} root" for name in family.roots}
    return (Choice("root", "Root", "Two shapes match the same moments; the smaller is the usual one.", values),)


METHOD = Method("lmom", "L-moments", _by_lmoments, choices=_choices, steps=by_lmoments.STEPS)
PWM_METHOD = Method("pwm", "Probability weighted moments", _by_pwms, choices=_choices, steps=by_pwms.STEPS)
