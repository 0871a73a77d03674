"""The `freqcore` command, and the flags that `freqlab report` shares with it."""

from freqcore.cli.program import main

__all__ = ["main"]
