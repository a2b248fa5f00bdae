"""Machine code on disk. An entry is used only if its checksum fits itself, its name and its sources."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

_DIGEST = hashlib.sha256().digest_size


def _folders(source: Path) -> list[Path]:
    """`NUMBA_CACHE_DIR` if that is set, else beside the source and then the user's cache folder."""
    own = f"truetail-{hashlib.sha256(os.fsencode(source.parent)).hexdigest()[:12]}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, own)]
    shared = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    return [source.parent / "__pycache__", Path(shared, own)]


def _checksum(name: str, key: bytes, code: bytes) -> bytes:
    return hashlib.sha256(key + name.encode() + code).digest()


def load(source: Path, name: str, key: bytes) -> bytes | None:
    """The code that was saved under that name and key, unless it is missing, stale or damaged."""
    for folder in _folders(source):
        with suppress(OSError):
            entry = (folder / f"{name}.code").read_bytes()
            if entry[:_DIGEST] == _checksum(name, key, entry[_DIGEST:]):
                return entry[_DIGEST:]
    return None


def save(source: Path, name: str, key: bytes, code: bytes) -> None:
    """Keep the code in the first folder that can be written. If none can, the next process compiles afresh."""
    for folder in _folders(source):
        draft = folder / f"{name}.{os.getpid()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(name, key, code) + code)
            draft.replace(folder / f"{name}.code")
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()
