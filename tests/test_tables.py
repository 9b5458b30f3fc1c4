"""Tables and snapshots that a running HBase made, against its answers."""

import errno
import json
import os
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import craft
import model
from corpus import TABLE_PATHS, Cell, bare, read_cells, rows_of
from programs import HFILE, argument, create, hfile, refusal, run, scan, spell, stats, walk


def answer(tables, name, scan_name="visible"):
    return bare(read_cells(tables / "expected" / name / f"{scan_name}.jsonl.gz"))


def regions_of(table):
    """Each region's folder and its rows, in order."""
    found = [(folder, rows_of(scan(folder, "-otable"))) for folder in table.glob("[0-9a-f]*")]
    return sorted(found, key=lambda region: region[1])


def is_eio(path):
    try:
        path.stat()
    except OSError as fault:
        return fault.errno == errno.EIO
    return False


@pytest.mark.parametrize("name", TABLE_PATHS)
@pytest.mark.both_paths
def test_table_reads_as_hbase_reads_it(mount, tables, name):
    point, visible = mount(tables / TABLE_PATHS[name], "-otable"), answer(tables, name)
    assert walk(point / "rows", 2) == [(cell.row, cell.column, cell.value) for cell in visible]
    assert bare(read_cells(point / "scan/versions=1000/cells.jsonl")) == answer(tables, name, "versions")
    for path in (tables / "expected" / name).glob("asof-*"):
        time = path.name.split(".")[0].removeprefix("asof-")
        assert bare(read_cells(point / f"scan/asof={time}/versions=1/cells.jsonl")) == bare(read_cells(path))
    assert rows_of(read_cells(point / "scan/reverse/versions=1/cells.jsonl")) == rows_of(visible)[::-1]
    assert (point / "verify").read_text().startswith("ok")
    assert json.loads((point / "summary.json").read_text())["faults"] == []
    assert (point / "errors").read_text() == ""


def test_region_and_family(tables):
    table, visible = tables / TABLE_PATHS["history"], answer(tables, "history", "versions")
    regions = [folder for folder, _ in regions_of(table)]
    assert [cell for region in regions for cell in bare(scan(region, "-otable", "--versions=1000"))] == visible
    found = [cell for region in regions for cell in bare(scan(region / "b", "-otable", "--versions=1000"))]
    assert found == [cell for cell in visible if cell.family == b"b"]


def test_files_are_the_live_ones(mount, tables):
    for name in ("compacted", "tracked"):
        live = {path.name for path in mount(tables / TABLE_PATHS[name], "-otable").glob("files/*/*/*")}
        assert live < {path.name for path in (tables / TABLE_PATHS[name]).glob("*/[ab]/[0-9a-f]*")}
    kinds = {
        json.loads(path.read_text()).get("kind")
        for path in mount(tables / TABLE_PATHS["split"], "-otable").glob("files/*/*/*/summary.json")
    }
    assert kinds == {None, "link", "reference"}


@pytest.mark.parametrize("name", ["snapshot-split", "snapshot-mob"])
def test_exported_snapshot(own_tables, name):
    """ExportSnapshot puts every file in archive/, and has no data/."""
    root = own_tables / "root"
    for area in ("data", "mobdir/data"):
        shutil.copytree(root / area, root / "archive/data", dirs_exist_ok=True)
        shutil.rmtree(root / area)
    assert bare(scan(own_tables / TABLE_PATHS[name], "-otable", "--versions=1")) == answer(own_tables, name)


def test_root_can_be_named(tables, tmp_path):
    moved = shutil.copytree(tables / TABLE_PATHS["clone"], tmp_path / "backup")
    assert "-o root=DIR" in refusal("scan", "-otable", moved)
    assert bare(scan(moved, f"-otable,root={tables}/root", "--versions=1")) == answer(tables, "clone")


