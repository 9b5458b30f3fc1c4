"""Tables with edits in logs: those of a killed HBase against its answers after a restart, and crafted ones."""

import json
import os
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import craft
import model
from corpus import CRASHES, Cell, bare, read_cells, rows_of
from craft_logs import EPOCH, LOG, encrypted_log, entry, log, put, store_file
from programs import HFILE, argument, create, hfile, refusal, run, scan, stats, walk
from servers import S3, Reply, WebHdfs


def answer(crashes, name, kind="versions"):
    """Where the flush that ends recovery drops a version, the rules give the table from before the kill."""
    return bare(read_cells(crashes / "expected" / name / f"{'before-kill.' * (name == 'excess')}{kind}.jsonl.gz"))


def options(crashes, name):
    logs = f",logs={crashes / CRASHES[name]['logs']}" if CRASHES[name]["logs"] else ""
    return f"-otable,key={crashes}/keys/master.jceks.hex{logs}"


def visible(*words):
    return bare(scan(*words, "--versions=1000"))


def rows_and_warnings(table, *flags):
    done = run(HFILE, "scan", "-otable", "--versions=1", table, *flags)
    return [line.split(b"\t")[0] for line in done.stdout.splitlines()], done.stderr.decode()


@pytest.mark.parametrize("name", CRASHES)
def test_table_reads_as_after_a_restart(mount, crashes, name):
    point, newest = mount(crashes / CRASHES[name]["path"], options(crashes, name)), answer(crashes, name, "visible")
    assert walk(point / "rows", 2) == [(cell.row, cell.column, cell.value) for cell in newest]
    assert bare(read_cells(point / "scan/versions=1000/cells.jsonl")) == answer(crashes, name)
    assert rows_of(read_cells(point / "scan/reverse/versions=1/cells.jsonl")) == rows_of(newest)[::-1]
    stored = read_cells(point / "cells.jsonl")
    assert len(set(stored)) == len(stored) or "tohfiles" in name  # which HBase adopts with flushed edits in them
    assert (point / "verify").read_text().startswith("ok") and (point / "errors").read_text() == ""


@pytest.mark.parametrize("name", ["overwritten", "splitting-overwritten", "tohfiles-overwritten", "recovered-walonly"])
def test_store_files_and_unflushed_make_up_the_table(mount, crashes, name):
    table = crashes / CRASHES[name]["path"]
    point, plain = mount(table, "-otable"), mount(table, "-otable,logs=none")
    unflushed = read_cells(point / "unflushed/cells.jsonl")
    assert sorted(read_cells(plain / "cells.jsonl") + unflushed) == sorted(read_cells(point / "cells.jsonl"))
    assert json.loads((point / "summary.json").read_text())["unflushed_cells"] == len(unflushed) > 0
    assert (plain / "unflushed/cells.tsv").read_text() == "" and "there are logs" in (plain / "summary").read_text()


def test_region_family_and_splits_see_the_edits(crashes):
    table, whole = crashes / CRASHES["rolled"]["path"], answer(crashes, "rolled")
    regions = list(table.glob("[0-9a-f]*"))
    assert sorted(cell for region in regions for cell in visible(region, "-otable")) == sorted(whole)
    of_family = [cell for region in regions for cell in visible(region / "b", "-otable")]
    assert sorted(of_family) == sorted(cell for cell in whole if cell.family == b"b")
    only = crashes / CRASHES["walonly"]["path"]
    ranges = [line.decode().split("\t") for line in hfile("splits", "-otable", only, 2).splitlines()]
    parts = [visible(only, "-otable", "--from", start, "--to", end) for start, end in ranges]
    assert len(parts) == 2 and all(parts) and parts[0] + parts[1] == answer(crashes, "walonly")


def test_until_and_a_snapshot_rolled_forward(crashes):
    root, (moment,) = crashes / "killed", (crashes / "expected/overwritten").glob("until-*")
    until, snapshot = moment.name.split(".")[0].replace("-", "="), root / ".hbase-snapshot/overwritten"
    assert visible(root / "data/default/overwritten", f"-otable,{until}") == bare(read_cells(moment))
    assert visible(snapshot, f"-otable,logs={root},{until}") == bare(read_cells(moment))
    assert visible(snapshot, f"-otable,{until}") == bare(read_cells(moment))
    assert visible(snapshot, f"-otable,logs={root}") == answer(crashes, "overwritten")


