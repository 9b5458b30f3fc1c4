"""Open files, threads and waiting readers stay within bounds, and work follows the question."""

import os
import random
import re
import signal
import subprocess
from pathlib import Path

import pytest

import craft
import model
from corpus import Cell, read_cells
from programs import HFILE, argument, create, hfile, run, scan, stats, wait_for
from servers import WebHdfs


def put(row, timestamp=1, family=b"cf", value=b"v"):
    return Cell(row, family, b"q", timestamp, "Put", value)


def thread_count(process):
    return int(re.search(r"Threads:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])


def large_when_open(row, value):
    """Its file info takes 200 KB."""
    return craft.plain_file([craft.cell(row, b"q", 1, value)], info={"padding": bytes(200_000)})


@pytest.fixture
def wide_table(saved):
    """Its 60 files do not all fit in a budget of 1M."""
    table, families = craft.table(saved, [b"%02d" % number for number in range(1, 60)])
    for number, family in enumerate(families):
        saved(large_when_open(b"%02d" % number, b"old"), family / "01")
    return table, families


@pytest.mark.both_paths
@pytest.mark.parametrize(("cache", "openings"), [("1M", 120), ("100M", 60)])
def test_files_are_closed_only_to_make_room(mount, wide_table, cache, openings):
    point = mount(wide_table[0], f"-otable,unsized,cache={cache}")
    assert [len(read_cells(point / "cells.jsonl")) for _ in range(2)] == [60, 60]
    assert stats(point)["files_opened"] == openings


def test_file_of_a_folder_is_closed_and_opened_again(mount, saved, tmp_path):
    for number in range(60):
        saved(large_when_open(b"r", b"%d" % number), f"top/{number}")
    point = mount(tmp_path / "top", "-ocache=1M")
    assert [(point / f"{number}/rows/r/cf:q").read_text() for number in range(60)] == list(map(str, range(60)))
    assert len((point / "0/fileinfo/padding").read_bytes()) == 200_000
    assert stats(point / "0")["files_opened"] == 61


def test_file_that_changed_while_closed_is_an_error(mount, saved, wide_table):
    table, families = wide_table
    point = mount(table, "-otable,unsized,cache=1M")
    read_cells(point / "cells.jsonl")
    saved(large_when_open(b"00", b"newer")).rename(families[0] / "01")
    with pytest.raises(OSError, match="Input/output"):
        (point / "rows/00/cf:q").read_bytes()
    assert "has changed" in (point / "errors").read_text()


def test_file_that_hbase_archived_since_the_listing_is_found(mount, wide_table):
    table, families = wide_table
    point = mount(table, "-otable")
    os.renames(families[7] / "01", str(families[7] / "01").replace("/root/data/", "/root/archive/data/"))
    assert (point / "rows/07/cf:q").read_text() == "old"


@pytest.mark.both_paths
def test_merge_of_more_than_the_budget_holds(saved):
    """Each file takes 1.5 MB when it is open, so under the small budget the merge reads them in rations."""
    source = random.Random(1)
    table, (family,) = craft.table(saved, [], {"VERSIONS": "100"})
    cells = model.random_cells(source, 600) + [put(b"equal", value=b"%d" % number) for number in range(300)]
    padding = [f"--info=padding{number}={'x' * 100_000}" for number in range(15)]
    for number in range(24):
        create(family / f"{number:02x}", cells[number::24], "--block-size=300", "--compression=lz4", *padding)
    for flags in ([], ["--versions=2"], ["--reverse"], ["--row=equal"]):
        assert scan(table, "-otable,cache=1K", *flags) == scan(table, "-otable", *flags) != []
    assert b"would hold them all" in run(HFILE, "scan", table, "-otable,cache=1K").stderr


@pytest.mark.parallel
def test_merge_shares_its_workers(saved):
    table, (family,) = craft.table(saved, [])
    for number in range(40):
        lines = b"".join(b"%05d\tcf\tq\t1\tPut\t%s\n" % (row, b"v" * 200) for row in range(number, 8000, 40))
        hfile("create", family / f"{number:02x}", "--block-size=1K", "--compression=lz4", input=lines)
    with subprocess.Popen([HFILE, "scan", "-otable", table], stdout=subprocess.PIPE) as scanning:
        first = scanning.stdout.read(1_000_000)
        assert thread_count(scanning) <= 16
        assert (first + scanning.stdout.read()).count(b"\n") == 8000


@pytest.mark.parallel
@pytest.mark.parametrize("spread", ["one folder", "a folder each"])
def test_forty_readers_of_a_silent_server(serve, daemon, saved, spread):
    table, (family,) = craft.table(saved, [])
    create(family / "01", [put(b"%02d" % row, value=bytes(40_000)) for row in range(60)], "--block-size=1")
    server = serve(WebHdfs, table.parent)
    started = daemon(server.url("t"), "-otable,timeout=1000")
    point = started.point
    cached = (point / "rows/59/cf:q").read_bytes()
    count, server.fault = len(server.requests), server.stall
    paths = [
        f"rows/{row:02}/cf:q" if spread == "one folder" else f"scan/row={row:02}/rows/{row:02}" for row in range(40)
    ]
    readers = [subprocess.Popen(["cat", point / path]) for path in paths]
    try:
        wait_for(lambda: len(server.requests) > count and thread_count(started.process) > 40)
        assert (point / r"rows/\x359/cf:q").read_bytes() == cached and stats(point)["files_opened"] == 1
        for reader in reversed(readers):
            reader.send_signal(signal.SIGINT)
        assert [reader.wait(100) for reader in readers] == [-signal.SIGINT] * 40
        wait_for(lambda: thread_count(started.process) <= 16)
    finally:
        server.closing.set()
        for reader in readers:
            reader.kill()


def test_column_opens_only_its_family(mount, tables):
    table = tables / "root/data/default/history"
    point = mount(table, "-otable")
    assert {cell.family for cell in read_cells(point / "scan/column=b/reverse/cells.jsonl")} == {b"b"}
    assert stats(point)["files_opened"] == len(list(table.glob("*/b/[0-9a-f]*")))


def test_damaged_family_does_not_fail_another(own_tables):
    table = own_tables / "root/data/default/history"
    wanted = scan(table, "-otable", "--column=b", "--versions=1")
    for path in table.glob("*/a/[0-9a-f]*"):
        os.truncate(path, 9)
    assert scan(table, "-otable", "--column=b", "--versions=1") == wanted
    assert hfile("get", "-otable", table, argument(wanted[0].row), argument(wanted[0].column)) == wanted[0].value


@pytest.mark.parametrize(
    ("later", "flags", "is_read"),
    [
        ("Put", ["--at=50"], False),
        ("Put", ["--at=100"], True),
        ("Delete", ["--asof=50", "--versions=1"], False),
        ("Delete", ["--asof=50"], True),
        ("DeleteColumn", ["--asof=50", "--versions=1"], True),
    ],
)
def test_time_filters_skip_a_file_that_cannot_matter(saved, later, flags, is_read):
    """The later file's one block is damaged, which shows whether it is read."""
    table, (family,) = craft.table(saved, [])
    create(family / "01", [put(b"a", 10)])
    content = create(family / "02", [Cell(b"a", b"cf", b"q", 100, later, b"")]).read_bytes()
    saved(craft.flip(content, 40), family / "02")
    done = run(HFILE, "scan", "-otable", table, *flags, status=2 if is_read else 0)
    assert is_read or done.stdout == b"a\tcf\tq\t10\tPut\tv\n"


@pytest.mark.both_paths
@pytest.mark.parametrize("cache", ["0", "256M"])
def test_reverse_scan_across_batches_regions_and_huge_rows(saved, cache):
    source = random.Random(1)
    table, families = craft.table(saved, [b"3", b"35", b"7"], {"VERSIONS": "2"})
    cells = [put(b"%05d" % source.randrange(10**5), source.randrange(9), value=bytes(150)) for _ in range(20_000)]
    cells += [put(b"50000", time, value=bytes(1 << 20)) for time in range(6)]
    for family, (start, end) in zip(families, [(b"", b"3"), (b"3", b"35"), (b"35", b"7"), (b"7", b"~")]):
        for number in range(2):
            own = [cell for cell in cells[number::2] if start <= cell.row < end]
            create(family / f"0{number}", own, "--block-size=2K", "--index-block-size=1K", "--compression=lz4")
    for flags in ([], ["--versions=2"], ["--from=2", "--to=8", "--at=3"]):
        forward, backward = (
            hfile("scan", f"-otable,cache={cache}", table, *flags, *more).splitlines() for more in ([], ["--reverse"])
        )
        assert backward == sorted(forward, key=lambda line: -int(line[:5])) != []


def test_reverse_scan_gives_all_the_rows_after_damage(saved, sound):
    block = [block for block in craft.blocks(sound) if block.is_data][20]
    done = run(HFILE, "scan", "--reverse", saved(craft.flip(sound, block.offset + 99)), status=2)
    assert [line[:7] for line in done.stdout.splitlines()] == [b"row%04d" % row for row in range(599, 209, -1)]


def test_sorted_bulk_load_needs_no_room_but_its_own(tmp_path):
    lines = b"".join(
        b"%05d\t%s\tq\t1\tPut\t%s\n" % (row, family, b"v" * 999) for row in range(2000) for family in (b"a", b"b")
    )
    hfile("create", tmp_path / "first", "--bulkload", "--compression=gz", input=lines)
    run("prlimit", "--fsize=200000", HFILE, "rewrite", "-otable", tmp_path / "first", tmp_path / "second", "--bulkload")
    assert hfile("scan", "-otable", tmp_path / "second") == lines


@pytest.mark.both_paths
@pytest.mark.parametrize("is_sorted", [True, False])
def test_bulk_load_that_meets_tags_or_disorder_late(saved, tmp_path, is_sorted):
    cells = [put(b"%03d" % row, family=family) for row in range(300) for family in (b"a", b"b")]
    cells[301] = cells[301]._replace(sequence_id=7)
    cells[500] = cells[500]._replace(tags=((9, b"x"),))
    given = cells if is_sorted else cells[1:] + cells[:1]
    load = create(tmp_path / "load", given, "--bulkload", "--splits", saved(b"100\n200\n"), "--compression=gz")
    assert scan(load, "-otable") == cells and len(list(load.glob("*/*"))) == 6
