"""DuckDB goes by a file's size."""

import json

import duckdb
import openpyxl
import pytest

from programs import hfile, objects


@pytest.mark.parametrize("rows", [10, 100_000], ids=["small", "100 MB"])
def test_whole_stream_with_no_option(mount, tmp_path, rows):
    lines = b"".join(b"row%06d\tcf\tq\t%d\tPut\t%s\n" % (number, number, b"v" * 1000) for number in range(rows))
    hfile("create", tmp_path / "out", "--compression=lz4", input=lines)
    point = mount(tmp_path / "out")
    for table in (f"'{point}/cells.jsonl'", f"read_csv('{point}/cells.tsv', names=['row', 'f', 'q', 'timestamp'])"):
        with duckdb.connect() as database:
            assert database.sql(f"select count(*), max(timestamp) from {table}").fetchall() == [(rows, rows - 1)]


def test_records_from_a_mount_and_from_a_sheet(mount, phoenix, tmp_path):
    table, expected = (
        phoenix / "root/data/default/SHOP.ORDERS",
        objects((phoenix / "expected/orders.jsonl").read_bytes()),
    )
    point = mount(table, "-otable")
    hfile("export", "-otable", table, tmp_path / "orders.xlsx")
    wanted = [tuple(each.values()) for each in expected]
    fields = """CUSTOMER, strftime(PLACED::timestamp, '%Y-%m-%dT%H:%M:%S.%gZ'), ITEM, QUANTITY,
                format('{}', PRICE::double), PAID, TAGS::json"""

    def usual(line):
        return (*line[:4], line[4].removesuffix(".0"), line[5], line[6] and json.loads(line[6]))

    for name in ("records.csv", "records.jsonl"):
        assert list(map(usual, duckdb.sql(f"select {fields} from '{point / name}'").fetchall())) == wanted
    header, *lines = openpyxl.load_workbook(tmp_path / "orders.xlsx").active.values
    assert header == tuple(expected[0]) and list(map(usual, lines)) == wanted
