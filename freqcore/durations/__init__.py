"""Curves across durations: rainfall depths and flood volumes that are fitted together."""
