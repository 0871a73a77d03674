"""Quality codes, told in plain words."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from freqcore.errors import Note
from freqcore.io.wording import counted, listed

ADVICE = {
    "regulated_flows": " Such flows may not belong with natural ones in one sample.",
    "bounded_values": " The bound was taken as the value, which biases the tail concerned.",
    "daily_mean_peaks": " The true peak was higher.",
    "provisional_values": " The agency may still revise them.",
}
ROUTINE = ("quality_codes", "estimated_values", "ice_affected")


@dataclass(frozen=True)
class Code:
    """What a quality code means.

    `meaning` completes a phrase such as "3 values ...". `note` is the code of the note that reports those values.
    """

    meaning: str
    note: str = "quality_codes"


ESTIMATED = Code("estimated", "estimated_values")
PROVISIONAL = Code("not yet approved", "provisional_values")
ICE = Code("affected by ice", "ice_affected")
BELOW = Code("known only to be less than stated", "bounded_values")
ABOVE = Code("known only to be greater than stated", "bounded_values")
REVISED = Code("revised")
UNKNOWN = Code("with a code that is not known here", "unknown_codes")


def split_words(cell: str) -> list[str]:
    """The codes in a cell that parts them by spaces or punctuation."""
    return re.findall(r"-?[\w<>*]+", cell)


@dataclass(frozen=True)
class CodeBook:
    """An agency's codes; None marks those that call for no remark."""

    codes: Mapping[str, Code | None]
    split: Callable[[str], list[str]] = split_words

    def codes_in(self, cell: str) -> list[str]:
        """The separate codes that one cell holds."""
        if cell.lower() in ("na", "nan", "none", "null", "n/a", "<na>"):
            return []
        # Spreadsheets and data frames turn the code 7 into 7.0, and the codes 2,7 into a fraction.
        return self.split(re.sub(r"(?<=[0-9])(?:[.,]0+|e0)$", "", cell))

    def marks(self, flags: pd.Series, wanted: set[str]) -> np.ndarray:
        """Which rows bear one of the wanted codes."""
        return flags.isin([cell for cell in flags.unique() if wanted & set(self.codes_in(cell))]).to_numpy()

    def notes(self, flags: pd.Series) -> list[Note]:
        """Notes that count the values under each code, given a column of codes."""
        counts: Counter[str] = Counter()
        for cell, count in flags.value_counts(sort=False).items():
            counts.update(dict.fromkeys(self.codes_in(str(cell)), count))
        parts: dict[str, list[str]] = {}
        for written, count in counts.most_common():
            if code := self.codes.get(written, UNKNOWN):
                parts.setdefault(code.note, []).append(f"{counted(count, 'value')} {code.meaning} (code {written})")
        notes = []
        for note, phrases in parts.items():
            message = f"Kept {listed(phrases, 8)}.{ADVICE.get(note, '')}"
            notes.append(Note(note, message, "info" if note in ROUTINE else "warning"))
        return notes
