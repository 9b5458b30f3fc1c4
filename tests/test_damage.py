"""Damage is local, is named, and never gives wrong cells."""

import errno
import itertools
import os
import random
import re
import resource
import struct
import subprocess
import zlib

import pytest

import craft
from corpus import CASES
from programs import HFILE, IS_SANITIZED, hfile, refusal, run, stats, wait_for
from sample import ROWS, blocks_of, rows_in


def swap(content, a, b):
    first, second = content[a.offset : a.offset + a.size], content[b.offset : b.offset + b.size]
    return content[: a.offset] + second + content[a.offset + a.size : b.offset] + first + content[b.offset + b.size :]


def unreadable_rows(point):
    def fails(row):
        try:
            assert (point / "rows" / row.decode() / "cf:q").read_bytes() == row * 10
        except OSError as fault:
            assert fault.errno == errno.EIO
            return True
        return False

    return list(filter(fails, ROWS))


@pytest.mark.parametrize("where", [0, 10, 24, 200], ids=["magic", "size", "checksum type", "body"])
def test_bad_data_block_spoils_its_rows_alone(mount, saved, sound, where):
    block = blocks_of(sound)[20]
    content = craft.flip(sound, block.offset + where, 1)
    point = mount(saved(content))
    assert unreadable_rows(point) == rows_in(block)
    for action in (
        (point / "cells.tsv").read_bytes,
        lambda: os.listdir(point / "rows"),
        (point / "scan/reverse/cells.tsv").read_bytes,
    ):
        with pytest.raises(OSError, match="Input/output"):
            action()
    assert len(os.listdir(point / "scan/to=row02/rows")) == 200
    assert len(os.listdir(point / f"rows/{ROWS[199].decode()}")) == 1
    (shown,) = point.glob(f"blocks/{block.offset:012}.*")
    assert (shown / "raw").read_bytes() == content[block.offset : block.offset + block.size]
    assert ("checksum none" if where == 24 else "checksum bad") in (shown / "header").read_text()
    assert re.fullmatch(
        f"offset {block.offset}: (.*expected.*; affects rows from row02 to before row021|.*disagree.*)\n",
        (point / "verify").read_text(),
    )
    assert f"\t{block.offset}\t" in (point / "errors").read_text()
    assert f"damage: bytes {block.offset} to {block.offset + block.size}" in (point / "layout.svg").read_text()


def test_bad_leaf_spoils_its_rows_alone(mount, saved, sound):
    leaves = blocks_of(sound, b"IDXLEAF2")
    below = [
        row
        for block in blocks_of(sound)
        if leaves[1].offset < block.offset < leaves[2].offset
        for row in rows_in(block)
    ]
    assert unreadable_rows(mount(saved(craft.flip(sound, leaves[2].offset + 50)))) == below


@pytest.mark.parametrize("harm", ["flip", "swap"])
def test_lookups_go_on_without_a_bloom_chunk(mount, saved, sound, harm):
    chunks = blocks_of(sound, b"BLMFBLK2")
    point = mount(
        saved(craft.flip(sound, chunks[1].offset + 50) if harm == "flip" else swap(sound, chunks[1], chunks[2]))
    )
    assert unreadable_rows(point) == []
    assert f"\t{chunks[1].offset}\t" in (point / "errors").read_text()
    assert "affects no rows" in (point / "verify").read_text()


def test_blocks_that_changed_places(mount, saved, sound):
    a, b = blocks_of(sound)[20:22]
    assert a.size == b.size
    assert unreadable_rows(mount(saved(swap(sound, a, b)))) == rows_in(a) + rows_in(b)


def test_bad_root_leaves_the_trailer_and_points_to_salvage(daemon, saved, sound):
    started = daemon(saved(craft.flip(sound, blocks_of(sound, b"IDXROOT2")[0].offset + 40)))
    assert (started.point / "trailer/entry_count").read_text() == "600\n"
    assert (started.point / "fileinfo/BLOOM_FILTER_TYPE").read_text() == "ROW\n"
    assert unreadable_rows(started.point) == ROWS
    assert "hfile salvage" in started.log() and "hfile salvage" in refusal("scan", saved(sound[:-9]))


