"""Array tools that know nothing of hydrology."""
