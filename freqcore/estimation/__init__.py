"""Arrays in, parameters out: the batch engine, a module a method, and the registries of methods and families."""

from freqcore.distributions import FAMILIES, find_family
from freqcore.estimation.engine import ZERO_RULES
from freqcore.estimation.estimator import Axis, Pair
from freqcore.estimation.fitted import TAILS
from freqcore.estimation.model import METHODS, Model, option_controls

__all__ = ["FAMILIES", "METHODS", "TAILS", "ZERO_RULES", "Axis", "Model", "Pair", "find_family", "option_controls"]
