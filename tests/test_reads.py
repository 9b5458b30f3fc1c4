"""What reaches the disk, and what parallel readers get."""

import ctypes
import itertools
import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from corpus import FILES, Cell
from programs import HFILE, argument, create, hfile, run, stats

ROWS = [b"row%05d" % number for number in range(0, 8000, 2)]


@pytest.fixture(scope="module")
def deep(tmp_path_factory):
    """Three levels of index, and every row within one block."""
    cells = [Cell(row, b"cf", b"q", 1, "Put", row * 12) for row in ROWS]
    flags = ["--block-size=1K", "--index-block-size=512", "--bloom-block-size=256", "--compression=gz"]
    path = create(tmp_path_factory.mktemp("deep") / "out", cells, *flags)
    assert hfile("cat", path, "trailer/index_levels") == b"3\n"
    return path


def cost(point, action):
    before = stats(point)
    action()
    return {name: value - before[name] for name, value in stats(point).items()}


@pytest.mark.parametrize(("blocks", "reads"), [("64K", 1), ("1", 2)])
def test_opening_takes_two_reads_at_most(mount, tmp_path, blocks, reads):
    path = create(
        tmp_path / "out", [Cell(row, b"cf", b"q", 1, "Put", row) for row in ROWS[:3000]], f"--block-size={blocks}"
    )
    assert stats(mount(path))["disk_reads"] == reads


def test_cold_lookup_reads_a_chunk_each_level_and_a_block(mount, deep):
    for row in ROWS[1000:1010]:
        point = mount(deep)
        assert cost(point, (point / "rows" / row.decode() / "cf:q").read_bytes)["disk_reads"] == 1 + 2 + 1


def test_cold_lookup_in_a_file_of_hbases(mount):
    point = mount(FILES / "2.6-people.hfile")
    assert cost(point, (point / "rows/user0042/cf:email").read_bytes)["disk_reads"] == 1 + 1


def test_warm_lookup_reads_nothing(mount, deep):
    point = mount(deep)
    (point / "rows/row02000/cf:q").read_bytes()
    # Another spelling, so that it is our cache that answers and not the kernel's.
    spent = cost(point, (point / r"rows/\x72ow02000/cf:q").read_bytes)
    assert spent["disk_reads"] == 0 and spent["cache_hits"] > 0


def test_rejected_lookup_reads_only_the_chunk(mount, deep):
    point = mount(deep)
    spent = cost(point, (point / "rows/row02001").exists)
    assert (spent["disk_reads"], spent["bloom_rejects"]) == (1, 1)


def test_rowcol_filter_is_asked_at_the_column(mount):
    point = mount(FILES / "2.6-wide.hfile")
    assert (point / "rows/wide/cf:c00000").exists()
    spent = cost(point, (point / "rows/wide/cf:c09000x").exists)
    assert spent["disk_reads"] == 0 and spent["bloom_rejects"] > 0


def test_scan_leaves_the_cache_alone(mount, deep):
    point = mount(deep, "-ocache=100K,unsized")
    (point / "rows/row02000/cf:q").read_bytes()
    (point / "cells.tsv").read_bytes()
    assert cost(point, (point / r"rows/\x72ow02000/cf:q").read_bytes)["disk_reads"] == 0


def test_listing_leaves_the_cache_nearly_alone(mount, deep):
    point = mount(deep)
    os.listdir(point / "rows")
    assert stats(point)["cache_bytes"] < len(hfile("scan", deep)) / 4


def test_no_cache_still_keeps_the_index(mount, deep):
    point = mount(deep, "-ocache=0")
    assert (point / "rows/row02000").exists()
    assert cost(point, (point / r"rows/\x72ow02000").exists)["disk_reads"] == 1


