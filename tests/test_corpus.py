"""Every file that a real writer made, against what real HBase reads in it."""

import json
import random

import pytest

from corpus import CASES, FILES, bare, read_cells, rows_of
from programs import hfile, scan, spell, unescape, walk

TRAILER = {
    "entryCount": "entry_count",
    "dataIndexCount": "data_index_count",
    "metaIndexCount": "meta_index_count",
    "loadOnOpenDataOffset": "load_on_open_offset",
    "totalUncompressedBytes": "total_uncompressed_bytes",
    "numDataIndexLevels": "index_levels",
    "firstDataBlockOffset": "first_data_block_offset",
    "lastDataBlockOffset": "last_data_block_offset",
}

# Walking every path takes a while, and does not depend on the codec.
WALKED = ["2.6-people", "0.90-raw-keys", "0.92-deep-index", "1.4-prefix_tree-tags", "2.6-row_index_v1-tags"]
WALKED += ["2.6-fast_diff-tag-dictionary", "2.6-odd-keys", "2.6-wide", "2.6-large-gz", "2.6-empty", "hudi-gzip"]


def check_streams(point, stored, visible):
    assert read_cells(point / "cells.jsonl") == stored
    lines = [
        [unescape(field) for field in line.split(b"\t")]
        for line in (point / "cells.tsv").read_bytes().split(b"\n")[:-1]
    ]
    assert lines == [[*cell[:3], b"%d" % cell.timestamp, cell.type.encode(), cell.value] for cell in stored]
    assert bare(read_cells(point / "scan/versions=1/cells.jsonl")) == visible
    place = {row: -number for number, row in enumerate(rows_of(stored))}
    assert read_cells(point / "scan/reverse/cells.jsonl") == sorted(stored, key=lambda cell: place[cell.row])


def check_lookups(point, visible):
    rows = rows_of(visible)
    short = [cell for cell in visible if len(cell.row) + len(cell.qualifier) < 60]
    for cell in random.Random(1).sample(short, min(40, len(short))):
        assert (point / "rows" / spell(cell.row) / spell(cell.column)).read_bytes() == cell.value
        if cell.row + b"\0" not in rows:
            assert not (point / "rows" / spell(cell.row + b"\0")).exists()
            assert (point / "seek/floor" / spell(cell.row + b"\0") / spell(cell.column)).read_bytes() == cell.value


def check_facts(point, facts):
    is_flat = (point / "trailer/version").read_text().startswith("1")
    for theirs, ours in list(TRAILER.items())[: 5 if is_flat else None]:
        if theirs in facts["trailer"]:
            assert int((point / "trailer" / ours).read_text()) == facts["trailer"][theirs]
    info = {unescape(name.encode()): bytes.fromhex(value) for name, value in facts["fileinfo"].items()}
    assert dict(walk(point / "fileinfo/.raw", 1)) == info
    if facts["trailer"]["entryCount"]:
        assert unescape((point / "index/midkey").read_bytes().split(b"\t")[0]).hex() == facts["midkey_row"]
    for row, qualifier, maybe in facts["bloom"] if b"BLOOM_FILTER_TYPE" in info else []:
        path = point / "bloom/general/test" / spell(bytes.fromhex(row))
        if info[b"BLOOM_FILTER_TYPE"] == b"ROWCOL":
            path /= spell(b"cf:" + bytes.fromhex(qualifier))
        assert path.read_text() == ("maybe\n" if maybe else "no\n")


@pytest.mark.parametrize("name", CASES)
@pytest.mark.both_paths
def test_file_reads_as_hbase_reads_it(mount, name):
    case = CASES[name]
    point = mount(case.path, *case.options)
    stored, visible = case.stored(), case.visible()
    check_lookups(point, visible)
    check_streams(point, stored, visible)
    if case.facts():
        check_facts(point, case.facts())
    parts = [*(block / "raw" for block in sorted((point / "blocks").iterdir())), point / "trailer/raw"]
    assert b"".join(part.read_bytes() for part in parts) == case.path.read_bytes()
    assert (point / "verify").read_text().startswith(f"ok {len(stored)} cells")
    assert json.loads((point / "summary.json").read_text())["faults"] == []
    assert (point / "errors").read_text() == ""


@pytest.mark.parametrize("name", WALKED)
def test_every_path_of_rows_and_versions(mount, name):
    case = CASES[name]
    point = mount(case.path)
    assert walk(point / "rows", 2) == [(cell.row, cell.column, cell.value) for cell in case.visible()]
    found = [
        (row, column, b".".join(name.split(b".")[:2]), value)
        for row, column, name, value in walk(point / "versions", 3)
    ]
    assert found == [
        (cell.row, cell.column, f"{cell.timestamp}.{cell.type}".encode(), cell.value) for cell in case.stored()
    ]


def test_two_versions():
    found = scan(FILES / "2.6-tags.hfile", "--versions=2")
    assert bare(found) == bare(read_cells(FILES / "expected/tagged.versions-2.jsonl.gz"))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("command", ["rewrite", "salvage"])
@pytest.mark.both_paths
def test_a_copy_keeps_cells_and_format(tmp_path, name, command):
    def format_of(path):
        summary = json.loads(hfile("info", "--json", *case.options, path))
        summary["encoding"] = summary["encoding"].replace("prefix_tree", "fast_diff")
        names = ["version", "compression", "encrypted", "encoding", "bloom", "entry_count", "first_key", "last_key"]
        return {name: summary[name] for name in names}

    case = CASES[name]
    hfile(command, *case.options, case.path, tmp_path / "out")
    assert scan(tmp_path / "out", *case.options) == case.stored()
    assert hfile("verify", *case.options, tmp_path / "out").startswith(b"ok")
    assert format_of(tmp_path / "out") == format_of(case.path)
