"""The case for a fit's pair of orders, as a reviewer would want it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from freqcore.advice.advice import Advice, Question, advice_for
from freqcore.advice.reasons import pair_name
from freqcore.answers.answer import Answer
from freqcore.assessment.candidates import is_river_floods
from freqcore.backtesting.pair_scores import ORDINARY, PairScores, is_fixed_beforehand, river_scores
from freqcore.context import context_of
from freqcore.curves.curve import fitted_of
from freqcore.curves.kind import Section
from freqcore.errors import FreqError
from freqcore.estimation.estimator import Pair
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.numerics.progress import Halted, Progress, unwatched
from freqcore.printing import Period, fixed, mixed
from freqcore.wording import figure, titled

_RULE_ON_RIVERS = (
    "The rule starts from the pair that scored best over the 2-year, 10-year and design floods on years held out of "
    "real rivers. It leaves that pair if it draws a warning here, or for a large gain in simulation."
)
_RULE_BY_SIMULATION = (
    "The rule fits every pair to records simulated like this one. It takes the least error among the pairs that are "
    "safe, draw no warning, and keep the common values near those of the suggested model."
)
_MOST_ADVISED = 1_000_000  # values times replicates, since every pair is fitted to them all


def origin_sentence(answer: Answer) -> str:
    """Whether the orders were chosen from this record; empty for a model without orders."""
    if not answer.model.pair:
        return ""
    if answer.request.orders.tuned:
        return "The orders were chosen from this record, so the band, which ignores that, is a little too narrow."
    if is_fixed_beforehand(answer.model):
        return "The orders were fixed before this record was seen."
    return "The orders were supplied. If they were chosen from this record, the band is a little too narrow."


def question_of(answer: Answer, model: Model, T: float, trust_family: bool) -> Question:
    """It is the same at every pair, so its advice is kept while only the orders change."""
    assert model.pair
    band, usual = answer.request.band, model.at(*model.pair.default)
    return Question(answer.sample, usual, T, trust_family, answer.request.zeros, band.replicates, band.seed)


@dataclass(frozen=True)
class Defence:
    """For an answer whose model has orders."""

    answer: Answer

    @property
    def T(self) -> float:
        return float(self.answer.headline.periods[0])

    @property
    def pair(self) -> Pair:
        """With the axes of its map."""
        assert self.answer.model.pair
        values = ORDINARY if self.rivers else fitted_of(self.answer.fit).sample
        return self.answer.model.pair.for_sample(values[values > 0])

    @cached_property
    def rivers(self) -> PairScores | None:
        sample = self.answer.sample
        usable = is_river_floods(sample) and not self.answer.request.orders.trust_family
        return river_scores(self.answer.model, len(sample.values)) if usable else None

    def advice(self, progress: Progress = unwatched) -> Advice | str:
        """Or why there is none."""
        answer = self.answer
        question = question_of(answer, answer.model, self.T, answer.request.orders.trust_family)
        if len(answer.sample.values) * question.replicates > _MOST_ADVISED:
            return "The record is too long for every pair to be simulated with so many replicates."
        try:
            return answer.memo(advice_for, question, progress=progress)
        except Halted:
            raise
        except FreqError as error:
            return str(error)

    def _values(self, model: Model, periods: list[float]) -> list[float]:
        with suppress(FreqError):  # shown as a dash
            fit = fit_model(context_of(self.answer.sample), model, self.answer.request.zeros)
            return np.ravel(fit.return_level(periods)).tolist()
        return [np.nan] * len(periods)

    def neighbours(self) -> pd.DataFrame:
        """The design value at the chosen pair and at the eight around it."""
        model, sides = self.answer.model, []
        for axis, order in zip(self.pair.axes, model.orders, strict=True):
            step = axis.mapped[2] if axis.map_values().size < 12 else 2 * axis.mapped[2]
            sides.append(
                [
                    round(each, 6)
                    for each in (order - step, order, order + step)
                    if each == order or axis.low <= each <= axis.high
                ]
            )
        (first, second), (firsts, seconds) = self.pair.axes, sides
        rows = ([Period(b), *(self._values(model.at(a, b), [self.T])[0] for a in firsts)] for b in seconds)
        return mixed(rows, [second.label, *(f"{first.label} {a:g}".replace("-", "−") for a in firsts)])

    def shortlist(self, advice: Advice | str) -> pd.DataFrame:
        """The chosen model, the advised ones and the user's own, at the common return periods and the design one."""
        answer, roles = self.answer, {self.answer.model: "Chosen"}
        if isinstance(advice, Advice):
            if advice.better_model:
                roles.setdefault(Model.parse(advice.better_model), "Advised")
            if advice.orders:
                roles.setdefault(answer.model.at(*advice.orders), "Best pair" if advice.better_model else "Advised")
        for model in answer.request.orders.shortlist:
            roles.setdefault(model, "Shortlisted")
        periods = sorted({T for T in (2.0, 10.0, self.T) if T * answer.fit.rate > 1})
        rows = ([model.label, role, *self._values(model, periods)] for model, role in roles.items())
        return mixed(rows, ["Fit", "Role", *(titled(f"T = {T:,g}", answer.sample.unit) for T in periods)])

    def held_out(self, advice: Advice | str) -> pd.DataFrame:
        """The scores on real rivers of the chosen, advised, best and named pairs, in percent beside the GEV's."""
        rivers, model = self.rivers, self.answer.model
        assert rivers and model.pair
        wanted = {"chosen": model.orders}
        if isinstance(advice, Advice) and advice.orders:
            wanted["best for this record" if advice.better_model else "advised"] = advice.orders
        wanted["best on these rivers"] = rivers.best(self.T)
        wanted |= {name: model.pair.presets[name] for name in model.pair.classical}
        roles: dict[int, list[str]] = {}
        for role, orders in wanted.items():
            apart = np.abs(rivers.pairs - (sorted(orders) if model.pair.unordered else orders)).sum(axis=1)
            roles.setdefault(int(apart.argmin()), []).append(role if apart.min() < 1e-6 else f"nearest to {role}")
        rows = []
        for row, named in roles.items():
            scores = (score if np.isnan(score) else fixed(100 * score, 1) for score in rivers.relative[row])
            rows.append([pair_name(tuple(rivers.pairs[row])), "; ".join(named), *scores])
        return mixed(rows, ["Pair", "Role", *(f"T = {T:g} (%)" for T in rivers.periods)])

    @cached_property
    def section(self) -> Section:
        advice, neighbours = self.advice(), self.neighbours()
        sentences = [f"The orders are {pair_name(self.answer.model.orders)}. {origin_sentence(self.answer)}"]
        if isinstance(advice, Advice):
            sentences += [
                _RULE_ON_RIVERS if self.rivers else _RULE_BY_SIMULATION,
                f"The advice: {' '.join(advice.reasons[:2])}",
            ]
        else:
            sentences.append(f"There is no advice on them. {advice}")
        if self.rivers:
            sentences.append(
                f"The map and the held-out scores are from {self.rivers.source}. Each pair was fitted to "
                f"{self.rivers.n} years of a record and scored on the others. A score below 0 beats the GEV by "
                "L-moments."
            )
        values = neighbours.iloc[:, 1:].to_numpy(dtype=float)
        sentences.append(
            f"Over the neighbouring pairs, the value at T = {self.T:,g} runs from {figure(np.nanmin(values))} to "
            f"{figure(np.nanmax(values))}."
        )
        tables = {"Shortlist": self.shortlist(advice), "Neighbouring pairs": neighbours}
        if self.rivers:
            tables["Held-out scores"] = self.held_out(advice)
        return Section("orders", "The choice of orders", sentences, tables)
