"""Full tables go beside the manual, which gives only their summaries."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parents[1] / "docs/validation"


def publish(name, rows, decimals=3):
    kept = []
    for row in rows:
        print(*(round(value, decimals) if isinstance(value, float) else value for value in row.values()), flush=True)
        kept.append(row)
    FOLDER.mkdir(exist_ok=True)
    table = pd.DataFrame(kept)
    table.round(decimals).to_csv(FOLDER / f"{name}.csv", index=False, lineterminator="\n")
    return table
