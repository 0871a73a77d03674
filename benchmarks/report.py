"""The report of 100 simulated stations of 60 years, by the command: its time, its memory and its progress.

Give endings to time only those, as in `python -m benchmarks.report .docx`. It needs a Unix terminal device.
"""

import os
import pty
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import freqcore as fc

STATIONS, YEARS = 100, 60
MOST_SECONDS, MOST_MEGABYTES = 60, 1000


def network():
    parent = fc.distribution("gev", xi=800, alpha=250, k=-0.1)
    rows = (
        f"Simulated {station:03},{1961 + year},{flow:.1f}"
        for station in range(STATIONS)
        for year, flow in enumerate(parent.sample(YEARS, station))
    )
    return "\n".join(["Station,Year,Peak flow (m3/s)", *rows])


def measure(file, output):
    """Progress is shown only on a terminal, so the command is given one."""
    screen, terminal = pty.openpty()
    start, shown = time.perf_counter(), b""
    words = [sys.executable, "-m", "freqlab.launcher", "report", file, "--all", "-o", output]
    command = subprocess.Popen(words, stderr=terminal, stdout=subprocess.DEVNULL)
    os.close(terminal)
    with suppress(OSError):  # the terminal closes as the command ends
        while more := os.read(screen, 4096):
            shown += more
    _, status, usage = os.wait4(command.pid, 0)
    seconds = time.perf_counter() - start
    assert status == 0, shown.decode()
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    steps = len(re.findall(rb"\d+%", shown))
    met = seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES and steps > 1
    print(
        f"{output.suffix}: {seconds:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of the processor), "
        f"{megabytes:.0f} MB of memory, {steps} steps of progress, a file of {output.stat().st_size / 1e6:.1f} MB "
        f"(target: under {MOST_SECONDS} s and {MOST_MEGABYTES:,} MB){'' if met else ', MISSED'}",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "network.csv")).write_text(network())
        for ending in sys.argv[1:] or (".docx", ".html", ".xlsx"):
            measure(file, Path(folder, f"stations{ending}"))
