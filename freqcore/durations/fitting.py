"""`fit_durations`: from a record or a table to its curves across durations."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from freqcore.context import context_of
from freqcore.curves.curve import Fit
from freqcore.distributions import FAMILIES
from freqcore.durations.curve import JointCurves, JointFit
from freqcore.durations.curves import DurationCurves
from freqcore.durations.joint import JOINT_FAMILIES
from freqcore.durations.maxima import (
    WHAT_SUITS,
    Maxima,
    as_durations,
    columns_beside,
    of_continuous,
    of_samples,
    of_table,
    usual_durations,
)
from freqcore.errors import FreqError
from freqcore.estimation.model import Model
from freqcore.fits.fit import fit_model
from freqcore.io.dataset import Dataset
from freqcore.numerics.arrays import quiet
from freqcore.profiles import LIBRARY
from freqcore.series.durations import duration_label, parse_duration
from freqcore.series.recipe import CHOICES, checked_recipe
from freqcore.series.sampling import as_record, as_sample, with_file_notes
from freqcore.wording import listed

_ONE_SERIES = ("series", "days", "duration")


def fit_durations(
    data: Any,
    durations: Any = None,
    dist: str = "gev",
    method: str = "lmom",
    joint: bool = True,
    *,
    station: str | None = None,
    extrapolate: bool = False,
    **choices: Any,
) -> DurationCurves:
    """Fit the annual maxima of several durations: depths of rain, or mean flows and their volumes.

    Parameters
    ----------
    data : Dataset, Record, pandas.Series, pandas.DataFrame or mapping
        A daily or finer record, or a table of annual maxima with a column for each duration, as `read` gives it. A
        DataFrame or a mapping has the annual maxima of each duration, by year.
    durations : sequence of str or pandas.Timedelta, optional
        Those wanted, such as ["15min", "1h", "3d"]. Unless given they are the table's, or those that suit the
        record's step. Every column of a table is fitted, and a duration between two of them is interpolated.
    dist, method : str
        The family and the method. A joint fit is by L-moments, with "gev", "gum", "glo", "ln3", "pe3" or "gpa".
    joint : bool
        Whether the durations share their shape, so that their curves never cross. False fits each alone.
    station : str, optional
        Which record of a Dataset. The likeliest unless given.
    extrapolate : bool
        Whether `durations` may lie beyond those that the data give.
    **choices
        Those of `sample`, such as `start_month=1`, and the method's own, such as `orders`. Rain is totalled and a
        flow is averaged; `total=True` totals a record that is named as neither. For maxima with no unit, `total`
        says whether they are depths or mean flows.

    Returns
    -------
    DurationCurves

    Raises
    ------
    FreqError
        If the data do not give two durations, or the model cannot be fitted.

    Examples
    --------
    >>> from freqcore.examples import load_example
    >>> curves = fit_durations(load_example("simulated-rain"))
    >>> bool(curves["1h"].return_level(100) < curves["90min"].return_level(100) < curves["2h"].return_level(100))
    True
    """
    model = Model.of(dist, method, {name: value for name, value in choices.items() if name not in CHOICES})
    choices = {name: value for name, value in choices.items() if name in CHOICES and value is not None}
    require_no_single_series(choices)
    wanted = () if durations is None else as_durations(durations)
    maxima, wanted = _maxima_of(data, station, choices, wanted)
    return fitted_curves(maxima, wanted, model, bool(joint), extrapolate)


def require_no_single_series(choices: Mapping[str, Any]) -> None:
    """Refuses the choices that pick one series or one length of window."""
    if idle := [name for name in _ONE_SERIES if choices.get(name, "maxima") != "maxima"]:
        raise FreqError(
            f"The choice of {listed(idle)} would have no effect, since the annual maxima of each of the durations are "
            "taken. Leave that out."
        )


def _maxima_of(
    data: Any, station: str | None, choices: dict[str, Any], wanted: tuple[pd.Timedelta, ...]
) -> tuple[Maxima, tuple[pd.Timedelta, ...]]:
    if station is not None and not isinstance(data, Dataset):
        raise FreqError("station chooses among the records of a file. Pass the result of read, or leave it out.")
    if isinstance(data, Mapping | pd.DataFrame) and not isinstance(data, Dataset):
        depths = choices.pop("total", None)
        if choices:
            raise FreqError(f"{listed(choices)} would have no effect on maxima that are already taken. Leave that out.")
        columns: list[tuple[Any, Any]] = list(data.items())
        given = {parse_duration(name): x.dropna() if isinstance(x, pd.Series) else x for name, x in columns}
        if len(given) < len(columns):
            raise FreqError("Two of the durations are the same length of time. Keep one of them.")
        return of_samples({duration: as_sample(each) for duration, each in given.items()}, depths), wanted
    if isinstance(data, Dataset):
        record = with_file_notes(data, station)
        if table := [with_file_notes(data, each.name) for each in columns_beside(record, data.values())]:
            choices.pop("total", None)  # the table says what it holds
            return of_table([(each, checked_recipe(each, choices, LIBRARY)) for each in table]), wanted
    else:
        record = as_record(data)
    if record.kind != "continuous":
        raise FreqError(f"These data have only one series of {record.kind} values. {WHAT_SUITS}")
    recipe = checked_recipe(record, choices, LIBRARY)
    wanted = wanted or usual_durations(record, recipe)
    return of_continuous(record, recipe, wanted), wanted


def can_be_joint(model: Model) -> bool:
    return model.method == "lmom" and model.dist in JOINT_FAMILIES


@quiet
def fitted_curves(
    maxima: Maxima, wanted: Sequence[pd.Timedelta], model: Model, joint: bool, extrapolate: bool
) -> DurationCurves:
    """`fit_durations`, for maxima and a model that are already checked. With none `wanted`, all durations are shown."""
    if not joint:
        fits = [_alone(maxima, duration, model) for duration in maxima.samples]
        return DurationCurves(maxima, fits, False, wanted, extrapolate)
    if not can_be_joint(model):
        families = listed(FAMILIES[code].label for code in JOINT_FAMILIES)
        raise FreqError(
            f"A joint fit is by L-moments, with one of these families: {families}. For {model.label}, fit the "
            "durations separately."
        )
    shared = JointCurves(maxima, model)
    if pd.isna(shared.solution.theta).any():
        raise FreqError(
            f"No {model.family.label} distribution has the durations' shared L-skewness of "
            f"{shared.solution.skewness:.2f}. Check for a stray value, or try another family."
        )
    return DurationCurves(maxima, [JointFit(shared, at) for at in range(maxima.hours.size)], True, wanted, extrapolate)


def _alone(maxima: Maxima, duration: pd.Timedelta, model: Model) -> Fit:
    try:
        return fit_model(context_of(maxima.samples[duration]), model)
    except FreqError as error:
        raise FreqError(f"The maxima of {duration_label(duration)} cannot be fitted. {error}") from None
