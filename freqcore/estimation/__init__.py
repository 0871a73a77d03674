"""One module a method; `model` is their registry and `engine` runs them on batches."""
