"""Records as Arrow and Parquet, against Phoenix's and Hudi's own answers."""

import gzip
import os
import random
import struct
from datetime import UTC, datetime
from decimal import Decimal

import duckdb
import polars
import pyarrow
import pyarrow.parquet
import pytest

import craft
import hfilefs
from corpus import PEOPLE, PHOENIX, RECORDS
from craft_hudi import base, decode, random_type, record
from programs import objects
from typed import NEEDS_SQL, READABLE, check_same, phoenix_answer, phoenix_settings


def table_of(phoenix, name):
    return hfilefs.open(phoenix / PHOENIX[name]["folder"], **phoenix_settings(phoenix, name))


def with_text_where_refused(table):
    """The records, and the fields that no type of Arrow's holds."""
    types = {}
    for name in table.schema()["columns"]:
        try:
            assert table.records([name]).schema
        except hfilefs.UnsupportedError as error:
            assert f"field {name} has no type in Arrow" in error.cause
            types[name] = "text"
        except hfilefs.InvalidError:
            continue  # hidden
    return table.records(types=types), types


@pytest.mark.filterwarnings("ignore::hfilefs.HFileWarning")
@pytest.mark.parametrize("name", READABLE)
def test_phoenixs_values_come_through_arrow_and_parquet(phoenix, tmp_path, name):
    (records, refused), wanted = with_text_where_refused(table_of(phoenix, name)), phoenix_answer(phoenix, name)
    check_same(pyarrow.table(records), wanted)
    records.to_parquet(tmp_path / "out")
    check_same(pyarrow.parquet.read_table(tmp_path / "out"), wanted)
    columns = dict(line.split("\t")[:2] for line in (phoenix / f"expected/{name}.columns.tsv").read_text().splitlines())
    assert all("TIMESTAMP" in columns[field] or "DECIMAL" in columns[field] for field in refused)


@pytest.mark.filterwarnings("ignore::hfilefs.HFileWarning")
@pytest.mark.parametrize("name", NEEDS_SQL)
def test_what_needs_sql_is_refused(phoenix, name):
    with pytest.raises(hfilefs.UnsupportedError, match="SQL"):
        table_of(phoenix, name).records().to_arrow()


def test_others_read_records_directly_and_more_than_once(phoenix):
    records, wanted = table_of(phoenix, "orders").records(), phoenix_answer(phoenix, "orders")
    assert [str(kind) for kind in records.schema.types] == [
        *("string", "timestamp[ms, tz=UTC]", "string", "int32", "decimal128(10, 2)", "bool", "list<item: string>")
    ]
    assert duckdb.sql("select count(*) from records").fetchall() == [(len(wanted),)]
    check_same(duckdb.sql("select * from records").arrow(), wanted)
    check_same(polars.DataFrame(records).to_arrow().cast(records.schema), wanted)
    check_same(pyarrow.Table.from_pandas(records.to_pandas()), wanted)
    assert list(records) == wanted


def test_fields_and_typed_conditions(phoenix):
    orders, wanted = table_of(phoenix, "orders"), phoenix_answer(phoenix, "orders")[1]
    where = {"CUSTOMER": wanted["CUSTOMER"], "PLACED": datetime.fromisoformat(wanted["PLACED"]).astimezone(UTC)}
    found = orders.records(["PRICE", "ITEM"], where=where).to_arrow().to_pylist()
    assert found == [{"PRICE": Decimal(wanted["PRICE"]), "ITEM": wanted["ITEM"]}]
    assert orders.records(where={"CUSTOMER": "nobody"}).to_arrow().schema == orders.records().schema
    for fields, named in ((["COLOUR"], "COLOUR"), ([], "empty")):
        with pytest.raises(ValueError, match=named):
            orders.records(fields)


def test_hudis_types():
    wanted = objects(gzip.decompress((RECORDS / "avro-types.jsonl.gz").read_bytes()))
    source = hfilefs.open(RECORDS / "avro-types.hfile")
    table = source.records().to_arrow()
    branches = [
        [value for value in union.values() if value is not None] for union in table["either"].to_pylist() if union
    ]
    assert branches == [[value] for value in (each.pop("either") for each in wanted) if value is not None]
    check_same(table.drop_columns("either"), wanted)
    assert str(table.schema.field("price").type) == "decimal128(30, 4)"


@pytest.mark.parametrize("seed", range(8))
def test_random_avro_schemas(saved, seed):
    r = random.Random(seed)
    types = {f"f{i}": random_type(r, i % 4) for i in range(20)}
    schema = record("Top", **{name: kind for name, (kind, _) in types.items()})
    path = saved(base({f"{i:02}": {name: make() for name, (_, make) in types.items()} for i in range(30)}, schema))
    source = hfilefs.open(path)
    check_same(source.records().to_arrow(), [decode(schema, cell.value) for cell in source.scan()])


