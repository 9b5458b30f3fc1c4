"""A whole HBase root as one mount."""

import json
import os
import shutil

import pytest

import craft
import craft_logs as old
from corpus import CRASHES, TABLE_PATHS, bare, read_cells, rows_of
from craft_logs import put, store_file
from programs import hfile, refusal, scan, stats
from servers import S3, WebHdfs


def path_in_tree(path):
    return path.split("/", 1)[1].replace("data/", "tables/", 1).replace(".hbase-snapshot/", "snapshots/")


def fields(text):
    return [line.split("\t") for line in text.splitlines()]


def faults(root):
    lines = hfile("verify", "-otable", root, status=1).decode().splitlines()
    found = [line for line in lines if not line.startswith("note:")]
    assert all(line.startswith(str(root)) and "; to mend it, " in line for line in found)
    return "\n".join(found)


def test_every_table_and_snapshot_is_there(mount, tables):
    point = mount(tables / "root", "-otable")
    names = "archived errors logs snapshots stats summary summary.json tables usage verify"
    assert sorted(os.listdir(point)) == names.split()
    for name, path in TABLE_PATHS.items():
        if path.startswith("root/"):
            found = bare(read_cells(point / path_in_tree(path) / "scan/versions=1/cells.jsonl"))
            assert found == bare(read_cells(tables / "expected" / name / "visible.jsonl.gz"))
    dropped = read_cells(point / "archived/default/snapsrc/cells.jsonl")
    assert dropped == scan(tables / "root/archive/data/default/snapsrc", "-otable") != []


@pytest.mark.parametrize("kind", [S3, WebHdfs])
def test_mounting_lists_only_the_top(mount, crashes, serve, kind):
    server = serve(kind, crashes)
    point = mount(server.url("killed"), "-otable", *server.options())
    assert not any(word in request.target for request in server.requests for word in ("WALs", "default"))
    assert "walonly" in [path.name for path in (point / "tables/default").iterdir() if path.is_dir()]
    assert not any("walonly" in request.target for request in server.requests)
    assert (point / "tables/default/walonly/rows/case-twice-in-one-entry/a:q").read_text() == "a third"


def test_summary_is_from_listings_alone(mount, crashes):
    root = crashes / "killed"
    point = mount(root, "-otable")
    summary = json.loads((point / "summary.json").read_text())
    assert [table["name"] for table in summary["tables"]] == sorted(
        str(p.relative_to(root / "data")) for p in root.glob("data/*/*")
    )
    files = list(root.glob("data/default/rolled/*/[ab]/*"))
    wanted = {
        "name": "default/rolled",
        "regions": 3,
        "store_files": len(files),
        "size": sum(f.stat().st_size for f in files),
    }
    assert wanted in summary["tables"]
    assert [snapshot["name"] for snapshot in summary["snapshots"]] == ["overwritten", "restored"]
    assert summary["log_size"] == sum(path.stat().st_size for path in root.glob("WALs/*/*"))
    assert stats(point)["files_opened"] == 0


def test_logs_are_there_as_trees(mount, crashes):
    root = crashes / "killed"
    point = mount(root, "-otable")
    assert sorted(os.listdir(point / "logs")) == ["WALs", "oldWALs"]
    for path in [*root.glob("WALs/*/*"), *root.glob("oldWALs/*")]:
        assert (point / "logs" / path.relative_to(root) / "cells.tsv").read_bytes() == hfile("scan", path)


def test_regions_descriptor_and_profile_of_a_scan(mount, crashes):
    table = crashes / CRASHES["split"]["path"]
    point = mount(table, "-otable")
    header, *regions = fields((point / "regions").read_text())
    assert header == ["name", "start", "end", "state", "store_files", "bytes"]
    assert [region[1:4] for region in regions] == [
        [r"\x", "row-045", "live"],
        ["row-045", r"\x", "live"],
        [r"\x", r"\x", "left out: others have taken over its rows"],
    ]
    files = list((table / regions[2][0]).glob("[ab]/*"))
    assert regions[2][4:] == [str(len(files)), str(sum(path.stat().st_size for path in files))]
    settings = fields((point / "descriptor").read_text())
    assert ["family", "a", "VERSIONS", "3"] in settings and ["family", "b", "VERSIONS", "2"] in settings
    cells = read_cells(point / "scan/prefix=row-01/cells.jsonl")
    profile = (point / "scan/prefix=row-01/profile").read_text()
    assert profile.startswith(f"cells\t{len(cells)}\nrows\t{len(rows_of(cells))}\n") and "ratio" not in profile


