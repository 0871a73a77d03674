"""Arrays in, parameters out: the batch engine, a module a method, and the registries of methods and families."""