def test_logs_may_lie_anywhere_under_the_folder_named(crashes, killed, tmp_path):
    (tmp_path / "kept/a").mkdir(parents=True)
    shutil.move(killed / "WALs", tmp_path / "kept/a/b")
    for source in (".hbase-snapshot/overwritten", "data/default/overwritten"):
        assert visible(killed / source, f"-otable,logs={tmp_path}/kept") == answer(crashes, "overwritten")
    assert "-o logs takes a folder" in refusal("scan", f"-otable,logs={tmp_path}/absent", killed / source)
    assert "-o logs takes a folder" in refusal("info", f"-otable,logs={tmp_path}/absent", killed)


def test_a_root_whose_logs_are_elsewhere_says_so(crashes):
    assert "hbase.wal.dir" in rows_and_warnings(crashes / CRASHES["apart-walonly"]["path"])[1]


def test_a_root_that_is_called_archive(crashes, killed):
    root = killed.rename(killed.with_name("archive"))
    assert visible(root / "data/default/walonly", "-otable") == answer(crashes, "walonly")


def test_encrypted_logs_without_their_key(crashes):
    table = crashes / CRASHES["encrypted-overwritten"]["path"]
    message = refusal("scan", "-otable", table)
    assert "no key" in message and "logs=none" in message
    assert scan(table, "-otable,logs=none")


def test_a_missing_key_matters_only_where_edits_are_unflushed(saved):
    table, (left, right) = craft.table(saved, [b"m"])
    store_file(left, "01", [put(b"a")], 5)
    for number, (folder, row) in enumerate([(left, b"a"), (right, b"x")]):
        saved(encrypted_log(bytes(range(16)), folder.parent.name, [put(row)]), f"{LOG}{number}")
    assert hfile("get", "-otable", table, "a", "cf:q") == b"v"
    assert "no key" in refusal("get", "-otable", table, "x")
    assert hfile("get", f"-otable,key={saved(bytes(range(16)))}", table, "x", "cf:q") == b"v"


@pytest.mark.parametrize("kind", [S3, WebHdfs])
@pytest.mark.parametrize("name", ["stock-overwritten", "splitting-walonly", "tohfiles-overwritten"])
def test_remote_root(crashes, serve, kind, name):
    server = serve(kind, crashes)
    server.block_size = 8192
    assert visible(server.url(CRASHES[name]["path"]), "-otable", *server.options()) == answer(crashes, name)


@pytest.mark.parametrize("refused", ["/WALs", "/WALs/localhost"])
def test_logs_that_may_not_be_read_are_a_warning(crashes, serve, refused):
    server, path = serve(WebHdfs, crashes), CRASHES["overwritten"]["path"]
    server.fault = lambda request: Reply(403) if refused in request.path else None
    done = run(HFILE, "scan", "-otable", server.url(path))
    assert done.stdout == hfile("scan", "-otable,logs=none", crashes / path) and b"may be missing" in done.stderr
    assert b"may be missing" in hfile("info", "-otable", server.url(path))
    assert b"may be missing" in hfile("verify", "-otable", server.url(path))


def test_an_outage_is_not_taken_for_no_logs(crashes, serve):
    server = serve(WebHdfs, crashes)
    server.fault = lambda request: Reply(503) if "/WALs/" in request.path else None
    assert "503" in refusal("scan", "-otable,retries=0", server.url(CRASHES["overwritten"]["path"]))


def test_a_root_with_no_logs_costs_one_listing(saved, serve, tmp_path):
    craft.table(saved, [b"m"])
    server, listings = serve(WebHdfs), []
    for option in ("-otable,logs=none", "-otable"):
        server.requests.clear()
        hfile("scan", option, server.url(craft.TABLE))
        listings.append(sum("LISTSTATUS" in request.target for request in server.requests))
    assert listings[1] == listings[0] + 1


