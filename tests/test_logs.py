"""Single write-ahead logs, against what HBase's own reader finds in them."""

import errno
import gzip
import itertools
import json
import os
import random

import pytest

import craft
from corpus import WALS, parse_cells
from craft_logs import HEADER, entry, log, put
from programs import HFILE, hfile, refusal, run, unescape

READABLE = [name for name, case in WALS.items() if "Header" not in case["ending"]]
REGION = "0123456789abcdef0123456789abcdef"


def objects(text):
    return [json.loads(line) for line in text.split(b"\n")[:-1]]


def expected(wals, name):
    return gzip.decompress((wals / "expected" / WALS[name]["expected"]).read_bytes())


def key(wals):
    return f"-okey={wals}/keys/master.jceks.hex"


@pytest.mark.parametrize("name", READABLE)
def test_log_reads_as_hbase_reads_it(mount, wals, name):
    point, wanted = mount(wals / name, key(wals)), objects(expected(wals, name))
    assert objects((point / "cells.jsonl").read_bytes()) == wanted
    assert objects(hfile("scan", "--format=jsonl", key(wals), wals / name)) == wanted
    summary = json.loads((point / "summary.json").read_text())
    assert (summary["entries"], summary["cells"]) == (int(WALS[name]["entries"]), len(wanted))
    assert sum(region["cells"] for region in summary["regions"]) == len(wanted)
    assert ("notes" in summary) == ("cut" in name or "zeros" in name) and summary["faults"] == []
    assert (point / "verify").read_text().startswith(f"ok {len(wanted)} cells")


def test_tsv_has_four_more_fields(wals):
    text = expected(wals, "2.6-plain.wal")
    lines = [list(map(unescape, line.split(b"\t"))) for line in hfile("scan", wals / "2.6-plain.wal").splitlines()]
    more = [
        [str(each[name]).encode() for name in ("table", "region", "sequence_id", "write_time")]
        for each in objects(text)
    ]
    assert lines == [
        [*c[:3], b"%d" % c.timestamp, c.type.encode(), c.value, *m] for c, m in zip(parse_cells(text), more)
    ]


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("2.6-plain.wal", {"writer": "ProtobufLogWriter", "compression": "none", "encrypted": False, "closed": True}),
        ("2.6-open.wal", {"closed": False}),
        ("2.6-values-lz4.wal", {"compression": "dictionary, tags, lz4 values"}),
        ("2.6-aes-dictionary.wal", {"compression": "none", "encrypted": True}),
        ("0.94-dictionary.wal", {"writer": "SequenceFileLogWriter", "compression": "dictionary"}),
    ],
)
def test_summary_tells_the_format(wals, name, facts):
    assert facts.items() <= json.loads(hfile("info", "--json", key(wals), wals / name)).items()


def test_filters(mount, wals):
    path, text = wals / "2.6-dictionary.wal", expected(wals, "2.6-dictionary.wal")
    point, both = mount(path), list(zip(parse_cells(text), objects(text)))
    region = both[0][1]["region"]
    for filters, keeps in [
        (["table=lab:events"], lambda _, rest: rest["table"] == "lab:events"),
        (["table=default:people", "column=cf"], lambda cell, rest: (rest["table"], cell.family) == ("people", b"cf")),
        ([f"region={region}", "prefix=user"], lambda cell, rest: rest["region"] == region and cell.row[:4] == b"user"),
        (["from=user3", "to=user6"], lambda cell, _: b"user3" <= cell.row < b"user6"),
        (["row=last"], lambda cell, _: cell.row == b"last"),
    ]:
        wanted = [rest for cell, rest in both if keeps(cell, rest)]
        assert objects(point.joinpath("scan", *filters, "cells.jsonl").read_bytes()) == wanted != []
        assert hfile("scan", path, "--count", *(f"--{each}" for each in filters)) == b"%d\n" % len(wanted)
    assert "a log takes from" in refusal("scan", path, "--versions=1")
    with pytest.raises(OSError) as caught:
        os.listdir(point / "scan/reverse")
    assert caught.value.errno == errno.EINVAL


def test_markers_are_decoded(crashes):
    root = crashes / "killed"
    paths = [f"logs/{path.relative_to(root)}/markers" for path in root.glob("WALs/*/*")]
    markers = objects(hfile("cat", "-otable", root, *paths))
    assert {each["type"] for each in markers} == {"flush", "compaction", "region_event", "bulk_load"}
    assert {"REGION_OPEN", "REGION_CLOSE", "COMMIT_FLUSH"} <= {each.get("action") for each in markers}
    for table, kind in (("bulk", "bulk_load"), ("counters", "flush")):
        chosen = [each for each in markers if (each["table"], each["type"]) == (table, kind)]
        files = [
            root / "data/default" / table / each["region"] / store["family"] / name
            for each in chosen
            for store in each["stores"]
            for name in store["files"]
        ]
        assert files and all(path.exists() for path in files)
    outputs = {name for each in markers if each["table"] == "gone" for name in each.get("outputs", [])}
    assert outputs & {path.name for path in root.glob("data/default/gone/*/a/*")}


