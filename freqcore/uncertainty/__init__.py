"""Standard errors and confidence bands."""

from freqcore.uncertainty.band import DEFAULT_KIND, KINDS, band_name

__all__ = ["DEFAULT_KIND", "KINDS", "band_name"]
