"""How estimators behave when the truth is known, and what that says about the choice of orders."""
