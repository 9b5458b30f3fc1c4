"""What real files do that a reading of the format would not suggest."""

import errno
import gzip
import json
import lzma
import os
import struct

import pytest

import craft
from corpus import CASES, FILES, PEOPLE, Cell, rows_of
from programs import create, hfile, refusal, scan, spell, walk

RECORDS = [(b"key%03d" % number + b"-" * 150 * (number % 2), b"value%d" % number) for number in range(40)]


def test_zstd_framings_are_told_apart_and_kept(tmp_path):
    for name, is_bare in (("2.6-large-zstd", False), ("2.6-large-zstd-bare-frames", True)):
        hfile("rewrite", CASES[name].path, tmp_path / name)
        assert craft.blocks((tmp_path / name).read_bytes())[0].body.startswith(b"\x28\xb5\x2f\xfd") == is_bare
        assert scan(tmp_path / name) == CASES[name].stored()


def test_missing_zstd_dictionary_is_named():
    assert "-o zstd_dictionary" in refusal("scan", FILES / "2.6-zstd-dictionary.hfile")


def repack(content, codec, pack):
    """A one-block file from craft, with each block's body passed through `pack`."""
    data, _, _, info = craft.blocks(content)
    body = craft.block(data.magic, pack(data.body), plain_size=len(data.body))
    root_offset, root = len(body), craft.entry(0, len(body), craft.key(b"a"))
    body += craft.block(b"IDXROOT2", pack(root), plain_size=len(root))
    body += craft.block(b"IDXROOT2", pack(b""), root_offset, plain_size=0)
    trailer = craft.message(
        (1, len(body)), (2, root_offset), (5, 1), (7, 1), (8, 1), (11, craft.KEY_COMPARATOR), (12, codec)
    )
    body += craft.block(info.magic, pack(info.body), plain_size=len(info.body))
    return body + (b'TRABLK"$' + craft.delimited(trailer)).ljust(4092, b"\0") + b"\3\0\0\3"


def test_lzma_in_chunks(saved):
    def pack(plain):
        chunks = [lzma.compress(half, lzma.FORMAT_ALONE) for half in (plain[:9], plain[9:]) if half]
        return struct.pack(">I", len(plain)) + b"".join(struct.pack(">I", len(chunk)) + chunk for chunk in chunks)

    assert (
        hfile("get", saved(repack(craft.plain_file([craft.cell(b"a", b"q", 1, b"value")]), 7, pack)), "a", "cf:q")
        == b"value"
    )


def test_checksum_that_looks_like_a_second_gzip_member(saved):
    def with_value(number):
        cells = [craft.cell(b"a", b"q", 1, b"%d" % number)]
        return cells, craft.block(b"DATABLK*", gzip.compress(cells[0][1], mtime=0), plain_size=len(cells[0][1]))

    number = next(number for number in range(10**7) if with_value(number)[1][-4:-2] == b"\x1f\x8b")
    content = repack(craft.plain_file(with_value(number)[0]), 1, lambda plain: gzip.compress(plain, mtime=0))
    assert hfile("get", saved(content), "a", "cf:q") == b"%d" % number


def test_separators_are_not_rows(mount, tmp_path):
    cells = [Cell(row, b"cf", b"q", 1, "Put", row) for row in (b"apple", b"melon")]
    point = mount(create(tmp_path / "out", cells, "--block-size=1", "--bloom=none"))
    assert (point / "index/midkey").read_text().startswith("m\t")
    assert os.listdir(point / "rows") == ["apple", "melon"]
    assert not (point / "rows/m").exists() and not (point / "rows/mango").exists()
    assert [os.readlink(point / f"seek/{how}/mango")[-5:] for how in ("floor", "ceiling")] == ["apple", "melon"]


def test_file_info_names_an_encoding_that_blocks_do_not_use(saved):
    path = saved(craft.plain_file([craft.cell(b"a", b"q", 1, b"v")], info={"DATA_BLOCK_ENCODING": "FAST_DIFF"}))
    assert hfile("get", path, "a", "cf:q") == b"v"
    assert (
        hfile("verify", path).splitlines()[1]
        == b"note: the file info names the encoding FAST_DIFF, but blocks use none"
    )


def test_blocks_after_the_last_data_block_are_listed():
    types = [name.split(".")[1] for name in hfile("ls", FILES / "2.6-deep-index.hfile", "blocks").decode().split()]
    after = types[len(types) - types[::-1].index("data") :]
    assert {"leaf_index", "bloom_chunk", "intermediate_index", "root_index", "delete_family_bloom_meta"} <= set(after)


