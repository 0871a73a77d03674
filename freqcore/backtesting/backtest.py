"""`backtest`: which model would have done best on the years that it did not see."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from freqcore.backtesting.held_out import SPLITS, HeldOut
from freqcore.errors import FreqError, Note
from freqcore.estimation.model import Model, models_from
from freqcore.estimation.prior import lenders_of
from freqcore.fits.fit import AUTO, OWN
from freqcore.numerics.arrays import Array, numbers
from freqcore.numerics.progress import Progress, stage, unwatched
from freqcore.printing import Period, fixed, mixed

_RULES = {AUTO: "The suggested model", OWN: "The record's own model"}
USUAL_LENGTH, USUAL_PERIODS = 25, (10.0, 100.0)
_FEW_STATIONS = 20


def backtest(
    samples: Any,
    models: Iterable[Any],
    n: int = USUAL_LENGTH,
    T: Any = USUAL_PERIODS,
    seed: int = 0,
    *,
    tail: str | None = None,
    splits: int = SPLITS,
    progress: Progress = unwatched,
) -> pd.DataFrame:
    """Fit each model to n random years of every long record, and score its design values on the other years.

    Parameters
    ----------
    samples : Dataset or mapping
        Each station's annual values, as a Series by year, a `Sample` or a `Record`. At least 5 stations must have
        n + 10 values. The others are left out and named.
    models : iterable
        As for `compare`. "auto" is the model suggested for each split's own years, and "own" the one suggested
        without borrowing; both take far longer. Bare values never borrow, since they may not be floods. The first
        is the one that the others are measured against. A blend takes another prior as
        `("glo", "blend", {"prior": prior})`, which should come from other stations than these.
    n : int
        The years to fit.
    T : float or sequence of float
        Return periods.
    seed : int
        The same seed gives the same splits.
    tail : {"upper", "lower"}, optional
        Whether large or small values are rare. Unless given it is the samples', and "upper" for bare values.
    splits : int
        How many times each record is split.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    pandas.DataFrame
        A row a model and return period, with notes in `attrs["notes"]`.

        - `score`: the mean quantile score, in station means. Lower is better.
        - `relative`: the score over the first model's, less 1.
        - `standard_error`: of `relative`. It allows for splits of one station being alike, and for shared floods.
        - `exceeded`: the share of held-out years beyond the design value, which should be 1/T.
        - `failed`: the splits that the model could not fit. They are scored by the GEV by L-moments.

    Examples
    --------
    >>> from freqcore import distribution
    >>> parent = distribution("gev", xi=100, alpha=30, k=-0.1)
    >>> stations = {name: parent.sample(60, name) for name in range(30)}
    >>> scores = backtest(stations, ["gev:lmom", "nor:mom"], n=25, T=100)
    >>> scores["model"].tolist(), bool(scores["relative"][1] > 2 * scores["standard_error"][1])
    (['gev:lmom', 'nor:mom'], True)
    """
    listed = [models] if isinstance(models, str) else list(models)
    if not listed:
        raise FreqError("Give at least one model to score, such as gev:lmom.")
    chosen = list(dict.fromkeys(each if each in (AUTO, OWN) else models_from([each])[0] for each in listed))
    periods, held = numbers(T, "The return period").ravel(), HeldOut(samples, n, splits, seed, tail)
    if not periods.size:
        raise FreqError("No return period was given. Give at least one, such as 100.")
    levels = {}
    for done, model in enumerate(chosen):
        step = stage(progress, done, len(chosen))
        if isinstance(model, Model):
            levels[model.code] = held.levels(model, periods)
        else:
            levels[model] = held.suggested_levels(periods, step, borrow=model == AUTO)
        step(1)
    table = pd.DataFrame(scored(held, levels, periods))
    notes = (*_notes(held, table), *dict.fromkeys(_prior_notes(held, chosen)), *held.notes)
    table.attrs = {"stations": len(held.samples), "n": held.n, "notes": notes}
    return table


def scored(held: HeldOut, levels: Mapping[str, Array], periods: Array) -> Iterator[dict[str, Any]]:
    """The rows of a backtest, from each model's design values."""
    fallback, first = held.fallback(periods), None
    sign = 1 if held.recurrence.tail == "upper" else -1
    for name, own in levels.items():
        failed = np.isnan(own)
        used = np.where(failed, fallback, own)
        scores = held.scores(used, periods)
        first = scores if first is None else first
        for column, T in enumerate(periods.tolist()):
            mine, theirs = scores[:, column], first[:, column]
            ratio = mine.mean() / theirs.mean()
            yield {
                "model": name,
                "return_period": T,
                "score": mine.mean(),
                "relative": ratio - 1,
                "standard_error": held.standard_error(mine - ratio * theirs) / theirs.mean(),
                "exceeded": (sign * (held.values - used[held.rows, column]) > 0).mean(),
                "failed": int(failed[:, column].sum()),
            }


def _notes(held: HeldOut, table: pd.DataFrame) -> Iterator[Note]:
    count = len(held.samples)
    message = (
        f"Each of {count:,} stations was split {held.splits:,} times into {held.n} years to fit and the rest to score."
    )
    yield Note.info("backtest", message)
    if count < _FEW_STATIONS:
        yield Note("few_stations", f"With only {count} stations, the standard errors are themselves rough.")
    for code, failed in table.groupby("model", sort=False)["failed"].max().items():
        if failed:
            message = f"{failed:,} of {len(held.fitted):,} splits have no fit, and are scored by the GEV."
            yield Note("failed_splits", message).about(label_of(str(code)))


def _prior_notes(held: HeldOut, models: Iterable[Model | str]) -> Iterator[Note]:
    for prior in (model.prior for model in models if isinstance(model, Model) and model.prior):
        lenders, records = lenders_of(prior), (each.values.to_numpy() for each in held.samples.values())
        if lenders and (
            set(lenders.names) & set(map(str, held.samples)) or any(map(np.any, map(lenders.like, records)))
        ):
            message = "A blend's prior was made from stations that are scored here, so its score flatters it."
            yield Note("prior_saw_years", message)
        else:
            yield Note.info("prior", f"A blend is scored with the prior from {prior.source}.")


def label_of(code: str) -> str:
    return _RULES.get(code) or Model.parse(code).label


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    """A backtest's table for people."""
    rows = (
        [label_of(row["model"]), Period(row["return_period"])]
        + [fixed(100 * row[name], 1) for name in ("relative", "standard_error", "exceeded")]
        + [row["failed"]]
        for row in table.to_dict("records")
    )
    return mixed(rows, ["Fit", "T (years)", "Score against the first (%)", "±", "Years beyond (%)", "Failed"])


def finding(table: pd.DataFrame) -> str:
    """Which model did best at the longest return period, and whether that is more than chance."""
    rows = table[table["return_period"] == table["return_period"].max()].to_dict("records")
    first, best = rows[0], min(rows, key=lambda row: row["score"])
    opening = f"At T = {first['return_period']:,g}, {label_of(best['model'])} scores best"
    if best is first:
        return f"{opening}."
    gain = f"{-best['relative']:.1%} ± {best['standard_error']:.1%} better than {label_of(first['model'])}"
    sure = -best["relative"] > 2 * best["standard_error"]
    return f"{opening}: {gain}, which is {'more than' if sure else 'within'} the noise."
