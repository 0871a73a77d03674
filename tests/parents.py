"""A distribution of each family, with its SciPy twin or its quantile function as the papers write it."""

import numpy as np
from scipy import stats

import freqcore as fc

PARAMS = {
    "ll2": {"alpha": 90, "beta": 9},
    "gev": {"xi": 80, "alpha": 20, "k": -0.1},
    "glo": {"xi": 80, "alpha": 9, "k": -0.1},
    "gpa": {"xi": 30, "alpha": 20, "k": 0.1},
    "gum": {"xi": 80, "alpha": 20},
    "ln3": {"xi": 80, "alpha": 20, "k": -0.4},
    "ln2": {"mu": 4, "sigma": 0.5},
    "pe3": {"mu": 100, "sigma": 20, "gamma": 0.8},
    "lp3": {"mu": 2, "sigma": 0.2, "gamma": -0.4},
    "gam": {"alpha": 4, "beta": 20},
    "wei": {"m": 20, "a": 60, "b": 2.6},
    "wei2": {"a": 60, "b": 1.8},
    "gpa2": {"alpha": 20, "k": 0.1},
    "kap": {"xi": 80, "alpha": 20, "k": -0.05, "h": 0.4},
    "mielke": {"m": 10, "a": 60, "b": 0.5, "c": 10},
    "wak": {"xi": 10, "alpha": 200, "beta": 5, "gamma": 20, "delta": 0.15},
    "wak4": {"alpha": 200, "beta": 5, "gamma": 20, "delta": 0.15},
    "gld": {"m": 100, "a": 50, "b": 0.3, "c": -200, "d": -0.1},
    "symlam": {"m": 200, "a": 100, "b": 0.1},
    "nor": {"mu": 100, "sigma": 15},
    "logistic": {"xi": 100, "alpha": 7},
    "exp": {"xi": 30, "alpha": 20},
    "uni": {"alpha": 30, "beta": 70},
}
PARENTS = {code: fc.distribution(code, **params) for code, params in PARAMS.items()}

TWINS = {
    "ll2": stats.fisk(9, scale=90),
    "gev": stats.genextreme(-0.1, 80, 20),
    "gpa": stats.genpareto(-0.1, 30, 20),
    "gum": stats.gumbel_r(80, 20),
    "glo": stats.fisk(10, -10, 90),
    "ln3": stats.lognorm(0.4, 30, 50),
    "ln2": stats.lognorm(0.5, scale=np.exp(4)),
    "pe3": stats.pearson3(0.8, 100, 20),
    "gam": stats.gamma(4, scale=20),
    "wei": stats.weibull_min(2.6, 20, 60),
    "wei2": stats.weibull_min(1.8, scale=60),
    "gpa2": stats.genpareto(-0.1, scale=20),
    "kap": stats.kappa4(0.4, -0.05, 80, 20),
    "symlam": stats.tukeylambda(0.1, 200, 10),
    "nor": stats.norm(100, 15),
    "logistic": stats.logistic(100, 7),
    "exp": stats.expon(30, 20),
    "uni": stats.uniform(30, 40),
}
QUANTILES = {code: twin.ppf for code, twin in TWINS.items()} | {
    "lp3": lambda F: 10 ** stats.pearson3.ppf(F, -0.4, 2, 0.2),
    "mielke": lambda F: 10 + 60 * (0.5 * F**0.5 / (1 - F**0.5)) ** 0.2,
    "wak": lambda F: 10 + 40 * (1 - (1 - F) ** 5) - 20 / 0.15 * (1 - (1 - F) ** -0.15),
    "wak4": lambda F: 40 * (1 - (1 - F) ** 5) - 20 / 0.15 * (1 - (1 - F) ** -0.15),
    "gld": lambda F: 100 + 50 * F**0.3 + 200 * (1 - F) ** -0.1,
}
