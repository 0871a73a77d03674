"""The annual curve of independent seasons."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault, misses_extreme, too_large
from freqcore.context import Context
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.kind import Section
from freqcore.curves.method_words import BAND_WORDS, METHOD_WORDS
from freqcore.errors import FreqError, Note
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.union import UnionFitted
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import fixed, mixed
from freqcore.series.seasons import FEWEST_PAIRS, Dependence, dependence_of
from freqcore.uncertainty.band import DEFAULT_KIND, Limits
from freqcore.uncertainty.draws import Draws
from freqcore.uncertainty.goodness import Goodness
from freqcore.uncertainty.union import anderson_darling, season_seed, simulated_misfits, union_limits, union_predictive
from freqcore.wording import amount, figure, listed, titled

SECTION = "two_seasons"
_SIGNIFICANT = 0.05
_CRITICAL = 2.492  # of A² at 5%, for a curve that was not fitted to the values
_FEWEST_TESTED = 5


class CombinedFit(Fit):
    """The annual curve of independent seasons, made by `combine`."""

    _kind_name = "A union of seasons"
    _band_kinds = ("bootstrap",)  # and the default kind

    def __init__(
        self, seasons: Mapping[str, Fit], context: Context, table: pd.DataFrame | None, annual: Fit | None
    ) -> None:
        """`table` has the seasons' values by year, and `annual` is one curve through the values of the `context`."""
        self._seasons, self._by_year, self._annual = dict(seasons), table, annual
        union = UnionFitted.of([each._fitted for each in seasons.values()], list(seasons), context.values)
        self._union = union.union
        super().__init__(union, context)

    @property
    def n(self) -> int:
        """How many values the shortest season has."""
        return min(each.n for each in self._seasons.values())

    @property
    def dist(self) -> str:
        """The code of the seasons' family, or those of their families joined by "+"."""
        return "+".join(dict.fromkeys(each.dist for each in self._seasons.values()))

    @property
    def method(self) -> str:
        """The code of the seasons' method, or those of their methods joined by "+"."""
        return "+".join(dict.fromkeys(each.method for each in self._seasons.values()))

    @property
    def options(self) -> dict[str, Any]:
        """The options of the seasons' model; none if their models differ."""
        return super().options if len({each._fitted.model for each in self._seasons.values()}) == 1 else {}

    @property
    def _label(self) -> str:
        models = " and ".join(dict.fromkeys(each._label for each in self._seasons.values()))
        return f"{models}, {'two' if len(self._seasons) == 2 else len(self._seasons)} seasons"

    @property
    def _extremes(self) -> str:
        return "maxima" if self.tail == "upper" else "minima"

    @property
    def _companions(self) -> Mapping[str, Fit]:
        return self._seasons | (
            {f"One curve through the annual {self._extremes}": self._annual} if self._annual else {}
        )

    @quiet
    def goodness(self, replicates: int = 999, seed: int = 0) -> Goodness:
        """Measure how well the union fits the annual extremes, or raise a FreqError if those are not known.

        Parameters
        ----------
        replicates, seed : int
            Not used.

        Returns
        -------
        Goodness
            It has no p-values, AIC or BIC.
        """
        if not self._fitted.sample.size:
            raise FreqError("The seasons share no known years, so there are no annual values. Test each season's fit.")
        return super().goodness(replicates, seed)

    def _season_limits(self, level: float, kind: str, replicates: int, seed: int) -> list[tuple[Limits, Draws]]:
        found = []
        for index, (name, each) in enumerate(self._seasons.items()):
            try:
                limits = each._limits(level, kind, replicates, season_seed(seed, index))
            except NoBand as reason:
                raise NoBand(f"{name}: {reason}") from None
            if limits.kind == "studentized":
                raise NoBand(
                    "A family with several shapes has no calibrated curves to combine. Choose a family with three "
                    "parameters, or the percentile bootstrap."
                )
            if not limits.draws:
                raise NoBand(f"The fit to {name} has no simulated curves to combine. Fit it by another method.")
            found.append((limits, limits.draws))
        return found

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        limits, draws = zip(*self._season_limits(level, kind, replicates, seed), strict=True)
        notes = (note.about(name) for name, each in zip(self._seasons, limits, strict=True) for note in each.notes)
        kind = "blended" if any(each.kind == "blended" for each in limits) else kind
        failed = max(each.failed for each in limits)
        return Limits(partial(union_limits, draws, level), level, kind, replicates, failed, tuple(notes))

    def _predictive(self, p: Probabilities, replicates: int, seed: int) -> Array:
        return union_predictive([draws for _, draws in self._season_limits(0.9, DEFAULT_KIND, replicates, seed)], p)

    def _own_notes(self) -> Sequence[Note]:
        """One that every season has, or the annual values too, is said once."""
        seasons, found = self._seasons, []
        for name, each in seasons.items():
            for note in each.notes:
                if note.code != "no_variance" and note not in self._context.notes:
                    found.append(note if all(note in other.notes for other in seasons.values()) else note.about(name))
        return tuple(dict.fromkeys(found))

    @cached_property
    def _dependence(self) -> list[Dependence]:
        return [] if self._by_year is None else dependence_of(self._by_year)

    def _is_related(self, pair: Dependence) -> bool:
        return pair.p_value * len(self._dependence) < _SIGNIFICANT  # each further pair is a further chance to err

    def _dependence_sentence(self, pair: Dependence) -> str:
        names = list(self._seasons)
        who = "The seasons" if len(names) == 2 else f"{names[pair.first]} and {names[pair.second]}"
        chance = "p < 0.001" if pair.p_value < 0.001 else f"p = {pair.p_value:.2g}"
        evidence = f"rank correlation {pair.correlation:.2f} over {pair.years:,} years, {chance}".replace("-", "−")
        if not self._is_related(pair):
            return f"{who} look independent ({evidence})."
        errs = "overstates" if pair.correlation > 0 else "understates"
        return f"{who} are related ({evidence}), so the union {errs} how often a value is reached."

    def _dependence_faults(self) -> list[Fault]:
        count = len(self._seasons)
        related = filter(self._is_related, self._dependence)
        faults = [Fault("doubtful", self._dependence_sentence(pair), "seasons_related") for pair in related]
        if len(self._dependence) < count * (count - 1) // 2:
            reason = f"The seasons' independence was not tested, which needs {FEWEST_PAIRS} years that they share."
            faults.append(Fault("doubtful", reason, "seasons_untested"))
        return faults

    def _is_rejected(self) -> bool:
        """By Anderson and Darling's test on the annual values. Where its p-value cannot be simulated, it is lenient."""
        seasons, fitted = self._seasons.values(), self._fitted
        plain = all(each._of_sample and not each.zero_share and not each._fitted.origin for each in seasons)
        if plain and self._by_year is not None and len(whole := self._by_year.dropna().to_numpy()) >= _FEWEST_TESTED:
            # From the seasons' own years, as in the simulation: a year that starts elsewhere has other extremes.
            values = np.sort(whole.max(axis=1) if self.tail == "upper" else whole.min(axis=1))
            simulated = simulated_misfits(self._union.seasons, len(values))
            beyond = (simulated >= anderson_darling(fitted.cdf(values))).sum()
            return bool((1 + beyond) / (1 + simulated.size) <= _SIGNIFICANT)
        values, dry = fitted.sample, 0.0
        if any(each.zero_share for each in seasons):
            values, dry = values[values > 0], float(fitted.cdf(np.zeros(())).below)
        p = fitted.cdf(values)
        given = Probabilities((p.below - dry) / (1 - dry), p.above / (1 - dry))
        return values.size >= _FEWEST_TESTED and bool(anderson_darling(given) > _CRITICAL)

    def _annual_faults(self) -> list[Fault]:
        if not self._fitted.sample.size:
            return []
        faults = [*misses_extreme(self._fitted), *too_large(self._fitted, self._counted)]
        if self._is_rejected():
            reason = f"The union does not follow the annual {self._extremes} (Anderson-Darling, at the 5% level)."
            faults.append(Fault("doubtful", reason, "test"))
        return faults

    def _of_season(self, name: str, faults: Sequence[Fault]) -> list[Fault]:
        return [fault._replace(reason=f"{name}: {fault.reason}") for fault in faults]

    def _examined(self) -> Findings:
        faults, ways = [*self._dependence_faults(), *self._annual_faults()], []
        for name, each in self._seasons.items():
            faults += self._of_season(name, each._findings.faults)
            ways += [way for way in each._findings.ways_out if "skip_days" in way.choices and way not in ways]
        good = "Each season's fit passes its tests, the seasons look independent, and their union follows the annual"
        return Findings(faults, f"{good} {self._extremes}.", ways)

    def _faults_at(self, periods: Array) -> list[Fault]:
        seasons = self._seasons.items()
        return [fault for name, each in seasons for fault in self._of_season(name, each._faults_at(periods))]

    def _method_sentences(self) -> list[str]:
        fits = [
            f"For {name}, the {each._fitted.family.label} family was fitted to {each.n:,} values by "
            f"{METHOD_WORDS[each.method].how}."
            for name, each in self._seasons.items()
        ]
        product = "F is the product of their distribution functions"
        if self.tail == "lower":
            product = "1 − F is the product of their chances of staying above x"
        return [
            *fits,
            *dict.fromkeys(each.family.convention for each in self._union.seasons),
            f"The seasons are taken as independent, so the year's {product}.",
            f"The value for return period T is the quantile at F = {'1 − 1/T' if self.tail == 'upper' else '1/T'}.",
        ]

    @quiet
    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        value = float(self.return_level(T))
        values = {name: float(each.return_level(T)) for name, each in self._seasons.items()}
        hazards = self._union.hazards(np.array(value))
        shares = dict(zip(values, (hazards / hazards.sum()).tolist(), strict=True))
        each = listed(f"{figure(own)} in {name}" for name, own in values.items())
        sentence = f"The {T:,.7g}-year value is {each}, and {amount(value, self.unit)} for their union."
        annual = float(self._annual.return_level(T)) if self._annual else None
        if self._annual:
            sentence += (
                f" One curve through the annual {self._extremes} gives {figure(annual)} ({self._annual._label})."
            )
        rows = ([name, self._seasons[name].n, own, fixed(100 * shares[name], 0)] for name, own in values.items())
        headings = ["Season", "Values", titled(f"T = {T:,.7g}", self.unit), "Share of the risk (%)"]
        names = list(values)
        keys = {
            "return_period": T,
            "union": value,
            "annual_fit": annual,
            "seasons": [
                {"name": name, "n": fit.n, "params": fit.params, "value": values[name], "share": shares[name]}
                for name, fit in self._seasons.items()
            ],
            "dependence": [
                pair._asdict() | {"first": names[pair.first], "second": names[pair.second]} for pair in self._dependence
            ],
        }
        sentences = [" ".join([sentence, *map(self._dependence_sentence, self._dependence)])]
        return [Section(SECTION, "The seasons", sentences, {"Seasons": mixed(rows, headings)}, {SECTION: keys})]


def band_sentence(kind: str) -> str:
    """How the limits of a union are made from those of this kind."""
    return (
        f"Each season's own limits are {BAND_WORDS[kind]}. Those of the union are percentiles over the unions of these "
        "curves, drawn independently for each season."
    )
