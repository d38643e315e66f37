"""Which engine was measured."""

import hashlib
import subprocess

from benchmarks.cases import CHECKOUT

# A recovery from files spends no time in these, so a change there outdates no run.
_APART = ("cli", "console", "monitoring", "planning", "streams", "stress", "transport")
_ENGINE = ("services", *(f":!services/goaround/{package}" for package in _APART))


def engine() -> str:
    """The last commit to change the engine, and a hash of its source if that differs from it."""
    commit = _git("log", "-1", "--format=%H", "--", *_ENGINE)[:7]
    if commit and not _git("status", "--porcelain", "--", *_ENGINE):
        return commit
    source = b"".join(file.read_bytes() for file in sorted(CHECKOUT.glob("services/**/*.py")))
    return f"{commit}+{hashlib.sha256(source).hexdigest()[:7]}"


def _git(*words: str) -> str:
    try:
        return subprocess.check_output(["git", *words], cwd=CHECKOUT, text=True)
    except (OSError, subprocess.CalledProcessError):
        return ""