@pytest.mark.parametrize("seed", range(6))
def test_random_flushes_and_logs_against_the_model(saved, seed):
    """Each family is flushed up to a point of its own, and some entries lie in two logs. A bulk file that keeps
    its cells' ids counts as one later than its name."""
    rng = random.Random(seed)
    table, (folder,) = craft.table(saved, [], {"VERSIONS": "1000"})
    saved(
        b"PBUF" + craft.schema("t", {"cf": {"VERSIONS": "1000"}, "x": {"VERSIONS": "1000"}}),
        f"{craft.TABLE}/.tabledesc/.tableinfo.2",
    )
    cells = model.random_cells(rng, 600, (b"cf", b"x"), tags=False)
    entries = [[cell._replace(sequence_id=n // 3 + 1) for cell in cells[n : n + 3]] for n in range(0, len(cells), 3)]
    kept = model.in_order({(cell[:5], cell.sequence_id): cell for each in entries for cell in each}.values())
    for family in (b"cf", b"x"):
        last = rng.randrange(2, len(entries))
        flushed = [cell for cell in kept if cell.family == family and cell.sequence_id <= last]
        (folder.parent / family.decode()).mkdir(exist_ok=True)
        create(folder.parent / family.decode() / f"01_SeqId_{last - 1}_", flushed, r"--info=SKIP_RESET_SEQ_ID=\xFF")
    logs = [[], [], []]
    for each in entries:
        for chosen in rng.sample(logs, rng.choice([1, 1, 2])):
            chosen.append(entry(folder, each[0].sequence_id, each))
    for content, name in zip(logs, [LOG, LOG + "1", folder.parent / "recovered.edits/0007"]):
        saved(log(content), name)
    assert scan(table, "-otable") == kept


@pytest.fixture
def two_regions(saved):
    table, folders = craft.table(saved, [b"m"])
    for folder, row in zip(folders, (b"a", b"x")):
        store_file(folder, "01", [put(row)], 5)
    return table, *folders


def test_damage_in_a_log_is_a_fault_for_every_row(two_regions, saved):
    table, left, _ = two_regions
    first, second = entry(left, 6, [put(b"b")]), entry(left, 7, [put(b"c")], EPOCH + 10)
    path = saved(log([first, second, craft.flip(first, 1), second]), LOG)
    message = refusal("get", "-otable", table, "x")
    assert str(path) in message and "logs=none" in message
    assert hfile("verify", "-otable", table, status=1).count(b"\n") == 1
    assert rows_and_warnings(table, "-ologs=none")[0] == [b"a", b"x"]
    assert rows_and_warnings(table, f"-ountil={EPOCH + 5}")[0] == [b"a", b"b", b"x"]
    path.rename(f"{path}.meta")
    assert rows_and_warnings(table)[0] == [b"a", b"b", b"c", b"x"]


def test_damage_in_recovered_edits_is_a_fault_for_that_region(two_regions, saved):
    table, left, _ = two_regions
    sound = entry(left, 6, [put(b"b")])
    saved(log([craft.flip(sound, 1), sound]), left.parent / "recovered.edits/0006")
    assert "logs=none" in refusal("get", "-otable", table, "a")
    assert hfile("get", "-otable", table, "x", "cf:q") == b"v"


@pytest.mark.parametrize("spoiled", [b"PWAX", bytes(64)])
def test_a_log_with_a_spoiled_start_is_a_fault(two_regions, saved, spoiled):
    table, left, _ = two_regions
    saved(craft.overwrite(log([entry(left, 6, [put(b"b")])] * 3), 0, spoiled), LOG)
    assert "logs=none" in refusal("scan", "-otable", table)


def test_a_damaged_region_name_does_not_pass_for_a_dropped_region(two_regions, saved):
    table, left, _ = two_regions
    saved(log([entry("G" + left.parent.name[1:], 6, [put(b"b")])]), LOG)
    assert "could not have" in refusal("scan", "-otable", table)


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("notes.txt", b"text", "this is no log"),
        ("a.1700000000001", bytes(99), "ends in zeros"),
        ("a.1700000000002", b"", ""),
    ],
)
def test_harmless_files_among_the_logs(two_regions, saved, name, content, warning):
    saved(content, f"root/WALs/host/{name}")
    rows, said = rows_and_warnings(two_regions[0])
    assert rows == [b"a", b"x"] and warning in said and bool(warning) == bool(said)


def test_edits_that_are_left_out_are_named(two_regions, saved):
    table, left, _ = two_regions
    entries = [entry(left, 6, [put(b"z"), put(b"b", family=b"gone")]), entry("ab", 6, [put(b"c")])]
    saved(log(entries), LOG)
    assert rows_and_warnings(table)[0] == [b"a", b"x"]
    verdict = hfile("verify", "-otable", table, status=1).decode()
    assert all(text in verdict for text in ("outside its region", "family gone", "that have no folder"))


def test_edits_of_a_region_that_is_left_out_are_a_fault(saved):
    table, (parent,) = craft.table(saved, [])
    store_file(parent, "01", [put(b"a")], 5)
    (craft.region(saved, b"", b"", 2) / f"t={parent.parent.name}-01").touch()
    saved(log([entry(parent, 6, [put(b"b")])]), LOG)
    assert b"never flushed" in hfile("verify", "-otable", table, status=1)
    assert rows_and_warnings(parent.parent)[0] == [b"a", b"b"]


def test_until_warns_of_what_was_flushed_later(two_regions, saved):
    table, left, _ = two_regions
    saved(log([entry(left, 5, [put(b"a")], EPOCH + 10)]), LOG)
    assert "from after -o until" in rows_and_warnings(table, f"-ountil={EPOCH}")[1]
    assert rows_and_warnings(table, f"-ountil={EPOCH + 10}")[1] == ""


@pytest.fixture
def snapshot(saved, tmp_path):
    """Taken at EPOCH + 100. Returns it, and the name of its one region."""
    region = craft.region_name("t", b"", 5)
    store_file(saved(b"", f"root/archive/data/default/t/{region}/cf/01").parent, "01", [put(b"a")], 5)
    saved(craft.message((1, "s"), (3, EPOCH + 100), (5, 2)), "root/.hbase-snapshot/s/.snapshotinfo")
    return saved(
        craft.manifest("t", [(b"", b"", {"cf": [("01", None)]})]), "root/.hbase-snapshot/s/data.manifest"
    ).parent, region


def test_roll_forward_follows_a_split_and_not_the_regions_from_before(snapshot, saved, tmp_path):
    folder, region = snapshot
    before, after = entry("0a", 2, [put(b"old")]), entry("0b", 9, [put(b"c")], EPOCH + 300)
    saved(log([before, entry(region, 6, [put(b"b")], EPOCH + 200)], closed=True), "root/oldWALs/a.1700000000000")
    saved(log([after]), LOG)
    rows, said = rows_and_warnings(folder, f"-ologs={tmp_path}/root")
    assert rows == [b"a", b"b", b"c"] and "made after it" in said and "may be missing" not in said
    assert rows_and_warnings(folder, f"-ountil={EPOCH + 250}") == ([b"a", b"b"], "")
    assert rows_and_warnings(folder) == ([b"a"], "")
    assert "it was taken later" in rows_and_warnings(folder, f"-ountil={EPOCH}")[1]


def test_roll_forward_warns_of_what_no_log_holds(snapshot, saved, tmp_path):
    folder, region = snapshot
    load = Cell(b"\0", b"METAFAMILY", b"HBASE::BULK_LOAD", 1, "Put", b"")
    saved(log([entry(region, 9, [load], EPOCH + 200)]), LOG)
    said = rows_and_warnings(folder, f"-ologs={tmp_path}/root")[1]
    assert "bulk-loaded" in said and "no log reaches back" in said


def large_log(saved):
    """About 12 MB, which is far more than a small budget keeps in memory. Returns the table and its cells."""
    table, folders = craft.table(saved, [b"5"])
    rng = random.Random(1)
    cells = [put(b"%d" % rng.getrandbits(40), b"secret%d" % n * 100)._replace(sequence_id=n) for n in range(1, 11000)]
    saved(log(entry(folders[cell.row >= b"5"], cell.sequence_id, [cell]) for cell in cells), LOG)
    return table, model.in_order(cells)


@pytest.mark.parametrize("has_key", [False, True])
@pytest.mark.both_paths
def test_edits_beyond_the_budget_spill_to_a_nameless_file(daemon, saved, tmp_path, has_key):
    (table, cells), temporary = large_log(saved), tmp_path / "temporary"
    temporary.mkdir()
    key = [f"-okey={saved(b'00' * 16)}"] * has_key
    served = daemon(table, "-otable,cache=1M", *key, prefix=["env", f"TMPDIR={temporary}"])
    assert read_cells(served.point / "cells.jsonl") == cells
    descriptors = list(tmp_path.joinpath(f"/proc/{served.process.pid}/fd").iterdir())
    (spill,) = [path for path in descriptors if str(temporary) in os.readlink(path)]
    assert list(temporary.iterdir()) == [] and (b"secret" in spill.read_bytes()) != has_key


def test_a_temporary_folder_that_fails_is_an_error(saved, tmp_path):
    table, _ = large_log(saved)
    assert "TMPDIR" in refusal("scan", "-otable,cache=1M", table, env=os.environ | {"TMPDIR": str(tmp_path / "absent")})


@pytest.mark.parallel
def test_a_root_reads_its_logs_once_for_all_tables(mount, crashes):
    point = mount(crashes / "killed", "-otable")
    names = [name for name, case in CRASHES.items() if case["path"].startswith("killed/data")]

    def read(name):
        folder = point / CRASHES[name]["path"].replace("killed/data", "tables")
        return bare(read_cells(folder / "scan/versions=1000/cells.jsonl"))

    assert stats(point)["disk_bytes"] == 0
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(read, names * 2)) == [answer(crashes, name) for name in names * 2]
    logs = sum(path.stat().st_size for path in (crashes / "killed").glob("WALs/*/*"))
    before = stats(point)["disk_bytes"]
    other = mount(crashes / "killed", "-otable,logs=none")
    for name in names:
        (other / CRASHES[name]["path"].replace("killed/data", "tables") / "scan/versions=1000/cells.jsonl").read_bytes()
    assert before - stats(other)["disk_bytes"] < 1.5 * logs


