"""The branches of one file's tree."""

import errno
import json
import os
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import craft
import model
from corpus import CASES, FILES, PEOPLE, Cell, read_cells, rows_of
from programs import create, scan, spell, unescape, walk

DEEP = FILES / "2.6-deep-index.hfile"


def put(row, qualifier=b"q", timestamp=1, value=b"v", kind="Put", **rest):
    return Cell(row, b"cf", qualifier, timestamp, kind, value, **rest)


def errno_of(action):
    with pytest.raises(OSError) as caught:
        action()
    return caught.value.errno


def test_summary(mount):
    point = mount(PEOPLE)
    summary = json.loads((point / "summary.json").read_text())
    wanted = {"version": "3.3", "compression": "gz", "encoding": "fast_diff", "entry_count": 1500, "bloom": "ROW"}
    assert summary.items() >= wanted.items()
    assert [summary[f"{which}_key"]["row"] for which in ("first", "middle", "last")] == [
        "user0000",
        "user0263",
        "user0499",
    ]
    assert "first_key            user0000\tcf\tcity\t1700000000000\tPut\n" in (point / "summary").read_text()


def test_trailer_has_only_its_versions_fields(mount):
    newer, older = (set(os.listdir(mount(path) / "trailer")) for path in (PEOPLE, FILES / "0.90-plain.hfile"))
    assert newer - older == {
        "index_levels",
        "first_data_block_offset",
        "last_data_block_offset",
        "uncompressed_index_size",
    }
    assert older < newer


def test_file_info_is_readable(mount, tables):
    info = mount(PEOPLE) / "fileinfo"
    assert (info / "TIMERANGE").read_text() == "1700000000000\t1700000499000\n"
    assert (info / "hfile.LASTKEY").read_text() == "user0499\tcf\tvisits\t1700000499000\tPut\n"
    assert [(info / name).read_text() for name in ("MAX_SEQ_ID_KEY", "MAJOR_COMPACTION_KEY", "LAST_BLOOM_KEY")] == [
        "0\n",
        "false\n",
        "user0499\n",
    ]
    point = mount(tables)
    assert int(next(point.glob("bulkload/a/*/fileinfo/BULKLOAD_TIMESTAMP")).read_text()) > 10**12
    assert int(next(point.glob("root/mobdir/data/default/mob/*/a/*/fileinfo/MOB_CELLS_COUNT")).read_text()) > 0
    family = next(point.glob("root/data/default/compacted/*/a"))
    inputs = {name for event in family.glob("*/fileinfo/COMPACTION_EVENT_KEY") for name in event.read_text().split()}
    assert inputs and inputs < set(os.listdir(family))


def test_meta_blocks_and_unknown_entries_are_as_stored(mount):
    point = mount(FILES / "0.90-raw-keys-gz.hfile")
    assert (point / "meta/licence").read_bytes() == b"\x0cfree to copy"
    assert (point / "fileinfo/origin").read_bytes() == b"sample"
    assert (point / "index/meta").read_text().endswith("\tlicence\n")


def test_each_index_level_lists_the_next(mount):
    point = mount(DEEP)
    levels = int((point / "trailer/index_levels").read_text())
    below = [sorted(os.listdir(point / f"index/{level}")) for level in range(1, levels)]
    below.append([block.name[:12] for block in sorted(point.glob("blocks/*.data"))])
    for level, children in enumerate(below):
        lines = [line for block in sorted(point.glob(f"index/{level}/*")) for line in block.read_bytes().splitlines()]
        assert [f"{int(line.split()[0]):012}" for line in lines] == children
    assert levels >= 3


@pytest.mark.parametrize("name", ["2.6-deep-index", "0.92-deep-index"])
def test_index_path_ends_at_the_rows_first_block(mount, name):
    point = mount(CASES[name].path)
    for row in rows_of(CASES[name].stored()):
        names = (point / "index/path" / spell(row)).read_text().split()
        assert len(names) == int((point / "trailer/index_levels").read_text()) + 1
        assert row in [
            unescape(line.split(b"\t")[0])
            for line in (point / "blocks" / names[-1] / "cells.tsv").read_bytes().splitlines()
        ]


