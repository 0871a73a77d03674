"""The `freqcore` command, and the flags that `freqlab report` shares with it."""

from freqcore.cli.flags import add_fit_flags, add_reading_flags, chosen_request, flag, reading_overrides
from freqcore.cli.program import main, run_command

__all__ = ["add_fit_flags", "add_reading_flags", "chosen_request", "flag", "main", "reading_overrides", "run_command"]
