"""The `freqcore` command, and the flags that `freqlab report` shares with it."""

from freqcore.cli.flags import add_fit_flags, add_reading_flags, chosen_request, flag, reading_overrides
from freqcore.cli.program import main, run_command
from freqcore.cli.trend import TREND_FLAGS, add_trend_flags, chosen_outlook

__all__ = [
    "TREND_FLAGS",
    "add_fit_flags",
    "add_reading_flags",
    "add_trend_flags",
    "chosen_outlook",
    "chosen_request",
    "flag",
    "main",
    "reading_overrides",
    "run_command",
]
