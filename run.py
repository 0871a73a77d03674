"""Install Freqlab into .venv, then open the dashboard or, given `test`, run the tests.

Other arguments go to the `freqlab` command or to pytest. This file needs only the standard library.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirements: str) -> None:
    """Does nothing when this list is already installed, so later starts need no network."""
    digest = hashlib.sha256((ROOT / requirements).read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", flush=True)
    subprocess.run([sys.executable, "-m", "venv", str(ENVIRONMENT)], check=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "-r", requirements, "-e", "."], check=True, cwd=ROOT)
    stamp.write_text(digest)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is where an older Python arrives)
        sys.exit("Freqlab needs Python 3.11 or later. Install it from python.org and run this again.")
    testing = sys.argv[1:2] == ["test"]
    try:
        install("requirements-dev.txt" if testing else "requirements.txt")
        if testing:
            return subprocess.call(
                [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *sys.argv[2:]], cwd=ROOT
            )
        return subprocess.call([PYTHON, "-m", "freqlab.launcher", *sys.argv[1:]])
    except subprocess.CalledProcessError:
        sys.exit("The installation failed, for the reason above. Check the network, then run this again.")
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
