"""The `freqlab` command."""

import argparse
import runpy
import sys
from collections.abc import Sequence

from freqcore import __version__
from freqlab.report import command as report
from freqlab.report import homework_command
from freqlab.ui.site import script


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["report"]:
        return report.main(words[1:])
    if words[:1] == ["exercise"]:
        return homework_command.main(words[1:])
    if words[:1] == ["explorer"]:
        return report.explorer_main(words[1:])
    more = "To write a report instead: freqlab report FILE -o report.html (see freqlab report --help)."
    more += " For the sliders of the Orders page as one offline file: freqlab explorer --help."
    more += " To set homework: freqlab exercise --help."
    parser = argparse.ArgumentParser(prog="freqlab", description="Open the dashboard.", epilog=more, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=__version__)
    parser.add_argument("--port", type=int, help="default: 8501, or the next one free")
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves other machines too (default 127.0.0.1)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    arguments = parser.parse_args(words)
    if arguments.port is not None and not 0 < arguments.port < 65536:
        parser.error("--port must be from 1 to 65535")
    return _serve(arguments)


def _serve(arguments: argparse.Namespace) -> int:
    flags = {
        "server.address": arguments.host,
        "server.port": arguments.port,
        "server.headless": arguments.no_browser,
        "server.showEmailPrompt": False,
    }
    given = [f"--{name}={value}" for name, value in flags.items() if value is not None]
    sys.argv[1:] = ["run", str(script("data")), *given]
    runpy.run_module("streamlit", run_name="__main__")  # `python -m streamlit`, in this process
    return 0


if __name__ == "__main__":
    sys.exit(main())
