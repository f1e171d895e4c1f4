"""Put files in a user's folder without ever replacing one that they have changed."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

from msl_explore import InputError

# {"format": 1, "files": {name: SHA-256 of the content we wrote}}
RECORD = ".msl-explore.json"


def deliver(files: Mapping[str, bytes], folder: Path) -> list[str]:
    """Write new files, and update those still as we left them. Returns the names held back."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder. Choose another place.")
    written, held_back = _read_record(folder), []
    for name, content in files.items():
        target, wanted = folder / name, _digest(content)
        present = _digest(target.read_bytes()) if target.is_file() else None
        untouched = present is not None and present == written.get(name) and not target.is_symlink()
        if present != wanted:
            if os.path.lexists(target) and not untouched:
                if written.get(name) != wanted:
                    held_back.append(name)
                continue
            _replace(target, content)
        written[name] = wanted
    _replace(folder / RECORD, json.dumps({"format": 1, "files": written}, indent=1).encode())
    return held_back


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # without a record, every file that differs counts as the user's


def _replace(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        partial.write_bytes(content)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
