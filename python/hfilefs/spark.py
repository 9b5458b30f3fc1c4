"""A table or snapshot as a typed Spark DataFrame, with one partition a split.

The driver settles the fields and their types, so that all tasks agree. Tasks read no logs. If there are unflushed
edits, one task before them reads the logs, and the shuffle brings each split its share."""

from __future__ import annotations

import itertools
import os
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from . import _native
from ._batches import optional
from ._cells import raw_batches
from ._errors import InvalidError, NotFoundError, UnsupportedError, refusal, warn
from ._source import DECLARED_SCHEMA, Source, open
from ._words import Location, Text

if TYPE_CHECKING:
    import pyarrow
    from pyspark import RDD
    from pyspark.sql import DataFrame, SparkSession

__all__ = ["read"]

_FILTERS = ("prefix", "row", "where", "column", "columns", "at", "undelete", "asof")
_SCHEMA_SETTINGS = ("schema", "type", "catalog", "view", "tenant")
_PATH_SETTINGS = ("root", "logs", "base", "key", "keystore", "keystore_password_file", "zstd_dictionary", "ca_file")
_MOST_DIGITS = 38

_Range = tuple[bytes, bytes]
# The key is a split's number and a piece's. Piece 0 is the split's range, and any others are its edits.
_Piece = tuple[tuple[int, int], bytes]


@dataclass(frozen=True)
class _Job:
    """What every task needs, as plain data."""

    location: str
    settings: Mapping[str, Any]
    query: Mapping[str, Any]
    catalog_file: bytes | None = None

    def open(self) -> Source:
        if self.catalog_file is None:
            return open(self.location, **self.settings)
        with tempfile.NamedTemporaryFile(suffix=".json", buffering=0) as file:
            file.write(self.catalog_file)
            return open(self.location, **self.settings, schema=file.name)

    def without(self, *names: str, **more: Any) -> _Job:
        return replace(
            self, settings={**{key: self.settings[key] for key in self.settings if key not in names}, **more}
        )


def _absolute(value: Any) -> Any:
    """An executor has another working directory."""
    if isinstance(value, (list, tuple)):
        return list(map(_absolute, value))
    path = value and os.fsdecode(value)
    return os.path.abspath(path) if path and path != "none" and "://" not in path else path


def _spark_holds(kind: pyarrow.DataType) -> bool:
    types = optional("pyarrow", "spark").types
    if types.is_decimal(kind):
        return bool(kind.precision <= _MOST_DIGITS)
    if types.is_time(kind) or (types.is_timestamp(kind) and kind.unit == "ns"):
        return False
    return all(_spark_holds(kind.field(number).type) for number in range(kind.num_fields))


def _settle_fields(job: _Job, source: Source, start: Text | None, stop: Text | None) -> tuple[_Job, pyarrow.Schema]:
    """Tasks take the names on trust, since a column may occur in only some splits. So they are checked here."""
    if job.query["fields"] is not None:
        source.records(job.query["fields"]).text("jsonl")
    schema = source.records(**job.query, start=start, stop=stop).schema
    as_text = {field.name: "text" for field in schema if not _spark_holds(field.type)}
    for name in as_text:
        if name in job.query["types"]:
            raise refusal(UnsupportedError, f"Spark has no type for {schema.field(name).type}, as field {name!r} asks")
        warn(f"Spark has no type for {schema.field(name).type}, so field {name!r} is text".encode())
    job = replace(job, query={**job.query, "fields": schema.names, "types": {**job.query["types"], **as_text}})
    return job, source.records(**job.query).schema


def _settle_schema(job: _Job, source: Source) -> _Job:
    """Phoenix's catalog may have unflushed edits too, so no task looks for it."""
    text = _native.schema(source._handle, DECLARED_SCHEMA)
    if text is not None:
        return replace(job.without(*_SCHEMA_SETTINGS), catalog_file=text)
    return job if job.settings.get("type") else job.without(*_SCHEMA_SETTINGS, schema="none")


