"""The `freqcore` command, and the flags that `freqlab report` shares with it."""

from freqcore.cli.commands import (
    add_model_flags,
    add_reading_flags,
    chosen_model,
    chosen_recipe,
    chosen_record,
    main,
    reading_overrides,
    run_command,
)

__all__ = [
    "add_model_flags",
    "add_reading_flags",
    "chosen_model",
    "chosen_recipe",
    "chosen_record",
    "main",
    "reading_overrides",
    "run_command",
]
