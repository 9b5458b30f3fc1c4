"""Cells, from a scan and into a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from . import _native
from ._batches import Batches
from ._errors import InvalidError, refusal, text_of
from ._words import Location, Text, bytes_of, options_of

_NAMES = {
    0: "Minimum",
    4: "Put",
    8: "Delete",
    10: "DeleteFamilyVersion",
    12: "DeleteColumn",
    14: "DeleteFamily",
    255: "Maximum",
}
_TYPES = [_NAMES.get(code, str(code)) for code in range(256)]
_CODES = {name: code for code, name in enumerate(_TYPES)}
_BATCH_SIZE = 1 << 20

RawCell = tuple[bytes, bytes, bytes, int, int, bytes, bytes, int]


class Cell(NamedTuple):
    """`type` is "Put" or the name of a delete marker. `tags` are as stored."""

    row: bytes
    family: bytes
    qualifier: bytes
    timestamp: int
    type: str = "Put"
    value: bytes = b""
    tags: bytes = b""
    sequence_id: int = 0


class LogCell(NamedTuple):
    """A cell of a write-ahead log, with where it belongs."""

    row: bytes
    family: bytes
    qualifier: bytes
    timestamp: int
    type: str
    value: bytes
    tags: bytes
    sequence_id: int
    table: str
    region: str
    write_time: int


class Cells(Batches):
    """The cells that a scan leaves. Each pass over them reads them anew."""

    _unit = "cells"

    def __init__(self, source: _native.Source, terms: tuple[bytes, ...], is_log: bool) -> None:
        self._source, self._terms, self._is_log = source, terms, is_log
        _native.scan_new(source, terms)  # so that a bad filter shows at once

    def _stream(self, raised: list[BaseException] | None) -> object:
        return _native.arrow_cells(self._source, raised, self._terms)

    def __iter__(self) -> Iterator[Cell | LogCell]:
        scan = _native.scan_new(self._source, self._terms)
        while batch := _native.scan_next(scan):
            for row, family, qualifier, timestamp, code, value, tags, sequence_id, table, region, time in batch:
                cell = Cell(row, family, qualifier, timestamp, _TYPES[code], value, tags, sequence_id)
                yield LogCell(*cell, text_of(table), text_of(region), time) if self._is_log else cell

    def count(self) -> int:
        return _native.count(self._source, self._terms)


def _raw_cell(given: Sequence[Any] | Mapping[str, Any]) -> RawCell:
    cell = Cell(**given) if isinstance(given, Mapping) else Cell(*given[: len(Cell._fields)])
    if cell.type not in _CODES:
        raise refusal(InvalidError, f"{cell.type!r:.60} is no type; a cell is ({', '.join(Cell._fields[:6])})")
    row, family, qualifier, value, tags = map(bytes_of, (*cell[:3], cell.value, cell.tags))
    return row, family, qualifier, cell.timestamp, _CODES[cell.type], value, tags, cell.sequence_id


def raw_batches(cells: Iterable[Sequence[Any] | Mapping[str, Any]]) -> Iterator[tuple[RawCell, ...]]:
    batch: list[RawCell] = []
    size = 0
    for cell in map(_raw_cell, cells):
        batch.append(cell)
        size += 200 + len(cell[0]) + len(cell[2]) + len(cell[5])
        if size >= _BATCH_SIZE:
            yield tuple(batch)
            batch, size = [], 0
    if batch:
        yield tuple(batch)


def write(
    path: Location,
    cells: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    info: Mapping[Text, Text] | None = None,
    meta: Mapping[Text, Text] | None = None,
    **options: object,
) -> None:
    """Writes an HFile from cells in any order. It appears whole or not at all.

    A cell is a Cell, or a tuple or dict of the same fields. `options` are the flags of `hfile create`, such as
    compression="zstd", block_size="16K", force=True, or bulkload=True for a folder with several families."""
    flags = {
        name.replace("_", "-") if name.endswith(("_size", "_version")) else name: options[name] for name in options
    }
    writer = _native.writer_new(os.fsencode(path), options_of(flags))
    try:
        for is_meta, entries in ((False, info), (True, meta)):
            for name, content in (entries or {}).items():
                _native.writer_attach(writer, is_meta, bytes_of(name), bytes_of(content))
        for batch in raw_batches(cells):
            _native.writer_add(writer, batch)
        _native.writer_commit(writer)
    finally:
        _native.close(writer)