def test_a_source_lies_over_its_bases(saved, tmp_path):
    table, (folder,) = craft.table(saved, [], {"VERSIONS": "2"})
    store_file(folder, "01", [put(b"a", b"full"), put(b"b", b"full"), put(b"c", b"full"), put(b"d", b"full")], 900)
    layers = {
        "monday": [put(b"a", b"monday"), put(b"c", b"monday", 2), put(b"d", b"monday")],
        "tuesday": [put(b"a", b"tuesday"), Cell(b"b", b"cf", b"q", 1, "DeleteColumn", b""), put(b"c", b"tuesday", 3)],
    }
    for name, cells in layers.items():
        create(tmp_path / name, cells, "--bulkload")
    words = [tmp_path / "tuesday", f"-otable,base={table},base={tmp_path}/monday"]
    found = [(cell.row, cell.value) for cell in visible(*words)]
    assert found == [(b"a", b"tuesday"), (b"c", b"tuesday"), (b"c", b"monday"), (b"d", b"monday")]
    assert hfile("get", *words, argument(b"d"), "cf:q") == b"monday"
    assert hfile("verify", *words).startswith(b"ok 10 cells") and str(table).encode() in hfile("info", *words)
    assert "absent" in refusal("scan", tmp_path / "tuesday", f"-otable,base={tmp_path}/absent")


@pytest.mark.parametrize("option", ["-ountil=5", "-obase=x", "-ologs=x", "-otable,logs=none,until=5"])
def test_options_that_would_do_nothing_are_refused(tmp_path, option):
    assert "-o " in refusal("scan", option, tmp_path)
