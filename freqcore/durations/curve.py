"""One duration's curve, where it rests on other durations too: in a joint fit, or between two that were fitted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from freqcore.assessment.sample_faults import sample_faults
from freqcore.assessment.verdict import Findings
from freqcore.assessment.verdict_reasons import Fault, misses_extreme, too_large
from freqcore.context import Context, context_of
from freqcore.curves.curve import Fit
from freqcore.curves.design_values import BandChoice
from freqcore.curves.kind import Section
from freqcore.durations.joint import Draws, JointModel
from freqcore.durations.maxima import Maxima
from freqcore.durations.ordering import SLACK, between, in_order
from freqcore.errors import Note
from freqcore.estimation import engine
from freqcore.estimation.estimator import NoBand
from freqcore.estimation.fitted import Fitted
from freqcore.estimation.model import Model
from freqcore.moments.positions import plotting_positions
from freqcore.numerics.arrays import Array, quiet
from freqcore.numerics.probabilities import Probabilities
from freqcore.printing import fixed, mixed
from freqcore.series.durations import duration_label
from freqcore.series.sample import Sample
from freqcore.uncertainty.band import DEFAULT_KIND, Limits, tails
from freqcore.wording import listed

_REJECTED = 0.05  # the p-value of the family's test
_FAR = 3.0  # standard errors. A fit has two ratios at each of several durations, and few should fail by chance
_LOGIT_REACH, _HALVINGS = 700.0, 62
_POINTS = 500  # of a curve, from which its nearest member of the family is found
_KEPT = 4  # sets of limits


@dataclass(frozen=True, eq=False)
class _Traced(Fitted):
    """A fit whose quantiles are given by a function, and may depart from those of its theta."""

    curve: Callable[[Probabilities], Array] = field(kw_only=True)

    def quantile(self, p: Probabilities) -> Array:
        return self.curve(p)

    def cdf(self, x: Array) -> Probabilities:
        logit, step = np.zeros(np.shape(x)), _LOGIT_REACH / 2
        for _ in range(_HALVINGS):
            logit = logit + np.where(self.curve(Probabilities.from_logit(logit)) > x, -step, step)
            step /= 2
        return Probabilities.from_logit(np.where(np.abs(logit) > _LOGIT_REACH - 1, logit * np.inf, logit))


class JointCurves:
    """What the curves of one joint fit share. Values are in the samples' unit, with a duration on the first axis."""

    def __init__(self, maxima: Maxima, model: Model) -> None:
        self.maxima, self.model = maxima, model
        self.solution = JointModel(model.family, maxima.hours, maxima.by_year())
        self._draws: dict[tuple[int, int], Draws] = {}
        self._limits: dict[tuple[object, ...], Array] = {}

    def as_fitted(self, p: Probabilities, theta: Array | None = None) -> Array:
        """The quantiles before their order is enforced. Any replicates in `theta` take the last axis."""
        theta = self.solution.theta if theta is None else theta
        spread = theta.reshape(*theta.shape[:2], *[1] * p.below.ndim, *theta.shape[2:])
        return self.model.family.quantile(p if theta.ndim == 2 else p[..., None], spread)

    def ordered(self, values: Array) -> Array:
        factors = self.maxima.to_amount.reshape(-1, *[1] * (values.ndim - 1))
        return in_order(values * factors, self.maxima.hours) / factors

    def quantile(self, place: int, p: Probabilities) -> Array:
        return self.ordered(self.as_fitted(p))[place]

    def draws(self, replicates: int, seed: int) -> Draws:
        if (replicates, seed) not in self._draws:
            self._draws = {(replicates, seed): self.solution.draws(replicates, seed)}
        return self._draws[replicates, seed]

    def limits(self, place: int, level: float, replicates: int, seed: int, p: Probabilities) -> Array:
        """Each replicate is put in order, so the limits are in order too. All durations ask for the same p in turn."""
        key = level, replicates, seed, p.above.tobytes()
        if key not in self._limits:
            theta, found = self.draws(replicates, seed).theta, np.empty((self.maxima.hours.size, 2, p.above.size))
            for column in range(p.above.size):
                found[..., column] = tails(self.ordered(self.as_fitted(p[column], theta)), level).T
            self._limits = dict([*list(self._limits.items())[-_KEPT:], (key, found)])
        return self._limits[key][place].copy()

    def method_sentences(self) -> list[str]:
        family = self.model.family
        shape = "All share one L-skewness, which is the mean of theirs, and " if family.shape_count else "For all, "
        return [
            f"The {family.label} family was fitted jointly to the annual maxima of {self.maxima.hours.size} "
            "durations, by L-moments.",
            f"Each duration keeps its own mean. {shape}the logarithm of the L-Cv follows a straight line in the "
            "logarithm of the duration.",
            "A value that would cross another duration's curve is raised just enough to keep the order.",
        ]


