"""The table that the sliders look up. Its format lies with the report, since the explorer file shares it."""

from freqlab.report.payload import Layer, packed

__all__ = ["Layer", "packed"]
