"""The functions that fit: one sample, many samples, or peaks at many thresholds."""