def test_bloom_chunks(mount):
    bloom = mount(DEEP) / "bloom/general"
    chunks = [bloom / "chunks" / name for name in os.listdir(bloom / "chunks")]
    assert sum(len((chunk / "bits").read_bytes()) for chunk in chunks) == int((bloom / "byte_size").read_text())
    bits = (chunks[0] / "bits").read_bytes()
    assert float((chunks[0] / "fill").read_text()) == pytest.approx(
        sum(map(int.bit_count, bits)) / 8 / len(bits), abs=1e-6
    )
    assert unescape((chunks[0] / "first_key").read_bytes()[:-1]) == CASES["2.6-deep-index"].stored()[0].row
    assert [(bloom / name).read_text() for name in ("type", "hash", "hash_count")] == ["ROW\n", "murmur\n", "7\n"]


def test_block_parts(mount):
    point = mount(PEOPLE)
    first = point / "blocks/000000000000.data"
    assert "checksum ok\n" in (first / "header").read_text()
    assert len((first / "data").read_bytes()) == craft.blocks(PEOPLE.read_bytes())[0].plain_size
    assert (
        b"".join(path.read_bytes() for path in sorted(point.glob("blocks/*/cells.tsv")))
        == (point / "cells.tsv").read_bytes()
    )
    for name in ("000000000001.data", "000000000001.unknown", "000000000000.meta", "0.data"):
        assert not (point / "blocks" / name).exists()


def test_value_has_its_timestamp_and_attributes(mount, tmp_path):
    cells = [
        put(b"a", timestamp=1700000000123, sequence_id=7, tags=((1, b"x\n"), (9, b""))),
        put(b"b", timestamp=2**63 - 1),
    ]
    path = create(tmp_path / "out", cells)
    rows = mount(path) / "rows"
    assert (rows / "a/cf:q").stat().st_mtime_ns == 1700000000123 * 10**6
    assert (rows / "b/cf:q").stat().st_mtime_ns == path.stat().st_mtime_ns // 10**6 * 10**6
    found = {
        name.removeprefix("user.hfile."): os.getxattr(rows / "a/cf:q", name) for name in os.listxattr(rows / "a/cf:q")
    }
    assert found == {
        "timestamp": b"1700000000123",
        "type": b"Put",
        "sequence_id": b"7",
        "tags": b"1\tx\\x0A\n9\t\\x",
        "block": b"0",
    }


def test_repeats_are_numbered(mount, tmp_path):
    point = mount(create(tmp_path / "out", [put(b"a", value=b"%d" % i) for i in range(3)]))
    assert (point / "versions/a/cf:q/1.Put.2").read_bytes() == b"2"
    assert os.listdir(point / "versions/a/cf:q") == ["1.Put", "1.Put.1", "1.Put.2"]
    assert not any((point / "versions/a/cf:q" / name).exists() for name in ("1.Put.3", "1.Put.0", "01.Put", "1.Delete"))


def test_seek_passes_over_deleted_rows(mount, tmp_path):
    point = mount(create(tmp_path / "out", [put(b"b"), put(b"d", kind="Delete"), put(b"d"), put(b"f")]))

    def nearest(how):
        links = (point / "seek" / how / key for key in "abcdefg")
        return "".join(os.readlink(link).removeprefix("../../rows/") if link.is_symlink() else "-" for link in links)

    assert [nearest(how) for how in ("floor", "ceiling", "before", "after")] == [
        "-bbbbff",
        "bbffff-",
        "--bbbbf",
        "bffff--",
    ]


def test_long_keys_are_cut(mount, tmp_path):
    rows = [b"k" * 251, b"k" * 252, b"k" * 251 + b".z", b"m" * 5000]
    point = mount(create(tmp_path / "out", map(put, rows)))
    cut = "k" * 251 + "\\"
    assert os.listdir(point / "rows") == ["k" * 251, cut, "m" * 251 + "\\"]
    assert os.listdir(point / "rows" / cut) == [r"\x2Ez", "k"]
    assert (point / "rows/k\\" / ("k" * 251) / "cf:q").read_bytes() == b"v"
    assert not (point / "rows/x\\").exists()
    assert os.readlink(point / "seek/floor" / cut / "z") == f"../../../rows/{cut}/k"
    assert errno_of(lambda: os.readlink(point / "seek/ceiling/m")) == errno.ENAMETOOLONG


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.both_paths
def test_filters_against_a_sorted_list(mount, tmp_path, seed):
    source = random.Random(seed)
    cells = model.random_cells(source, 250)
    encoding = ["none", "prefix", "diff", "fast_diff", "row_index_v1", "none"][seed]
    flags = [
        f"--encoding={encoding}",
        f"--bloom={['row', 'rowcol'][seed % 2]}",
        "--block-size=400",
        "--index-block-size=200",
    ]
    point, cells = mount(create(tmp_path / "out", cells, *flags)), model.in_order(cells)
    for _ in range(25):
        filters = model.random_filters(source, cells)
        values = {
            name: b"" if value is None else b"=" + (value if isinstance(value, bytes) else b"%d" % value)
            for name, value in filters.items()
        }
        folder = point.joinpath("scan", *(spell(name.encode() + value) for name, value in values.items()))
        found = read_cells(folder / "cells.jsonl")
        found_newest = read_cells(re.sub(r"/versions=\d", "", str(folder)) / Path("versions=1/cells.jsonl"))
        wanted = model.filtered(cells, filters, found)
        newest = model.filtered(cells, filters | {"versions": 1}, found_newest)
        assert (found, found_newest) == (wanted, newest), filters
        assert walk(folder / "rows", 2) == [(cell.row, cell.column, cell.value) for cell in newest], filters
        assert [(row, value) for row, *_, value in walk(folder / "versions", 3)] == [
            (cell.row, cell.value) for cell in wanted
        ]