def test_usage_tells_what_deleting_would_free(saved, tmp_path):
    """The table has a file of its own and one that the snapshot shares; the snapshot also has an archived one."""
    region = craft.region_name("t", b"", 5)
    saved(b"PBUF" + craft.schema("t", {"cf": {}}), f"{craft.TABLE}/.tabledesc/.tableinfo.1")
    folder = craft.region(saved, b"", b"", 5)
    for path, size in [(folder / "01", 1), (folder / "02", 20), (f"root/archive/data/default/t/{region}/cf/03", 300)]:
        saved(b"x" * size, path)
    saved(
        craft.manifest("t", [(b"", b"", {"cf": [("02", None), ("03", None)]})]), "root/.hbase-snapshot/s/data.manifest"
    )
    saved(b"", "root/.hbase-snapshot/unfinished/.snapshotinfo")
    assert fields(hfile("cat", "-otable", tmp_path / "root", "usage").decode()) == [
        ["tables/default/t", "21", "1"],
        ["snapshots/s", "320", "300"],
        ["snapshots/unfinished", "-", "-"],
    ]


def test_usage_counts_mob_files_and_a_parents_files_once(crashes):
    root = crashes / "killed"
    usage = {name: int(size) for name, size, _ in fields(hfile("cat", "-otable", root, "usage").decode())}
    for name in ("mob", "split"):
        files = [path for path in root.rglob(f"data/default/{name}/*/[ab]/*") if "." not in path.name]
        assert usage[f"tables/default/{name}"] == sum(
            path.stat().st_size for path in files if "archive" not in path.parts
        )


@pytest.mark.parametrize("name", ["killed", "stock", "compressed", "splitting", "recovered", "tohfiles"])
def test_a_killed_root_is_sound(crashes, name):
    assert hfile("verify", "-otable", crashes / name).startswith(b"ok ")


def regions_of(table, state="live"):
    lines = fields(hfile("cat", "-otable", table, "regions").decode())[1:]
    return [table / line[0] for line in lines if line[3].startswith(state)]


def test_verify_finds_a_hole(killed):
    lost = regions_of(killed / "data/default/rolled")[1]
    shutil.rmtree(lost)
    found = faults(killed)
    assert "there is a hole" in found and f"{lost}: hbase:meta lists this region, but it has no folder" in found


def test_verify_finds_an_overlap_and_a_region_that_the_catalog_lacks(killed, saved):
    name = craft.region_name("skipwal", b"", 1)
    info = saved(craft.region_info_file("skipwal", b"", b"", 1), killed / f"data/default/skipwal/{name}/.regioninfo")
    (info.parent / "a").mkdir()
    store_file(info.parent / "a", "01", [put(b"stranger", family=b"a")], 10**6)
    found = faults(killed)
    assert "overlap" in found and f"{info.parent}: hbase:meta does not list this region" in found


@pytest.mark.parametrize(("name", "text"), [("split", "says that this region was split"), ("merged", "does not list")])
def test_verify_finds_lost_heirs_that_leave_no_trace_in_the_table(killed, name, text):
    for heir in regions_of(killed / "data/default" / name)[: 2 if name == "split" else 1]:
        shutil.rmtree(heir)
    found = faults(killed)
    assert text in found and "it has no folder" in found


def test_verify_finds_a_lost_table(killed):
    shutil.rmtree(killed / "data/lab")
    assert "data/lab/tracked" in faults(killed)


def test_verify_finds_dangling_references_and_snapshots_that_lack_files(killed):
    (parent,) = regions_of(killed / "data/default/split", "left out")
    lost = [next(parent.glob("a/*")), next(killed.glob("data/default/overwritten/*/a/*"))]
    for path in lost:
        path.unlink()
    found = faults(killed).splitlines()
    assert any(f"/a/{lost[0].name}." in line and "is missing" in line for line in found)
    assert any(".hbase-snapshot/overwritten" in line and lost[1].name in line for line in found)


def test_verify_checks_the_archive_and_old_logs_and_goes_on_after_a_table_that_will_not_open(killed):
    spoiled = [next(killed.glob("archive/data/default/gone/*/a/*")), max(killed.glob("oldWALs/*"), key=os.path.getsize)]
    for path in spoiled:
        path.write_bytes(craft.overwrite(path.read_bytes(), 200, b"\xff" * 300))
    (killed / ".hbase-snapshot/overwritten/data.manifest").write_bytes(b"\xff")
    found = faults(killed)
    assert all(str(path) in found for path in spoiled) and "manifest is malformed" in found