@pytest.mark.parametrize("loss", ["region", "file"])
def test_loss_is_an_error_on_its_range_alone(mount, own_tables, loss):
    table = own_tables / TABLE_PATHS["history"]
    (_, before), (middle, lost), (_, after) = regions_of(table)
    if loss == "region":
        shutil.rmtree(middle)
    else:
        os.truncate(next(middle.glob("a/[0-9a-f]*")), 5)
    point, visible = mount(table, "-otable"), answer(own_tables, "history")
    assert all(is_eio(point / "rows" / spell(row)) for row in lost)
    assert all(
        (point / "rows" / spell(cell.row) / spell(cell.column)).read_bytes() == cell.value
        for cell in visible
        if cell.row in before + after
    )
    for action in (lambda: os.listdir(point / "rows"), (point / "cells.tsv").read_bytes):
        with pytest.raises(OSError):
            action()
    assert (middle.name if loss == "file" else "there is a hole") in (point / "summary").read_text()
    assert "affects rows from" in (point / "verify").read_text()


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("snapshot-snapsrc", "archive/data/default/snapsrc/*/a/*"),
        ("tracked", "data/lab/tracked/*/a/*"),
        ("mob", "mobdir/data/default/mob/*/a/*"),
    ],
)
def test_missing_file_is_named(own_tables, name, pattern):
    for path in (own_tables / "root").glob(pattern):
        if path.is_file():
            path.unlink()
    assert "is missing" in refusal("scan", "-otable", own_tables / TABLE_PATHS[name])
    assert b"is missing" in hfile("verify", "-otable", own_tables / TABLE_PATHS[name], status=1)


@pytest.mark.parametrize(
    ("family", "name"), [("cf", "../../../../../../secret"), ("..", "secret"), ("cf", "..=..=aa-01"), ("cf", "01\0x")]
)
def test_manifest_cannot_lead_outside(saved, tmp_path, family, name):
    saved(craft.plain_file([craft.cell(b"a", b"q", 1, b"v")]), "secret")
    manifest = saved(
        craft.manifest("t", [(b"", b"", {family: [(name, None)]})]), "root/.hbase-snapshot/s/data.manifest"
    )
    assert "could lead outside the HBase root" in refusal("scan", "-otable", manifest.parent)


@pytest.mark.parametrize(("owner", "name"), [(b"t", b"../../../../../../../secret"), (b"..:..", b"secret")])
def test_mob_cell_cannot_lead_outside(saved, owner, name):
    table, (family,) = craft.table(saved, [])
    saved(
        craft.plain_file([craft.cell(b"a", b"q", 1, b"\0\0\0\1" + name, [(5, b""), (6, owner)])], tags=True),
        family / "01",
    )
    assert "could lead outside the HBase root" in refusal("scan", "-otable", table)


def test_family_ttl_and_min_versions(saved):
    table, (family,) = craft.table(saved, [], {"VERSIONS": "3", "MIN_VERSIONS": "1", "TTL": "10"})
    create(family / "01", [Cell(b"a", b"cf", b"q", time, "Put", b"") for time in (1000, 2000, 3000, 4000)])

    def times(*options):
        return [cell.timestamp for cell in scan(table, "-otable", "--versions=9", *options)]

    assert [times(), times("-onow=12500"), times("-onow=99000")] == [[4000, 3000, 2000], [4000, 3000], [4000]]


def test_family_marker_in_a_file_with_a_rowcol_filter(saved):
    table, (family,) = craft.table(saved, [])
    create(family / "01", [Cell(b"a", b"cf", b"q", 1, "Put", b"v")], "--bloom=rowcol")
    create(family / "02", [Cell(b"a", b"cf", b"", 2, "DeleteFamily", b"")], "--bloom=rowcol")
    assert run(HFILE, "get", "-otable", table, "a", "cf:q", status=1).stdout == b""


