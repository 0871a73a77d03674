"""The registry of methods, and a checked choice of family, method and options."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

from freqcore.distributions import FAMILIES, find_family
from freqcore.distributions.family import Family
from freqcore.errors import FreqError
from freqcore.estimation import blend, ema, gm, gml, gpwm, lmom, lqmom, ml, mom, tlmom
from freqcore.estimation.estimator import Axis, Choice, Estimator, Method, Pair
from freqcore.estimation.flood_prior import FLOOD_PRIOR
from freqcore.estimation.orders import checked_orders
from freqcore.estimation.prior import NUMBERS, RatioPrior, numbers_of
from freqcore.numerics.arrays import one_of, real

METHODS: dict[str, Method] = {
    method.code: method
    for method in (
        lmom.METHOD,
        lmom.PWM_METHOD,
        gm.METHOD,
        gpwm.METHOD,
        tlmom.METHOD,
        lqmom.METHOD,
        mom.LOG_METHOD,
        mom.METHOD,
        ml.METHOD,
        gml.METHOD,
        ema.METHOD,
        blend.METHOD,
    )
}


@dataclass(frozen=True)
class Model:
    """A family, a method and all of its options, by their codes. It is hashable, so it serves as a cache key."""

    dist: str
    method: str
    settings: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, dist: Any, method: Any, options: Mapping[str, Any] | None = None) -> "Model":
        """Check the names and fill in the defaults. Whether the orders are admissible shows in `estimator`."""
        family = find_family(dist)
        chosen = METHODS[one_of(method.lower() if isinstance(method, str) else method, "The method", METHODS)]
        if chosen.code not in family.methods:
            offered = ", ".join(f"{code} ({METHODS[code].label})" for code in family.methods)
            raise FreqError(f"{chosen.label} cannot fit the {family.label} family. Use one of: {offered}.")
        given = {name: value for name, value in (options or {}).items() if value is not None}
        settings: dict[str, Any] = {}
        if chosen.pair:
            pair = chosen.pair(family)
            for name, default in pair.options(*pair.default).items():
                value = given.pop(name, default)
                settings[name] = checked_orders(value) if pair.keyword else real(value, name)
        for choice in chosen.choices(family):
            value = given.pop(choice.name, next(iter(choice.values)))
            settings[choice.name] = one_of(value, choice.name, choice.values)
        if chosen is blend.METHOD and "prior" in given:
            settings["prior"] = _checked_prior(given.pop("prior"))
        if given:
            raise FreqError(
                f"{family.label} by {chosen.label} takes {', '.join(settings) or 'no options'}, "
                f"so leave out {', '.join(given)}."
            )
        return cls(family.code, chosen.code, tuple(settings.items()))

    @classmethod
    def parse(cls, code: str) -> "Model":
        """The inverse of `code`; options left off the end take their defaults."""
        dist, _, details = code.partition(":")
        method, *rest = details.split(":")
        model = cls.of(dist, method)
        if model.prior and rest:
            return model.with_prior(_typed_prior(code, rest))
        options: dict[str, Any] = {}
        try:
            if model.pair and rest:
                options, rest = model.pair.options(float(rest[0]), float(rest[1])), rest[2:]
        except (ValueError, IndexError):
            raise FreqError(f"{code!r} does not give two orders. Write it like ll2:gm:-0.5:0.5.") from None
        names = [choice.name for choice in METHODS[model.method].choices(model.family)]
        return cls.of(dist, method, options | dict(zip(names, rest, strict=False)))

    @property
    def code(self) -> str:
        """One word for the whole model, such as ll2:gm:-0.5:0.5. A prior that was given adds its five numbers."""
        given = (numbers_of(value) if isinstance(value, RatioPrior) else value for _, value in self.settings)
        values = [part for value in given for part in (value if isinstance(value, tuple) else [value])]
        return ":".join([self.dist, self.method, *(v if isinstance(v, str) else f"{v:.12g}" for v in values)])

    @property
    def family(self) -> Family:
        return FAMILIES[self.dist]

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.settings)

    @property
    def pair(self) -> Pair | None:
        """The description of the method's two orders, or None if it has none."""
        return _pair(self.dist, self.method)

    @property
    def prior(self) -> RatioPrior | None:
        """That of a blend, which is the shipped one unless another was given. None for any other method."""
        return self.options.get("prior", FLOOD_PRIOR) if self.method == blend.METHOD.code else None

    def with_prior(self, prior: RatioPrior) -> "Model":
        """The same blend with another prior."""
        return Model.of(self.dist, self.method, {"prior": prior})

    @cached_property
    def orders(self) -> tuple[float, float]:
        """The two chosen orders, for a method that has them."""
        assert self.pair
        return self.pair.within(self.options)

    @property
    def estimator(self) -> Estimator:
        """The estimator, built once for each model. Raises `FreqError` if the family cannot take these orders."""
        # A user's prior must not stay in a cache that all sessions share.
        return _build.__wrapped__(self) if self.prior and self.settings else _build(self)

    @property
    def method_label(self) -> str:
        """The method's name, with its orders and any option that is not the default."""
        method, pair = METHODS[self.method], self.pair
        details = [f"{order:g}".replace("-", "−") for order in self.orders] if pair else []
        for choice in method.choices(self.family):
            if self.options[choice.name] != next(iter(choice.values)):
                details.append(choice.values[self.options[choice.name]].lower())
        if self.prior and self.settings:
            details.append(f"toward L-Cv {self.prior.l_cv:.3g}, L-skewness {self.prior.l_skewness:.3g}")
        return f"{method.label} ({', '.join(details)})" if details else method.label

    @property
    def label(self) -> str:
        return f"{self.family.label} · {self.method_label}"

    @property
    def bounded(self) -> "Model":
        """This model with its lower bound held at 0, if the family has such a form and the method fits it."""
        code = self.family.bounded_form
        return Model.of(code, self.method, self.options) if code and self.method in FAMILIES[code].methods else self

    def at(self, first: float, second: float) -> "Model":
        """The same model at another pair of orders."""
        assert self.pair
        return Model(self.dist, self.method, tuple((self.options | self.pair.options(first, second)).items()))


