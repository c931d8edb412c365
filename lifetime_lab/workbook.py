"""Copy the notebooks to a student's folder, without ever overwriting the student's work."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from lifetime_lab.resources import bundled

RECORD = ".lifetime-lab.json"  # the checksum of each notebook as it was copied


@dataclass
class Report:
    copied: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)


def copy_notebooks(folder: Path) -> Report:
    """Add the missing notebooks, and replace an old one only if it is still exactly as it was copied."""
    folder.mkdir(parents=True, exist_ok=True)
    checksums, report = _read_record(folder / RECORD), Report()
    before = dict(checksums)
    for source in sorted(bundled("notebooks").glob("*.ipynb")):
        lesson, target = source.read_bytes(), folder / source.name
        present = target.read_bytes() if target.is_file() else None
        if present == lesson:
            report.current.append(source.name)
        elif not target.exists() and not target.is_symlink():
            _write(target, lesson)
            report.copied.append(source.name)
        elif present is not None and not target.is_symlink() and _checksum(present) == checksums.get(source.name):
            _write(target, lesson)
            report.updated.append(source.name)
        else:
            report.kept.append(source.name)
            continue
        checksums[source.name] = _checksum(lesson)
    if checksums != before:
        _write(folder / RECORD, json.dumps({"version": 1, "sha256": checksums}, indent=1).encode())
    return report


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    try:
        return dict(json.loads(path.read_bytes())["sha256"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # with no record, every file that differs counts as the student's


def _write(path: Path, content: bytes) -> None:
    # Half a notebook, left by a full disk, would pass for the student's own and never be mended.
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
