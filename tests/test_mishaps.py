"""Tables after a crash, a drop, a restore or a backup: the right cells, or a word on what is wrong."""

import json
import random
import resource
import shutil
import struct

import pytest

import craft
from corpus import MISHAPS, TABLE_PATHS, Cell, bare, parse_cells, read_cells, rows_of
from programs import HFILE, create, hfile, refusal, run, scan, shell


def put(row, value=b"v", sequence_id=0):
    return Cell(row, b"cf", b"q", 1, "Put", value, sequence_id)


def scan_table(table, status=0):
    """The visible cells, and what was said."""
    done = run(HFILE, "scan", "-otable", table, "--versions=1000", "--format=jsonl", status=status)
    return (bare(parse_cells(done.stdout)) if done.returncode == 0 else None), done.stderr.decode()


def answer(tables, name):
    return bare(read_cells(tables / "expected" / name / "versions.jsonl.gz"))


def store_file(saved, path, value, sequence_id, **info):
    info |= {"MAX_SEQ_ID_KEY": sequence_id}
    numbers = {name: struct.pack(">q", number) for name, number in info.items()}
    return saved(craft.plain_file([craft.cell(b"a", b"q", 1, value)], info=numbers), path)


@pytest.mark.parametrize("name", MISHAPS)
def test_mishap_gives_hbases_answer_and_is_named(mishaps, name):
    table, named = mishaps / MISHAPS[name]["path"], MISHAPS[name]["names"].encode()
    done = run(HFILE, "scan", "-otable", table, "--versions=100")
    assert done.stdout == (mishaps / f"expected/{name}.tsv").read_bytes() and named in done.stderr
    assert named in hfile("verify", "-otable", table, status=(0, 1))
    assert named in hfile("cat", "-otable", table, "summary")


def test_parent_counts_again_once_its_daughters_have_lost_their_references(own_tables):
    table = own_tables / TABLE_PATHS["split"]
    assert json.loads(hfile("info", "--json", "-otable", table))["retired_regions"] == 1
    for reference in table.glob("*/[ab]/*.*"):
        reference.unlink()
    cells, said = scan_table(table)
    assert cells == answer(own_tables, "split") and "overlap" in said


def test_newer_region_with_other_cells_hides_nothing(saved):
    table, (old,) = craft.table(saved, [])
    create(old / "01", [put(b"a", sequence_id=5), put(b"b", b"old", 6)])
    create(craft.region(saved, b"", b"", 2) / "02", [put(b"b", b"new", 1), put(b"c", sequence_id=99)])
    cells, said = scan_table(table)
    assert cells == [put(b"a"), put(b"b", b"new"), put(b"c")] and old.parent.name in said


def test_parent_stands_in_for_a_lost_daughter(saved):
    table, (parent,) = craft.table(saved, [])
    create(parent / "01", [put(b"a"), put(b"z")])
    saved(b"PBUF" + craft.reference(b"m", top=False), craft.region(saved, b"", b"m", 2) / f"01.{parent.parent.name}")
    cells, said = scan_table(table)
    assert rows_of(cells) == [b"a", b"z"] and "no other carries on its rows from m" in said


def test_rows_outside_their_region_are_named(saved):
    table, (first, _) = craft.table(saved, [b"m"])
    create(first / "01", [put(b"a"), put(b"z")])
    cells, said = scan_table(table)
    assert cells == [put(b"a")] and "01: the file has rows outside its region" in said


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (("01", b"long", 8, {}), ("02", b"x", 7, {})),
        (("01", b"x", 7, {}), ("02", b"long", 7, {})),
        (("01", b"w", 7, {"BULKLOAD_TIMESTAMP": 2}), ("02", b"l", 7, {"BULKLOAD_TIMESTAMP": 1})),
        (("02", b"w", 7, {}), ("01", b"l", 7, {})),
    ],
    ids=["sequence id", "smaller", "loaded later", "name"],
)
def test_equal_keys_go_by_hbases_order_of_files(saved, winner, loser):
    table, (family,) = craft.table(saved, [])
    for name, value, sequence_id, info in (winner, loser):
        store_file(saved, family / name, value, sequence_id, **info)
    assert hfile("get", "-otable", table, "a", "cf:q") == winner[1]


@pytest.mark.parametrize(
    ("tracker", "source", "rows"),
    [("FILE", "", 1), ("DEFAULT", "", 2), ("MIGRATION", "FILE", 1), ("MIGRATION", "DEFAULT", 2)],
)
def test_tracker_decides_whether_a_file_list_counts(saved, tracker, source, rows):
    rules = {"hbase.store.file-tracker.impl": tracker, "hbase.store.file-tracker.migration.src.impl": source}
    table, (family,) = craft.table(saved, [], rules)
    create(family / "01", [put(b"a")])
    create(family / "02", [put(b"b")])
    saved(craft.file_list(["01"]), family / ".filelist/f1.1")
    cells, said = scan_table(table)
    assert len(cells) == rows and ("cf/02: left out" if rows == 1 else "cf/.filelist: left out") in said


def test_folder_with_hfiles_is_never_an_empty_table(saved):
    table, (family,) = craft.table(saved, [])
    create(family / "copy of 01", [put(b"a")])
    assert "copy of 01: the table has no store file" in refusal("scan", "-otable", table)


def test_hudi_partition_has_the_key_of_its_log(mishaps):
    cells, said = scan_table(mishaps / "hudi-partition")
    assert rows_of(cells) == [b"k1", b"k2"] and "no timeline" in said and "no schema" in said


