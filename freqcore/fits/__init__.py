"""Samples in, fits out."""
