"""python -m hfilefs export: `hfile export`, and Parquet besides."""

from __future__ import annotations

import argparse
import os
import re
import signal
import sys
import warnings
from collections.abc import Iterator
from types import FrameType

from . import _native
from ._errors import Error, InvalidError, refusal
from ._records import FORMATS, Records

_FILTERS = {
    "from": ("ROW", "begin at this row"),
    "to": ("ROW", "end before this row"),
    "prefix": ("BYTES", "rows that begin so"),
    "row": ("ROW", "this row alone"),
    "at": ("TIME", "the data as it stood then (milliseconds or ISO 8601)"),
    "undelete": ("TIME", "ignore delete markers from then on"),
    "asof": ("TIME", "HBase's time range: later markers still hide cells"),
    "versions": ("N", "visible Puts only, N a column"),
    "column": ("FAMILY[:Q]", "this family or column; may be repeated"),
    "limit": ("N", "the first N rows"),
    "where": ("FIELD=VALUE", "by a field of the row key; may be repeated"),
}


class _Ended(BaseException):
    """By the signal that is its argument."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m hfilefs")
    parser.add_argument("--version", action="version", version=f"hfilefs {_native.version}")
    export = parser.add_subparsers(required=True, dest="command").add_parser(
        "export", allow_abbrev=False, help="write each row as a typed record, to .parquet, .csv, .jsonl or .xlsx"
    )
    export.add_argument("source", metavar="SOURCE", help="a file, table or snapshot, by path or URL")
    export.add_argument("out", metavar="OUT", help="a file, or - for standard output")
    export.add_argument("-o", action="append", default=[], metavar="OPTION", help="as for hfile; may be repeated")
    for name, (value, purpose) in _FILTERS.items():
        export.add_argument(f"--{name}", action="append", default=[], metavar=value, help=purpose)
    export.add_argument("--reverse", action="store_true", help="rows in descending order")
    export.add_argument("--fields", metavar="NAME,...", help="these fields, in this order")
    export.add_argument("--as", action="append", default=[], metavar="FIELD=TYPE", help="in Parquet; such as T=text")
    export.add_argument("--format", type=str.lower, choices=FORMATS, help="if the name of OUT does not tell")
    export.add_argument("--force", action="store_true", help="replace OUT")
    return parser


def _unescape(word: str) -> bytes:
    if word != r"\x" and re.search(r"\\(?!x[0-9A-Fa-f]{2})", word):
        raise refusal(InvalidError, f"in {word!r}, a backslash must begin \\xNN")
    return re.sub(rb"\\x(..)?", lambda match: bytes.fromhex((match[1] or b"").decode()), os.fsencode(word))


def _terms(given: argparse.Namespace) -> Iterator[bytes]:
    yield from (f"{name}=".encode() + _unescape(word) for name in _FILTERS for word in getattr(given, name))
    yield from (b"as=" + os.fsencode(word) for word in getattr(given, "as"))
    if given.reverse:
        yield b"reverse"
    if given.fields is not None:
        yield from (b"field=" + os.fsencode(name.replace(r"\,", ",")) for name in re.split(r"(?<!\\),", given.fields))


def _harmless(piece: bytes) -> bytes:
    text = piece.decode(errors="backslashreplace")
    return re.sub(r"[\0-\b\v-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02X}", text).encode()


def _print(records: Records, format: str) -> None:
    if format not in ("csv", "jsonl"):
        raise refusal(InvalidError, f".{format} needs a file, and not standard output")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for piece in records.text(format):
        sys.stdout.buffer.write(_harmless(piece) if sys.stdout.isatty() else piece)
    sys.stdout.flush()


def _check_spares_inputs(given: argparse.Namespace) -> None:
    named = (option.partition("=")[2] for options in given.o for option in options.split(","))
    for path in (given.source, *named):
        if os.path.exists(path) and os.path.exists(given.out) and os.path.samefile(path, given.out):
            raise refusal(InvalidError, "OUT must not be the source, or a file that an option names", given.out)


def _export(given: argparse.Namespace) -> None:
    terms = tuple(_terms(given))
    _check_spares_inputs(given)
    records = Records(_native.open(os.fsencode(given.source), os.fsencode(",".join(["detect", *given.o]))), terms)
    if given.out == "-":
        _print(records, given.format or "csv")
    else:
        records.export(given.out, given.format, force=given.force)


def _end(number: int, frame: FrameType | None) -> None:
    raise _Ended(number)


def main() -> int:
    given = _parser().parse_args()
    warnings.formatwarning = lambda message, *_, **__: f"hfilefs: {message}\n"
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _end)
    try:
        _export(given)
    except _Ended as ended:
        signal.signal(ended.args[0], signal.SIG_DFL)
        signal.raise_signal(ended.args[0])
    except (Error, ImportError, OSError) as error:
        print(f"hfilefs: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
