"""How each method estimates and each kind of band is made, in the words of a report."""

from typing import NamedTuple


class MethodWords(NamedTuple):
    how: str  # after "fitted by"
    references: tuple[str, ...]


_ASHKAR = (
    "Ashkar, F. and Mahdi, S. (2006), Fitting the log-logistic distribution by generalized moments. Journal of "
    "Hydrology 328, 694–703."
)
_ELAMIR = (
    "Elamir, E. A. H. and Seheult, A. H. (2003), Trimmed L-moments. Computational Statistics and Data Analysis 43, "
    "299–314."
)
_ENGLAND = (
    "England, J. F. et al. (2019), Guidelines for determining flood flow frequency: Bulletin 17C. USGS Techniques and "
    "Methods 4-B5."
)
_GREENWOOD = (
    "Greenwood, J. A., Landwehr, J. M., Matalas, N. C. and Wallis, J. R. (1979), Probability weighted moments: "
    "definition and relation to parameters of several distributions expressable in inverse form. Water Resources "
    "Research 15, 1049–1054."
)
_MARTINS = (
    "Martins, E. S. and Stedinger, J. R. (2000), Generalized maximum-likelihood generalized extreme-value quantile "
    "estimators for hydrologic data. Water Resources Research 36, 737–744."
)
_SHABRI = "Shabri, A. and Jemain, A. A., LQ-moments: application to the log-normal distribution."
_VOGEL = (
    "Vogel, R. M. and Fennessey, N. M. (1993), L moment diagrams should replace product moment diagrams. Water "
    "Resources Research 29, 1745–1752."
)
METHOD_WORDS = {
    "lmom": MethodWords("equating its L-moments to the unbiased sample L-moments", (_GREENWOOD, _VOGEL)),
    "pwm": MethodWords("equating its probability weighted moments to their unbiased estimates", (_GREENWOOD,)),
    "gpwm": MethodWords("equating weighted moments of real order to estimates at (i − 0.35)/n", (_GREENWOOD, _ASHKAR)),
    "gm": MethodWords("equating two moments of real order to those of the sample", (_ASHKAR,)),
    "logmom": MethodWords("equating the mean and variance of its logarithm to those of the sample", (_ASHKAR,)),
    "mom": MethodWords("equating its product moments to those of the sample, corrected for its size", (_VOGEL,)),
    "lqmom": MethodWords(
        "equating its LQ-moments, which mix quantiles of order statistics, to the sample's", (_SHABRI,)
    ),
    "tlmom": MethodWords("equating its trimmed L-moments to their unbiased estimates", (_ELAMIR,)),
    "ema": MethodWords("the expected moments algorithm of Bulletin 17C", (_ENGLAND,)),
    "gml": MethodWords(
        "maximising the likelihood times a beta(6, 9) prior on the shape, whose mean is −0.1", (_MARTINS,)
    ),
    "blend": MethodWords(
        "L-moments, after pulling the record's L-Cv and L-skewness toward those of other rivers as far as its length "
        "and their spread warrant",
        (_GREENWOOD, _VOGEL),
    ),
    "ml": MethodWords("maximising the likelihood", ()),
}
BAND_WORDS = {
    "distribution-free": "two ranks of the record, chosen by the binomial distribution",
    "calibrated": "percentiles over the parameters at which each simulated record gives the observed estimate",
    "blended": "percentiles over rivers drawn from the prior whose simulated records have ratios like this one's",
    "joint": "percentiles over the curves at which simulated years, all durations together, give what was observed",
    "interpolated": "those of the nearest durations",
    "bootstrap": "percentiles over refitted records simulated from the fit, which tend to lie too low",
    "studentized": "the scaled errors of refitted records simulated from the fit",
    "asymptotic": "large-sample standard errors, which are too narrow on short records",
    "across_families": "the envelope of the calibrated limits of this and every other plausible family",
    "ema": "the covariance of the expected moments, as Cohn, Lane and Stedinger (2001) describe",
    "profile": "the profile likelihood",
}