def test_searches_agree_once_a_block_is_popular(tmp_path):
    """Blocks that are often searched get a table and hints, whose edges are rows that end or differ just there."""
    ends = [bytes(end) for size in range(7) for end in itertools.product(b"\0\xff", repeat=size)]
    rows = sorted(start + end for start in (b"a", b"b" * 54, b"c" * 70) for end in ends)
    stored = random.Random(1).sample(rows, len(rows) // 2)
    lines = "".join(f"{argument(row)}\tcf\tq\t1\tPut\tv\n" for row in stored).encode()
    hfile("create", tmp_path / "f", "--bloom=none", "--block-size=1000", "--index-block-size=400", input=lines)
    asked = "".join(f"{argument(row)}\n" for row in rows * 20).encode()
    assert hfile("get", tmp_path / "f", "--rows=-", input=asked, status=1) == hfile("scan", tmp_path / "f") * 20


def test_stream_gives_its_first_bytes_without_a_scan(mount, deep):
    point = mount(deep, "-ounsized")
    with open(point / "cells.tsv", "rb", buffering=0) as stream:
        assert cost(point, lambda: stream.read(100))["disk_reads"] < 10


def test_listing_resumes_by_a_seek(mount, deep):
    listed, scanned = mount(deep, "-ocache=0"), mount(deep, "-ocache=0,unsized")
    assert (
        cost(listed, lambda: os.listdir(listed / "rows"))["disk_reads"]
        < 1.5 * cost(scanned, (scanned / "cells.tsv").read_bytes)["disk_reads"]
    )


def test_seekdir(mount, deep):
    libc = ctypes.CDLL(None)
    libc.opendir.restype = libc.readdir.restype = ctypes.c_void_p
    libc.telldir.restype = ctypes.c_long
    folder = ctypes.c_void_p(libc.opendir(bytes(mount(deep) / "rows")))

    def read_name():
        entry = libc.readdir(folder)
        return entry and ctypes.string_at(entry + 19)

    places = [(libc.telldir(folder), read_name()) for _ in range(3000)]
    assert [name for _, name in places] == [b".", b"..", *ROWS[:2998]]
    for place, name in random.Random(1).sample(places, 100):
        libc.seekdir(folder, ctypes.c_long(place))
        assert read_name() == name
    libc.closedir(folder)


@pytest.mark.parallel
def test_reading_ahead_stops_exactly_at_a_bad_block(deep, saved):
    offset = int(hfile("ls", deep, "blocks").split()[300].split(b".")[0])
    content = bytearray(deep.read_bytes())
    assert content[offset:].startswith(b"DATABLK")
    content[offset + 50] ^= 1
    damaged = saved(content)
    alone = run("taskset", "-c", min(os.sched_getaffinity(0)), HFILE, "scan", damaged, status=2)
    helped = run(HFILE, "scan", damaged, status=2)
    assert (helped.stdout, helped.stderr) == (alone.stdout, alone.stderr)
    assert f"offset {offset}:".encode() in helped.stderr and hfile("scan", deep).startswith(helped.stdout)


@pytest.mark.parallel
def test_eight_readers_with_a_small_cache(mount, deep):
    point = mount(deep, "-ocache=20K,unsized")
    stream = hfile("scan", deep)

    def read(seed):
        for row in random.Random(seed).sample(ROWS, 150):
            assert (point / "rows" / row.decode() / "cf:q").read_bytes() == row * 12
        assert os.listdir(bytes(point / "rows")) == ROWS
        assert (point / "cells.tsv").read_bytes() == stream
        return stats(point)["cache_bytes"]

    with ThreadPoolExecutor(8) as pool:
        assert max(pool.map(read, range(8))) <= 20 << 10 < deep.stat().st_size


@pytest.mark.parametrize("filters", ["versions=1", "reverse/limit=3000"])
def test_sized_stream_allows_random_access(mount, deep, filters):
    whole = hfile("cat", deep, f"scan/{filters}/cells.jsonl")
    path = mount(deep, "-osized") / f"scan/{filters}/cells.jsonl"
    assert path.stat().st_size == len(whole)
    with open(path, "rb") as stream:
        for offset in [len(whole) - 10, *random.Random(1).sample(range(len(whole)), 20)]:
            assert os.pread(stream.fileno(), 5000, offset) == whole[offset : offset + 5000]
