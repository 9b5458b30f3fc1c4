"""A file, log, table, snapshot or root."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _native
from ._cells import Cells
from ._errors import InvalidError, NotFoundError, NotHFileError, refusal, text_of
from ._records import Records, pieces_of
from ._words import Filters, Location, Text, bytes_of, options_of, terms_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind = Literal["store", "log", "root", "folder"]

_KINDS: tuple[Kind, ...] = ("store", "log", "root", "folder")
WHOLE_SCHEMA, DECLARED_SCHEMA, GUESSED_SCHEMA = range(3)


class Verdict(NamedTuple):
    """What `hfile verify` says of one file or table. `path` is None for the source as a whole."""

    path: str | None
    ok: bool
    text: str


def _step(name: str) -> str:
    """One step of a path, which cannot lead elsewhere."""
    return name.replace("/", r"\x2F") if name.strip(".") else r"\x" + r"\x".join("2E" for _ in name)


class Source:
    """Made by `hfilefs.open`. Threads may share one. It closes when it and all that was made from it are gone."""

    def __init__(self, handle: _native.Source) -> None:
        self._handle = handle

    def __repr__(self) -> str:
        return f"<hfilefs.Source of a {self.kind}>"

    @property
    def kind(self) -> Kind:
        """A file, table or snapshot is a "store"."""
        return _KINDS[_native.kind(self._handle)]

    def get(self, row: Text, column: Text) -> bytes:
        """What an HBase Get returns for FAMILY:QUALIFIER. Raises KeyError if there is nothing."""
        family, colon, qualifier = bytes_of(column).partition(b":")
        if not colon and family != b"value":
            raise refusal(InvalidError, "a column is FAMILY:QUALIFIER, or `value` for a cell that has neither")
        value = _native.get(self._handle, bytes_of(row), family if colon else b"", qualifier)
        if value is None:
            raise refusal(NotFoundError, f"no column {column!r:.200} in row {row!r:.200}")
        return value

    def record(self, row: Text) -> dict[str, Any]:
        """The row's line of records.jsonl. Raises KeyError if there is none."""
        found = list(self.records(row=row))
        if not found:
            raise refusal(NotFoundError, f"no row {row!r:.200}")
        return found[0]

    def scan(self, **filters: Unpack[Filters]) -> Cells:
        """The stored cells, delete markers too; or with `versions`, those that a client sees."""
        return Cells(self._handle, terms_of(filters), self.kind == "log")

    def records(
        self,
        fields: Iterable[str] | None = None,
        *,
        types: Mapping[str, str] | None = None,
        survey: bool = True,
        **filters: Unpack[Filters],
    ) -> Records:
        """`types` gives a field another Arrow type: "text", "decimal(P,S)", or "timestamp[ms]", [us] or [ns].
        Where the schema leaves a type open, a first pass finds one that holds every value, unless `survey` is False."""
        choices = {"field": fields, "as": types, "survey": None if survey else "no"}
        return Records(self._handle, terms_of({**filters, **choices}))

    def schema(self, *, guess: bool = False) -> dict[str, Any]:
        """The catalog file that `hfile schema` prints."""
        text = _native.schema(self._handle, GUESSED_SCHEMA if guess else WHOLE_SCHEMA)
        return dict(json.loads(text or b""))

    def splits(self, count: int, **filters: Unpack[Filters]) -> list[tuple[bytes, bytes]]:
        """Cuts the filters' rows into up to `count` ranges of about equal size. Each is a `start` and a `stop`, which
        is empty for no bound."""
        cuts = _native.splits(self._handle, count, terms_of(filters))
        return list(zip([bytes_of(filters.get("start") or b""), *cuts], [*cuts, bytes_of(filters.get("stop") or b"")]))

    def verify(self) -> list[Verdict]:
        """Checks every byte that can be checked. The source is sound if all the verdicts are `ok`."""
        verdicts = _native.verify(self._handle)
        return [Verdict(text_of(path) or None, status == 0, text_of(text)) for path, text, status in verdicts]

    def _names_in_root(self, path: str) -> list[str]:
        if self.kind != "root":
            raise refusal(NotHFileError, f"this is a {self.kind}, and only an HBase root has tables and snapshots")
        return self.listdir(path)

    @property
    def tables(self) -> list[str]:
        """Of a root, as NAMESPACE:NAME."""
        return [
            f"{space}:{name}" for space in self._names_in_root("tables") for name in self.listdir(f"tables/{space}")
        ]

    @property
    def snapshots(self) -> list[str]:
        return self._names_in_root("snapshots")

    def table(self, name: str) -> Source:
        """A root's table, by NAMESPACE:NAME or by NAME alone."""
        self._names_in_root("")
        space, _, name = name.rpartition(":")
        return self.enter(f"tables/{_step(space or 'default')}/{_step(name)}")

    def snapshot(self, name: str) -> Source:
        self._names_in_root("")
        return self.enter(f"snapshots/{_step(name)}")

    def enter(self, path: str) -> Source:
        """A folder of the tree that hfilefs would show, such as "unflushed" or "archived/default/people"."""
        return Source(_native.enter(self._handle, bytes_of(path)))

    def listdir(self, path: str = "") -> list[str]:
        """The names in a folder of that tree."""
        return [text_of(name) for name in _native.names(self._handle, bytes_of(path))]

    def read(self, path: str) -> bytes:
        """A file of that tree, such as "summary" or "trailer/entry_count"."""
        return b"".join(pieces_of(_native.stream_path(self._handle, bytes_of(path))))


def open(location: Location, *, table: bool | None = None, **settings: object) -> Source:
    """Opens a path or a URL. A folder is taken for a table, snapshot or root, unless `table` is False.

    `settings` are the options of -o, such as logs="none", base=[OLDEST, NEWER] or type={"cf:age": "int"}."""
    options = options_of({**settings, "table": table, "detect": table is None})
    return Source(_native.open(os.fsencode(location), options))
