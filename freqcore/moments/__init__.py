"""Sample statistics, for many sorted samples at once."""