@pytest.mark.parametrize(
    ("comparator", "rows"),
    [
        ("shaded.org.apache.hadoop.hbase.CellComparatorImpl", [b"t!,a,1", b"t,a,1"]),
        ("org.apache.hadoop.hbase.MetaCellComparator", [b"t,,9", b"t,a,1", b"t,a!,1", b"t!,a,1"]),
        ("org.apache.hadoop.hbase.KeyValue$RootKeyComparator", [b".META.,,1", b".META.,t,a,1,1", b".META.,t!,a,1,1"]),
        ("com.example.Backward", [b"%03d" % number for number in range(300, 0, -1)]),
    ],
)
def test_comparators(mount, saved, comparator, rows):
    cells = [craft.cell(row, qualifier, 1, row) for row in rows for qualifier in (b"a", b"b")]
    point = mount(saved(craft.plain_file(cells, per_block=3, trailer={11: comparator})))
    assert all((point / "rows" / spell(row) / "cf:b").read_bytes() == row for row in rows)
    assert not (point / "rows/absent").exists()
    assert [row for row, *_ in walk(point / "rows", 2)[::2]] == rows
    assert [row for row, *_ in walk(point / "scan/reverse/rows", 2)[::2]] == rows[::-1]
    assert os.listdir(bytes(point / "scan/prefix=t,/rows")) == [row for row in rows if row.startswith(b"t,")]
    assert (point / "verify").read_text().startswith("ok")


def test_delete_family_filter_alone(mount):
    case = CASES["2.6-no-sequence-ids"]
    point = mount(case.path)
    assert os.listdir(point / "bloom") == ["delete_family"]
    marked = rows_of(cell for cell in case.stored() if cell.type == "DeleteFamily")
    assert {(point / "bloom/delete_family/test" / spell(row)).read_text() for row in marked} == {"maybe\n"}


@pytest.mark.parametrize("hash_name", ["jenkins", "murmur3"])
def test_hash_is_named(hash_name):
    assert hfile("cat", FILES / f"2.6-{hash_name}.hfile", "bloom/general/hash").decode() == f"{hash_name}\n"


def test_empty_file_has_no_keys(saved):
    for path in (
        FILES / "0.90-empty.hfile",
        FILES / "2.6-empty.hfile",
        saved(craft.hudi_file([], trailer={9: -1, 10: 0})),
    ):
        summary = json.loads(hfile("info", "--json", path))
        assert [summary[f"{which}_key"] for which in ("first", "middle", "last")] == [None] * 3
        assert b"midkey" not in hfile("ls", path, "index")
        assert hfile("verify", path).startswith(b"ok 0 cells")


@pytest.mark.parametrize(
    "quirk",
    [
        {},
        {"trailer": {13: b""}},
        {"trailer": {13: b"meaningless"}},
        {"row_keys": True},
        {"index_key": lambda key: key[:-10]},
        {"tail": b"\0"},
        {"length": craft.varint},
        {"own_offsets": True},
    ],
    ids=["bare", "empty key", "odd key", "row keys", "row index keys", "unannounced mvcc", "varints", "own offsets"],
)
def test_hudis_writer(mount, saved, tmp_path, quirk):
    path = saved(craft.hudi_file(RECORDS, per_block=3, **quirk))
    point = mount(path)
    assert all((point / "rows" / row.decode() / "value").read_bytes() == value for row, value in RECORDS)
    assert walk(point / "rows", 2) == [(row, b"value", value) for row, value in RECORDS]
    assert (point / "verify").read_text().startswith("ok 40 cells")


def test_hudi_log(mount, saved):
    files = [craft.hudi_file(RECORDS[:2]), craft.hudi_file(RECORDS[2:5])]
    log = craft.hudi_log([files[0], None, files[1]])
    point = mount(saved(log))
    assert os.listdir(point) == [f"{log.index(file):012}" for file in files]
    assert [len(os.listdir(folder / "rows")) for folder in sorted(point.iterdir())] == [2, 3]
    assert hfile("verify", saved(log)).count(b": ok ") == 2
    assert "cut short" in refusal("ls", saved(log[:-20]))


@pytest.mark.parametrize(
    ("name", "content", "description"),
    [
        ("0123abcd.4567", b"PBUF" + craft.reference(b"row", top=True), "a split reference"),
        ("0123abcd.4567", b"\1" + craft.delimited(craft.key(b"row")), "a split reference"),
        ("table=4567-0123abcd", b"", "a link"),
        ("wal", b"PWAL" + bytes(100), "write-ahead log"),
        ("part-m-00000", b"SEQ\6" + bytes(100), "SequenceFile"),
        ("packed", gzip.compress(PEOPLE.read_bytes()), "a gzip of an HFile"),
        ("short", PEOPLE.read_bytes()[:9000], "cut short or still being written"),
        ("empty", b"", "an empty file"),
        ("future", PEOPLE.read_bytes()[:-1] + b"\4", "version 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_things_are_not_called_damage(saved, name, content, description):
    assert description in refusal("splits", saved(content, name), 2)


def test_unknown_codec_leaves_the_trailer_readable(mount, saved):
    point = mount(saved(craft.plain_file([craft.cell(b"a", b"q", 1, b"v")], trailer={12: 77})))
    assert (point / "trailer/entry_count").read_text() == "1\n"
    with pytest.raises(OSError) as caught:
        os.listdir(point / "rows")
    assert caught.value.errno == errno.EOPNOTSUPP
    assert "codec 77" in (point / "errors").read_text()
