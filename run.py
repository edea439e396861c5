"""Set up .venv if need be, and run the project in it. On Windows, write `py` for `python3`.

python3 run.py                  the dashboard
python3 run.py --host 0.0.0.0   the dashboard, for a room
python3 run.py simulate 1.4     any other command of cedar-sockeye
python3 run.py test             the tests, with any of pytest's options
python3 run.py setup            only install what the tests need
"""

# This runs before anything is installed, and under a Python too old for the rest.
from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = sys.platform == "win32"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
# What has been installed. A .venv without it was cut short in the making, and may have no pip.
RECORD = VENV / ".installed"
OLDEST = (3, 11)


def make_venv() -> None:
    if sys.version_info < OLDEST:
        sys.exit(
            f"This is Python {sys.version.split()[0]}, and 3.11 or later is needed. "
            "Install one from python.org, and run this with it."
        )
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit(f"Could not make {VENV}. Put right what is said above, and run this again.")
    RECORD.touch()


def fingerprint(requirements: str) -> str:
    # The folder counts too, since the install points at it.
    digest = hashlib.sha256(bytes(ROOT))
    for name in ("pyproject.toml", "requirements.txt", requirements):
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def install(requirements: str) -> None:
    """Only when something has changed, so that a workshop needs no internet."""
    if fingerprint(requirements) in RECORD.read_text("ascii"):
        return
    print("Installing into .venv. This needs the internet, and a few minutes.", file=sys.stderr)
    # Without a wheel, pip would try to compile NumPy, and fail after pages of errors.
    options = ["--quiet", "--disable-pip-version-check", "--only-binary", ":all:"]
    pip = [str(PYTHON), "-m", "pip", "install", *options, "-r", requirements, "-e", "."]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            "The install failed, for the reason above. Check the internet connection. If it says "
            "that no version was found, delete .venv and use a 64-bit Python from 3.11 to 3.15."
        )
    # What the tests need includes what running does.
    RECORD.write_text(f"{fingerprint(requirements)} {fingerprint('requirements.txt')}", "ascii")


def hand_over(arguments: list[str]) -> None:
    command = [str(PYTHON), *arguments]
    if WINDOWS:
        # There, exec would give the prompt back while the program ran. Ctrl-C reaches both.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


def main(arguments: list[str]) -> None:
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(__doc__)
        return
    if not (PYTHON.exists() and RECORD.exists()):
        make_venv()
    install("requirements-dev.txt" if first in ("test", "setup") else "requirements.txt")
    if first == "test":
        os.chdir(ROOT)
        # On the small matrices of our fits, more threads only get in each other's way.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        hand_over(["-m", "pytest", *arguments[1:]])
    elif first != "setup":
        serves = first.startswith("-") and first != "--version"
        hand_over(["-m", "cedar_sockeye", *(["serve"] if serves else []), *arguments])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again, and it will finish setting up.")
