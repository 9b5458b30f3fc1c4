"""Records by the user's own schema or by none, and their export."""

import csv
import datetime
import errno
import io
import json
import os
import random
import struct

import openpyxl
import pytest

from corpus import PEOPLE, RECORDS, Cell
from programs import HFILE, HFILEFS, create, hfile, objects, records, refusal, run, spell


def put(row, qualifier, value):
    return Cell(row, b"cf", qualifier, 1, "Put", value)


@pytest.fixture
def column(tmp_path):
    """A file with these values in cf:q, and the flag that gives them a type."""

    def write(kind, values):
        cells = [put(b"%07d" % number, b"q", value) for number, value in enumerate(values)]
        return create(tmp_path / kind, cells, "--force"), f"-otype=cf:q={kind}"

    return write


def values_of(*words):
    return [each["cf:q"] for each in records(*words)]


def test_vectors_of_bytes_and_ordered_bytes(column):
    by_type = {}
    for line in (RECORDS / "vectors.tsv").read_text().split("\n")[1:-1]:
        family, kind, _, stored, value = line.split("\t")
        by_type.setdefault(kind if family == "Bytes" else "ordered", []).append(
            (bytes.fromhex(stored), json.loads(value))
        )
    assert sum(map(len, by_type.values())) == 289
    for kind, vectors in by_type.items():
        for found, (_, value) in zip(values_of(*column(kind, [stored for stored, _ in vectors])), vectors, strict=True):
            # Java writes the least numbers with a digit more than they need.
            assert (
                repr(found) == repr(value) or (found, value) == (1e-45, 1.4e-45) or (found, value) == (-1e-45, -1.4e-45)
            )


def test_doubles_and_times_are_exact(column):
    r = random.Random(1)
    doubles = [value for (value,) in struct.iter_unpack("d", r.randbytes(8000)) if abs(value) < float("inf")]
    assert values_of(*column("double", [struct.pack(">d", value) for value in doubles])) == doubles
    times = [r.randint(-62135596800000, 253402300799999) for _ in range(2000)]
    epoch = datetime.datetime(1970, 1, 1)
    expected = [
        (epoch + datetime.timedelta(milliseconds=time)).isoformat(timespec="milliseconds") + "Z" for time in times
    ]
    expected += ["-292275055-05-16T16:47:04.192Z", "+292278994-08-17T07:12:55.807Z"]
    assert values_of(*column("millis", [struct.pack(">q", time) for time in (*times, -(2**63), 2**63 - 1)])) == expected


def test_no_schema_gives_text_and_is_not_listed(tmp_path, mount):
    path = create(
        tmp_path / "file", [put(b"a\xff", b"x", b"\0\\"), put(b"b", b"\n", "ö,".encode()), put(b"b", b"x", b"")]
    )
    point = mount(path)
    assert not {"schema", "records", "records.csv", "records.jsonl"} & {
        *os.listdir(point),
        *os.listdir(point / "scan/limit=1"),
    }
    assert "where" not in (point / "scan/README").read_text()
    expected = [{"row": r"a\xFF", "cf:x": r"\x00\x5C"}, {"row": "b", r"cf:\x0A": "ö,", "cf:x": ""}]
    assert objects((point / "records.jsonl").read_bytes()) == expected
    assert (point / "records.csv").read_bytes().decode() == 'row,cf:\\x0A,cf:x\r\na\\xFF,,\\x00\\x5C\r\nb,"ö,",""\r\n'
    assert objects((point / "scan" / spell(b"where=row=a\xff") / "records.jsonl").read_bytes()) == expected[:1]
    assert records(path, "--fields", r"cf:\x0A,row") == [
        {r"cf:\x0A": None, "row": r"a\xFF"},
        {r"cf:\x0A": "ö,", "row": "b"},
    ]


def test_too_many_columns_for_a_header(tmp_path):
    path = create(tmp_path / "file", [put(b"r", b"%d" % number, b"v") for number in range(10_001)])
    assert "cells.tsv" in refusal("export", path, "-")
    assert len(records(path)[0]) == 10_002


def test_misfit_is_an_error_or_a_counted_null(column, mount, tmp_path):
    words = column("int", [b"\0\0\0\7", b"abc", b""])
    said = refusal("export", *words, tmp_path / "out.csv")
    assert "row 0000001: field cf:q in column cf:q: the 3 bytes abc do not fit the type int" in said
    assert not list(tmp_path.glob("*out.csv*"))
    done = run(HFILE, "export", *words, "-", "-omisfit=null", "--format=jsonl")
    assert [each["cf:q"] for each in objects(done.stdout)] == [7, None, None] and b"(2 in all)" in done.stderr
    point = mount(*words)
    assert len(os.listdir(point / "records")) == 3 and json.loads((point / "records/0000000").read_bytes())["cf:q"] == 7
    for name in ("records.jsonl", "records/0000001"):
        with pytest.raises(OSError, match=os.strerror(errno.EIO)):
            (point / name).read_bytes()