class JointFit(Fit):
    _kind_name = "One duration of a joint fit"
    _band_kinds = ()  # its limits answer to the default kind

    def __init__(self, joint: JointCurves, place: int) -> None:
        self._joint, self._place = joint, place
        self._duration, sample = list(joint.maxima.samples.items())[place]
        context, theta = context_of(sample), joint.solution.theta[:, place]
        curve = partial(joint.quantile, place)
        super().__init__(_Traced(joint.model, theta, np.sort(context.values), floor=0.0, curve=curve), context)

    @property
    def _label(self) -> str:
        return f"{self._fitted.family.label}, joint fit at {duration_label(self._duration)}"

    def _method_sentences(self) -> list[str]:
        return self._joint.method_sentences()

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        draws, notes = self._joint.draws(replicates, seed), []
        if not np.isfinite(draws.theta).all():
            raise NoBand("Some simulated records could not be fitted. Try another family, or separate fits.")
        if draws.held > replicates * (1 - level) / 2:
            message = f"{draws.held:,} replicates stop at the end of the range of shapes, so the limits may be narrow."
            notes.append(Note("band_at_limit", message))
        if (replicates + 1) * (1 - level) / 2 < 0.999:
            message = f"{replicates:,} replicates are too few to reach the {level:.4g} level. Use more."
            notes.append(Note("few_replicates", message))
        at = partial(self._joint.limits, self._place, level, replicates, seed)
        return Limits(at, level, "joint", replicates, 0, tuple(notes))

    def _own_notes_at(self, periods: Array) -> list[Note]:
        p = self._fitted.recurrence.probabilities(periods)
        before, after = np.maximum(self._joint.as_fitted(p)[self._place], 0), self._fitted.quantile(p)
        if not (raised := after > before * (1 + SLACK)).any():
            return []
        message = (
            f"So that the curves do not cross, the value at T = {listed((f'{T:,.4g}' for T in periods[raised]), 7)} "
            f"was raised, by up to {100 * np.max(1 - before[raised] / after[raised]):.2g}% of what it now is."
        )
        return [Note("order_enforced", message)]

    def _examined(self) -> Findings:
        solution, faults = self._joint.solution, []
        misfit, place = solution.misfit, self._place
        if misfit.family_chance < _REJECTED:
            ratio = "L-kurtosis" if self._fitted.family.shape_count else "L-skewness"
            reason = f"The durations' mean {ratio} is unlikely for this family (p < {_REJECTED})."
            faults.append(Fault("doubtful", reason, "test"))
        ratios = [
            ("L-Cv", misfit.log_cv, np.exp(solution.own_log_cv[place]), np.exp(solution.log_cv[place])),
            ("L-skewness", misfit.skewness, solution.own_skewness[place], solution.skewness),
        ]
        for name, errors, own, shared in ratios:
            if abs(errors[place]) > _FAR:
                reason = f"Its {name} of {own:.2f} is far from the {shared:.2f} that the durations together give"
                side = "low" if own > shared else "high"
                faults.append(Fault("doubtful", f"{reason}, so its rare values may be too {side}.", "stands_apart"))
        faults += [*misses_extreme(self._fitted), *too_large(self._fitted, self._counted)]
        shared_faults, ways_out = sample_faults(self._context)
        return Findings(faults + shared_faults, "The family fits, and this duration agrees with the rest.", ways_out)

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        solution, place = self._joint.solution, self._place
        own = [float(np.exp(solution.own_log_cv[place])), float(solution.own_skewness[place])]
        joint = [float(np.exp(solution.log_cv[place])), float(self.distribution.lmoments(3)[2])]
        rows = [[name, *(fixed(each, 3) for each in row)] for name, row in (("Alone", own), ("Joint fit", joint))]
        keys = {name: {"l_cv": row[0], "l_skewness": row[1]} for name, row in (("own", own), ("joint", joint))}
        tables = {"Ratios of this duration": mixed(rows, ["Ratios", "L-Cv", "L-skewness"])}
        return [Section("joint", "The joint fit", self._joint.method_sentences(), tables, {"ratios": keys})]