def models_from(given: Any) -> list[Model]:
    """Models from a user's list of codes, `(family, method)` or `(family, method, options)`, or from one code."""

    def model(each: Any) -> Model:
        if isinstance(each, Model):
            return each
        if isinstance(each, str):
            return Model.parse(each)
        if isinstance(each, tuple | list) and (len(each) == 2 or (len(each) == 3 and isinstance(each[2], dict))):
            return Model.of(*each)
        raise FreqError(f"An estimator is (family, method) or (family, method, options), not {each!r}.")

    models = list(map(model, given if isinstance(given, Iterable) and not isinstance(given, str) else [given]))
    if not models:
        raise FreqError('Give at least one estimator, such as ("gev", "lmom").')
    return models


def _checked_prior(prior: Any) -> RatioPrior:
    if not isinstance(prior, RatioPrior):
        raise FreqError(f"The prior must be a RatioPrior, made from a network or typed, not a {type(prior).__name__}.")
    return prior


def _typed_prior(code: str, words: list[str]) -> RatioPrior:
    try:
        numbers: dict[str, Any] = dict(zip(NUMBERS, map(float, words), strict=True))
    except ValueError:
        raise FreqError(
            f"{code!r} does not give a prior's five numbers. Write it like glo:blend:0.2:0.18:0.31:0.11:0.48."
        ) from None
    return RatioPrior(**numbers)


@cache
def _pair(dist: str, method: str) -> Pair | None:
    describe = METHODS[method].pair
    return describe(FAMILIES[dist]) if describe else None


@lru_cache(maxsize=3072)  # room for the tables of three whole order maps
def _build(model: Model) -> Estimator:
    return METHODS[model.method].build(model.family, **model.options)


def option_controls(keywords_only: bool = False) -> tuple[list[Axis], list[Choice]]:
    """The sliders and choices of all models, each once.

    `keywords_only` leaves out the sliders that are set through `orders` and have no keyword of their own.
    """
    axes, choices = {}, {}
    for family in FAMILIES.values():
        for method in (METHODS[code] for code in family.methods):
            choices.update({choice.name: choice for choice in method.choices(family)})
            if method.pair and not (keywords_only and method.pair(family).keyword):
                axes.update({axis.name: axis for axis in method.pair(family).axes})
    return list(axes.values()), list(choices.values())
