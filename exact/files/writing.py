"""Writing a file whole or not at all."""

import os
import shutil
from pathlib import Path

from ..exceptions import InputError


def check_writable(path: Path) -> None:
    """Refuse an output path before the work for it is done."""
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    try:
        if path.is_file() or not path.exists():
            # Only trying tells: permissions say nothing of a read-only disk.
            draft = _draft(Path(os.path.realpath(path)))
            draft.touch()
            draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def write_file(path: Path, content: str | bytes) -> None:
    """Replace ``path`` in one step, so that a failure leaves the old file whole. Text is UTF-8."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _draft(target: Path) -> Path:
    return target.with_name(f".truetail-{os.urandom(6).hex()}")


def _replace(target: Path, data: bytes) -> None:
    draft = _draft(target)
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