def test_log_without_its_key(wals):
    assert "no key" in refusal("scan", wals / "2.6-aes.wal")
    summary = json.loads(hfile("info", "--json", wals / "2.6-aes.wal", status=2))
    assert len(summary["regions"]) == 5 and summary["cells"] == int(WALS["2.6-aes.wal"]["cells"])


@pytest.mark.parametrize("name", ["plain", "dictionary"])
def test_phoenix_index_updates_are_counted_and_stepped_over(wals, name):
    path = wals / f"phoenix/{name}.wal"
    found = [(cell.row, cell.qualifier) for cell in parse_cells(hfile("scan", "--format=jsonl", path))]
    assert found == [(b"row%d" % row, column) for row in range(5) for column in (b"A", b"B")]
    assert json.loads(hfile("info", "--json", path))["phoenix_index_updates"] == 5


def read_variants(mount, wals, folder, contents):
    """The cells of each content, or None where it is refused. One mount reads them all, as a root's logs."""
    (folder / "oldWALs").mkdir()
    (folder / "hbase.version").touch()
    for number, content in enumerate(contents):
        (folder / f"oldWALs/{number}").write_bytes(content)
    point = mount(folder, "-otable,unsized", key(wals))
    for number in range(len(contents)):
        try:
            yield (point / f"logs/oldWALs/{number}/cells.jsonl").read_bytes()
        except OSError as fault:
            assert fault.errno in (errno.EIO, errno.ENOKEY, errno.EOPNOTSUPP)
            yield None


@pytest.mark.parametrize(
    "name", ["2.6-plain", "2.6-tags-dictionary", "2.6-values-gz", "2.6-aes", "0.94-plain", "0.94-dictionary"]
)
def test_cut_at_every_byte_gives_the_whole_entries_before(mount, wals, tmp_path, name):
    """Where each entry ends shows in a reader's own results: it is the first cut that has it."""
    content, lines = (wals / f"{name}.wal").read_bytes(), objects(expected(wals, f"{name}.wal"))
    sizes = [
        len(list(cells)) for _, cells in itertools.groupby(lines, lambda cell: (cell["region"], cell["sequence_id"]))
    ]
    cuts = [*range(2600), *range(len(content) - 12, len(content) + 1)]
    counts = []
    for text in read_variants(mount, wals, tmp_path, [content[:cut] for cut in cuts]):
        counts.append(text.count(b"\n"))
        assert counts[-2:-1] == counts[-1:] or objects(text) == lines[: counts[-1]]
    early = sorted(set(counts[:2600]))
    assert counts == sorted(counts) and counts[-1] == len(lines)
    assert len(early) > 3 and early == [0, *itertools.accumulate(sizes)][: len(early)]


def test_an_entry_counts_from_its_last_byte_on(mount, wals, tmp_path):
    entries = [entry(REGION, number, [put(b"a", bytes(number)), put(b"b", b"")]) for number in range(1, 5)]
    content, ends = log(entries, closed=True), list(itertools.accumulate(map(len, entries), initial=len(HEADER)))[1:]
    found = read_variants(mount, wals, tmp_path, [content[:cut] for cut in range(len(content) + 1)])
    assert [text.count(b"\n") for text in found] == [
        2 * sum(end <= cut for end in ends) for cut in range(len(content) + 1)
    ]


@pytest.mark.parametrize("name", ["2.6-open", "2.6-dictionary-open", "2.6-gz-cut", "2.6-aes-cut", "0.94-dictionary"])
def test_a_changed_byte_never_passes_for_a_cut(mount, wals, tmp_path, name):
    """It may go unseen in a value, but it must not end the log early in silence."""
    content, rng = (wals / f"{name}.wal").read_bytes(), random.Random(name)
    changed = [
        craft.overwrite(content, rng.randrange(300, len(content) * 3 // 4), rng.randbytes(1)) for _ in range(300)
    ]
    counts = {text and text.count(b"\n") for text in read_variants(mount, wals, tmp_path, changed)}
    assert counts == {None, int(WALS[f"{name}.wal"]["cells"])}


def test_a_length_that_reaches_past_the_end_is_damage_if_entries_follow(saved):
    first, second = (entry(REGION, number, [put(b"a")]) for number in (1, 2))
    path = saved(log([first, b"\xff\x7f" + second[1:], second]))
    done = run(HFILE, "scan", path, status=2)
    assert done.stdout.count(b"\n") == 1 and f"offset {len(HEADER + first)}: a length reaches" in done.stderr.decode()
    assert b"the entries from here on" in hfile("verify", path, status=1)


@pytest.mark.parametrize("name", ["2.6-server-split.wal", "2.6-server-gz.wal"])
def test_streams_read_from_any_offset(mount, wals, name):
    whole, rng = hfile("scan", "--format=jsonl", wals / name), random.Random(1)
    with (mount(wals / name) / "cells.jsonl").open("rb", buffering=0) as file:
        for offset in (rng.randrange(len(whole)) for _ in range(20)):
            assert os.pread(file.fileno(), 5000, offset) == whole[offset : offset + 5000]


def test_in_a_folder_a_log_stays_a_file(mount, wals):
    assert (mount(wals) / "2.6-plain.wal").read_bytes() == (wals / "2.6-plain.wal").read_bytes()
