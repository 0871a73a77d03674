"""`ratio_prior`: from the records of a network to a prior for the blend."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from freqcore.assessment.blend_checks import kind_of_values, why_no_true_zero
from freqcore.context import Context, context_of
from freqcore.errors import FreqError, Note
from freqcore.estimation.lenders import FEWEST_LENDERS, FEWEST_VALUES, Lenders, own_ratios
from freqcore.estimation.prior import KINDS_OF_VALUES, RatioPrior, prior_from
from freqcore.io.duration_tables import require_stations
from freqcore.regions.attributes import attributes_of
from freqcore.regions.sharing import concurrent
from freqcore.wording import listed

FEWEST_STATIONS = FEWEST_LENDERS + 1


def ratio_prior(samples: Any, attributes: pd.DataFrame | None = None) -> RatioPrior:
    """Find how L-Cv and L-skewness vary over a network, for the method "blend".

    The network need not be homogeneous. The prior allows for the sampling error of each record, for floods that the
    stations share, and for how few they are. `fit` leaves a station out of its own prior.

    Parameters
    ----------
    samples : Dataset or mapping
        Each station's values, as a Series by year, a `Sample`, a `Record` or a sequence of numbers. At least 5 must
        have 5 values or more, a true zero and some spread. The others are left out, and named in the prior's `notes`.
    attributes : pandas.DataFrame, optional
        Numbers that describe each station, such as its area and rainfall, indexed by name. A station's prior then
        follows those of them that help to explain the ratios.

    Returns
    -------
    RatioPrior
        Its own numbers are for a river of which nothing is known but that it belongs with these.

    Examples
    --------
    >>> from freqcore import distribution, fit
    >>> parent = distribution("glo", xi=100, alpha=25, k=-0.2)
    >>> prior = ratio_prior({name: parent.sample(40, name) for name in range(20)})
    >>> prior.stations, round(prior.l_skewness, 1)
    (20, 0.2)
    >>> fit(parent.sample(12, seed=99), "glo", "blend", prior=prior).band(100).kind
    'blended'
    """
    if not hasattr(samples, "items"):
        raise FreqError("A prior needs several stations: the result of read, or a dict of each station's values.")
    require_stations(samples.values())
    contexts, rows, reasons = {}, [], dict[str, list[Any]]()
    for name, values in samples.items():
        try:
            context = context_of(values.dropna() if isinstance(values, pd.Series) else values)
        except FreqError:
            reasons.setdefault("having no usable sample", []).append(name)
            continue
        n, ratios = own_ratios(context.values - (context.threshold or 0))
        if reason := _why_not(context, n):
            reasons.setdefault(reason, []).append(name)
        else:
            contexts[name] = context
            rows.append([n, *ratios])
    left_out = [
        f"Stations left out of the prior for {why}: {len(names):,} ({listed(names, 6)})."
        for why, names in reasons.items()
    ]
    if len(contexts) < FEWEST_STATIONS:
        shortfall = f"A prior needs at least {FEWEST_STATIONS} stations, and these data have {len(contexts)}."
        raise FreqError(" ".join([shortfall, *left_out, "Load more, or take the prior that comes with Freqlab."]))
    series = {name: each.sample or each.series for name, each in contexts.items()}
    sharing, known = concurrent(series).correlation, _attributes(list(contexts), attributes)
    table, names = np.array(rows), np.array([str(name) for name in contexts])
    lenders = Lenders(names, table[:, 0], table[:, 1:], sharing or 0.0, known)
    notes = (*(Note.info("prior_left_out", each) for each in left_out), *_notes(lenders, sharing))
    return prior_from(lenders, {}, _kind(contexts), notes)


def _why_not(context: Context, n: int) -> str:
    if why_no_true_zero(context):
        return "having no true zero"
    if not context.independent:
        return "being a continuous record"
    values = context.values[context.values != (context.threshold or 0)]
    return f"having under {FEWEST_VALUES} values, or no spread" if n < FEWEST_VALUES or not np.ptp(values) else ""


def _kind(contexts: Mapping[Any, Context]) -> str:
    kinds = {kind: name for name, each in contexts.items() if (kind := kind_of_values(each))}
    if len(kinds) > 1:
        found = "; ".join(f"{name} has {KINDS_OF_VALUES[kind]}" for kind, name in kinds.items())
        raise FreqError(f"The stations of a prior must have one kind of values, but {found}. Take one kind.")
    return next(iter(kinds), "")


def _attributes(names: list[Any], attributes: pd.DataFrame | None) -> dict[str, np.ndarray]:
    if attributes is None:
        return {}
    if not isinstance(attributes, pd.DataFrame) or not attributes.select_dtypes("number").size:
        raise FreqError("The attributes must be a DataFrame of numbers, indexed by station.")
    known = attributes_of(names, attributes.select_dtypes("number"))
    return {str(name): column.to_numpy(dtype=float, na_value=np.nan) for name, column in known.items()}


def _notes(lenders: Lenders, sharing: float | None) -> Iterator[Note]:
    if sharing is None:
        message = "The prior takes the stations as independent, since too few of their values have years in common."
    else:
        message = f"The prior allows for shared floods, with a correlation of {sharing:.2f} between stations."
    yield Note.info("prior_sharing", message)
    if lenders.attributes:
        lacking = lenders.names[~np.isfinite(list(lenders.attributes.values())).all(axis=0)]
        if lacking.size:
            message = (
                f"Stations that lack an attribute lend as if they had its mean, and borrow without it: "
                f"{lacking.size:,} ({listed(lacking, 6)})."
            )
            yield Note.info("prior_attributes", message)
