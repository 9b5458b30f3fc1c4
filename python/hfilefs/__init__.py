"""Reads HBase's files, logs, tables, snapshots and roots, with no JVM and no cluster.

import hfilefs
people = hfilefs.open("/backup/hbase").table("default:people")
frame = people.records().to_pandas()
"""

from . import _native, spark
from ._cells import Cell, Cells, LogCell, write
from ._errors import (
    DamagedError,
    Error,
    HFileWarning,
    InvalidError,
    NoKeyError,
    NotFoundError,
    NotHFileError,
    StorageError,
    UnsupportedError,
)
from ._records import Records
from ._source import Source, Verdict, open

__version__: str = _native.version

__all__ = [
    "Cell",
    "Cells",
    "DamagedError",
    "Error",
    "HFileWarning",
    "InvalidError",
    "LogCell",
    "NoKeyError",
    "NotFoundError",
    "NotHFileError",
    "Records",
    "Source",
    "StorageError",
    "UnsupportedError",
    "Verdict",
    "open",
    "spark",
    "write",
]
