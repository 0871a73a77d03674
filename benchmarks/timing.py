"""What the speed benchmarks share."""

import time
import warnings


def seconds(action, repeats=5):
    """The best of several runs, after one that warms the caches."""
    times = []
    with warnings.catch_warnings(action="ignore"):
        for _ in range(repeats + 1):
            start = time.perf_counter()
            action()
            times.append(time.perf_counter() - start)
    return min(times[1:])


def report(name, ratio, at_least=None, at_most=None):
    met = ratio >= at_least if at_least else ratio <= at_most
    target = f"at least {at_least}" if at_least else f"at most {at_most}"
    print(f"{name}: {ratio:,.1f} times (target: {target}){'' if met else ', MISSED'}")