def test_parts_of_a_root_are_roots_too(tables, tmp_path):
    for part in ("exported/.hbase-snapshot", "exported/archive", "given/data"):
        shutil.copytree(tables / "root" / part.split("/")[1], tmp_path / part)
    assert hfile("cat", "-otable", tmp_path / "exported", "snapshots/snapsrc/cells.tsv")
    assert b"history" in hfile("ls", "-otable", tmp_path / "given", "tables/default")


def test_a_family_called_data_is_no_root(saved, tmp_path):
    store_file(saved(b"", "load/data/01").parent, "01", [put(b"a", family=b"data")], 1)
    assert rows_of(scan(tmp_path / "load", "-otable")) == [b"a"]


def test_without_the_option_a_root_is_a_folder(daemon, crashes):
    served = daemon(crashes / "killed")
    assert "hbase.version" in os.listdir(served.point) and "-o table" in served.log()
    assert "an HBase root; with -o table" in refusal("info", crashes / "killed")


RULES = {"VERSIONS": "2"}
HISTORY = [put(row, b"%d" % time, time) for row in (b"a", b"x") for time in (3, 2, 1)]


def old_region(saved, place, start, end, number, schema=None):
    name = craft.region_name("t", start, number)
    folder = saved(old.old_region_info("t", start, end, number, schema), f"{place}/{name}/.regioninfo").parent / "cf"
    folder.mkdir()
    return folder


@pytest.mark.parametrize("release", ["0.90", "0.94"])
def test_root_from_before_namespaces(mount, saved, tmp_path, release):
    """Its one table was split, and the parent is in the archive or still there. One edit is only in a log."""
    root, schema = "data/hbase", old.old_schema("t", RULES)
    carried = schema if release == "0.90" else None
    saved(b"", f"{root}/hbase.version")
    saved(old.old_region_info("-ROOT-", b"", b"", 0), f"{root}/-ROOT-/70236052/.regioninfo")
    if not carried:
        saved(schema, f"{root}/t/.tableinfo.0000000001")
    parent = old_region(saved, f"{root}/t" if carried else f"{root}/.archive/t", b"", b"", 1, carried)
    store_file(parent, "01", HISTORY, 5)
    for start, end in ((b"", b"m"), (b"m", b"")):
        daughter = old_region(saved, f"{root}/t", start, end, 2, carried)
        saved(old.old_reference(b"m", top=not end), daughter / f"01.{parent.parent.name}")
    saved(old.old_log(daughter.parent.name, "t", [(4, [put(b"flushed")]), (9, [put(b"z")])]), f"{root}/.logs/host/a.1")
    wanted = [cell for cell in HISTORY if cell.timestamp > 1] + [put(b"z")]
    point = mount(tmp_path / root, "-otable")
    assert bare(read_cells(point / "tables/default/t/scan/versions=9/cells.jsonl")) == wanted
    assert bare(scan(tmp_path / root / "t", "-otable", "--versions=9")) == wanted
    assert os.listdir(point / "tables/hbase") == ["root"] and os.listdir(point / "logs/WALs/host") == ["a.1"]
    assert (point / "verify").read_text().startswith("ok")


@pytest.mark.parametrize("folder", [".snapshot", ".hbase-snapshot"])
def test_snapshot_from_before_manifests(saved, tmp_path, folder):
    place = f"root/{folder}/s"
    saved(craft.message((1, "s"), (2, "t")), f"{place}/.snapshotinfo")
    saved(old.old_schema("t", RULES), f"{place}/.tableinfo.0000000001")
    left, right = old_region(saved, place, b"", b"m", 2), old_region(saved, place, b"m", b"", 2)
    saved(old.old_reference(b"m", top=False), left / "01.aa")
    saved(b"", right / "02")
    for path, cells in (("aa/cf/01", HISTORY), (f"{right.parent.name}/cf/02", [put(b"y")])):
        file = saved(b"", f"root/.archive/t/{path}")
        store_file(file.parent, file.name, cells, 1)
    assert bare(scan(tmp_path / place, "-otable", "--versions=9")) == [*HISTORY[:2], put(b"y")]
    assert hfile("cat", "-otable", tmp_path / "root", "snapshots/s/rows/y/cf:q") == b"v"
    assert hfile("ls", "-otable", tmp_path / "root", "archived/default") == b"t\n"
