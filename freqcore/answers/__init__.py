"""The request that pages, commands and reports make, and the answer that they read."""
