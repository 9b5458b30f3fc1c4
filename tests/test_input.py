"""Text as people save it."""

import pytest

from corpus import Cell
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
    "cells with a header": ("row\tfamily\tqualifier\ttimestamp\ttype\tvalue\n" + TSV, []),
    "cells from a spreadsheet": (
        "".join('"' + line.replace('"', '""').replace("\t", '","') + '"\n' for line in TSV.splitlines()),
        [],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_table(tmp_path, form):
    text, flags = FORMS[form]
    hfile("create", tmp_path / "out", *flags, input=text.encode())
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
    ],
    ids=range(15),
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
