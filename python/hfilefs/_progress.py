"""A line on the terminal that tells how far a long export has come."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import _native

_DELAY, _INTERVAL = 1.0, 0.2
_ERASE = "\r\033[K"


def _show(source: _native.Source, unit: str, is_done: threading.Event) -> None:
    first_items, first_bytes = _native.progress(source)
    if is_done.wait(_DELAY):
        return
    while not is_done.is_set():
        items, size = _native.progress(source)
        line = f"{items - first_items} {unit}, {(size - first_bytes) // 1000000} MB read"
        print(_ERASE + line, end="", file=sys.stderr, flush=True)
        is_done.wait(_INTERVAL)
    print(_ERASE, end="", file=sys.stderr, flush=True)


@contextmanager
def progress(source: _native.Source, unit: str) -> Iterator[None]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    is_done = threading.Event()
    thread = threading.Thread(target=_show, args=(source, unit, is_done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_done.set()
        thread.join()
