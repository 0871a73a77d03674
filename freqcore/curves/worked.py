"""`Fit.working`, and which curves have one."""

from freqcore.curves.kind import CurveKind
from freqcore.estimation.model import METHODS
from freqcore.numerics.arrays import quiet, real
from freqcore.working.working import Working, work_out
from freqcore.working.worksheet import NoWorking

_COVERED = (
    "The working covers a plain fit to one sample: by L-moments or product moments for the everyday families; by "
    "generalized, probability weighted or LQ-moments; by the blend; and for the log-logistic by any method."
)


@quiet
def working(self: CurveKind, T: float = 100) -> Working:
    """Show how a design value is calculated, step by step, or raise a FreqError that says which fits can.

    Parameters
    ----------
    T : float
        The return period.

    Returns
    -------
    Working
        Print it to read it. `ranks` is a table of the sorted values with their plotting positions and weights.
        Each of `steps` has a `title`, a `formula` and its `numbers` in LaTeX, and both as `plain` text. `values`
        has every number by name; the last, "estimate", is `return_level(T)`.

    Examples
    --------
    >>> from freqcore import fit
    >>> working = fit([120, 95, 210, 160, 340, 88, 145, 180, 260, 110], "gev").working(T=100)
    >>> round(working.values["t3"], 3)
    0.305
    """
    model = self._fitted.model
    if not self._of_one_record:
        raise NoWorking(f"{self._kind_name} has no working. {_COVERED} Fit the gauged values alone, in such a way.")
    steps = METHODS[model.method].steps
    if steps is None or model.dist not in steps.families:
        methods = [METHODS[code] for code in model.family.methods]
        others = [method.label for method in methods if method.steps and model.dist in method.steps.families]
        way_out = f"For this family, choose one of: {', '.join(others)}." if others else "Choose another family."
        raise NoWorking(f"There is no working for {model.label}. {_COVERED} {way_out}")
    return work_out(self._fitted, steps, real(T, "The return period"))
