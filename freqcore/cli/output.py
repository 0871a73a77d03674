"""One result in each of the three forms that a command prints, and progress while it is made."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import pandas as pd

from freqcore.errors import Note, RegulatedLeftOut, WetStepsOnly
from freqcore.numerics.progress import Progress
from freqcore.printing import as_csv, note_lines

Keys = dict[str, Any]
_PATIENCE = 0.5  # seconds
_ADMIT = " Add --regulated."
_FLAGS = {
    "regulated_peaks": _ADMIT,
    "wet_steps": " Add --absent-dry.",
    "fixed_steps": " See --duration and --sliding-correction.",
    "depths_or_intensities": " Add --by-duration depths, or intensities.",
}


def refusal(error: Exception) -> str:
    """An error's message, with the flag that is its way out. The message itself has none, since pages show it too."""
    if isinstance(error, WetStepsOnly):
        return f"{error}{_FLAGS['wet_steps']}"
    return f"{error}{_ADMIT if isinstance(error, RegulatedLeftOut) else ''}"


def with_flags(notes: Iterable[Note]) -> list[Note]:
    """The notes, each with the flag that makes the choice that it speaks of."""
    return [replace(note, message=note.message + _FLAGS[note.code]) if note.code in _FLAGS else note for note in notes]


class Result(NamedTuple):
    """Of one station: its keys in JSON, its rows in CSV, and its text. Each form adds the name and the notes."""

    name: str
    keys: Keys
    rows: list[Keys]
    text: str
    notes: Sequence[Note] = ()

    @classmethod
    def failure(cls, name: str, error: Exception) -> "Result":
        reason = refusal(error)
        return cls(name, {"error": reason}, [{"error": reason}], f"{name}: no result. {reason}")


def print_text(title: str, notes: Sequence[Note], results: Iterable[Result]) -> None:
    print(title, *(f"  {line}" for line in note_lines(notes)), sep="\n")
    for result in results:
        print("", result.text, *(f"  {line}" for line in note_lines(with_flags(result.notes))), sep="\n")


def note_keys(notes: Sequence[Note]) -> Keys:
    return {"notes": [asdict(note) for note in dict.fromkeys(notes)]}


def print_object(keys: Keys) -> None:
    """JSON has no NaN or infinity, so they become null."""
    print(json.dumps(json.loads(json.dumps(keys), parse_constant=lambda _: None), indent=2))


def print_json(header: Keys, notes: Sequence[Note], results: Iterable[Result]) -> None:
    stations = [{"name": result.name} | result.keys | note_keys(result.notes) for result in results]
    print_object(header | note_keys(notes) | {"stations": stations})


def print_csv(notes: Sequence[Note], results: Iterable[Result]) -> None:
    """Every row carries all its notes, since a table is sorted and filtered away from its heading."""
    rows = []
    for result in results:
        shared = note_lines([*notes, *result.notes])
        for row in result.rows:
            rows.append({"station": result.name} | row | {"notes": " ".join(filter(None, [row.get("notes"), *shared]))})
    table = pd.DataFrame(rows, dtype=object)
    last = ["error", "notes"]
    print(as_csv(table.reindex(columns=[*table.columns.drop(last, errors="ignore"), *last])), end="")


@contextmanager
def progress_line(doing: str) -> Iterator[Progress]:
    """On a terminal only, and only once the work has taken long enough to need it."""
    last, width = time.monotonic(), 0

    def advance(share: float) -> None:
        nonlocal last, width
        if sys.stderr.isatty() and time.monotonic() - last > _PATIENCE:
            line = f"{doing}: {share:.0%}"
            last, width = time.monotonic(), len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield advance
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