def test_no_bit_of_the_trailer_shortens_a_scan(saved, sound):
    start, whole = len(sound) - 4096, hfile("scan", saved(sound))
    for offset, bit in itertools.product([*range(start + 8, start + 50), *range(len(sound) - 4, len(sound))], range(8)):
        done = run(HFILE, "scan", saved(craft.flip(sound, offset, bit), "flipped"), status=(0, 2))
        assert done.stdout == whole if done.returncode == 0 else whole.startswith(done.stdout)


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (
            craft.plain_file([craft.cell(row, b"q", 1, b"") for row in (b"a", b"c", b"b")]),
            "found key b/cf:q/1.Put, expected one after the previous key c",
        ),
        (craft.plain_file([craft.cell(b"a", b"q", 1, b"")], trailer={7: 2}), "entry_count is 2, expected 1"),
        (
            craft.plain_file([craft.cell(b"a", b"q", 1, b"")], index_key=lambda _: craft.key(b"b")),
            "expected one after the block's index key",
        ),
        (
            craft.plain_file([craft.cell(row, b"q", 1, b"") for row in (b"a", b"b")], per_block=1, own_offsets=True),
            "previous data block at 0, expected -1",
        ),
    ],
    ids=["order", "count", "index", "chain"],
)
def test_verify_finds_what_checksums_cannot(saved, content, fault):
    assert fault in hfile("verify", saved(content), status=1).decode()


def test_verify_asks_the_bloom_filter_for_every_key(saved):
    content = CASES["2.6-no-checksums"].path.read_bytes()
    chunk = blocks_of(content, b"BLMFBLK2")[0]
    assert b"Bloom filter denies the stored key" in hfile(
        "verify", saved(craft.overwrite(content, chunk.offset + 33, bytes(4))), status=1
    )


def harm(source, content, header_size):
    offset = source.randrange(len(content))
    how = source.choice(["flip", "flip", "zero", "cut", "swap"] if header_size else ["flip", "zero", "cut"])
    if how == "swap":
        return swap(content, *sorted(source.sample(craft.blocks(content, header_size), 2)))
    if how == "zero":
        return craft.overwrite(content, offset, bytes(min(len(content) - offset, source.choice([4, 100, 5000]))))
    return craft.flip(content, offset, source.randrange(8)) if how == "flip" else content[:offset]


CHECKSUMMED = [
    "2.6-people",
    "2.6-deep-index",
    "2.6-gz-rowcol",
    "2.6-diff-tag-dictionary",
    "2.6-row_index_v1-tags",
    "2.6-snappy",
]
CHECKSUMMED += ["2.6-zstd", "2.6-crc32", "1.4-prefix_tree", "0.96-deep-index", "0.94-checksums", "2.6-aes"]
UNCHECKED = {"0.90-plain": 0, "0.90-gz-rowcol": 0, "0.92-deep-index": 24, "0.94-fast_diff": 24, "0.94-prefix": 24}
UNCHECKED |= {"0.94-diff": 24, "2.6-no-checksums": 33, "hudi-none": 33}


@pytest.mark.parametrize("name", [*CHECKSUMMED, *UNCHECKED])
def test_a_hundred_ways_each(saved, tmp_path, name):
    """Of twenty files, so 2,000 in all."""
    case, source = CASES[name], random.Random(name)
    content, whole = case.path.read_bytes(), hfile("scan", case.path, *case.options)
    rows = b"".join(
        dict.fromkeys(
            line.split(b"\t")[0] + b"\n"
            for line in hfile("scan", case.path, *case.options, "--versions=1").splitlines()
        )
    )
    reads = [(["scan"], whole), (["get", "--rows=-"], hfile("get", "--rows=-", case.path, *case.options, input=rows))]
    for trial in range(100):
        path = saved(harm(source, content, UNCHECKED.get(name, 33)), "harmed")
        is_readable = True
        for words, right in reads:
            done = run(HFILE, *words, path, *case.options, status=(0, 1, 2), input=rows)
            is_readable &= done.returncode == 0
            if name in CHECKSUMMED:
                assert (done.returncode, done.stdout) == (0, right) or (
                    done.returncode == 2 and right.startswith(done.stdout) and bytes(path) in done.stderr
                )
        if trial % 2:
            assert (
                run(HFILE, "verify", path, *case.options, status=(0, 1, 2)).returncode
                or is_readable
                or name in UNCHECKED
            )
            continue
        status = run(HFILE, "salvage", path, tmp_path / "out", "--force", *case.options, status=(0, 1, 2)).returncode
        if name in CHECKSUMMED and status < 2:
            rescued = hfile("scan", tmp_path / "out", *case.options)
            assert rescued == whole if status == 0 else set(rescued.splitlines()) <= set(whole.splitlines())


