"""What is known of a river's L-moment ratios before its own record is seen."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from freqcore.distributions.family import Family
from freqcore.errors import FreqError, Note
from freqcore.estimation.lenders import Lenders
from freqcore.estimation.ratio_errors import errors_of, possible
from freqcore.numerics.arrays import Array, one_of, real, whole
from freqcore.wording import listed

_STEP = 0.05
KINDS_OF_VALUES = {
    "floods": "annual river floods",
    "rain": "rainfall maxima",
    "lows": "low flows or other minima",
    "events": "peaks or other events",
    "excesses": "excesses over a threshold",
    "deficits": "deficits",
    "all": "the values of a continuous record",
}
# The five numbers, in order: each one's name for people, and the limits that it must lie between.
NUMBERS = {
    "l_cv": ("The prior's L-Cv", 0, 1),
    "l_skewness": ("The prior's L-skewness", -1, 1),
    "log_cv_sd": ("The standard deviation of ln L-Cv", 0, 5),
    "skewness_sd": ("The standard deviation of L-skewness", 0, 1),
    "correlation": ("The correlation of ln L-Cv with L-skewness", -1, 1),
}


@dataclass(frozen=True)
class RatioPrior:
    """How L-Cv and L-skewness vary from river to river, as a normal distribution of ln L-Cv and L-skewness.

    `ratio_prior` makes one from a network. Build one yourself from the numbers of a published study.

    Parameters
    ----------
    l_cv : float
        The typical L-Cv: e to the power of the mean of ln L-Cv.
    l_skewness : float
        The mean L-skewness.
    log_cv_sd, skewness_sd : float
        The standard deviations of ln L-Cv and of L-skewness between rivers, without the sampling error of their
        records. Those from `ratio_prior` also hold the doubt in the two means.
    correlation : float
        Between ln L-Cv and L-skewness.
    source : str
        Where the numbers come from, to follow the words "those of", such as "19 other stations".
    kind : str
        What it describes, such as "floods" or "rain". Samples of another kind are refused. Empty takes any.
    stations : int
        How many stations it rests on; 0 if that is not known.
    record_years : float, optional
        The typical length of those stations' records. Sample ratios run a little low, and the band corrects for that.
        Unless it is given, the numbers are taken as those of the rivers' true ratios.
    sharing : float
        The correlation between the floods of those stations. The band takes the borrower to share floods with them
        likewise, so that the prior tends to err as its record does.
    attributes : tuple of str
        The attributes that the two means follow.
    notes : tuple of Note
        On the stations that were left out, and the like.

    Examples
    --------
    >>> from freqcore import fit
    >>> published = RatioPrior(0.20, 0.18, log_cv_sd=0.31, skewness_sd=0.11, correlation=0.48)
    >>> peaks = [310, 455, 290, 620, 380, 505, 720, 340, 410, 950]
    >>> fit(peaks, "glo", "blend", prior=published).return_level(100) < fit(peaks, "glo").return_level(100)
    True
    """

    l_cv: float
    l_skewness: float
    log_cv_sd: float
    skewness_sd: float
    correlation: float = 0.0
    _: KW_ONLY
    source: str = "the rivers of a published study"
    kind: str = ""
    stations: int = 0
    record_years: float | None = None
    sharing: float = 0.0
    attributes: tuple[str, ...] = ()
    notes: tuple[Note, ...] = field(default=(), repr=False)
    _lenders: Lenders | None = field(default=None, repr=False, compare=False)
    _of_one_site: bool = field(default=False, repr=False)  # it has been made for its site, and is used as it is

    def __post_init__(self) -> None:
        for name, limits in NUMBERS.items():
            object.__setattr__(self, name, real(getattr(self, name), *limits))
        object.__setattr__(self, "attributes", tuple(self.attributes))
        whole(self.stations, "The number of stations", 0)
        if self.sharing:
            real(self.sharing, "The correlation between the prior's stations", 0, 1)
        if self.kind:
            one_of(self.kind, "The prior's kind", KINDS_OF_VALUES)
        if self.record_years is not None:
            real(self.record_years, "The length of the prior's records", low=4)

    @property
    def mean(self) -> Array:
        """Of ln L-Cv and L-skewness."""
        return np.array([np.log(self.l_cv), self.l_skewness])

    @property
    def covariance(self) -> Array:
        """Of ln L-Cv and L-skewness."""
        deviations = np.array([self.log_cv_sd, self.skewness_sd])
        return np.outer(deviations, deviations) * [[1, self.correlation], [self.correlation, 1]]

    def for_station(self, name: Any) -> "RatioPrior":
        """Give the prior for one of the network's stations: from the others, and at its own attributes.

        `fit` does this itself for a sample that has a station's name or its very values.

        Parameters
        ----------
        name : str
            As it was given to `ratio_prior`.

        Returns
        -------
        RatioPrior
            A prior with no network behind it is the same for every station.
        """
        lenders = self._lenders
        if lenders is None or self._of_one_site:
            return self
        if not (own := lenders.names == str(name)).any():
            raise FreqError(f"No station of this prior is named {name}. It has: {listed(lenders.names, 6)}.")
        return _leaving_out(self, lenders, own)

    def for_site(self, attributes: Mapping[str, float]) -> "RatioPrior":
        """Give the prior for a site that is not in the network, such as one with no record.

        Parameters
        ----------
        attributes : mapping
            The site's, by the headings of the table that `ratio_prior` was given. Any may be left out. One beyond the
            stations' range is held at the end of that range.

        Returns
        -------
        RatioPrior
        """
        lenders = self._lenders
        if lenders is None:
            return self
        if unknown := [name for name in attributes.keys() if name not in lenders.attributes]:  # noqa: SIM118
            raise FreqError(
                f"The prior has no attribute {listed(unknown, 4)}. It has: {listed(lenders.attributes) or 'none'}."
            )
        site = {name: real(value, f"The site's {name}") for name, value in attributes.items()}
        return replace(prior_from(lenders, site, self.kind, self.notes), _of_one_site=True)


def prior_from(lenders: Lenders, site: Mapping[str, float], kind: str, notes: tuple[Note, ...]) -> RatioPrior:
    """What these stations say of a site with these attributes."""
    mean, covariance, used, years = lenders.spread(site)
    deviations, count = np.sqrt(np.diag(covariance)), lenders.names.size
    return RatioPrior(
        np.exp(mean[0]),
        mean[1],
        min(deviations[0], 4.9),
        min(deviations[1], 0.99),
        covariance[0, 1] / deviations.prod(),
        source=f"{count:,} other stations",
        kind=kind,
        stations=count,
        record_years=years,
        sharing=lenders.sharing,
        attributes=used,
        notes=notes,
        _lenders=lenders,
    )


def _leaving_out(prior: RatioPrior, lenders: Lenders, own: Array) -> RatioPrior:
    others = prior_from(lenders.without(own), lenders.site(int(own.argmax())), prior.kind, prior.notes)
    return replace(others, _of_one_site=True)


def for_record(prior: RatioPrior, name: Any, values: Array) -> RatioPrior:
    """The prior without any station that has this name or these values, so that no record counts twice."""
    lenders = prior._lenders
    if lenders is None or prior._of_one_site:
        return prior
    own = (lenders.names == str(name)) | lenders.like(values)
    return _leaving_out(prior, lenders, own) if own.any() else prior


def lenders_of(prior: RatioPrior) -> Lenders | None:
    """The stations behind a prior, for the rest of this project. None if only its numbers are known."""
    return prior._lenders


def numbers_of(prior: RatioPrior) -> tuple[float, ...]:
    return tuple(getattr(prior, name) for name in NUMBERS)


def outline_of(prior: RatioPrior, share: float) -> Array:
    """Points of L-Cv and L-skewness around that share of the prior's rivers, a row a point."""
    angle, radius = np.linspace(0, 2 * np.pi, 73), np.sqrt(-2 * np.log1p(-share))
    circle = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    log_cv, skewness = possible(prior.mean + circle @ np.linalg.cholesky(prior.covariance).T).T
    return np.column_stack([np.exp(log_cv), skewness])


def drawn_rivers(prior: RatioPrior, family: Family, count: int, generator: np.random.Generator) -> Array:
    """The true ln L-Cv and L-skewness of rivers that the prior describes, a row a river."""
    deviations = generator.standard_normal((count, 2)) @ np.linalg.cholesky(prior.covariance).T
    if prior.record_years is None:
        return possible(prior.mean + deviations)

    def on_average(river: Array) -> Array:
        return river + errors_of(family, river, prior.record_years).bias

    # The prior describes records, whose ratios run low, and the more so the higher the river's. This undoes that.
    centre = 2 * prior.mean - on_average(prior.mean)
    centre += prior.mean - on_average(centre)
    slopes = np.array([on_average(centre + step) - on_average(centre - step) for step in _STEP * np.eye(2)]) / (
        2 * _STEP
    )
    return possible(centre + deviations @ np.linalg.inv(slopes))
