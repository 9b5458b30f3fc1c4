"""Rows as typed fields."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from typing import Any

from . import _native
from ._batches import Batches
from ._errors import InvalidError, refusal
from ._progress import progress
from ._words import Location

FORMATS = ("parquet", "csv", "jsonl", "xlsx")


def pieces_of(stream: _native.Stream) -> Iterator[bytes]:
    try:
        while piece := _native.stream_read(stream):
            yield piece
    finally:
        _native.close(stream)


class Records(Batches):
    """The records that a query leaves. Each pass over them reads them anew."""

    _unit = "records"

    def __init__(self, source: _native.Source, terms: tuple[bytes, ...]) -> None:
        self._source = source
        self._records = _native.records_new(source, terms)

    def _stream(self, raised: list[BaseException] | None) -> object:
        return _native.arrow_records(self._records, raised)

    def text(self, format: str) -> Iterator[bytes]:
        """Pieces of whole lines, as "csv" or "jsonl"."""
        return pieces_of(_native.stream_records(self._records, format))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each is a line of records.jsonl: decimals, times and binary values are text there."""
        return (json.loads(line) for piece in self.text("jsonl") for line in piece.splitlines())

    def export(self, path: Location, format: str | None = None, *, force: bool = False) -> None:
        """Writes Parquet, CSV, JSON Lines or .xlsx, by the end of the name. It appears whole or not at all."""
        name = os.fsdecode(path)
        format = (format or os.path.splitext(name)[1][1:]).lower()
        if format not in FORMATS:
            raise refusal(InvalidError, f"the name's ending, or --format, must be one of {', '.join(FORMATS)}", name)
        if format == "parquet":
            self.to_parquet(path, force=force)
            return
        with progress(self._source, self._unit):
            _native.records_export(self._records, os.fsencode(path), format, force)
