"""How far a fit can be trusted, and which model to suggest."""
