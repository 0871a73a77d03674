"""The stations of a file as samples, and one model fitted to them all."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from freqcore.assessment import fit_notes
from freqcore.context import context_of
from freqcore.errors import FreqError
from freqcore.estimation import engine
from freqcore.estimation.estimator import Status
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.io.record import Record
from freqcore.numerics.arrays import quiet
from freqcore.series import units
from freqcore.series.recipe import Recipe
from freqcore.series.sample import Sample
from freqcore.series.sampling import sample_of
from freqcore.wording import exact


def samples_of(recipes: Mapping[Record, Recipe], like: Record) -> tuple[dict[str, Sample], dict[str, str]]:
    """Each record's sample in the unit of `like`, and the reason for each that has none or measures something else."""
    samples, reasons = {}, {}
    for record, recipe in recipes.items():
        try:
            if not units.units_alike(like.unit, record.unit):
                raise FreqError(f"It is in {record.unit or 'no stated unit'}, unlike the chosen station.")
            if not recipe.to_unit and (unit := units.standard_unit(like.unit)) and record.unit != like.unit:
                recipe = recipe if units.unit_factor(record.unit, unit) == 1 else replace(recipe, to_unit=unit)
            samples[record.name] = sample_of(record, recipe)
        except FreqError as error:
            reasons[record.name] = str(error)
    return samples, reasons


@quiet
def fit_stations(
    samples: Mapping[str, Sample],
    reasons: Mapping[str, str],
    model: Model,
    zeros: str,
    periods: list[float],
    with_history: Collection[str] = (),
) -> pd.DataFrame:
    """A row a station, with its parameters, design values and notes. One that fails keeps its row and its reason."""
    contexts = [context_of(sample) for sample in samples.values()]
    values = [np.sort(each.values) - (each.threshold or 0) for each in contexts]
    model = model.bounded if all(each.threshold is not None for each in contexts) else model
    theta, status, counts = engine.solve_ragged(model.estimator, values, zeros)
    rows = []
    for index, (name, sample) in enumerate(samples.items()):
        row, positive = {"Station": name, "n": values[index].size, "Unit": sample.unit}, values[index][counts[index] :]
        try:
            if status[index] > Status.FALLBACK.value:
                raise FreqError(engine.explain(status[index], model.estimator, positive, counts[index]))
            context = contexts[index]
            facts = context.recurrence, status[index], False, context.threshold, context.floor
            fitted = Fitted(model, theta[:, index], positive, counts[index], *facts)
            possible = np.array([T for T in periods if T * sample.rate > 1])
            levels = fitted.level(context.recurrence.probabilities(possible))
            row |= {f"T = {exact(T)}": level for T, level in zip(possible, levels, strict=True)}
            row |= dict(zip(model.family.parameters, model.family.to_params(*fitted.theta), strict=True))
            notes = (*fit_notes.fit_notes(fitted, with_variance=False), *fit_notes.period_notes(fitted, possible))
            row["Notes"] = " ".join(str(note) for note in notes if note.code != "extrapolation")
        except FreqError as error:
            row["Notes"] = f"Not fitted. {error}"
        rows.append(row)
    used = "Gauged peaks and the station's skew" if model.method == "ema" else "Gauged peaks"
    for row in rows:
        if model.method == "ema" or row["Station"] in with_history:
            row["Notes"] = f"{used} only; for more, open it on the Fit page. {row['Notes']}"
    rows += [{"Station": name, "Notes": f"Not fitted. {reason}"} for name, reason in reasons.items()]
    columns = ["Station", "n", "Unit", *(f"T = {exact(T)}" for T in periods), *model.family.parameters, "Notes"]
    return pd.DataFrame(rows, columns=columns).astype({"n": "Int64"})
