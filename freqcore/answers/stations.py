"""One model at every station of a file, each fitted as it would be alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from freqcore.answers.answer import Answer
from freqcore.answers.request import Request
from freqcore.errors import FreqError
from freqcore.io.record import Record
from freqcore.numerics.progress import Progress, unwatched
from freqcore.regions.network import in_unit
from freqcore.wording import exact


def station_table(
    stations: Sequence[tuple[Record, Request]], unit: str, progress: Progress = unwatched
) -> pd.DataFrame:
    """A row a station, with its design values in this unit, its parameters and its warnings.

    A request with no model adds the suggested one's name. One that fails keeps its row, with the reason.
    """
    rows = []
    for record, request in stations:
        row: dict[str, Any] = {"Station": record.name}
        try:
            answer = Answer(record, replace(request, recipe=in_unit(record, request.recipe, unit)))
            row |= {"n": len(answer.sample.values), "Unit": answer.sample.unit}
            row |= _results(answer) | ({} if request.model else {"Model": answer.label})
        except FreqError as error:
            row["Notes"] = f"Not fitted. {error}"
        rows.append(row)
        progress(len(rows) / len(stations))
    table = pd.DataFrame(rows)
    first = ["Station", "n", "Unit", *dict.fromkeys(f"T = {exact(T)}" for _, each in stations for T in each.periods)]
    first += ["Model"] if "Model" in table else []
    parameters = table.columns.difference([*first, "Notes"], sort=False)
    return table.reindex(columns=[*first, *parameters, "Notes"]).astype({"n": "Int64"})


def _results(answer: Answer) -> dict[str, Any]:
    fit = answer.fit
    periods = [T for T in answer.request.periods if T * fit.rate > 1]
    values = {f"T = {exact(T)}": value for T, value in zip(periods, fit.return_level(periods), strict=True)}
    notes = (note for note in (*fit.notes, *fit.notes_at(periods)) if note not in answer.sample.notes)
    warnings = " ".join(note.message for note in notes if note.severity == "warning")
    return values | fit.params | {"n": fit.n, "Notes": warnings}
