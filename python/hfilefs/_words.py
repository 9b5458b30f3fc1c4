"""Keyword arguments, as the library's options and the terms of its queries."""

from __future__ import annotations

import base64
import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import TypedDict, Union

from ._errors import InvalidError, refusal

Text = Union[str, bytes]
Location = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Time = Union[int, str, date]

_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_FILTER_NAMES = {"start": "from", "stop": "to", "columns": "column"}


class Filters(TypedDict, total=False):
    """Those of scan/ in the tree. Text is taken as UTF-8, and has no escapes."""

    start: Text | None
    stop: Text | None
    prefix: Text | None
    row: Text | None
    where: Mapping[str, object] | None
    column: Text | Iterable[Text] | None
    columns: Iterable[Text] | None
    versions: int | None
    at: Time | None
    undelete: Time | None
    asof: Time | None
    reverse: bool
    limit: int | None
    table: Text | None
    region: Text | None


def bytes_of(value: object) -> bytes:
    """Unlike bytes(), it does not take 3 for three zeros."""
    if isinstance(value, str):
        return value.encode(errors="surrogateescape")
    if isinstance(value, (bytes, bytearray, memoryview)):
        return bytes(value)
    raise TypeError(f"expected bytes or str, not {type(value).__name__}")


def _with_zone(time: datetime) -> datetime:
    if time.utcoffset() is None:
        raise refusal(InvalidError, f"the time {time} has no zone; give it one, such as tzinfo=timezone.utc")
    return time


def _spell(value: object) -> bytes:
    if isinstance(value, os.PathLike):
        return os.fsencode(value)
    if isinstance(value, datetime):
        return b"%d" % ((_with_zone(value) - _EPOCH) // timedelta(milliseconds=1))
    return str(value).encode() if isinstance(value, (int, float, date)) else bytes_of(value)


def _spell_field(value: object) -> bytes:
    """As records.csv does."""
    if isinstance(value, (bytes, bytearray, memoryview)):
        return base64.b64encode(value)
    if isinstance(value, datetime):
        return _with_zone(value).astimezone(timezone.utc).isoformat().replace("+00:00", "Z").encode()
    if isinstance(value, Decimal):
        return format(value, "f").encode()
    return b"" if value is None else str(value).lower().encode() if isinstance(value, bool) else _spell(value)


def _words(name: str, value: object) -> Iterator[bytes]:
    """True is a flag, a list repeats the name, and a dict repeats it as NAME=KEY=VALUE."""
    if value is True:
        yield name.encode()
    elif isinstance(value, Mapping):
        spell = _spell_field if name == "where" else _spell
        yield from (b"=".join([name.encode(), bytes_of(key), spell(each)]) for key, each in value.items())
    elif isinstance(value, Iterable) and not isinstance(value, (str, bytes, bytearray, memoryview)):
        yield from (name.encode() + b"=" + _spell(each) for each in value)
    elif value is not None and value is not False:
        yield name.encode() + b"=" + _spell(value)


def options_of(settings: Mapping[str, object]) -> bytes:
    words = (word for name, value in settings.items() for word in _words(name, value))
    return b",".join(word.replace(b"\\", b"\\\\").replace(b",", b"\\,") for word in words)


def terms_of(filters: Mapping[str, object]) -> tuple[bytes, ...]:
    """A list that chooses nothing would choose everything, and a number for a row would be its digits."""
    terms: list[bytes] = []
    for name, value in filters.items():
        is_row = name in ("start", "stop", "prefix", "row") and value is not None
        words = list(_words(_FILTER_NAMES.get(name, name), bytes_of(value) if is_row else value))
        if not words and name in ("column", "columns", "field") and value is not None:
            raise refusal(InvalidError, "the list of fields or columns is empty; None chooses all")
        terms += words
    return tuple(terms)
