"""Phoenix's tables, against what its own driver gave for SELECT *."""

import ctypes
import json
import random
import shutil
import struct

import pytest

from corpus import PHOENIX, Cell
from programs import HFILE, argument, create, hfile, objects, records, refusal, run, scan, spell, stats, walk
from typed import READABLE, phoenix_settings
from typed import phoenix_answer as answer


def words(phoenix, name):
    options = (f"-o{key}={value}" for key, value in phoenix_settings(phoenix, name).items())
    return [phoenix / PHOENIX[name]["folder"], "-otable", *options]


def comparable(phoenix, name, found):
    """In any order, which salt changes; and with each FLOAT as its 32 bits."""
    lines = (phoenix / f"expected/{name}.columns.tsv").read_text().splitlines()
    floats = {column for column, kind, *_ in (line.split("\t") for line in lines) if "FLOAT" in kind}

    def narrow(value):
        if isinstance(value, list):
            return list(map(narrow, value))
        return ctypes.c_float(value).value if isinstance(value, float) else value

    return sorted(json.dumps({k: narrow(v) if k in floats else v for k, v in each.items()}) for each in found)


@pytest.mark.parametrize("name", READABLE)
def test_records_are_phoenixs(phoenix, saved, name):
    found = records(*words(phoenix, name))
    assert comparable(phoenix, name, found) == comparable(phoenix, name, answer(phoenix, name))
    catalog_file = saved(hfile("schema", *words(phoenix, name)))
    assert records(*words(phoenix, name)[:2], f"-oschema={catalog_file}") == found


def test_what_needs_sql_is_refused_by_name(phoenix):
    assert "IS NOT NULL" in refusal("export", *words(phoenix, "view-filter"), "-")
    table, first = words(phoenix, "defaults-computed"), answer(phoenix, "defaults-computed")
    assert "has its default, which needs SQL" in refusal("export", *table, "-")
    assert b"needs SQL evaluated: UPPER" in hfile("cat", *table, "schema")
    fields = [name for name in first[0] if name.endswith(("_ID", "_DATE", "_TIMESTAMP"))]
    assert records(*table, "--fields", ",".join(fields)) == [{name: each[name] for name in fields} for each in first]


def key_fields(table):
    lines = [line.split("\t") for line in hfile("cat", *table, "schema").decode().splitlines()]
    return [line[1] for line in lines if line[0] == "field" and line[3].startswith("key part")]


def as_text(value):
    return (
        ""
        if value is None
        else value
        if isinstance(value, str)
        else json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    )


@pytest.mark.parametrize(
    "name", [name for name in READABLE if name.startswith(("key", "salt", "tenant", "index", "alter"))]
)
def test_where_keeps_exactly_the_rows_with_those_values(phoenix, mount, name):
    table, r = words(phoenix, name), random.Random(name)
    point, everything, fields = mount(*table), records(*table), key_fields(table)
    for sample in r.sample(everything, min(len(everything), 12)):
        chosen = fields[: r.randint(1, len(fields))] if r.random() < 0.7 else [r.choice(fields)]
        folder = point.joinpath("scan", *(spell(f"where={key}={as_text(sample[key])}".encode()) for key in chosen))
        expected = [each for each in everything if all(as_text(each[key]) == as_text(sample[key]) for key in chosen)]
        assert objects((folder / "records.jsonl").read_bytes()) == expected
        assert objects((folder / "reverse/records.jsonl").read_bytes()) == expected[::-1]
        assert [row for row, _ in walk(folder / "records", 1)] == list(
            dict.fromkeys(row for row, *_ in walk(folder / "rows", 2))
        )


