"""The time of a backtest of ten models on 100 stations of 60 years, and of a map with its advice."""

import freqcore as fc
from benchmarks.timing import report, seconds
from freqcore.backtesting.pair_scores import network_scores
from freqcore.estimation.model import Model

MODELS = "gev:lmom gev:ml glo:lmom ln3:lmom pe3:lmom lp3:mom gum:mom ll2:lmom ll2:ml ll2:gm:0.25:1.25"


def main():
    parent = fc.distribution("gev", xi=100, alpha=40, k=-0.15)
    stations = {name: fc.sample(parent.sample(60, name)) for name in range(100)}
    print(f"  ten models: {(taken := seconds(lambda: fc.backtest(stations, MODELS.split()))):.2f} s")
    report("Ten models, over 2 s", taken / 2, at_most=1)
    print(f"  the suggested model alone: {seconds(lambda: fc.backtest(stations, ['auto']), 1):.1f} s")

    def map_and_advice():
        network_scores(stations, Model.of("ll2", "gm"), 35, 100, 0)
        fc.advise(parent.sample(60, 0), "ll2", "gm")

    print(f"  map and advice: {(taken := seconds(map_and_advice, 2)):.2f} s")
    report("The map of these stations with its advice, over 2 s", taken / 2, at_most=1)


if __name__ == "__main__":
    main()
