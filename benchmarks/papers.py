"""Rerun the papers' studies, and print each table. Give the studies' codes, or nothing for all."""

import sys
import time

from freqcore.simulation.papers import STUDIES

if __name__ == "__main__":
    for code in sys.argv[1:] or STUDIES:
        start = time.perf_counter()
        table = STUDIES[code].run(replicates=10_000, seed=0)
        print(f"\n{STUDIES[code].title} ({time.perf_counter() - start:.0f} s)")
        print(table.to_csv(index=False, float_format="%.3g"), flush=True)
