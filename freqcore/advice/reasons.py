"""The advice in sentences. Each quotes only the figures that it rests on."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from freqcore.advice.soundness import Judge
from freqcore.advice.study import Study
from freqcore.backtesting.pair_scores import PairScores
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.simulation.surface import measure_of

_FLAT = 1.4  # the choice hardly matters if the usual pairs' errors differ by less than this factor


class Choice(NamedTuple):
    pair: Model | None  # the best, whether or not it is sound
    sound: bool
    instead: Model | None  # to take in place of any pair
    moved_from: Model | None = None  # the pair that rivers favour, if this station's simulation overruled it


class Evidence(NamedTuple):
    T: float
    figures: pd.DataFrame
    errors: dict[Model, float]
    benchmark: Model
    study: Study
    surface: pd.DataFrame
    rivers: PairScores | None
    favoured: dict[Model, float]  # scores on those rivers


def pair_name(orders: tuple[float, float]) -> str:
    return "({:g}, {:g})".format(*orders).replace("-", "−")


def percent_of(error: float) -> str:
    return f"{error:.1%}" if error < 0.15 else f"{error:.0%}"


def _method(model: Model) -> str:
    return "maximum likelihood" if model.method == "ml" else model.method_label


def beside_gev(score: float) -> str:
    return f"{abs(score):.1%} {'better' if score < 0 else 'worse'} than" if abs(score) >= 5e-4 else "the same as"


def reasons(choice: Choice, evidence: Evidence, judge: Judge) -> tuple[str, ...]:
    """The first two are the advice, and the rest is background."""
    pair, instead = choice.pair, choice.instead
    if pair is None:
        assert instead
        return f"Use {instead.label}.", "No pair is safe: each fails too often, holds the shape or errs too far."
    name = pair_name(pair.orders)
    if not choice.sound:
        assert instead
        first = f"Use {instead.label}: no pair of orders suits this record."
        second = f"The best is {name}, and it has this fault. {judge.objection(pair)}"
    else:
        first = _on_rivers(choice, evidence) if evidence.rivers else _simulated(choice, evidence)
        second = _table_sentence(pair, evidence.T, judge)
    if choice.sound and not instead and (doubt := judge.doubt(pair)):
        second += f" The verdict will have a doubt, which real rivers suggest is worth accepting here. {doubt}"
    background = [_table_sentence(pair, evidence.T, judge)] if not choice.sound else []
    if evidence.rivers or not choice.sound:
        background.append(f"On records simulated like this one, it has {_against(pair, evidence)}.")
    background += [_stakes(pair, evidence), _how_much_it_matters(pair, evidence.surface)]
    return first, second, *background


def _against(pair: Model, evidence: Evidence) -> str:
    own, theirs = (percent_of(evidence.errors[each]) for each in (pair, evidence.benchmark))
    return f"a typical error of {own} against {theirs} by {_method(evidence.benchmark)}"


def _simulated(choice: Choice, evidence: Evidence) -> str:
    assert choice.pair
    name, against = pair_name(choice.pair.orders), _against(choice.pair, evidence)
    gains = evidence.errors[choice.pair] < evidence.errors[evidence.benchmark]
    if choice.instead:
        why = "gains too little to be worth choosing" if gains else "does no better"
        return f"Use {_method(choice.instead)}: the pair to choose would be {name}, which {why}, with {against}."
    warned = "" if gains else f" The fit by {_method(evidence.benchmark)} draws a warning here."
    return f"Use {name}: it is safe and draws no warning, with {against}.{warned}"


def _on_rivers(choice: Choice, evidence: Evidence) -> str:
    pair, rivers, best = choice.pair, evidence.rivers, next(iter(evidence.favoured))
    assert pair and rivers
    name = pair_name(pair.orders)
    scored = (
        f"on years held out of real rivers, its {rivers.period_near(evidence.T):g}-year flood from {rivers.n} years "
        f"scored {beside_gev(evidence.favoured[pair])} the GEV's"
    )
    if choice.instead:
        return f"Use {choice.instead.label}. The pair to choose in this family is {name}, but {scored}."
    if choice.moved_from:
        then, now = (percent_of(evidence.errors[each]) for each in (choice.moved_from, pair))
        other = pair_name(choice.moved_from.orders)
        return f"Use {name}: {scored}, and at this station its simulated error is {now}, against {then} for {other}."
    if pair != best:
        return f"Use {name}: {scored}. Those rivers favour {pair_name(best.orders)}, but here that draws a warning."
    return f"Use {name}: {scored}, and it serves the whole table best."


def _table_sentence(pair: Model, T: float, judge: Judge) -> str:
    """What the pair does to the common values as well as the rare one."""
    periods = sorted({*judge.common, T})
    try:
        shifts = judge.shifts(pair, periods)
    except FreqError:
        shifts = []
    if not shifts:
        return "Its values cannot be put as shares of the suggested model's, so compare the curves."
    parts = [
        f"{round(100 * shift):+d}% at T = {period:,g}".replace("-", "−")
        for period, shift in zip(periods, shifts, strict=True)
    ]
    return f"Beside the suggested {judge.suggested.label}, the pair's values are {', '.join(parts)}."


def _stakes(pair: Model, evidence: Evidence) -> str:
    study, rows = evidence.study, evidence.figures.loc[[pair.code, evidence.benchmark.code]]
    own, theirs = rows.to_dict("records")
    if not study.parents:
        return f"This trusts that the {pair.family.label} family is right."
    if np.isnan(own["if_wrong"]) or np.isnan(own["if_right"]):
        count = len(study.parents)
        return f"Records were drawn from the {count} plausible {'family' if count == 1 else 'families'}."
    wrong, right = (f"from {percent_of(theirs[each])} to {percent_of(own[each])}" for each in ("if_wrong", "if_right"))
    return f"If the family is wrong, the pair takes the error {wrong}; if it is right, {right}."


def _how_much_it_matters(model: Model, surface: pd.DataFrame) -> str:
    """Judged over the span of the named pairs: far enough from them, every map has wild corners."""
    assert model.pair
    named, orders = np.array(list(model.pair.presets.values())), surface[["order1", "order2"]].to_numpy()
    start, end = (named.min(), named.max()) if model.pair.unordered else (named.min(axis=0), named.max(axis=0))
    errors = surface[measure_of(surface)].dropna()
    usual = errors[((orders >= start) & (orders <= end)).all(axis=1)[errors.index]]
    least, most = (usual if len(usual) > 1 else errors).quantile([0.1, 0.9])
    matters = "hardly matters" if most < _FLAT * least else "matters"
    errs = f"{percent_of(least)} to {percent_of(most)}"
    return f"The choice {matters} for this station: most of the usual pairs err by {errs}."
