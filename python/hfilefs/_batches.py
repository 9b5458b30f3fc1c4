"""What cells and records have in common: they come as Arrow batches, as often as they are asked for."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from . import _native
from ._output import whole_file
from ._progress import progress
from ._words import Location

if TYPE_CHECKING:
    import pandas
    import pyarrow


def optional(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {module}: pip install 'hfilefs[{extra}]'") from error


class _Capsule:
    def __init__(self, stream: object) -> None:
        self._stream = stream

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._stream


class Batches:
    _source: _native.Source
    _unit: str

    def _stream(self, raised: list[BaseException] | None) -> object:
        raise NotImplementedError

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """For pyarrow, polars, DuckDB and the like. They report a failure as their own, with our message."""
        return self._stream(None)

    @contextmanager
    def _reader(self) -> Iterator[pyarrow.RecordBatchReader]:
        """A failure is raised as it was before pyarrow made text of it."""
        raised: list[BaseException] = []
        reader_class = optional("pyarrow", "arrow").RecordBatchReader
        try:
            with reader_class.from_stream(_Capsule(self._stream(raised))) as reader:
                yield reader
        except Exception:
            if raised:
                raise raised.pop() from None
            raise

    @property
    def schema(self) -> pyarrow.Schema:
        with self._reader() as reader:
            return reader.schema

    def batches(self) -> Iterator[pyarrow.RecordBatch]:
        """Each has up to 65,536 rows, and about 16 MiB."""
        with self._reader() as reader:
            yield from reader

    def to_arrow(self) -> pyarrow.Table:
        with self._reader() as reader:
            return reader.read_all()

    def to_pandas(self) -> pandas.DataFrame:
        """The columns have Arrow's types, since NumPy's would make floats of integers beside a NULL."""
        types_mapper = optional("pandas", "pandas").ArrowDtype
        return self.to_arrow().to_pandas(types_mapper=types_mapper)

    def to_parquet(self, path: Location, *, force: bool = True, **options: Any) -> None:
        """Writes a row group for each batch. The file appears whole or not at all, and unless `force` is False it
        replaces what is there. `options` go to pyarrow's ParquetWriter."""
        writer_class = optional("pyarrow.parquet", "arrow").ParquetWriter
        with (
            whole_file(path, force) as file,
            progress(self._source, self._unit),
            self._reader() as reader,
            writer_class(file, reader.schema, **options) as writer,
        ):
            for batch in reader:
                writer.write_batch(batch)
