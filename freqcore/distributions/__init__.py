"""The registry of families. Pages, commands and tests are driven from it."""

from typing import Any

from freqcore.distributions.extreme_value import GeneralizedExtremeValue, Gumbel
from freqcore.distributions.family import Family
from freqcore.distributions.kappa import Kappa, Mielke
from freqcore.distributions.lambdas import GeneralizedLambda, SymmetricLambda
from freqcore.distributions.logistic import GeneralizedLogistic, Logistic
from freqcore.distributions.loglogistic import LogLogistic
from freqcore.distributions.normal import Lognormal, Normal, ZeroBoundedLognormal
from freqcore.distributions.pareto import Exponential, GeneralizedPareto, ZeroBoundedPareto
from freqcore.distributions.pearson import Gamma, LogPearson, Pearson
from freqcore.distributions.uniform import Uniform
from freqcore.distributions.wakeby import Wakeby, ZeroBoundedWakeby
from freqcore.distributions.weibull import Weibull, ZeroBoundedWeibull
from freqcore.numerics.arrays import one_of

FAMILIES: dict[str, Family] = {
    family.code: family
    for family in (
        LogLogistic(),
        GeneralizedExtremeValue(),
        GeneralizedLogistic(),
        GeneralizedPareto(),
        Gumbel(),
        Lognormal(),
        ZeroBoundedLognormal(),
        Pearson(),
        LogPearson(),
        Gamma(),
        Weibull(),
        ZeroBoundedWeibull(),
        ZeroBoundedPareto(),
        Kappa(),
        Mielke(),
        Wakeby(),
        ZeroBoundedWakeby(),
        GeneralizedLambda(),
        SymmetricLambda(),
        Normal(),
        Logistic(),
        Exponential(),
        Uniform(),
    )
}
_BY_NAME = FAMILIES | {alias: family for family in FAMILIES.values() for alias in family.aliases}


def find_family(code: Any) -> Family:
    """The family with this code or alias, in any letter case."""
    return _BY_NAME[one_of(code.lower() if isinstance(code, str) else code, "The family", _BY_NAME)]
