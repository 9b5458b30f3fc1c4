"""The library's failures and warnings, as Python's. The extension calls `error_of` and `warn`."""

from __future__ import annotations

import sys
import warnings
from types import FrameType


class Error(Exception):
    """Its text is one line with all three parts. `file` and `offset` are None where there is none."""

    file: str | None = None
    offset: int | None = None
    cause: str = ""

    def __str__(self) -> str:
        return str(self.args[0])


class NotFoundError(Error, KeyError):
    """There is no such row, column, table, snapshot or path in the tree."""


class DamagedError(Error):
    """The bytes break the format."""


class NotHFileError(Error):
    """It is some other kind of file or folder than the call needs."""


class UnsupportedError(Error):
    """It is sound as far as we know, but cannot be read, or cannot be given in the type asked for."""


class NoKeyError(Error):
    """The master key or the zstd dictionary is missing or wrong."""


class StorageError(Error, OSError):
    """The system or a server failed, or the file does not exist."""


class InvalidError(Error, ValueError):
    """A setting, filter or cell is wrong."""


class HFileWarning(UserWarning):
    """Something was left out or guessed."""


_BY_STATUS = dict(
    enumerate([NotFoundError, DamagedError, NotHFileError, UnsupportedError, NoKeyError, StorageError, InvalidError], 1)
)


def text_of(message: bytes) -> str:
    return message.decode(errors="backslashreplace")


def error_of(status: int, message: bytes, file: bytes | None, offset: int, cause: bytes) -> Error:
    error = _BY_STATUS.get(status, Error)(text_of(message))
    error.file, error.offset, error.cause = (
        file and text_of(file) or None,
        None if offset < 0 else offset,
        text_of(cause),
    )
    return error


def refusal(kind: type[Error], cause: str, file: str | None = None) -> Error:
    """An error of the package's own, in the library's form."""
    error = kind(cause if file is None else f"{file}: {cause}")
    error.file, error.cause = file, cause
    return error


def warn(message: bytes) -> None:
    """The warning points to the caller's line, and not into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in (__package__, "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(text_of(message), HFileWarning, stacklevel=level)
