"""Models scored on years held out of real records."""
