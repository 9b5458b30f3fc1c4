"""Text as people save it."""

import pytest

from corpus import PEOPLE, Cell
from programs import hfile, refusal, scan

TABLE = 'id,name,city\nu2,"Say ""hi""",\nu1,Zoë,"Zürich, CH"\nu3,007, padded \n'
VALUES = [
    ("u1", "city", "Zürich, CH"),
    ("u1", "name", "Zoë"),
    ("u2", "name", 'Say "hi"'),
    ("u3", "city", " padded "),
    ("u3", "name", "007"),
]
CELLS = [Cell(row.encode(), b"cf", name.encode(), 5, "Put", value.encode()) for row, name, value in VALUES]
TSV = "".join(f"{row}\tcf\t{name}\t5\tPut\t{value}\n" for row, name, value in VALUES)
JSONL = b"".join(cell.json() for cell in CELLS).decode()
CSV_FLAGS = ["--family=cf", "--timestamp=5"]


def separated(delimiter):
    return TABLE.replace(", CH", "\0").replace(",", delimiter).replace("\0", ", CH")


SAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text[:-1].encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "dos end of file": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize(("text", "flags"), [(TABLE, CSV_FLAGS), (TSV, []), (JSONL, [])], ids=["csv", "tsv", "jsonl"])
def test_ways_of_saving(tmp_path, saving, text, flags):
    hfile("create", tmp_path / "out", *flags, input=SAVINGS[saving](text))
    assert scan(tmp_path / "out") == CELLS


FORMS = {
    "semicolons": (separated(";"), CSV_FLAGS),
    "tabs": (separated("\t"), CSV_FLAGS),
    "spaces after commas": (separated(", "), CSV_FLAGS),
    "sep line": ("sep=;\n" + separated(";"), CSV_FLAGS),
    "title": ("People\n\n" + TABLE, CSV_FLAGS),
    "padded title and empty rows": ("People,,\n,,\n" + TABLE + ",,\n", CSV_FLAGS),
    "title with a comma": ("People, 2024\n" + TABLE, [*CSV_FLAGS, "--header-line=2"]),
    "spaces in the header": (TABLE.replace("id,name,city", " id , name,city\xa0"), CSV_FLAGS),
    "families in the header": (TABLE.replace("name,city", "cf:name,cf:city"), ["--timestamp=5"]),
    "joined files": (TABLE.replace("u3", "id,name,city\nu3"), CSV_FLAGS),
    "key elsewhere": (
        'name,id,city\n"Say ""hi""",u2\nZoë,u1,"Zürich, CH"\n007,u3, padded \n',
        [*CSV_FLAGS, "--key=id"],
    ),
    "no header": (TABLE.partition("\n")[2], ["--timestamp=5", "--columns=HBASE_ROW_KEY,cf:name,cf:city"]),
    "no header, with times": (
        '"Say ""hi"""\tu2\t5\nZoë\tu1\t5\tZürich, CH\n007\tu3\t5\t padded \n',
        ["--family=cf", "--columns=name,HBASE_ROW_KEY,HBASE_TS_KEY,city"],
    ),
    "header replaced": (
        TABLE.replace("name,city", "a,a"),
        [*CSV_FLAGS, "--header-line=1", "--columns=HBASE_ROW_KEY,name,city"],
    ),
    "nulls": (JSONL.replace("{", '{"tags": null, "value": null, "sequence_id": null, '), []),
    "cells with a header": ("row\tfamily\tqualifier\ttimestamp\ttype\tvalue\n" + TSV, []),
    "cells from a spreadsheet": (
        "".join('"' + line.replace('"', '""').replace("\t", '","') + '"\n' for line in TSV.splitlines()),
        [],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_table(tmp_path, form):
    text, flags = FORMS[form]
    assert refusal("create", tmp_path / "out", *flags, input=text.encode(), status=0) == ""
    assert scan(tmp_path / "out") == CELLS


def test_code_page_must_be_named(tmp_path):
    assert "line 3: the text is not valid UTF-8; name its character set, as in --charset" in refusal(
        "create", tmp_path / "out", *CSV_FLAGS, input=TABLE.encode("cp1252")
    )
    hfile("create", tmp_path / "out", *CSV_FLAGS, "--charset=windows-1252", input=TABLE.encode("cp1252"))
    assert scan(tmp_path / "out") == CELLS


def test_quoted_line_ends_stay_across_reads(tmp_path):
    value = "é\r\nb\n" * 100_000
    hfile("create", tmp_path / "out", *CSV_FLAGS, input=f'id,a\r\nr,"{value}"\r\n'.encode("utf-16"))
    assert hfile("get", tmp_path / "out", "r", "cf:a").decode() == value


@pytest.mark.parametrize(
    ("text", "flags", "complaint"),
    [
        (TABLE, [], "line 1: the column name has no family: name it FAMILY:QUALIFIER, or give --family"),
        ("People, 2024\n" + TABLE, CSV_FLAGS, "--header-line"),
        ("a;b,c\n1;2,3\n", CSV_FLAGS, "--delimiter"),
        (TABLE + "u4,a,b,c\n", CSV_FLAGS, "line 5: field 4 has no name"),
        (TABLE + 'u4,"open\nu5,a,b\n', CSV_FLAGS, "line 5: a quote is not closed"),
        (TABLE + ",a,b\n", CSV_FLAGS, "line 5: the row is empty"),
        ("id,a,a\n1,2,3\n", CSV_FLAGS, "the column a twice"),
        (TABLE, [*CSV_FLAGS, "--key=ID"], "no column ID"),
        (TSV + "r\tcf\tq\t1\tPut\tC:\\dir\n", [], "line 6: in the value, a backslash"),
        (JSONL + '{"row":"r","vaule":""}\n', [], 'line 6: "value" is missing'),
        ('{"row":"r","value":"","ts":1}', [], 'unknown member "ts"'),
        ('{"row":"r","value_base64":"a b"}', [], "is not base64"),
        ('{"row":"r","value":"","timestamp":1.5}', [], "must be a whole number"),
        ('[{"row":"r"}]', [], "jq -c"),
        ("PK\3\4", [], "save the table as CSV"),
        ('{"row":"r","value":null}', [], '"value" is missing'),
        ("a,b\n", ["--columns=cf:a,cf:b"], "must name the column of row keys HBASE_ROW_KEY"),
        ("a,b\nc,d,e\n", ["--columns=HBASE_ROW_KEY,cf:b"], "line 2: field 3 has no name in --columns"),
        ("a,b,c\n", ["--columns=HBASE_ROW_KEY,cf:b,HBASE_TS_KEY"], 'line 1: in field 3, "c" is not a time'),
        ("a,b\n", ["--family=cf", "--columns=HBASE_ROW_KEY,HBASE_CELL_TTL_KEY"], "no other HBASE_CELL_TTL_KEY"),
    ],
    ids=range(20),
)
def test_ambiguity_is_named(tmp_path, text, flags, complaint):
    assert complaint in refusal("create", tmp_path / "out", *flags, input=text.encode())


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('id, a, b\nu1, x,"y, z"\n', [b"x", b"y, z"]),
        ("id, a, b\nu1, x,\n", [b"x"]),
        ('"id","a","b"\nu1, x, y\n', [b" x", b" y"]),
    ],
)
def test_spaces_after_separators_beside_quotes_and_empty_fields(tmp_path, text, values):
    hfile("create", tmp_path / "out", *CSV_FLAGS, input=text.encode())
    assert [cell.value for cell in scan(tmp_path / "out")] == values


