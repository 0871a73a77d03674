"""A storm seldom keeps to a gauge's days or hours, so the wettest of them holds less than a sliding window would."""

from dataclasses import replace

import pandas as pd

from freqcore.errors import FreqError, Note
from freqcore.io.durations import duration_label
from freqcore.series.quantities import is_flow
from freqcore.series.sample import Sample

_MOST_STEPS_NOTED = 12  # beyond these the factor is under 1.01
_DAY = pd.Timedelta(days=1)


def sliding_factor(steps: int) -> float:
    """The customary ratio of the true maximum to that of so many fixed steps: Hershfield's for one, or else Weiss's.

    >>> [round(sliding_factor(steps), 3) for steps in (1, 2, 24)]
    [1.13, 1.067, 1.005]
    """
    return 1.13 if steps == 1 else steps / (steps - 0.125)


def with_shortfall(maxima: Sample, step: pd.Timedelta | None, steps: int, correct: bool, finer: bool) -> Sample:
    """Maxima of `steps` fixed steps, corrected if that was chosen, and if they are of rain with a note either way.

    `step` is None for a record that is coarser than daily or irregular. `finer` says that its own step is shorter.
    """
    if correct and (step is None or is_flow(maxima.variable, maxima.unit)):
        raise FreqError("The correction to sliding windows is for rain on a step of a day or less. Leave it out.")
    if step is None or not (correct or (maxima.rain and steps <= _MOST_STEPS_NOTED)):
        return maxima
    factor, source = sliding_factor(steps), "Hershfield, 1961" if steps == 1 else "Weiss, 1964"
    fixed = "fixed days" if step == _DAY else f"fixed steps of {duration_label(step)}"
    fixed = fixed if steps == 1 else f"{steps} {fixed}"
    window = f"a window of {'24 h' if steps * step == _DAY else duration_label(steps * step)} that starts at any time"
    if correct:
        message = f"By choice, the maxima of {fixed} are multiplied by {factor:.4g} ({source}), to stand for {window}."
        return replace(maxima, values=factor * maxima.values, notes=(*maxima.notes, Note.info("corrected", message)))
    way = "For the true maxima, give a duration" if finer else "To apply it, choose the correction to sliding windows"
    message = (
        f"Maxima of {fixed} fall short of those of {window}. The customary factor, {factor:.4g} ({source}), has not "
        f"been applied. {way}."
    )
    return replace(maxima, notes=(*maxima.notes, Note.info("fixed_steps", message)))
