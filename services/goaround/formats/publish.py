"""Putting files in a folder so that a reader finds all of them or none."""

import os
import secrets
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from goaround.formats.problems import refusal


def entries(folder: Path) -> set[str]:
    """What a destination holds now. Refuses one that cannot be written."""
    try:
        target = folder.resolve()
        base = next(path for path in (target, *target.parents) if path.exists())
        if not base.is_dir():
            what = "is a file" if base == target else f"lies under the file {base}"
            raise refusal(folder, f"{what}; name a new folder")
        if not os.access(base, os.W_OK | os.X_OK):
            raise refusal(folder, f"cannot be written, as {base} is read-only; name another folder")
        return set(os.listdir(target)) if base == target else set()
    except (OSError, RuntimeError) as error:  # RuntimeError: a loop of links
        raise refusal(folder, f"cannot be used ({error}); name another folder") from None


def visible(folder: Path) -> set[str]:
    """A `.gitkeep` or `.DS_Store` does not make a folder any less empty, and it is kept."""
    return {name for name in entries(folder) if not name.startswith(".")}


def publish(folder: Path, files: Mapping[str, str], replaceable: Collection[str] = ()) -> None:
    """Write `files`. Of what the folder held, only `replaceable` names are removed.

    Give first the files without which no reader accepts the folder.
    """
    target = folder.resolve()
    try:
        if target.exists() and not _can_swap(target, replaceable):
            _fill(target, files, replaceable)
        else:
            _swap(target, files)
    except OSError as error:
        message = f"cannot be written ({error.strerror}); free some space or name another folder"
        raise refusal(folder, message) from None


def _can_swap(target: Path, replaceable: Collection[str]) -> bool:
    return (
        all(name in replaceable for name in os.listdir(target))
        and not os.path.ismount(target)
        and not target.samefile(os.curdir)
        and os.access(target.parent, os.W_OK)
    )


def _swap(target: Path, files: Mapping[str, str]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft, earlier = _scratch(target.parent, "new"), _scratch(target.parent, "old")
    try:
        _write(draft, files)
        if target.exists():
            shutil.copymode(target, draft)
            target.rename(earlier)
        draft.rename(target)
    except BaseException:
        if earlier.exists() and not target.exists():
            earlier.rename(target)
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    shutil.rmtree(earlier, ignore_errors=True)


def _fill(target: Path, files: Mapping[str, str], replaceable: Collection[str]) -> None:
    """For a folder that must stay where it is: the files that mark it whole arrive last."""
    draft = _scratch(target, "new")
    try:
        _write(draft, files)
        for name in (*files, *replaceable):
            (target / name).unlink(missing_ok=True)
        for name in reversed(list(files)):
            (draft / name).rename(target / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _scratch(parent: Path, label: str) -> Path:
    # Not mkdtemp, whose private permissions the finished folder would keep.
    return parent / f".goaround-{label}-{secrets.token_hex(6)}"


def _write(folder: Path, files: Mapping[str, str]) -> None:
    folder.mkdir()
    for name, text in files.items():
        with (folder / name).open("wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
