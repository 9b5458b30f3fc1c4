"""Hudi's Avro records, and the partitions of its metadata table."""

import decimal
import gzip
import json
import random
import struct

import pytest

import craft
from corpus import RECORDS
from craft_hudi import base, decode, deletes, files, metadata_schema, puts, random_type, record, rollback, statistics
from programs import HFILE, hfile, objects, records, refusal, run, walk

SAMPLE = RECORDS / "avro-types.hfile"


def test_every_type_in_a_file_of_hudis_own(mount, saved):
    expected, point = objects(gzip.decompress((RECORDS / "avro-types.jsonl.gz").read_bytes())), mount(SAMPLE)
    assert objects((point / "records.jsonl").read_bytes()) == expected
    assert [json.loads(line) for _, line in walk(point / "records", 1)] == expected
    assert objects((point / "scan/where=key=row-007/records.jsonl").read_bytes()) == [expected[7]]
    assert "price\tdecimal(30,4)" in (point / "schema").read_text()
    assert records(SAMPLE, f"-oschema={saved(hfile('schema', SAMPLE))}") == expected


@pytest.mark.parametrize("seed", range(5))
def test_random_schemas_read_as_fastavro_reads_them(saved, seed):
    r = random.Random(seed)
    types = {f"f{i}": random_type(r, i % 4) for i in range(20)}
    schema = record("Top", **{name: kind for name, (kind, _) in types.items()})
    path = saved(base({f"{i:02}": {name: make() for name, (_, make) in types.items()} for i in range(30)}, schema))
    values = [hfile("get", path, f"{i:02}", "value") for i in range(30)]
    assert records(path) == [decode(schema, value) for value in values]


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("long", b"\x02\x00"),
        ("int", craft.varint(2**40)),
        ("boolean", b"\x02"),
        ("string", b"\x02\xff"),
        ("string", b"\x08ab"),
        (["null", "long"], b"\x04"),
        ({"type": "int", "logicalType": "time-millis"}, craft.varint(2 * 86_400_000)),
        (record("Again", next="Again"), b"\0"),
        ({"type": "array", "items": "null"}, craft.varint(2**62) + b"\0"),
    ],
)
def test_value_that_does_not_fit(saved, kind, value):
    path = saved(craft.hudi_file([(b"k", value)], info={"schema": json.dumps(record("Top", f=kind))}))
    assert "row k: field f in column value" in refusal("cat", path, "records.jsonl")


@pytest.mark.parametrize(
    ("schema", "named"),
    [
        ("{", "malformed JSON"),
        ('{"type": "Missing"}', "Missing"),
        ('{"type":"array","items":' * 200 + '"int"' + "}" * 200, "depth"),
    ],
)
def test_schema_that_cannot_be_read_spoils_only_the_records(saved, schema, named):
    path = saved(craft.hudi_file([(b"k", b"v")], info={"schema": schema}))
    assert named in refusal("cat", path, "records.jsonl")
    assert b"rows" in hfile("ls", path) and records(path, "-oschema=none") == [{"row": "k", "value": "v"}]


@pytest.fixture
def partition(saved):
    """Writes a partition, with the names in its own timeline and in that of the table it describes."""

    def write(contents, timeline=(), data_timeline=()):
        for name in timeline:
            saved(b"", f"t/.hoodie/metadata/.hoodie/{name}")
        for name in data_timeline:
            saved(b"", f"t/.hoodie/{name}")
        return [saved(content, f"t/.hoodie/metadata/part/{name}") for name, content in contents.items()][0].parent

    return write


def listings(folder, *flags):
    def sizes(listing):
        return {name: None if facts["isDeleted"] else facts["size"] for name, facts in listing.items()}

    return {each["key"]: sizes(each["filesystemMetadata"]) for each in records(folder, "-otable", *flags)}


def test_lists_of_files_add_up(partition, mount):
    first = puts("2", {"a": files(y=None, z=3, unseen=None), "b": files(x=1), "c": files(n=1)})
    second = puts("3", {"a": files(x=9, z=None), "b": files(x=2)}) + deletes("3", "c", "d")
    folder = partition(
        {
            "g-0_0-0-0_1.hfile": base({"a": files(x=1, y=2), "b": files(x=5), "d": files(x=1), "e": files(x=1)}),
            ".g-0_1.log.2_0-0-0": first,
            ".g-0_1.log.10_0-0-0": second,
            ".g-1_1.log.1_0-0-0": puts("2", {"bb": files(x=7)}),
        }
    )
    expected = {"a": {"unseen": None, "x": 9}, "b": {"x": 5}, "bb": {"x": 7}, "e": {"x": 1}}
    assert list(listings(folder).items()) == list(expected.items())
    assert list(listings(folder, "--reverse")) == list(expected)[::-1]
    point = mount(folder, "-otable")
    assert [key.decode() for key, _, _ in walk(point / "rows", 2)] == list(expected)
    assert json.loads((point / "records/bb").read_bytes())["key"] == "bb" and not (point / "rows/d").exists()
    assert (point / "verify").read_text().startswith("ok") and json.loads((point / "summary.json").read_text())[
        "log_blocks"
    ] == 4