def _has_edits(source: Source) -> bool:
    try:
        unflushed = source.enter("unflushed")
    except NotFoundError:
        return False
    return unflushed.scan(limit=1).count() > 0


def _pieces_of_edits(job: _Job, ranges: list[_Range]) -> Iterator[_Piece]:
    unflushed = job.open().enter("unflushed")
    for split, (start, stop) in enumerate(ranges):
        for number, cells in enumerate(raw_batches(unflushed.scan(start=start, stop=stop)), 1):
            yield (split, number), pickle.dumps(cells)


def _pieces(spark: SparkSession, ranges: list[_Range], job_with_logs: _Job | None) -> RDD[_Piece]:
    context = spark.sparkContext
    pieces = context.parallelize([((split, 0), pickle.dumps(each)) for split, each in enumerate(ranges)], len(ranges))
    if not job_with_logs:
        return pieces
    edits = context.parallelize([ranges], 1).flatMap(partial(_pieces_of_edits, job_with_logs))
    both = pieces.coalesce(1).union(edits)
    return both.repartitionAndSortWithinPartitions(len(ranges), itemgetter(0), keyfunc=itemgetter(1))


def _with_edits(table: Source, pieces: Iterator[bytes]) -> Source:
    first = next(pieces, None)
    if first is None:
        return table
    edits = _native.edits_new(table._handle)
    try:
        for piece in itertools.chain([first], pieces):
            _native.edits_add(edits, pickle.loads(piece))
        return Source(_native.edits_apply(edits))
    finally:
        _native.close(edits)


def _read_splits(
    job: _Job, schema: pyarrow.Schema, batches: Iterable[pyarrow.RecordBatch]
) -> Iterator[pyarrow.RecordBatch]:
    pieces = (pair for batch in batches for pair in zip(*(column.to_pylist() for column in batch.columns)))
    for _, of_split in itertools.groupby(pieces, itemgetter(0)):
        contents = map(itemgetter(1), of_split)
        start, stop = pickle.loads(next(contents))
        records = _with_edits(job.open(), contents).records(**job.query, start=start, stop=stop)
        yield from (batch.cast(schema) for batch in records.batches())


def read(
    spark: SparkSession,
    location: Location,
    fields: Sequence[str] | None = None,
    *,
    start: Text | None = None,
    stop: Text | None = None,
    types: Mapping[str, str] | None = None,
    splits: int | None = None,
    **rest: Any,
) -> DataFrame:
    """The records of a table, snapshot or file. Every executor needs this package, and must reach the source.

    Only the `fields` and the rows from `start` to `stop` are read. `rest` has the filters prefix, row, where, column,
    at, undelete and asof, and the settings of `hfilefs.open`. `types` is as for `Source.records`. `splits` is the most
    partitions to make, and is four for each core unless given."""
    conversions = optional("pyspark.sql.pandas.types", "spark")
    if unfit := sorted(rest.keys() & {"limit", "reverse", "versions"}):
        raise refusal(InvalidError, f"{unfit[0]} does not apply here; use the DataFrame's own methods")
    filters = {name: rest.pop(name) for name in _FILTERS if name in rest}
    query = {**filters, "fields": fields, "types": dict(types or {}), "survey": False}
    settings = {name: _absolute(value) if name in _PATH_SETTINGS else value for name, value in rest.items()}
    job = _Job(_absolute(location), settings, query)
    source = job.open()
    job, schema = _settle_fields(_settle_schema(job, source), source, start, stop)
    count = 4 * spark.sparkContext.defaultParallelism if splits is None else splits
    ranges = source.splits(count, start=start, stop=stop, **filters)

    has_bases = bool(settings.get("base"))
    pieces = _pieces(spark, ranges, job if not has_bases and _has_edits(source) else None)
    struct = conversions.from_arrow_schema(schema, prefer_timestamp_ntz=True)
    task = partial(
        _read_splits, job if has_bases else job.without("until", logs="none"), conversions.to_arrow_schema(struct)
    )
    frame = spark.createDataFrame(pieces.map(lambda piece: (piece[0][0], piece[1])), "split int, piece binary")
    return frame.mapInArrow(task, struct)
