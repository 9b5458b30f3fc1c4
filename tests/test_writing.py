"""hfile create and hfile rewrite. tests/conformance has real HBase read the results."""

import json
import os
import random
import re
import resource
import signal
import subprocess

import pytest

import craft
import model
from corpus import CASES, FILES, PEOPLE, Cell, bare, parse_cells
from programs import HFILE, argument, create, hfile, refusal, scan, wait_for

LINE = b"row\tcf\tq\t1\tPut\tvalue\n"
CODECS = ["none", "gz", "snappy", "lz4", "lzo", "bzip2", "zstd", "zstd-hadoop", "brotli", "lzma"]


def random_flags(source, version):
    flags = {
        "format-version": version,
        "compression": source.choice(CODECS),
        "encoding": "none"
        if version == "1"
        else source.choice(["none", "PREFIX", "diff", "Fast_Diff", "row_index_v1"]),
        "bloom": source.choice(["none", "row", "ROWCOL"] + ["rowprefix_fixed_length:2"] * (version == "3")),
        "block-size": source.choice([1, 200, "64K"]),
        "index-block-size": source.choice([1, 300, "128K"]),
        "bloom-block-size": source.choice([1, 50, "128K"]),
        "memory": source.choice([1, "256M"]),
        "threads": source.choice([1, 3]),
    }
    return [f"--{name}={value}" for name, value in flags.items()]


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.both_paths
def test_random_cells_and_options_against_a_sorted_list(tmp_path, seed):
    source = random.Random(seed)
    version = source.choice(["1", "2", "2.0", "2.3", "3", "3", "3"])
    cells = model.random_cells(source, source.choice([1, 30, 500]), tags=version == "3", sequence_ids=version != "1")
    ordered = model.in_order(cells)
    path = create(tmp_path / "out", source.choice([cells, ordered]), *random_flags(source, version))
    assert scan(path) == ordered
    assert hfile("verify", path).startswith(b"ok")
    rows = [cell.row + source.choice([b"", b"", b"a"]) for cell in source.choices(cells, k=20)]
    found = hfile(
        "get", path, "--rows=-", "--format=jsonl", input="\n".join(map(argument, rows)).encode(), status=(0, 1)
    )
    found = parse_cells(found)
    assert found == [cell for row in rows for cell in model.filtered(ordered, {"row": row, "versions": 1}, found)]
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize("name", ["2.6-tags", "2.6-odd-keys", "2.6-no-sequence-ids", "2.6-large-gz", "hudi-none"])
@pytest.mark.both_paths
def test_scan_piped_to_create_loses_nothing(tmp_path, name):
    for form in ("jsonl", "tsv"):
        text = hfile("scan", CASES[name].path, "--format", form)
        hfile("create", tmp_path / form, input=text)
        assert hfile("scan", tmp_path / form, "--format", form) == text


@pytest.mark.both_paths
def test_sorting_through_several_merges(tmp_path):
    cells = [
        Cell(b"%05d" % random.Random(i).randrange(2000), b"cf", b"q", 1, "Put", b"%0400d" % i) for i in range(6000)
    ]
    assert scan(create(tmp_path / "out", cells, "--memory=16K")) == model.in_order(cells)


@pytest.mark.parallel
def test_bytes_do_not_depend_on_threads(tmp_path):
    for threads in (1, 2, 7):
        sizes = ["--block-size=500", "--index-block-size=300", "--bloom-block-size=32"]
        hfile("rewrite", PEOPLE, tmp_path / str(threads), f"--threads={threads}", *sizes)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


@pytest.mark.parallel
def test_large_plain_file_is_whole_when_written_on_another_thread(tmp_path):
    lines = b"".join(b"%07d\tcf\tq\t1\tPut\t%s\n" % (number, b"v" * 500) for number in range(10000))
    hfile("create", tmp_path / "out", "--threads=2", input=lines)
    assert hfile("scan", tmp_path / "out") == lines


