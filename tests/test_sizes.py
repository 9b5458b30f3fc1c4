"""Tools that go by a file's size get the whole of a stream, and those that do not make no scan."""

import errno
import io
import mmap
import os
import signal
import subprocess
import sys
import tarfile

import pytest

import craft
from corpus import PEOPLE
from programs import hfile, run, shell, stats, wait_for
from sample import blocks_of

STREAMS = ["cells.tsv", "cells.jsonl", "profile", "layout.svg", "verify"]
LINES = b"".join(b"row%05d\tcf\tq\t1\tPut\t%s\n" % (number, b"%05d" % number * 2000) for number in range(10_000))


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Its stream has 100 MB, in 1,429 blocks."""
    path = tmp_path_factory.mktemp("large") / "out"
    hfile("create", path, "--compression=lz4", input=LINES)
    return path


def python(program):
    return f'{sys.executable} -c "import os, shutil, sys; {program}"'


COPIERS = {
    "tar of the file": 'tar -c cells.tsv | tar -xC "$OUT"',
    "tar of the folder": 'tar -c --exclude=rows --exclude=versions --exclude=cells.jsonl . | tar -xC "$OUT"',
    "rsync": 'rsync cells.tsv "$OUT"',
    "rsync of the folder": 'rsync -r --include=cells.tsv --exclude="*" . "$OUT"',
    "cp": 'cp cells.tsv "$OUT"',
    "shutil": python("shutil.copyfile('cells.tsv', sys.argv[1])") + ' "$OUT/cells.tsv"',
    "shutil after a listing": python("os.listdir(); shutil.copyfile('cells.tsv', sys.argv[1])") + ' "$OUT/cells.tsv"',
    "tar while another reads": 'cat cells.tsv | { head -c 1 >/dev/null; tar -c cells.tsv | tar -xC "$OUT"; }',
}


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("size", ["small", "large"])
def test_whole_stream_with_no_option(mount, large, tmp_path, copier, size):
    source = large if size == "large" else PEOPLE
    shell(COPIERS[copier], cwd=mount(source) / "scan/from=", env=os.environ | {"OUT": str(tmp_path)})
    is_whole = (tmp_path / "cells.tsv").read_bytes() == (LINES if size == "large" else hfile("scan", PEOPLE))
    tmp_path.chmod(0o700)
    (tmp_path / "cells.tsv").unlink()
    assert is_whole


def test_cheap_streams_are_ordinary_files(mount, large):
    for folder, names in ((mount(PEOPLE), STREAMS), (mount(large) / "scan/prefix=row001", STREAMS[:2])):
        for name in names:
            with open(folder / name, "rb") as stream, mmap.mmap(stream.fileno(), 0, prot=mmap.PROT_READ) as mapped:
                assert mapped[:] == stream.read() != b""


@pytest.mark.parametrize("options", [[], ["-odefault_permissions"]])
@pytest.mark.parametrize(
    "command",
    [
        "ls -l",
        "du -s --exclude=rows --exclude=versions --exclude=blocks .",
        "head -c 9 cells.tsv",
        "head -n 1 <cells.jsonl",
    ],
)
def test_no_scan_for_those_who_need_no_size(mount, large, command, options):
    point = mount(large, *options)
    shell(f"{command}; {command}", cwd=point)
    assert stats(point)["disk_reads"] < 100


def test_listing_gives_estimates_on_the_high_side(mount, large):
    point = mount(large)
    estimates = dict(line.split() for line in shell("find -maxdepth 1 -printf '%f %s\\n'", cwd=point).splitlines())
    assert all(int(estimates[name]) > (point / name).stat().st_size > 0 for name in STREAMS)


def test_size_is_kept_and_allows_random_access(mount, large):
    point = mount(large)
    assert (point / "cells.tsv").stat().st_size == len(LINES)
    before = stats(point)["disk_reads"]
    assert shell("stat -c %s cells.tsv; tail -c 6 cells.tsv", cwd=point) == f"{len(LINES)}\n09999\n"
    assert stats(point)["disk_reads"] - before < 30


def test_stat_just_after_a_close_and_seek_to_the_end(mount, large):
    point = mount(large)
    with open(point / "cells.tsv", "rb") as stream:
        assert os.fstat(stream.fileno()).st_size == 0
    assert (point / "cells.tsv").stat().st_size == len(LINES)
    with open(point / "scan/from=/cells.tsv", "rb") as stream:
        assert stream.seek(0, os.SEEK_END) == len(LINES)


def test_unsized_never_scans(mount):
    point = mount(PEOPLE, "-ounsized")
    assert [(point / name).stat().st_size for name in STREAMS] == [0] * 5
    assert stats(point)["disk_reads"] == 1
    assert (point / "cells.tsv").read_bytes() == hfile("scan", PEOPLE)


@pytest.mark.parametrize("block", [0, 30])
def test_damaged_stream_is_listed_and_fails_whoever_reads_it(mount, saved, sound, block):
    point = mount(saved(craft.flip(sound, blocks_of(sound)[block].offset + 99)))
    assert "cells.tsv" in shell("ls -l", cwd=point)
    assert b"cells.tsv: " in run("tar", "-c", "cells.tsv", cwd=point, status=(1, 2)).stderr
    with pytest.raises(OSError) as caught, tarfile.open(fileobj=io.BytesIO(), mode="w") as archive:
        archive.add(point / "cells.tsv")
    assert caught.value.errno == errno.EIO
    assert run("cat", point / "cells.tsv", status=1).stdout.count(b"\n") == 10 * block


def test_listing_a_large_table_opens_few_of_its_files(mount, saved):
    table, families = craft.table(saved, [b"%03d" % number for number in range(1, 120)])
    for number, family in enumerate(families):
        saved(craft.plain_file([craft.cell(b"%03d" % number, b"q", 1, b"")], trailer={4: 1 << 30}), family / "01")
    point = mount(table, "-otable")
    shell("ls -l", cwd=point)
    assert stats(point)["files_opened"] == 1
    assert (point / "summary").stat().st_size == len((point / "summary").read_bytes())


@pytest.mark.parallel
def test_signal_ends_the_scan_for_a_size(mount, large):
    point = mount(large)
    with subprocess.Popen(["stat", point / "cells.jsonl"]) as asking:
        wait_for(lambda: stats(point)["disk_reads"] > 5)
        asking.send_signal(signal.SIGINT)
    assert asking.returncode == -signal.SIGINT and stats(point)["disk_reads"] < 1400
    assert (point / "cells.jsonl").stat().st_size == len(hfile("scan", large, "--format=jsonl"))
