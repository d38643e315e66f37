"""Where compiled machine code is kept, and whether it is there. Needs no numba to ask."""

import atexit
import hashlib
import json
import os
import platform
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

VARIABLE = "GOAROUND_CACHE"

_MANIFEST = "complete.json"
# What kernels use from outside their own package.
_SHARED = (
    *("solving/jit", "domain/law", "problem/arrays"),
    *("problem/duty", "problem/duty_columns", "problem/hangars", "problem/owed"),
)


@cache
def root() -> Path:
    """The user's own folder. What is in it gets executed, so it is never a shared one."""
    wanted = Path(os.environ.get(VARIABLE) or platformdirs.user_cache_dir("goaround")).absolute()
    with suppress(OSError):
        wanted.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
        return wanted
    private = tempfile.mkdtemp(prefix="goaround-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private)


def folder(package: Path) -> Path:
    """The folder for the kernels of one source package."""
    return root() / f"{package.name}-{_fingerprint(package.resolve())}"


def is_compiled(package: Path) -> bool:
    """True if a compile ran to its end and all that it left is still there."""
    code = folder(package)
    try:
        sizes: dict[str, int] = json.loads((code / _MANIFEST).read_text())
        return all((code / name).stat().st_size >= size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def mark_compiled(package: Path) -> None:
    code = folder(package)
    sizes = {str(file.relative_to(code)): file.stat().st_size for file in code.rglob("*.nb[ci]")}
    if not sizes:
        raise FileNotFoundError(f"no machine code was left in {code}")
    (code / _MANIFEST).write_text(json.dumps(sizes))


def discard_if_damaged(package: Path) -> None:
    """Numba fails on a truncated file instead of compiling again."""
    if (folder(package) / _MANIFEST).exists() and not is_compiled(package):
        shutil.rmtree(folder(package), ignore_errors=True)


@cache
def _fingerprint(package: Path) -> str:
    """A hash of all that makes numba compile again, and of what it would overlook.

    Numba notices a change in a function's own file only, so all that it may call is hashed.
    """
    setting = (str(package), sys.version, version("numba"), version("llvmlite"), _processor())
    digest = hashlib.sha256(repr(setting).encode())
    for source in sources(package):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def sources(package: Path) -> list[Path]:
    root = Path(__file__).resolve().parent.parent
    return sorted({*package.rglob("*.py"), *(root / f"{name}.py" for name in _SHARED)})


def _processor() -> str:
    """Machine code suits one kind of processor, and a home folder may be shared by several."""
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return platform.machine()