def test_whole_block_after_a_torn_one(daemon, mishaps):
    log = mishaps / "hudi-torn-log/.f.log.1"
    started = daemon(log)
    assert "offset 4541: the log block is torn" in started.log()
    assert [(path.name, len(scan_rows(path))) for path in sorted(started.point.iterdir())] == [
        ("000000000045", 1),
        ("000000006586", 1),
    ]
    assert b"offset 4541" in hfile("verify", log, status=1)


def scan_rows(folder):
    return list((folder / "rows").iterdir())


@pytest.mark.parametrize("kept", [3, 10, 30, 50, 2000, -3])
def test_hudi_log_torn_anywhere(saved, kept):
    first, torn, last = (craft.hudi_log([craft.hudi_file([(row, b"v")])]) for row in (b"a", b"b", b"c"))
    log = saved(first + torn[:kept] + last)
    done = run(HFILE, "ls", log)
    assert f"offset {len(first)}:".encode() in done.stderr
    assert [hfile("ls", log, name + b"/rows") for name in done.stdout.split()] == [b"a\n", b"c\n"]


def test_shortage_of_descriptors_is_not_remembered(daemon, saved):
    table, (family,) = craft.table(saved, [])
    create(family / "01", [put(b"a")])
    for started, path in ((daemon(table, "-otable"), "rows/a/cf:q"), (daemon(family), "01/rows/a/cf:q")):
        limits = resource.prlimit(started.process.pid, resource.RLIMIT_NOFILE)
        resource.prlimit(started.process.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
        with pytest.raises(OSError, match="Input/output"):
            (started.point / path).read_bytes()
        resource.prlimit(started.process.pid, resource.RLIMIT_NOFILE, limits)
        assert (started.point / path).read_bytes() == b"v"


def harms(path, source):
    """Does each kind of harm to a file or folder in turn. The caller puts it back in between."""
    is_folder = path.is_dir()
    remove = (lambda: shutil.rmtree(path)) if is_folder else path.unlink
    content = b"" if is_folder else path.read_bytes()
    replacements = {
        "empty": b"",
        "truncate": content[: source.randrange(len(content) + 1)],
        "zero": bytes(len(content) or 9),
        "overwrite": source.randbytes(len(content) or 9),
    }
    remove()
    yield "remove"
    if is_folder:
        remove()
        path.mkdir()
        yield "empty"
    for name in ["overwrite"] if is_folder else replacements:
        remove()
        path.write_bytes(replacements[name])
        yield name


def is_unlisted_loss(path, how, original):
    """Nothing records which store files a family's folder held, so their plain removal leaves no trace. Nor does
    that of a merged region whose parents are still there: the table is then just as it was before the merge."""
    if len(path.parts) == 1 and original.parent.name == "merged" and how == "remove":
        return any(original.glob("[ab]/*.*"))
    in_family = len(path.parts) == 3 and not path.parts[1].startswith((".", "recovered"))
    is_family = len(path.parts) == 2 and original.is_dir() and not path.name.startswith((".", "recovered"))
    has_list = (original.parent if in_family else original).joinpath(".filelist").exists()
    return (in_family and how == "remove" and not has_list) or (is_family and how == "empty")


@pytest.mark.parametrize("name", ["history", "split", "merged", "tracked", "compacted", "clone", "snapshot-split"])
def test_each_part_of_a_table_harmed_in_turn(tables, own_tables, name):
    table, original, source = own_tables / TABLE_PATHS[name], tables / TABLE_PATHS[name], random.Random(name)
    right, usual = scan_table(table)
    assert right == answer(tables, name)
    unnoticed = []
    for part in sorted(path.relative_to(table) for path in table.rglob("*")):
        for how in harms(table / part, source):
            cells, said = scan_table(table, status=(0, 2))
            if cells != right and said == usual and not is_unlisted_loss(part, how, original / part):
                unnoticed.append((str(part), how))
            shell(f"rm -rf '{table / part}' && cp -a '{original / part}' '{table / part}'")
    assert unnoticed == []


@pytest.mark.parametrize("name", ["history", "split", "merged"])
def test_damaged_region_info_loses_no_cell(own_tables, name):
    table, source = own_tables / TABLE_PATHS[name], random.Random(name)
    for info in sorted(table.glob("*/.regioninfo")):
        content = info.read_bytes()
        for damaged in (b"", content[:9], craft.flip(content, 7), source.randbytes(len(content))):
            info.write_bytes(damaged)
            cells, said = scan_table(table)
            assert cells == answer(own_tables, name) and info.parent.name in said
        info.write_bytes(content)


def test_copy_of_new_versions_keeps_the_put_after_a_marker(mishaps, tmp_path):
    table = mishaps / MISHAPS["new-versions"]["path"]
    hfile("rewrite", "-otable", table, tmp_path / "load", "--bulkload")
    assert bare(scan(tmp_path / "load", "-otable")) == scan_table(table)[0]


def test_incremental_backup_over_its_full_image(mishaps):
    full, table = mishaps / "backup/full/default/backed", mishaps / "backup/incremental/default/backed"
    for base in (full, *full.glob(".hbase-snapshot/*")):
        done = run(HFILE, "scan", f"-otable,base={base}", table, "--versions=100")
        assert done.stdout == (mishaps / "expected/backup-merged.tsv").read_bytes()


def test_a_whole_root_is_no_base(tables):
    assert "name a table" in refusal("scan", f"-otable,base={tables}/root", tables / TABLE_PATHS["history"])