def test_restore_a_range_as_it_stood(tables, tmp_path):
    table, stored = tables / TABLE_PATHS["mob"], scan(tables / TABLE_PATHS["mob"], "-otable")
    middle = stored[len(stored) // 2]
    filters = [
        f"--from={argument(middle.row)}",
        f"--at={sorted(cell.timestamp for cell in stored)[len(stored) // 2]}",
        "--versions=1",
    ]
    hfile("rewrite", "-otable", table, tmp_path / "load", "--bulkload", *filters)
    assert scan(tmp_path / "load", "-otable") == scan(table, "-otable", *filters) != []


def test_hint_for_a_tables_folder(daemon, tables):
    assert "-o table" in daemon(tables / TABLE_PATHS["history"]).log()
    assert "name a table in its data/" in refusal("scan", "-otable", tables / "root")


def test_two_thousand_store_files_with_few_descriptors(mount, saved):
    table, families = craft.table(saved, [b"%03d" % number for number in range(1, 200)])
    for number, family in enumerate(families):
        for file in range(10):
            saved(
                craft.plain_file([craft.cell(b"%03d-%d" % (number, file), b"q", 1, b"%d" % number)]),
                family / f"{file:02x}",
            )
    point = mount(table, "-otable", prefix=["prlimit", "--nofile=256"])
    before = stats(point)
    assert before["files_opened"] == 0
    assert (point / "rows/123-0/cf:q").read_bytes() == b"123"
    after = stats(point)
    assert (after["files_opened"], after["disk_reads"] - before["disk_reads"]) == (10, 10 + 1)
    assert [cell.row for cell in read_cells(point / "cells.jsonl")] == [
        b"%03d-%d" % (n, file) for n in range(200) for file in range(10)
    ]


@pytest.mark.parallel
def test_parallel_readers_of_a_table(mount, tables):
    point, visible = mount(tables / TABLE_PATHS["clonemob"], "-otable,cache=30K"), answer(tables, "clonemob")

    def read(seed):
        cells = random.Random(seed).sample(visible, 40)
        return all((point / "rows" / spell(cell.row) / spell(cell.column)).read_bytes() == cell.value for cell in cells)

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(read, range(8)))


def test_row_of_a_million_columns(mount, saved):
    table, (family,) = craft.table(saved, [])
    for file in (0, 1):
        lines = b"".join(b"wide\tcf\t%07d\t1\tPut\t%d\n" % (number, number) for number in range(file, 10**6, 2))
        hfile("create", family / f"0{file}", "--encoding=fast_diff", input=lines)
    point = mount(table, "-otable,cache=2M")
    assert (point / "rows/wide/cf:0765432").read_bytes() == b"765432"
    assert stats(point)["disk_reads"] < 20
    assert os.listdir(point / "rows/wide") == [f"cf:{number:07}" for number in range(10**6)]
    assert stats(point)["cache_bytes"] <= 2 << 20


def test_new_version_behavior_counts_a_deleted_put_until_an_older_family_marker(saved):
    """The answer is that of a running HBase 2.6.1, which hides the Put at 15 though only two newer ones are left."""
    table, (family,) = craft.table(saved, [], {"VERSIONS": "3", "NEW_VERSION_BEHAVIOR": "true"})
    cells = [
        Cell(b"r", b"cf", b"", 20, "DeleteFamilyVersion", b"", 675),
        Cell(b"r", b"cf", b"", 8, "DeleteFamily", b"", 879),
    ]
    cells += [
        Cell(b"r", b"cf", b"q", time, "Put", b"", order) for time, order in ((20, 119), (18, 365), (17, 716), (15, 213))
    ]
    create(family / "01", cells)
    assert [cell.timestamp for cell in scan(table, "-otable", "--versions=9")] == [18, 17]


@pytest.mark.parametrize("flag", ["--bulkload", "--drop=sequence-ids"])
def test_copy_without_the_order_of_writes_keeps_the_answers(saved, tmp_path, flag):
    table, (family,) = craft.table(saved, [], {"VERSIONS": "3", "NEW_VERSION_BEHAVIOR": "true"})
    create(family / "01", model.random_history(random.Random(1), 20))
    assert "visible Puts" in refusal("rewrite", "-otable", table, tmp_path / "out", flag, status=0)
    copy = next(tmp_path.glob("out/cf/*"), tmp_path / "out")
    assert bare(scan(copy)) == bare(scan(table, "-otable", "--versions=3"))