def capped():
    """The sanitizers reserve far more address space than that, and watch allocations themselves."""
    if not IS_SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def looping_index(levels):
    """Every entry of every level leads to the same block."""
    key = craft.key(b"a")
    body = last = craft.block(b"DATABLK*", craft.cell(b"a", b"q", 1, b"")[1])
    for magic in [b"IDXLEAF2", *[b"IDXINTE2"] * (levels - 2)]:
        entry = struct.pack(">QI", len(body) - len(last), len(last)) + key
        last = craft.block(magic, struct.pack(">102I", 100, *range(0, 101 * len(entry), len(entry))) + entry * 100)
        body += last
    return craft.finish(body, craft.entry(len(body) - len(last), len(last), key) + bytes(16), 1, trailer={8: levels})


def one_block(block, count=1, **rest):
    return craft.finish(block, craft.entry(0, len(block), craft.key(b"a")) * count, count, **rest)


def key_bomb():
    first = craft.key(b"a", b"q" * 100_000)
    cells = craft.varint(len(first)) + b"\0\0" + first + (b"\0\0" + craft.varint(len(first))) * 100_000
    return one_block(craft.block(b"DATABLKE", b"\0\2" + bytes(4) + cells))


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (looping_index(16), "expected after the"),
        (looping_index(17), "the limit of 16"),
        (one_block(craft.block(b"DATABLK*", craft.cell(b"a", b"q", 1, b"")[1]), 2), "expected after the"),
        (one_block(craft.block(b"DATABLK*", b"x", plain_size=2**31)), "block size limit"),
        (one_block(craft.block(b"DATABLK*", b"x"), trailer={5: 2**31}), "not the 2147483648 entries"),
        (key_bomb(), "block size limit"),
        (one_block(craft.block(b"DATABLKE", b"\0\2" + bytes(4) + craft.varint(2**40) + bytes(2))), "key size limit"),
    ],
    ids=["loop", "depth", "overlap", "size", "count", "key bomb", "key size"],
)
def test_hostile_file_ends_by_name(saved, content, complaint):
    path = saved(content)
    assert complaint in refusal("scan", path, "--count", *["--reverse"] * (len(content) > 500_000), preexec_fn=capped)
    hfile("verify", path, status=1, preexec_fn=capped)


def test_compression_bomb(saved):
    packer = zlib.compressobj(wbits=31)
    bomb = b"".join(packer.compress(bytes(1 << 20)) for _ in range(100)) + packer.flush()
    content = craft.overwrite(CASES["0.92-gz-rowcol"].path.read_bytes(), 24, bomb[:1000])
    assert "does not decompress, as gz" in refusal("scan", saved(content), preexec_fn=capped)


@pytest.mark.parametrize("change", ["cut", "written over", "replaced", "deleted"])
def test_source_that_changes_gives_old_bytes_or_eio(mount, saved, sound, change):
    path = saved(sound)
    os.utime(path, (1, 1))
    point = mount(path)
    other = sound.replace(b"row0", b"ROW0")
    {
        "cut": lambda: os.truncate(path, 100),
        "written over": lambda: path.write_bytes(other),
        "replaced": lambda: saved(other).rename(path),
        "deleted": path.unlink,
    }[change]()
    assert unreadable_rows(point) == (ROWS if change in ("cut", "written over") else [])


@pytest.mark.parallel
def test_killed_readers_and_an_unmount_under_load(daemon, saved, sound):
    started = daemon(saved(sound), "-ocache=0,unsized")
    loop = ["sh", "-c", "while cat cells.jsonl verify rows/row00*/*; do :; done"]
    readers = [
        subprocess.Popen(loop, cwd=started.point, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        for _ in range(4)
    ]
    for _ in range(5):
        with subprocess.Popen(["cat", *[started.point / "cells.jsonl"] * 9], stdout=subprocess.PIPE) as reader:
            reader.stdout.read(1)
            reader.kill()
    wait_for(lambda: stats(started.point)["disk_reads"] > 2000)
    started.process.terminate()
    assert [process.wait(60) for process in (started.process, *readers)] == [0] * 5