def test_where_reads_only_the_ranges_of_its_buckets(mount, saved, tmp_path):
    """Each of 8 buckets has 100 blocks, and each customer a few rows in each bucket."""
    keys = [bytes([n % 8]) + b"c%d\0" % (n // 32) + struct.pack(">I", 2**31 + n) for n in range(3200)]
    path = create(tmp_path / "file", [Cell(key, b"0", b"V", 1, "Put", bytes(250)) for key in keys], "--block-size=1024")
    columns = {name: {"cf": "rowkey", "col": name, "type": kind} for name, kind in (("C", "VARCHAR"), ("N", "INTEGER"))}
    catalog = {"table": {"tableCoder": "Phoenix", "saltBuckets": 8}, "rowkey": "C:N", "columns": columns}
    point = mount(path, f"-oschema={saved(json.dumps(catalog).encode())},unsized,cache=0")

    def blocks_for(where, count):
        before = stats(point)["disk_bytes"]
        assert len(objects((point / "scan" / where / "records.jsonl").read_bytes())) == count
        return (stats(point)["disk_bytes"] - before) // 1100

    assert 8 <= blocks_for("where=C=c1", 32) <= 3 * 8
    assert blocks_for("where=C=c1/where=N=40", 1) <= 2 * 8
    assert blocks_for("where=N=40", 1) >= 800


@pytest.mark.parametrize(("where", "named"), [("ITEM=x", "CUSTOMER, PLACED"), ("PLACED=soon", "whose type is DATE")])
def test_bad_where(phoenix, where, named):
    assert named in refusal("export", *words(phoenix, "orders"), "-", "--where", where)


def test_a_view_has_only_its_own_records_and_a_limit_counts_those(phoenix, mount):
    point, expected = mount(*words(phoenix, "view-nested")), answer(phoenix, "view-nested")
    rows = {row for row, *_ in walk(point / "rows", 2)}
    listed = dict(walk(point / "records", 1))
    assert list(map(json.loads, listed.values())) == expected and len(rows) > len(listed) > 1
    assert not any((point / "records" / spell(row)).exists() for row in rows - set(listed))
    for folder, wanted in (("scan/limit=1", expected[:1]), ("scan/reverse/limit=1", expected[-1:])):
        assert objects((point / folder / "records.jsonl").read_bytes()) == wanted
        assert [json.loads(line) for _, line in walk(point / folder / "records", 1)] == wanted
        assert sum((point / folder / "records" / spell(row)).exists() for row in listed) == 1


def test_each_table_of_a_root_finds_its_own_schema(phoenix, mount):
    view = PHOENIX["view"]
    tables = mount(phoenix / "root", f"-otable,view={view['table'].lower()}") / "tables/default"
    for name in ("orders", "view"):
        folder = tables / PHOENIX[name]["folder"].split("/")[-1]
        assert {"schema", "records", "records.csv", "records.jsonl"} < {path.name for path in folder.iterdir()}
        assert objects((folder / "records.jsonl").read_bytes()) == answer(phoenix, name)


def test_fields_that_are_not_read_are_left_out_and_never_null(phoenix):
    table = words(phoenix, "families")
    in_a = [line.split("\t")[1] for line in hfile("cat", *table, "schema").decode().splitlines() if "\tA:" in line]
    (family,) = table[0].glob("*/A")
    for narrowed in (records(*table, "--column=A"), records(family, "-otable")):
        assert set(narrowed[0]) == {*in_a, *key_fields(table)}
    assert "chooses the rows" in refusal("export", *words(phoenix, "view-nested"), "-", "--column=0:x")


@pytest.mark.parametrize(
    ("option", "named"),
    [
        ("view=ABSENT", "no such view"),
        (f"view={PHOENIX['view']['table']}", "in another table"),
        ("catalog=/none", "/none"),
    ],
)
def test_settings_that_do_not_fit(phoenix, option, named):
    assert named in refusal("export", *words(phoenix, "orders"), "-", f"-o{option}")


def test_snapshot_by_the_live_catalog_is_warned_of(phoenix):
    assert b"may have changed" in run(HFILE, "export", *words(phoenix, "snapshot")[:2], "-").stderr


@pytest.fixture
def altered(phoenix, tmp_path):
    """Lays a newer cell over one table of a copy of the root."""
    root = shutil.copytree(phoenix / "root", tmp_path / "root")

    def alter(table, cell):
        (family,) = (root / "data/default" / table).glob(f"*/{cell.family.decode()}")
        create(family / "ff", [cell])
        return root / "data/default"

    return alter


@pytest.mark.parametrize(
    ("row", "qualifier", "value", "named"),
    [
        (b"\0ITEM\x000", b"DATA_TYPE", struct.pack(">I", 2**31 + 9000), "ITEM has the DATA_TYPE 9000"),
        (b"", b"TRANSACTION_PROVIDER", b"\x82", "transactional"),
        (b"\0QUANTITY\x000", b"DATA_TYPE", struct.pack(">I", 2**31 + 8), "do not fit the type DOUBLE"),
    ],
)
def test_catalog_that_asks_for_what_is_not_known(altered, row, qualifier, value, named):
    tables = altered("SYSTEM.CATALOG", Cell(b"\0SHOP\0ORDERS" + row, b"0", qualifier, 2**62, "Put", value))
    assert named in refusal("export", "-otable", tables / "SHOP.ORDERS", "-")


def test_damaged_catalog_is_no_reason_to_show_text(altered, mount):
    tables = altered("SYSTEM.CATALOG", Cell(b"\0SHOP\0ORDERS", b"0", b"q", 1, "Put", b""))
    next(tables.glob("SYSTEM.CATALOG/*/0/ff")).write_bytes(b"damaged")
    assert "schema=none" in refusal("export", "-otable", tables / "SHOP.ORDERS", "-")
    point = mount(tables / "SHOP.ORDERS", "-otable")
    assert (
        "records" not in [path.name for path in point.iterdir()] and "SYSTEM.CATALOG" in (point / "errors").read_text()
    )


def test_index_row_that_is_not_verified(phoenix, altered):
    name = PHOENIX["index"]["table"]
    marker = next(cell for cell in scan(*words(phoenix, "index"), "--versions=1") if cell.value == b"\1")
    index = altered(name, marker._replace(timestamp=2**62, value=b"\2")) / name
    assert "not verified" in refusal("export", "-otable", index, "-", "--row", argument(marker.row))