def test_layout_is_as_the_design_intends(tmp_path):
    path = tmp_path / "out"
    hfile(
        "rewrite",
        PEOPLE,
        path,
        "--compression=none",
        "--block-size=200",
        "--index-block-size=300",
        "--bloom-block-size=256",
    )
    blocks = craft.blocks(path.read_bytes())
    last_data = max(block.offset for block in blocks if block.is_data)
    assert {block.magic for block in blocks if block.offset < last_data} == {b"DATABLKE", b"IDXLEAF2", b"BLMFBLK2"}
    assert [block.plain_size for block in blocks if block.magic == b"BLMFBLK2"] == [256, 256, 128]
    leaves = hfile("ls", path, "index/2").decode().split()
    keys = [
        line.split(b"\t", 2)[2] for line in hfile("cat", path, *(f"index/2/{leaf}" for leaf in leaves)).splitlines(True)
    ]
    assert hfile("cat", path, "index/midkey") == keys[(len(keys) - 1) // 2]
    assert all(key.endswith(b"Maximum\n") for key in keys[1:])


@pytest.mark.parametrize("version", ["1", "2", "3"])
def test_meta_and_info_are_written_and_kept(tmp_path, saved, version):
    flags = ["--meta", f"note={saved(b'a note')}", "--info", r"origin=a\x00b", f"--format-version={version}"]
    hfile("create", tmp_path / "a", *flags, input=LINE)
    hfile("rewrite", tmp_path / "a", tmp_path / "b", "--format-version=3", "--compression=gz")
    assert hfile("cat", tmp_path / "b", "meta/note", "fileinfo/origin", "fileinfo/TIMERANGE") == b"a notea\0b1\t1\n"
    assert hfile("ls", tmp_path / "b", "meta") == b"note\n"


def test_rewrite_takes_filters_and_drops_on_request(tmp_path):
    source = CASES["2.6-tags"]
    hfile("rewrite", source.path, tmp_path / "a", "--reverse", "--limit=5")
    assert scan(tmp_path / "a") == model.in_order(model.filtered(source.stored(), {"reverse": None, "limit": 5}))
    hfile("rewrite", source.path, tmp_path / "b", "--format-version=1", "--drop=tags", "--drop=sequence-ids")
    assert scan(tmp_path / "b") == bare(source.stored())


@pytest.mark.both_paths
def test_bulk_load(tmp_path, saved):
    cells = model.random_cells(random.Random(1), 400, families=(b"a", b"b"), sequence_ids=False)
    folder = create(tmp_path / "load", cells, "--bulkload", "--splits", saved(b"rb\nra\n\n"))
    for family in "ab":
        parts = [
            {(cell.row >= b"ra") + (cell.row >= b"rb") for cell in scan(file)}
            for file in sorted((folder / family).iterdir())
        ]
        assert parts == [{0}, {1}, {2}]
    assert scan(folder, "-otable") == model.in_order(cells)
    hfile("create", folder, "--bulkload", "--force", input=LINE)
    assert os.listdir(folder) == ["cf"]
    (folder / "precious").touch()
    assert "leaves it alone" in refusal("create", folder, "--bulkload", "--force", input=LINE)


def cell_line(**changes):
    return json.dumps({"row": "r", "family": "cf", "qualifier": "q", "timestamp": 1, "value": "v"} | changes).encode()


@pytest.mark.parametrize(
    ("flags", "text", "complaint"),
    [
        (["--format-version=1", "--encoding=diff"], LINE, "version 1 cannot hold the encoding diff"),
        (["--format-version=1"], cell_line(sequence_id=5), "line 1: version 1 cannot hold sequence ids"),
        (["--format-version=2"], cell_line(tags=[{"type": 1, "value": ""}]), "line 1: version 2 cannot hold tags"),
        (["--format-version=2", f"-okey={FILES}/keys/master.jceks.hex"], LINE, "version 2 cannot hold encryption"),
        (["--encoding=prefix_tree"], LINE, "can be read but not written"),
        (["--compression=zip"], LINE, "expected one of: none gz"),
        (["--comparator=raw"], LINE, "a raw key is a row alone"),
        (["--info", "hfile.LASTKEY=x"], LINE, "the writer's own"),
        ([], cell_line(row="r" * 32768), "32768 bytes, and HBase allows 32767"),
        ([], cell_line(row=""), "the row is empty"),
        ([], cell_line(family="f" * 128), "HBase allows 127"),
        ([], cell_line(timestamp=-1), "negative"),
        ([], cell_line(type="Maximum"), "the type must be"),
        (["--bulkload"], cell_line(family="../up"), "refuses the family name"),
        ([], LINE + LINE.replace(b"cf", b"other"), "line 2: an HFile holds one family"),
        ([], LINE * 5000 + b"row\tcf\tq\tsoon\tPut\tv", "line 5001: the timestamp is soon"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusal_leaves_nothing(tmp_path, flags, text, complaint):
    assert complaint in refusal("create", tmp_path / "out", *flags, input=text)
    assert os.listdir(tmp_path) == []


def test_existing_output_needs_force_and_survives_a_failure(saved):
    path = saved(b"precious")
    assert "--force" in refusal("create", path, input=LINE)
    refusal("create", path, "--force", input=LINE + b"bad")
    assert path.read_bytes() == b"precious"
    hfile("create", path, "--force", input=LINE)
    assert hfile("scan", path) == LINE


@pytest.mark.parallel
@pytest.mark.parametrize("lines", [1000, 200000])
@pytest.mark.parametrize("threads", [1, 2])
def test_full_disk_leaves_nothing(tmp_path, lines, threads):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    message = refusal("create", tmp_path / "out", f"--threads={threads}", input=LINE * lines, preexec_fn=limit)
    assert "out: cannot write it" in message
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_leaves_nothing(tmp_path, number):
    def heed():
        signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen([HFILE, "create", tmp_path / "out"], stdin=subprocess.PIPE, preexec_fn=heed) as process:
        process.stdin.write(LINE * 50000)
        process.stdin.flush()
        wait_for(lambda: os.listdir(tmp_path))
        process.send_signal(number)
        process.stdin.close()
        assert process.wait(60) == -number
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize(
    ("version", "order", "name"),
    [
        ("3", "cell", "KVComparator"),
        ("3", "meta", "MetaComparator"),
        ("2.3", "cell", "KVComparator"),
        ("2.1", "cell", "KeyComparator"),
        ("2.1", "meta", "MetaKeyComparator"),
    ],
)
def test_comparator_has_the_name_that_the_versions_readers_know(tmp_path, version, order, name):
    """It stands in the trailer and in the ROWCOL filter's header. HBase 3 knows only the newer names."""
    flags = [f"--format-version={version}", f"--comparator={order}", "--bloom=rowcol"]
    hfile("create", tmp_path / "out", *flags, input=LINE)
    assert re.findall(rb"KeyValue\$([A-Za-z]*Comparator)", (tmp_path / "out").read_bytes()) == [name.encode()] * 2
