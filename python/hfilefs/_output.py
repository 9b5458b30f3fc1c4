"""A file that appears whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from ._errors import Error, InvalidError, StorageError, refusal
from ._words import Location


def _check_place(name: str, replaces: bool) -> None:
    if "://" in name:
        raise refusal(InvalidError, "the output must be a local path")
    if os.path.exists(name) and not os.path.isfile(name):
        raise refusal(InvalidError, "it exists, and is no regular file", name)
    if os.path.exists(name) and not replaces:
        raise refusal(InvalidError, "it exists; --force replaces it", name)


@contextmanager
def _temporary_beside(target: str) -> Iterator[BinaryIO]:
    """Spark and pyarrow pass over a name that begins with a dot."""
    name = os.path.join(os.path.dirname(target), f".hfilefs-{secrets.token_hex(8)}.part")
    try:
        with open(name, "xb") as file:
            yield file
    finally:
        with suppress(FileNotFoundError):
            os.unlink(name)


@contextmanager
def whole_file(path: Location, replaces: bool) -> Iterator[BinaryIO]:
    name = os.fsdecode(path)
    target = os.path.realpath(name)
    _check_place(name, replaces)
    try:
        with _temporary_beside(target) as file:
            if os.path.exists(target):
                shutil.copymode(target, file.name)
            yield file
            file.flush()
            os.fsync(file.fileno())
            _check_place(name, replaces)
            os.replace(file.name, target)
    except Error:
        raise
    except OSError as error:
        raise refusal(StorageError, f"cannot write: {error.strerror or error}", name) from error
