"""DuckDB goes by a file's size."""

import duckdb
import pytest

import manual
from programs import hfile


def test_recovery_guide(manual_folder):
    manual.check(manual.steps("doc/recovery.md"), manual_folder)


@pytest.mark.parametrize("rows", [10, 100_000], ids=["small", "100 MB"])
def test_whole_stream_with_no_option(mount, tmp_path, rows):
    lines = b"".join(b"row%06d\tcf\tq\t%d\tPut\t%s\n" % (number, number, b"v" * 1000) for number in range(rows))
    hfile("create", tmp_path / "out", "--compression=lz4", input=lines)
    point = mount(tmp_path / "out")
    for table in (f"'{point}/cells.jsonl'", f"read_csv('{point}/cells.tsv', names=['row', 'f', 'q', 'timestamp'])"):
        with duckdb.connect() as database:
            assert database.sql(f"select count(*), max(timestamp) from {table}").fetchall() == [(rows, rows - 1)]
