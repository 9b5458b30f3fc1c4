"""What `hfile salvage` rescues, and what it says was lost."""

import random
import re

import pytest

import craft
from corpus import CASES, PEOPLE, Cell, parse_cells, rows_of
from programs import HFILE, create, hfile, refusal, run, scan
from sample import CELLS, ROWS, blocks_of, rows_in


@pytest.mark.parametrize(
    "name",
    [
        "2.6-tags",
        "2.6-fast_diff-tag-dictionary",
        "2.6-no-sequence-ids",
        "2.6-lz4",
        "2.6-zstd-bare-frames",
        "0.92-gz-rowcol",
        "1.4-prefix_tree",
        "hudi-gzip",
    ],
)
def test_salvage_works_out_the_format(saved, tmp_path, name):
    content = CASES[name].path.read_bytes()
    blocks = craft.blocks(content, 24 if name.startswith("0.92") else 33)
    root = next(block for block in blocks if block.magic == b"IDXROOT2")
    hfile("salvage", saved(content[: root.offset + root.size]), tmp_path / "out")
    assert scan(tmp_path / "out") == CASES[name].stored()


@pytest.mark.parametrize("name", ["0.90-plain", "0.90-gz-rowcol"])
def test_salvage_of_version_1_without_its_index(saved, tmp_path, name):
    content = CASES[name].path.read_bytes()
    hfile("salvage", saved(content[:-100]), tmp_path / "all")
    hfile("salvage", saved(content[:10000]), tmp_path / "some", status=1)
    some = scan(tmp_path / "some")
    assert scan(tmp_path / "all") == CASES[name].stored() and some and some == CASES[name].stored()[: len(some)]


def test_salvage_lists_what_was_lost(saved, sound, tmp_path):
    blocks = blocks_of(sound)
    content = craft.overwrite(sound, blocks[3].offset + 500, bytes(1500))
    content = craft.overwrite(content, blocks[6].offset, random.Random(1).randbytes(40))[: blocks[50].offset + 9]
    report = refusal("salvage", saved(content), tmp_path / "out", status=1)
    lost = {row for block in (blocks[3], blocks[4], blocks[6], *blocks[50:]) for row in rows_in(block)}
    assert rows_of(scan(tmp_path / "out")) == [row for row in ROWS if row not in lost]
    assert re.findall(r"lost any cells between (\w+) and ([\w ]+),", report) == [
        ("row0029", "row0050"),
        ("row0059", "row0070"),
        ("row0499", "the end"),
    ]


@pytest.mark.parametrize("position", [0, 1, 5])
@pytest.mark.parametrize("keeps_trailer", [True, False])
def test_salvage_takes_no_cell_from_an_hfile_in_a_value(saved, sound, tmp_path, position, keeps_trailer):
    cells = [
        Cell(b"outer%d" % number, b"cf", b"q", 1, "Put", sound if number == position else b"v") for number in range(6)
    ]
    content = create(tmp_path / "outer", cells, "--block-size=1").read_bytes()
    blocks = blocks_of(content)
    content = craft.overwrite(content, blocks[position].offset, bytes(40))
    hfile(
        "salvage",
        saved(content if keeps_trailer else content[: blocks[5].offset + blocks[5].size]),
        tmp_path / "out",
        status=1,
    )
    assert scan(tmp_path / "out") == cells[:position] + cells[position + 1 :]


def test_salvage_keeps_the_damaged_file(saved):
    path = saved(PEOPLE.read_bytes())
    assert "must not be, or hold, the damaged file" in refusal("salvage", path, path, "--force")
    assert parse_cells(hfile("scan", path, "--format=jsonl")) == CASES["2.6-people"].stored()


@pytest.mark.parametrize(("name", "count"), [("middle", 40), ("joined", 70), ("tail", 70)])
def test_pieces_that_fsck_leaves(mishaps, tmp_path, name, count):
    assert "not at their own offsets" in refusal("salvage", mishaps / "pieces" / name, tmp_path / "out", status=1)
    rescued = scan(tmp_path / "out")
    assert len(rescued) == count and set(rescued) <= set(scan(mishaps / "pieces/whole"))


@pytest.mark.parametrize("seed", range(40))
def test_pieces_in_any_order(saved, sound, tmp_path, seed):
    """Each has three whole blocks or more. Some are cut just between two blocks."""
    source, blocks = random.Random(seed), blocks_of(sound)
    cuts = [blocks[number].offset + source.choice([0, 20, 500]) for number in range(4, 56, 8)]
    pieces = source.sample(list(zip([0, *cuts], [*cuts, len(sound)])), source.randint(1, 6))
    pieces = sorted(pieces) if seed % 2 else pieces
    content = b"".join(sound[start:end] for start, end in pieces)
    said = refusal("salvage", saved(content), tmp_path / "out", status=1)
    whole = [block for block in blocks if sound[block.offset : block.offset + block.size] in content]
    rows = [row for block in whole for row in rows_in(block)]
    assert scan(tmp_path / "out") == [cell for cell in CELLS if cell.row in rows]
    losses = re.findall(r"lost any cells between ([\w ]+) and ([\w ]+),", said)
    for row in (row.decode() for row in ROWS if row not in rows):
        assert any((a == "the start" or a < row) and (b == "the end" or row < b) for a, b in losses)


@pytest.mark.parametrize("name", ["2.6-people", "0.92-gz-rowcol", "2.6-no-checksums", "2.6-snappy"])
def test_file_behind_other_bytes(saved, tmp_path, name):
    hfile("salvage", saved(b"x" * 512 + CASES[name].path.read_bytes()), tmp_path / "out", status=1)
    assert scan(tmp_path / "out") == CASES[name].stored()


@pytest.mark.parametrize("seed", range(40))
def test_piece_gives_no_cell_from_an_hfile_in_a_value(saved, sound, tmp_path, seed):
    source = random.Random(seed)
    cells = [Cell(b"outer%02d" % number, b"cf", b"q", 1, "Put", sound) for number in range(8)]
    content = create(tmp_path / "outer", cells, "--block-size=1").read_bytes()
    start = source.randrange(len(content) // 3)
    piece = content[start : source.randrange(2 * len(content) // 3, len(content))]
    run(HFILE, "salvage", saved(piece), tmp_path / "out", status=1)
    whole = [content[block.offset : block.offset + block.size] in piece for block in blocks_of(content)]
    assert scan(tmp_path / "out") == [cell for cell, is_whole in zip(cells, whole) if is_whole]