@pytest.mark.parametrize(
    ("kind", "older", "newer", "expected"),
    [
        ("Long", (-5, 3), (-2, 70), (-5, 70)),
        ("Long", (None, 3), (1, None), (1, 3)),
        ("Double", (0.0, 1.0), (-0.0, float("nan")), (-0.0, "NaN")),
        ("String", ("\uff21", "\uff21"), ("😀", "😀"), ("😀", "\uff21")),
        ("Bytes", (b"\x80", b"\x80"), (b"\x01", b"\x01"), ("gA==", "AQ==")),
        (
            "Decimal",
            [decimal.Decimal(-2), decimal.Decimal(9)],
            [decimal.Decimal(-10), decimal.Decimal(10)],
            ("-10." + "0" * 15, "10." + "0" * 15),
        ),
    ],
)
def test_statistics_add_up_in_javas_order(partition, kind, older, newer, expected):
    """The base file is of an older schema."""
    old = base({key: statistics(kind, *older) for key in ("loose", "tight", "gone")}, metadata_schema(is_old=True))
    more = {"loose": {}, "tight": {"isTightBound": True}, "gone": {"isDeleted": True}}
    new = puts("2", {key: statistics(kind, *newer, **flags) for key, flags in more.items()})
    loose, tight = (
        each["ColumnStatsMetadata"]
        for each in records(partition({"g_0-0-0_1.hfile": old, ".g_1.log.1": new}), "-otable")
    )
    assert repr((loose["minValue"]["value"], loose["maxValue"]["value"])) == repr(expected)
    assert (loose["valueCount"], loose["totalSize"], tight["valueCount"]) == (20, 200, 10)


def test_rollback_takes_back_the_blocks_of_its_target(partition):
    log = puts("2", {"a": files(x=1)}) + deletes("2", "b") + puts("3", {"c": files(x=1)}) + rollback("4", "2")
    folder = partition(
        {"g_0-0-0_1.hfile": base({"b": files(x=1)}), ".g_1.log.1": log, ".g_1.log.2": puts("2", {"d": files(x=1)})}
    )
    assert list(listings(folder)) == ["b", "c", "d"]


def test_only_completed_writes_count(partition):
    """The log of 4 began before the compaction at 5, and ended after it. The compaction at 8 never ended."""
    contents = {f".g_{n}.log.1_0-0-0": puts(n, {f"log{n}": files(x=1)}) for n in "2467"}
    contents |= {f"g_0-0-0_{n}.hfile": base({f"base{n}": files(x=1)}) for n in "158"}
    contents[".g_9.log.1_0-0-0"] = puts("9", {"log9": files(x=1)})[:-20]
    done = [f"timeline/{name}.deltacommit" for name in ("1_1", "2_3", "4_6", "5_6", "6_7", "7_8")]
    folder = partition(
        contents,
        [*done, "timeline/8.compaction.inflight", "timeline/9.deltacommit.requested"],
        ["timeline/7.commit.inflight"],
    )
    assert list(listings(folder)) == ["base5", "log4", "log6"]
    assert run(HFILE, "scan", "-otable", folder).stderr == b""


def test_old_timeline_and_an_empty_list_in_kryo(partition):
    kryo = b"\1\0[Lorg.apache.hudi.common.model.DeleteRecord\xbb\1\1"
    first = craft.hudi_log_block(1, struct.pack(">II", 2, len(kryo)) + kryo, ["1"])
    log = first + puts("2", {"a": files(x=1)}) + puts("3", {"b": files(x=1)})
    assert list(listings(partition({".g_1.log.1": log}, ["2.deltacommit", "3.deltacommit.inflight"]))) == ["a"]


@pytest.mark.parametrize(
    ("log", "named"),
    [
        (puts("2", {"a": files(x=1)})[:-9], "cut short"),
        (craft.hudi_log_block(3, b"avro"), "holds no HFile"),
        (craft.hudi_log_block(1, struct.pack(">II", 2, 5) + b"\1\0\xbb\1\2"), "version 2"),
        (puts("2", {"a": statistics("Long", 1, 2)}), "cannot be combined"),
        (puts("2", {"a": {"f": 1}}, record("Trip", f="long")), "no metadata table's"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_merged_is_refused(partition, log, named):
    folder = partition({"g_0-0-0_1.hfile": base({"a": files(x=1)}), ".g_1.log.1": log})
    assert named in refusal("scan", "-otable", folder)


def test_partition_with_no_log(partition):
    assert listings(partition({"g_0-0-0_1.hfile": base({"a": files(x=1)})})) == {"a": {"x": 1}}
