"""Frequency curves of every kind, and what is read from them."""
