"""The steps of maximum likelihood for the log-logistic, with which Ashkar and Mahdi compare their method."""

from freqcore.working.worksheet import Steps, Worksheet

# The log-likelihood's derivatives by α and by β are 0.
_EQUATIONS = {"alpha": "average(fitted) = 0.5", "beta": "average(reduced * (2 * fitted - 1)) = 1"}


def _write(sheet: Worksheet) -> None:
    sheet.iterate(_EQUATIONS)
    sheet.column("reduced", "y_i", "reduced", "beta * ln(x / alpha)")
    sheet.column("fitted", "P_i", "fitted_F", "1 / (1 + exp(-reduced))")
    sheet.check(_EQUATIONS)


STEPS = Steps(("ll2",), _write)