def test_stream_can_be_read_from_anywhere(column, mount):
    words, r = column("string", [b"%0200d" % number for number in range(30_000)]), random.Random(1)
    point = mount(*words)
    for name in ("csv", "jsonl"):
        whole = hfile("export", *words, "-", "--format", name)
        with open(point / f"records.{name}", "rb", buffering=0) as stream:
            assert os.fstat(stream.fileno()).st_size == len(whole)
            for offset in (r.randrange(len(whole)) for _ in range(20)):
                assert os.pread(stream.fileno(), 300, offset) == whole[offset : offset + 300]


CATALOG = """{
  "table": {"namespace": "default", "name": "t", "tableCoder": "PrimitiveType"},
  "rowkey": "k1:k2:k3:k4",
  "columns": {
    "name": {"cf": "rowkey", "col": "k3", "type": "string"},
    "zone": {"cf": "rowkey", "col": "k1", "type": "string", "length": "2"},
    "größe": {"cf": "rowkey", "col": "k2", "type": "integer"},
    "at": {"cf": "rowkey", "col": "k4", "type": "timestamp"},
    "n": {"cf": "cf", "col": "n",
          "type": "bigint"},
    "list": {"cf": "cf", "col": "l", "avro": {"type": "array", "items": "int"}}
  }
}
"""


@pytest.fixture
def keyed(tmp_path):
    key = b"eu" + struct.pack(">i", -2) + b"ann\0" + bytes(8)
    return create(tmp_path / "file", [put(key, b"n", bytes(8)), put(key, b"l", b"\2\1\0"), put(key, b"other", b"")])


