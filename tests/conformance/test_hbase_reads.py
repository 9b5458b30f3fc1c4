"""Real HBase reads what we write."""

import os
import random

import pytest

import craft
import model
from corpus import CASES, FILES, Cell, bare, parse_cells, read_cells
from programs import TOP, create, hfile, run, scan

QUICK_START = os.environ | {"JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
SMALL_BLOCKS = ["--block-size=300", "--index-block-size=400", "--bloom-block-size=64"]
ENCODINGS = ["none", "prefix", "diff", "fast_diff", "row_index_v1"]

# LZMA is left out: HBase 2.6 has no codec for it.
CODECS = {name: [f"codec={name.upper()}"] for name in ("gz", "snappy", "lz4", "lzo", "bzip2", "zstd", "brotli")}
CODECS["zstd-hadoop"] = ["codec=ZSTD", "hbase.io.compress.zstd.codec=Native$Zstd"]

pytestmark = pytest.mark.parallel


def hbase(release, *words, **variables):
    return run(TOP / "tests/hbase/run", release, *words, env=QUICK_START | variables, timeout=1200)


def check(release, path, cells, *settings):
    """Returns HBase's view of the index levels, the Bloom type and its rate of false positives."""
    done = hbase(release, "Seeks", path, *settings)
    assert parse_cells(done.stdout) == cells
    return done.stderr.decode().splitlines()[-1].split()


def sample(path, *flags, **kinds):
    cells = model.random_cells(random.Random(" ".join(flags)), 2000, **kinds)
    if any(flag.startswith("--format-version") for flag in flags):
        cells = [cell for cell in cells if cell.type != "DeleteFamilyVersion"]  # new in HBase 0.96
    return create(path / "out", cells, *SMALL_BLOCKS, *flags), model.in_order(cells)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("bloom", ["row", "rowcol"])
def test_version_3_in_each_encoding(tmp_path, encoding, bloom):
    extras = bloom == "row"
    path, cells = sample(tmp_path, f"--encoding={encoding}", f"--bloom={bloom}", tags=extras, sequence_ids=extras)
    levels, bloom_type, false_positives = check("2.6", path, cells)
    assert (int(levels) >= 3, bloom_type, float(false_positives) < 0.1) == (True, bloom.upper(), True)


@pytest.mark.parametrize("codec", CODECS)
def test_version_3_in_each_codec(tmp_path, codec):
    source = random.Random(codec)
    large = [Cell(b"z%d" % size, b"cf", b"q", 1, "Put", source.randbytes(size)) for size in (300_000, 700_000)]
    cells = model.in_order(model.random_cells(source, 300) + large)
    check("2.6", create(tmp_path / "out", cells, f"--compression={codec}", "--block-size=2K"), cells, *CODECS[codec])


def test_row_prefix_filter(tmp_path):
    assert check("2.6", *sample(tmp_path, "--bloom=rowprefix_fixed_length:3"))[1] == "ROWPREFIX_FIXED_LENGTH"


@pytest.mark.parametrize("codec", ["none", "gz"])
def test_encryption(tmp_path, codec):
    path, cells = sample(tmp_path, f"--compression={codec}", f"-okey={FILES}/keys/master.jceks.hex")
    provider = f"hbase.crypto.keyprovider.parameters=jceks://{FILES}/keys/master.jceks?password=sample"
    check("2.6", path, cells, provider, "hbase.crypto.master.key.name=hbase")


@pytest.mark.parametrize("bloom", ["row", "rowcol"])
def test_catalog_order(tmp_path, bloom):
    starts = [b"", b"a", b"a,b", b"a!", b"a+", b"b"]
    rows = [
        b"%s,%s,%d" % (table, start, number) for table in (b"t", b"t!") for start in sorted(starts) for number in (1, 2)
    ]
    cells = [Cell(row, b"info", b"q", 1, "Put", row) for row in rows]
    flags = ["--comparator=meta", f"--bloom={bloom}", "--block-size=50", "--bloom-block-size=8"]
    check("2.6", create(tmp_path / "out", cells[::-1], *flags), cells)


@pytest.mark.parametrize(
    "flags",
    ["", "--compression=gz --bloom=rowcol", "--encoding=prefix", "--encoding=diff", "--encoding=fast_diff"],
)
def test_version_2(tmp_path, flags):
    levels, bloom_type, _ = check("0.94", *sample(tmp_path, "--format-version=2", *flags.split(), tags=False))
    assert int(levels) >= 3 and bloom_type.startswith("ROW")


@pytest.mark.parametrize(("release", "version"), [("0.94", "2.0"), ("2.6", "2.3")])
def test_other_minor_versions(tmp_path, release, version):
    check(release, *sample(tmp_path, f"--format-version={version}", tags=False))


@pytest.mark.parametrize("flags", ["", "--compression=gz --bloom=rowcol"])
def test_version_1(tmp_path, flags):
    path, cells = sample(tmp_path, "--format-version=1", *flags.split(), tags=False, sequence_ids=False)
    _, bloom_type, false_positives = check("0.90", path, cells)
    assert bloom_type.startswith("ROW") and float(false_positives) < 0.1


def test_raw_keys(tmp_path):
    cells = CASES["0.90-raw-keys"].stored()
    check("0.90", create(tmp_path / "out", cells, "--format-version=1", "--comparator=raw"), cells, "raw=true")


@pytest.mark.parametrize(("release", "version"), [("0.90", 1), ("0.94", 2), ("2.6", 3)])
def test_empty_file(tmp_path, release, version):
    check(release, create(tmp_path / "out", [], f"--format-version={version}"), [])


def test_our_delete_rules_are_those_of_a_region_server(tmp_path):
    path, _ = sample(tmp_path)
    for flags in (["versions=1"], ["versions=3", "asof=256"]):
        assert bare(scan(path, *(f"--{flag}" for flag in flags))) == parse_cells(
            hbase("2.6", "Visible", path, "gets=true", *flags).stdout
        )


@pytest.mark.parametrize("labelled", [False, True])
def test_dense_history_reads_as_in_a_region_server(tmp_path, labelled):
    path = create(tmp_path / "out", model.random_history(random.Random(2), 600, labelled), "--block-size=3K")
    for versions in ("versions=1", "versions=1000"):
        wanted = parse_cells(hbase("2.6", "Visible", path, "gets=true", f"labels={labelled}", versions).stdout)
        assert bare(scan(path, f"--{versions}")) == wanted


def test_prefix_tree_of_release_0_96(tmp_path):
    cells = [Cell(b"row%d" % (i // 3), b"cf", b"q%d" % (i % 3), 5 + i, "Put", b"v%d" % i, i) for i in range(30)]
    lines = (f"{craft.cell(c.row, c.qualifier, c.timestamp, c.value)[1].hex()} {c.sequence_id}\n" for c in cells)
    run(
        TOP / "tests/hbase/run",
        "0.96",
        "Make",
        tmp_path / "out",
        "encoding=PREFIX_TREE",
        input="".join(lines).encode(),
        timeout=1200,
    )
    assert scan(tmp_path / "out") == cells


def test_salvaged_file_holds_exactly_the_undamaged_blocks(tmp_path, saved):
    case = CASES["2.6-fast_diff-tags"]
    content = case.path.read_bytes()
    blocks = [block for block in craft.blocks(content) if block.is_data]
    counts = [hfile("cat", case.path, f"blocks/{block.offset:012}.data/cells.tsv").count(b"\n") for block in blocks]
    damaged = craft.flip(craft.overwrite(content, blocks[2].offset, bytes(100)), blocks[7].offset + 500)
    hfile("salvage", saved(damaged[: blocks[-1].offset + 50]), tmp_path / "out", status=1)
    owners = [number for number, count in enumerate(counts) for _ in range(count)]
    check(
        "2.6",
        tmp_path / "out",
        [cell for cell, owner in zip(case.stored(), owners) if owner not in (2, 7, len(blocks) - 1)],
    )


def test_bulk_load_across_regions(tmp_path, saved):
    cells = model.random_cells(random.Random(1), 3000, families=(b"a", b"b"), tags=False, sequence_ids=False)
    splits = ["r.", "ra", "rb"]
    flags = ["--bulkload", "--splits", saved("\n".join(splits).encode()), "--compression=gz", "--encoding=fast_diff"]
    folder = create(tmp_path / "load", cells, *flags, "--block-size=2K")
    assert len(list(folder.glob("*/*"))) == 8
    hbase("2.6", "BulkLoad", folder, tmp_path / "cells.jsonl", *splits)
    found = read_cells(tmp_path / "cells.jsonl")
    assert found == bare(scan(folder, "-otable", "--versions=1000"))
    assert found == model.filtered(model.in_order(cells), {"versions": 1000}, found)


def table_with_new_version_behavior(saved, labelled=False):
    """Returns the table and its one file. Under this rule HBase 2.6.1 throws on a Put with the empty qualifier."""
    table, (family,) = craft.table(saved, [], {"VERSIONS": "3", "NEW_VERSION_BEHAVIOR": "true"})
    cells = model.random_history(random.Random(1), 1500, labelled, qualifiers=(b"a", b"b"))
    return table, create(family / "01", cells)


@pytest.mark.parametrize("labelled", [False, True])
def test_new_version_behavior_is_that_of_a_region_server(saved, labelled):
    table, file = table_with_new_version_behavior(saved, labelled)
    wanted = parse_cells(
        hbase("2.6", "Visible", file, "versions=9", "keep=3", f"labels={labelled}", "gets=true").stdout
    )
    assert bare(scan(table, "-otable", "--versions=9")) == wanted


def test_bulk_load_of_new_version_behavior_keeps_every_row(saved, tmp_path):
    table, file = table_with_new_version_behavior(saved)
    hfile("rewrite", "-otable", table, tmp_path / "load", "--bulkload", "--splits", saved(b"5"))
    hbase("2.6", "BulkLoad", tmp_path / "load", tmp_path / "cells.jsonl", "5", NEW_VERSION_BEHAVIOR="1")
    wanted = parse_cells(hbase("2.6", "Visible", file, "versions=9", "keep=3").stdout)
    assert read_cells(tmp_path / "cells.jsonl") == wanted


def test_bulk_load_of_a_put_after_a_later_marker(mishaps, tmp_path):
    table = mishaps / "new-versions/data/default/nvb"
    hfile("rewrite", "-otable", table, tmp_path / "load", "--bulkload")
    hbase("2.6", "BulkLoad", tmp_path / "load", tmp_path / "cells.jsonl", NEW_VERSION_BEHAVIOR="1")
    hfile("create", tmp_path / "expected", mishaps / "expected/new-versions.tsv")
    assert read_cells(tmp_path / "cells.jsonl") == scan(tmp_path / "expected") != []
