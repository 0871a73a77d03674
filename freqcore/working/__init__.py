"""The working of a fit: each step as a formula, and as that formula with the sample's own numbers."""
