"""What the browser looks up, as bytes: the length of a JSON header, that header, and the arrays that it points to."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from freqcore.simulation.station import Lookup
from freqlab.figures.base import PALETTE


class Layer(NamedTuple):
    """Lines over `x`, or for the layer "values" the design values. `axes` are the sliders that it follows."""

    lookup: Lookup
    x: Sequence[float] | np.ndarray = ()
    axes: tuple[int, ...] = (0, 1)
    reasons: Sequence[str] = ()  # why a row has no fit


def packed(grids: Sequence[np.ndarray], layers: Mapping[str, Layer], readout: tuple[str, int] | None = None) -> bytes:
    """`readout` is a sentence with {} for a design value, and the place of that value."""
    body, described = bytearray(), {}
    reasons = sorted({reason for layer in layers.values() for reason in layer.reasons if reason})
    codes = {reason: -1 - place for place, reason in enumerate(reasons)}

    def span(array: np.ndarray) -> dict[str, int]:
        body.extend(array.tobytes())
        return {"start": len(body) - array.nbytes, "length": array.size}

    for name, ((rows, index), x, axes, why) in layers.items():
        if why:
            index = np.array([codes.get(reason, row) for row, reason in enumerate(why)])[index]
        with np.errstate(all="ignore"):
            if name == "values":  # rounded here, so that single precision cannot change a digit shown
                unit = 10 ** (np.floor(np.log10(np.abs(rows))) - 3)
                rows = np.where(unit > 0, np.rint(rows / unit) * unit, rows)
            arrays: dict[str, Any] = {"rows": span(rows.astype("<f4")), "index": span(index.astype("<i2"))}
        shape = {"axes": axes, "lines": index.shape[-1], "width": rows.shape[1]}
        described[name] = arrays | shape | {"x": np.asarray(x).tolist(), "colours": PALETTE}
    header = {"grids": [grid.tolist() for grid in grids], "layers": described, "reasons": reasons, "readout": readout}
    text = json.dumps(header).encode()
    return len(text).to_bytes(4, "little") + text + body