def _between(shorter: Fitted, longer: Fitted, share: float, p: Probabilities) -> Array:
    return between(shorter.level(p), longer.level(p), share)


def _scaled(nearest: Fitted, factor: float, p: Probabilities) -> Array:
    return factor * nearest.level(p)


class UnsampledFit(Fit):
    """A duration with no maxima of its own. Its parameters are those of the family's nearest member."""

    _kind_name = "A duration that was not fitted"
    _band_kinds = ()

    @quiet
    def __init__(self, maxima: Maxima, fits: Sequence[Fit], duration: pd.Timedelta) -> None:
        self._duration, hours = duration, duration / pd.Timedelta(hours=1)
        after = int(np.searchsorted(maxima.hours, hours))
        pair = slice(max(min(after, len(fits) - 1) - 1, 0), max(min(after, len(fits) - 1), 1) + 1)
        first, second = maxima.hours[pair]
        self._share = float(np.log(hours / first) / np.log(second / first))
        self._names = [duration_label(each) for each in list(maxima.samples)[pair]]
        self._sources = list(fits[pair])
        if self._extrapolated:
            # One factor for every return period, so that the curve still rises with it and keeps the order.
            amounts = maxima.to_amount[pair] * np.nanmean(maxima.by_year()[:, pair], axis=0)
            exponent = np.clip(np.log(amounts[1] / amounts[0]) / np.log(second / first), 0, 1) - (not maxima.depths)
            self._sources, nearest = ([fits[0]], first) if after == 0 else ([fits[-1]], second)
            self._factor = float((hours / nearest) ** exponent)
            curve = partial(_scaled, self._sources[0]._fitted, self._factor)
        else:
            curve = partial(_between, self._sources[0]._fitted, self._sources[1]._fitted, self._share)
        model = self._sources[0]._fitted.model
        points = curve(Probabilities(plotting_positions(_POINTS)))
        theta = engine.solve(model.estimator, points[None], "auto").theta[:, 0]
        sample = Sample(maxima.station, pd.Series([], dtype=float), maxima.variable_at(duration), maxima.unit)
        context = Context(np.empty(0), self._sources[0]._fitted.recurrence, sample)
        super().__init__(_Traced(model, theta, np.empty(0), floor=0.0, curve=curve), context)

    @property
    def _extrapolated(self) -> bool:
        return not 0 <= self._share <= 1

    @property
    def n(self) -> int:
        return min(each.n for each in self._sources)

    @property
    def _label(self) -> str:
        how = "extrapolated to" if self._extrapolated else "interpolated at"
        return f"{self._fitted.family.label}, {how} {duration_label(self._duration)}"

    def _own_notes(self) -> list[Note]:
        ends = " and ".join(self._names)
        if self._extrapolated:
            message = f"The curve is extrapolated from {ends}. Its limits leave out the error of doing so."
            return [Note("duration_extrapolated", message)]
        return [Note.info("duration_interpolated", f"The curve and its limits are interpolated between {ends}.")]

    def _method_sentences(self) -> list[str]:
        return [*self._sources[0]._method_sentences(), *map(str, self._own_notes())]

    def _sections(self, choice: BandChoice, T: float, full: bool) -> list[Section]:
        return [Section("unsampled", "This duration", notes=self._own_notes())]

    def _new_limits(self, level: float, kind: str, replicates: int, seed: int) -> Limits:
        sources = [each._limits(level, DEFAULT_KIND, replicates, seed) for each in self._sources]

        def at(p: Probabilities) -> Array:
            first, *others = (np.maximum(each.at(p), 0) for each in sources)
            return between(first, others[0], self._share) if others else self._factor * first

        notes = tuple(dict.fromkeys(note for each in sources for note in each.notes))
        return Limits(at, level, "interpolated", sources[0].replicates, max(each.failed for each in sources), notes)

    def _examined(self) -> Findings:
        faults = [fault for source in self._sources for fault in source._findings.faults]
        faults += [Fault("doubtful", note.message, note.code) for note in self._own_notes() if self._extrapolated]
        return Findings(faults, "Nothing speaks against the durations that it rests on.")