@pytest.mark.parametrize("charset", ["utf-8", "utf-8-sig", "utf-16"])
def test_catalog_of_the_spark_connector(keyed, saved, charset):
    schema = f"-oschema={saved(CATALOG.replace(chr(10), chr(13) + chr(10)).encode(charset))}"
    expected = {"name": "ann", "zone": "eu", "größe": -2, "at": "1970-01-01T00:00:00.000Z", "n": 0, "list": [-1]}
    assert records(keyed, schema, "--where=zone=eu", "--where=größe=-2", "--where=name=ann") == [expected]
    assert records(keyed, schema, "--where=zone=eu", "--where=größe=-2", "--where=name=an") == []
    assert records(keyed, f"-oschema={saved(hfile('schema', keyed, schema), 'again')}") == [expected]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CATALOG.replace('"bigint"', '"bignum"').encode(), 'line 10: field n: the type "bignum" is unknown'),
        (CATALOG.replace('"length"', '"lenght"').encode(), 'line 6: field zone: "lenght" is not known'),
        (CATALOG.replace('"k2", "type"', '"k9", "type"').encode(), 'line 7: field größe: "col" is not among'),
        (
            CATALOG.replace('k3", "type": "string"', 'k3", "type": "binary"').encode(),
            "line 5: field name: it needs a length",
        ),
        (CATALOG.replace('"at"', '"name"').encode(), "line 8: malformed JSON: duplicate"),
        (CATALOG.replace('"n",', '"n"').encode(), "line 10: malformed JSON"),
        (CATALOG.replace('k4",\n', 'k4:k5",\n').encode(), 'line 3: "rowkey" has a part'),
        (CATALOG.replace('"items": "int"', '"items": "x"').encode(), "line 11: field list: the Avro schema"),
        (CATALOG.encode("latin-1"), "line 7: the byte 0xF6 is not UTF-8"),
        (CATALOG.encode("utf-16-le"), "line 1: the byte 0x00 is not UTF-8"),
        (b"[]", "line 1: expected an object"),
        (b"", "line 1: malformed JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_catalog_names_line_and_cause_before_anything_is_mounted(keyed, saved, tmp_path, content, said):
    path = saved(content)
    assert f"{path}: {said}" in refusal("export", keyed, "-", f"-oschema={path}")
    assert said in run(HFILEFS, f"-oschema={path}", keyed, tmp_path, status=(1, 2)).stderr.decode()


def test_any_change_to_a_catalog_gives_records_or_a_message(keyed, saved):
    r = random.Random(1)
    for _ in range(100):
        at = r.randrange(len(CATALOG))
        path = saved((CATALOG[:at] + r.choice(["", "1", '"', "x", "{"]) + CATALOG[at + r.randrange(3) :]).encode())
        done = run(HFILE, "export", keyed, "-", f"-oschema={path}", status=(0, 2))
        assert (
            done.returncode == 0 or b": line " in done.stderr or b"not fit" in done.stderr or b"no field" in done.stderr
        )


@pytest.mark.parametrize(
    ("option", "named"),
    [("type=cf:q=number", "one of these types"), ("type=q=int", "FAMILY:QUALIFIER"), ("misfit=x", "null or error")],
)
def test_bad_setting(option, named):
    assert named in refusal("ls", PEOPLE, f"-o{option}")


def test_family_that_is_not_there_is_warned_of(tables):
    done = run(HFILE, "export", "-otable,type=typo:q=int", tables / "root/data/default/history", "-", "--limit=1")
    assert b"lacks the family of field typo:q" in done.stderr


def test_guess_is_a_catalog_that_works(tmp_path, saved):
    samples = {
        "string": b"12345678",
        "long": struct.pack(">q", 5),
        "double": struct.pack(">d", 2.5),
        "boolean": b"\xff",
    }
    samples |= {"millis": struct.pack(">q", 17 * 10**11), "int": struct.pack(">i", -7), "binary": b"\0\1\2"}
    path = create(tmp_path / "file", [put(b"r", kind.encode(), value) for kind, value in samples.items()])
    done = run(HFILE, "schema", path, "--guess")
    assert b"guesses" in done.stderr
    assert {name: each["type"] for name, each in json.loads(done.stdout)["columns"].items()} == {"row": "string"} | {
        f"cf:{kind}": kind for kind in samples
    }
    assert records(path, f"-oschema={saved(done.stdout)}")[0]["cf:int"] == -7


def test_meta_is_a_table_of_regions(crashes):
    root = crashes / "killed"
    regions = {each["region"]: each for each in records(root / "data/hbase/meta", "-otable")}
    for line in hfile("cat", "-otable", root / "data/default/split", "regions").decode().splitlines()[1:]:
        name, start, end, state = (part.replace("\\x", "") for part in line.split("\t")[:4])
        found = regions[name]
        assert (found["table"], found["start_key"], found["end_key"]) == ("split", start, end)
        assert (found["state"] == "OPEN") == (state == "live") != found["is_split"]
        assert state == "live" or [regions[each]["table"] for each in found["split_into"]] == ["split"] * 2
    assert [len(each["merged_from"]) for each in regions.values() if each["merged_from"]] == [2]


def test_records_have_the_edits_of_logs_and_the_filters_of_time(crashes):
    table = [crashes / "killed/data/default/overwritten", "-otable", "--row=case-older-in-newer-file"]
    assert records(*table)[0]["a:q"] == "file 0" and records(*table, "--at=1700000005000")[0]["a:q"] == "file 4"


TEXTS = ["=1+1", "007", "-", 'a,"b"\n', " größe 😀 ", "<r>&</r>", "_x0041_", "\0\x1b\r", "TRUE"]


def test_csv_keeps_text_and_warns_once_of_formulas(column):
    done = run(HFILE, "export", *column("string", [text.encode() for text in TEXTS]), "-")
    assert [line[1] for line in csv.reader(io.StringIO(done.stdout.decode(), newline=""))] == ["cf:q", *TEXTS]
    assert done.stderr.count(b"formula") == 1
    assert run(HFILE, "export", *column("int", [b"\xff" * 4]), "-").stderr == b""


def sheet(words, path):
    said = run(HFILE, "export", *words, path, "--force").stderr
    return [line[1] for line in openpyxl.load_workbook(path).active.iter_rows(min_row=2)], said


def test_text_stays_text_in_a_sheet(column, tmp_path):
    cells, _ = sheet(column("string", [text.encode() for text in TEXTS]), tmp_path / "out.xlsx")
    assert {cell.data_type for cell in cells} == {"s"}
    assert [openpyxl.utils.escape.unescape(cell.value) for cell in cells] == TEXTS


def test_no_number_is_rounded_in_a_sheet(column, tmp_path):
    cells, said = sheet(
        column("long", [struct.pack(">q", n) for n in (-7, 10**15 - 1, 2**53 + 1)]), tmp_path / "out.xlsx"
    )
    assert [cell.value for cell in cells] == [-7, 10**15 - 1, "9007199254740993"] and b"(1 in all)" in said
    cells, _ = sheet(
        column("double", [struct.pack(">d", n) for n in (0.1, 0.1 + 0.2, float("nan"))]), tmp_path / "out.xlsx"
    )
    assert [cell.value for cell in cells] == [0.1, "0.30000000000000004", "NaN"]


def test_what_a_sheet_cannot_hold_leaves_no_file(column, tmp_path):
    (tmp_path / "out").mkdir()
    out = tmp_path / "out/out.xlsx"
    assert "row 0000001: field cf:q is longer" in refusal(
        "export", *column("string", [b"a" * 32767, b"a" * 32768]), out
    )
    hfile("create", tmp_path / "tall", input=b"".join(b"%07d\tcf\tq\t1\tPut\tv\n" % n for n in range(2**20)))
    assert "room for 1048575 records" in refusal("export", tmp_path / "tall", out, "--fields=row")
    assert not os.listdir(out.parent)


def test_export_replaces_nothing_unasked(saved, tmp_path):
    out = saved(b"mine", "out.jsonl")
    assert "--force" in refusal("export", PEOPLE, out) and out.read_bytes() == b"mine"
    hfile("export", PEOPLE, out, "--force", "--limit=2")
    assert len(objects(out.read_bytes())) == 2
    source = saved(PEOPLE.read_bytes(), "source.csv")
    assert "the source" in refusal("export", source, source, "--force")
    assert ".xlsx" in refusal("export", PEOPLE, tmp_path / "out.txt")
    assert "field nobody" in refusal("export", PEOPLE, "-", "--fields=row,nobody")