def decimals(path, *values):
    def stored(value):
        sign, digits, exponent = Decimal(value).as_tuple()
        number = int("".join(map(str, digits))) * (-1) ** sign
        return struct.pack(">i", -exponent) + number.to_bytes(number.bit_length() // 8 + 1, "big", signed=True)

    hfilefs.write(path, [(str(row), "cf", "d", 1, "Put", stored(value)) for row, value in enumerate(values)])
    return hfilefs.open(path, type="cf:d=decimal")


def test_decimal_widens_or_is_refused_and_is_never_rounded(tmp_path):
    values = ["1E+40", "-0.000000000000000000000000000001"]
    source = decimals(tmp_path / "wide", *values)
    assert source.records().to_arrow()["cf:d"].to_pylist() == list(map(Decimal, values))
    for choice in ({"survey": False}, {"types": {"cf:d": "decimal(60,2)"}}):
        with pytest.raises(hfilefs.UnsupportedError, match="row .*cf:d"):
            source.records(**choice).to_arrow()
    wider = decimals(tmp_path / "wider", "1E+60", "1E-60")
    with pytest.raises(hfilefs.UnsupportedError, match="no type in Arrow"):
        pyarrow.table(wider.records())
    assert wider.records(types={"cf:d": "text"}).to_arrow()["cf:d"][0].as_py() == "1" + "0" * 60


def test_large_integer_beside_a_null_stays_exact_in_pandas(tmp_path):
    hfilefs.write(tmp_path / "out", [("a", "cf", "n", 1, "Put", struct.pack(">q", 2**62 + 1)), ("b", "cf", "x", 1)])
    assert hfilefs.open(tmp_path / "out", type="cf:n=long").records().to_pandas()["cf:n"][0] == 2**62 + 1


def test_batches_are_bounded_and_outlast_their_source(tmp_path):
    cells = [(b"%06d" % row, b"cf", b"q", 1, "Put", b"v" * (1 << 20 if row < 40 else 1)) for row in range(70_000)]
    hfilefs.write(tmp_path / "out", cells, compression="lz4")
    batches = list(hfilefs.open(tmp_path / "out").records().batches())
    assert max(batch.nbytes for batch in batches) < 18 << 20 and max(map(len, batches)) <= 65536
    assert pyarrow.Table.from_batches(batches)["cf:q"].cast("binary").to_pylist() == [cell[5] for cell in cells]


def test_damage_fails_every_reader_and_leaves_the_old_file(saved, tmp_path):
    path, out = saved(craft.flip(PEOPLE.read_bytes(), PEOPLE.stat().st_size // 2)), saved(b"old")
    records = hfilefs.open(path).records(["cf:city"])
    for read in (pyarrow.table, polars.DataFrame, lambda records: duckdb.sql("from records").fetchall()):
        with pytest.raises(Exception, match="offset.*checksum"):
            read(records)
    with pytest.raises(hfilefs.DamagedError):
        records.to_parquet(out)
    assert out.read_bytes() == b"old" and sorted(os.listdir(tmp_path)) == [path.name, out.name]


def test_parquet_goes_only_where_a_file_can_be(saved, tmp_path):
    records, out = hfilefs.open(PEOPLE).records(), saved(b"old")
    os.mkfifo(tmp_path / "pipe")
    for place, named in (
        (tmp_path / "pipe", "no regular file"),
        (tmp_path / "a/b", "a/b: cannot write"),
        ("s3://b/k", "local"),
    ):
        with pytest.raises(hfilefs.Error, match=named):
            records.to_parquet(place)
    out.chmod(0o600)
    records.to_parquet(out, compression="zstd")
    assert out.stat().st_mode & 0o777 == 0o600 and len(pyarrow.parquet.read_table(out)) == 500


def test_column_that_does_not_occur_is_refused_unless_taken_on_trust(tmp_path):
    hfilefs.write(tmp_path / "out", [("r", "cf", b"\0:", 1, "Put", "v")])
    source, names = hfilefs.open(tmp_path / "out"), [r"cf:\x00:", "cf:absent"]
    assert source.records(names, survey=False).to_arrow().to_pylist() == [dict(zip(names, ["v", None]))]
    for choice in ({"fields": names}, {"fields": ["absent"], "survey": False}):
        with pytest.raises(ValueError, match="absent: there is none"):
            source.records(**choice).to_arrow()
