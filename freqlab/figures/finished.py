"""A figure that is only ever sent. Plotly's own checks and copies would cost a fifth of a redraw."""

import base64
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

_AS_LISTS = ("range", "meta")  # plotly.js unpacks no array under these


@cache
def _template(name: str | None) -> dict[str, Any]:
    """Streamlit's theme comes as plotly's default template."""
    return pio.templates[name].to_plotly_json() if name else {}


def _packed(value: Any) -> Any:
    """Arrays of numbers go as plotly.js's typed arrays, which are quicker to write than digits."""
    if isinstance(value, dict):
        return {key: each if key in _AS_LISTS else _packed(each) for key, each in value.items()}
    if not isinstance(value, np.ndarray | pd.Series | pd.Index):
        return value
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or not array.size:
        return array
    kind = "f4" if array.dtype == np.float32 else "f8"
    packed = {"dtype": kind, "bdata": base64.b64encode(array.astype(f"<{kind}").tobytes()).decode()}
    return packed | ({"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {})


class Finished(go.Figure):
    """Of plotly's methods only `to_dict` and `to_json` work. It is a Figure so that Streamlit takes it as checked."""

    def __init__(
        self, traces: list[dict[str, Any]], layout: dict[str, Any], aside: Sequence[dict[str, Any]] = ()
    ) -> None:
        self._content = traces, layout, aside

    def parts(self) -> tuple[list[dict[str, Any]], dict[str, Any], Sequence[dict[str, Any]]]:
        """The traces, the layout, and entries of a key for whatever is named in the margins."""
        return self._content

    def to_dict(self) -> dict[str, Any]:
        traces, layout, _ = self._content
        template = _template(pio.templates.default)
        return {"data": [_packed(trace) for trace in traces], "layout": {"template": template} | _packed(layout)}