@pytest.mark.parametrize(
    "path",
    [
        "limit=1/limit=2",
        "limit=x",
        "limit=-1",
        "versions=0",
        "at=yesterday",
        "colour=red",
        "reverse=1",
        "from",
        "from=\\q",
    ],
)
def test_bad_filter_is_einval(mount, path):
    assert errno_of((mount(PEOPLE) / "scan" / path).stat) == errno.EINVAL


def test_filter_forms(mount):
    scan = mount(PEOPLE) / "scan"
    assert len(read_cells(scan / "at=2023-11-14T22:13:21Z/cells.jsonl")) == 6
    assert len(read_cells(scan / "at=2023-11-14T23:13:21+01:00/cells.jsonl")) == 6
    assert [len(read_cells(scan / f"at=2023-11-{day}/cells.jsonl")) for day in (14, 15)] == [0, 1500]
    assert len(read_cells(scan / "from=\\x/to=/column=cf:city/column=cf:email/cells.jsonl")) == 1000


def test_ttl_applies_only_at_a_given_moment(mount, tmp_path):
    path = create(tmp_path / "out", [put(b"a", timestamp=1000, tags=((8, (50).to_bytes(8, "big")),))])
    assert [os.listdir(mount(path, *options) / "rows") for options in ([], ["-onow=1050"], ["-onow=1051"])] == [
        ["a"],
        ["a"],
        [],
    ]


def test_profile(mount):
    lines = [line.split("\t") for line in (mount(FILES / "2.6-wide.hfile") / "profile").read_text().splitlines()]
    facts = {name: rest for name, *rest in lines}
    assert (facts["Put"], facts["rows"], facts["cells_per_row"]) == (
        ["15003"],
        ["5"],
        ["1", "1", "12000", "12000", "12000"],
    )
    assert [line[2:] for line in lines if line[0] == "largest_row"][:2] == [["12000", "wide"], ["3000", "deep"]]


def test_layout_is_svg_whatever_the_name(mount, saved):
    picture = (mount(saved(DEEP.read_bytes(), "<a>&\x1b\uffff")) / "layout.svg").read_text()
    titles = [title.text for title in ElementTree.fromstring(picture).iterfind(".//{*}title")]
    assert {title.split(":")[0] for title in titles} == {"data", "index", "Bloom filter", "file info", "trailer"}


def test_nothing_is_writable(mount):
    point = mount(PEOPLE)
    for action in (
        (point / "new").touch,
        (point / "new").mkdir,
        (point / "summary").unlink,
        lambda: (point / "summary").write_text(""),
    ):
        assert errno_of(action) == errno.EROFS


def test_marker_hides_only_cells_with_its_own_visibility_expression(tmp_path):
    a, b = ((4, b"\1"), (2, b"\1")), ((4, b"\1"), (2, b"\2"))
    either, either_again = a + b[1:], b + a[1:]
    pairs = {
        b"same": (a, a),
        b"other": (a, b),
        b"bare-put": ((), a),
        b"bare-marker": (a, ()),
        b"or": (either, either_again),
    }
    cells = [put(row, tags=tags) for row, (tags, _) in pairs.items()]
    cells += [put(row, b"q", 2, b"", "DeleteColumn", tags=tags) for row, (_, tags) in pairs.items()]
    assert rows_of(scan(create(tmp_path / "out", cells), "--versions=1")) == [b"bare-marker", b"bare-put", b"other"]