@pytest.mark.parametrize("text", [b"Export of Monday\nr\tcf\tq\t1\tPut\tv\n", b'# cells\n\n{"row": "r"}\n'])
def test_title_or_comment_above_cells_is_named(tmp_path, text):
    assert "line 1: this is no cell" in refusal("create", tmp_path / "out", input=text)


@pytest.mark.parametrize(
    ("text", "flags", "warning"),
    [
        ("u1,Ann\nu22,Bo\n", CSV_FLAGS, 'line 1: this is taken for the header, but looks like data: "u1"'),
        ("ann,Oslo\nbo,Rome\ncy,Oslo\n", CSV_FLAGS, "--columns"),
        ("ann,a@example.org\nbo,b@example.org\n", CSV_FLAGS, "--columns"),
        (TABLE + "u2,Bo,Oslo\n", CSV_FLAGS, "line 5: the row key u2 repeats"),
        ("id,a\n" + "x,y\n" * 14, CSV_FLAGS, "3 more lines repeat a row key"),
        ("id,Time: start\nx,y\n", CSV_FLAGS, "goes to a family Time"),
        (TABLE, ["--family=cf", "--timestamp=1700000000"], "if it is in seconds, give 1700000000000"),
        ("x,y,1700000000\n", ["--columns=HBASE_ROW_KEY,cf:a,HBASE_TS_KEY"], "line 1: the time 1700000000 is read as"),
        ("id,a\n", CSV_FLAGS, "no cell was written"),
    ],
    ids=range(9),
)
def test_likely_mistake_gets_a_warning(tmp_path, text, flags, warning):
    assert warning in refusal("create", tmp_path / "out", *flags, input=text.encode(), status=0)


def test_name_with_a_colon_can_stay_a_qualifier(tmp_path):
    hfile("create", tmp_path / "out", *CSV_FLAGS, "--qualifiers", input=b"id,Time: start,b\nx,y,z\n")
    assert [cell.column for cell in scan(tmp_path / "out")] == [b"cf:Time: start", b"cf:b"]


def test_space_at_the_end_of_a_split(saved, tmp_path):
    flags = ["--bulkload", "--splits", saved(b"u1\\x20\nu2 \n")]
    said = refusal("create", tmp_path / "out", *flags, input=TSV.encode(), status=0)
    assert 'line 2: the split "u2 " begins or ends with a space' in said and "line 1" not in said


@pytest.mark.parametrize(
    ("name", "value", "warning"),
    [
        ("at", "1700000100", "at 1700000100 is read as milliseconds"),
        ("column", "email", "no family email, only cf; a column is FAMILY:QUALIFIER, as in cf:email"),
        ("column", "x:email", "no family x, only cf\n"),
    ],
)
def test_filter_that_cannot_be_meant(tmp_path, name, value, warning):
    assert hfile("scan", PEOPLE, f"--{name}={value}") == b""
    assert warning in refusal("scan", PEOPLE, f"--{name}={value}", status=0)
    assert refusal("cat", PEOPLE, f"scan/{name}={value}/reverse/cells.tsv", status=0).count(warning) == 1
    said = refusal("rewrite", PEOPLE, tmp_path / "out", f"--{name}={value}", status=0)
    assert warning in said and "no cell was written" in said
