"""Write a folder of results whole or not at all, and never over earlier work."""

import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from lifetime_lab.errors import DataError

T = TypeVar("T")


@contextmanager
def new_folder(target: Path) -> Iterator[Path]:
    """A folder to fill, which becomes `target` once it is complete."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise DataError(f"{target} already exists, and is never overwritten. Give --out a new folder.")
    target = target.resolve()
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
    draft.mkdir(parents=True)
    try:
        yield draft
        if target.exists():  # it is empty, and may be where the user's shell stands
            for part in draft.iterdir():
                shutil.move(part, target)
        else:
            draft.rename(target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def with_progress(verb: str, items: Sequence[T]) -> Iterator[T]:
    """Count on one line of a terminal, or on a few lines of a log."""
    live = sys.stderr.isatty()
    for done, item in enumerate(items, start=1):
        yield item
        last = done == len(items)
        if live or last or done % 50 == 0:
            print(f"{verb} {done}/{len(items)}", end="\r" if live and not last else "\n", file=sys.stderr, flush=True)
