"""hfile diff, and the ways to put old values back."""

import random
import shutil
import time

import pytest

import craft
import model
from corpus import CRASHES, PEOPLE, Cell, bare
from craft_logs import put, store_file
from programs import HFILE, argument, create, hfile, refusal, run, scan

FUTURE = 2**50


def flags_of(filters):
    def spell(value):
        return argument(value) if isinstance(value, bytes) else value

    return [f"--{name}" if value is None else f"--{name}={spell(value)}" for name, value in filters.items()]


def check_diff(a, b, *flags):
    """Against two scans."""
    versions = [] if any(flag.startswith("--versions") for flag in flags) else ["--versions=1"]
    left, right = (hfile("scan", side, *versions, *flags).splitlines() for side in (a, b))
    removed, added = [line for line in left if line not in right], [line for line in right if line not in left]
    status = int(bool(removed or added))
    lines = hfile("diff", a, b, *flags, status=status).splitlines()
    assert [line[2:] for line in lines if line.startswith(b"-\t")] == removed
    assert [line[2:] for line in lines if line.startswith(b"+\t")] == added
    assert hfile("diff", a, b, "--count", *flags, status=status) == b"%d\n" % len(lines)
    return len(lines)


def two_sides(rng, folder):
    """Bulk loads that have most cells in common. Some are dated far in the future."""
    cells = [
        cell
        for cell in model.random_cells(rng, 400, (b"a", b"b"), False, False)
        if cell.qualifier or cell.type != "Put"
    ]
    return cells, *(create(folder / name, rng.sample(cells, len(cells) * 4 // 5), "--bulkload") for name in "AB")


def values(*words):
    return [(cell.row, cell.column, cell.value) for cell in scan(*words, "--versions=1")]


@pytest.mark.parametrize("seed", range(5))
def test_diff_is_that_of_two_scans(tmp_path, seed):
    rng = random.Random(seed)
    cells, a, b = two_sides(rng, tmp_path)
    assert check_diff(a, b, "-otable") > 0
    for _ in range(8):
        check_diff(a, b, "-otable", *flags_of(model.random_filters(rng, cells)))


@pytest.mark.parametrize("name", ["history", "snapsrc", "split", "merged", "mob"])
def test_snapshots_and_tables(tables, name):
    sides = [*tables.glob(f"root/.hbase-snapshot/{name}"), *tables.glob(f"root/data/default/{name}")]
    for flags in ([], ["--reverse", "--versions=3"], ["--from=row-040", "--column=a"]):
        check_diff(sides[0], sides[-1], "-otable", *flags)
        assert check_diff(sides[0], tables / "root/data/default/clonesplit", "-otable", *flags) > 0


def test_edits_in_logs_count_though_the_files_are_the_same(crashes):
    sides = [crashes / CRASHES[name]["path"] for name in ("snapshot-overwritten", "overwritten")]
    assert check_diff(*sides, "-otable") > 0
    assert check_diff(*sides, "-otable,logs=none") == 0


def test_ranges_with_the_same_files_are_not_read(saved):
    """The shared file's data is spoiled, so reading it would fail."""
    saved(b"PBUF" + craft.schema("t", {"cf": {}}), f"{craft.TABLE}/.tabledesc/.tableinfo.1")
    left, right = craft.region(saved, b"", b"m", 5), craft.region(saved, b"m", b"", 5)
    for folder, name, row in ((left, "01", b"a"), (right, "02", b"x"), (right, "03", b"y")):
        store_file(folder, name, [put(row)], 1)
    saved(craft.flip((left / "01").read_bytes(), 40), left / "01")
    regions = [(b"", b"m", {"cf": [("01", None)]}), (b"m", b"", {"cf": [("02", None)]})]
    snapshot, table = (
        saved(craft.manifest("t", regions), "root/.hbase-snapshot/s/data.manifest").parent,
        left.parents[1],
    )
    assert hfile("diff", "-otable", snapshot, table, status=1) == b"+\ty\tcf\tq\t1\tPut\tv\n"
    saved(b"PBUF" + craft.schema("t", {"cf": {"VERSIONS": "2"}}), f"{craft.TABLE}/.tabledesc/.tableinfo.2")
    assert "checksum" in refusal("diff", "-otable", snapshot, table)
    shutil.rmtree(left.parent)
    assert "hole" in refusal("diff", "-otable", table, table)


@pytest.mark.parametrize("seed", range(5))
def test_undo_makes_b_show_the_values_of_a(tmp_path, seed):
    _, a, b = two_sides(random.Random(seed), tmp_path)
    said = run(HFILE, "diff", "-otable", a, b, "--undo", tmp_path / "undo", status=1).stderr
    assert values(tmp_path / "undo", f"-otable,base={b}") == values(a, "-otable") != values(b, "-otable")
    assert b"cells or markers that late" in said


def test_undo_writes_only_what_must_change(tmp_path):
    label = ((4, b"\1"), (2, b"\1"))
    a = create(tmp_path / "a", [put(b"changed", b"old"), put(b"deleted"), put(b"redated"), put(b"same")])
    later = [
        put(b"changed", b"new", FUTURE),
        put(b"new")._replace(tags=(*label, (8, bytes(8)))),
        put(b"redated", timestamp=2),
    ]
    b = create(tmp_path / "b", [*later, put(b"same")])
    hfile("diff", a, b, "--undo", tmp_path / "undo", "--timestamp=1700000000000", status=1)
    assert scan(tmp_path / "undo", "-otable") == [
        put(b"changed", b"old", FUTURE + 1),
        put(b"deleted", timestamp=1700000000000),
        Cell(b"new", b"cf", b"q", 1700000000000, "DeleteColumn", b"", tags=label),
    ]


def test_undo_takes_a_at_its_moment_and_b_as_it_stands(crashes, tmp_path):
    table, (moment,) = crashes / CRASHES["overwritten"]["path"], (crashes / "expected/overwritten").glob("until-*")
    for number, flag in enumerate(["-o" + moment.name.split(".")[0].replace("-", "="), "--at=1700000010000"]):
        hfile("diff", "-otable", table, table, flag, "--undo", tmp_path / str(number), status=1)
        assert values(tmp_path / str(number), f"-otable,base={table}") == values(table, "-otable", flag)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--undo=out", "--limit=1"], "no --limit"),
        (["--undo=out", "--versions=2"], "--versions 1"),
        (["--force"], "needs --undo"),
    ],
)
def test_flags_that_would_mislead_are_refused(tmp_path, flags, message):
    assert message in refusal("diff", PEOPLE, PEOPLE, *flags, cwd=tmp_path)


def test_undo_never_replaces_a_source(tmp_path):
    _, a, b = two_sides(random.Random(1), tmp_path)
    assert "must not be" in refusal("diff", "-otable", a, b, "--undo", b, "--force")


def test_rewrite_with_a_new_timestamp(tables, tmp_path):
    table, start = tables / "root/data/default/history", time.time() * 1000 - 1
    flags = ["-otable", "--row=row-037", "--undelete=1970-01-01"]
    hfile("rewrite", table, tmp_path / "load", "--bulkload", "--timestamp=now", *flags)
    assert all(start <= cell.timestamp <= time.time() * 1000 for cell in scan(tmp_path / "load", "-otable"))
    assert values(table, *flags[:2]) == []
    assert values(tmp_path / "load", f"-obase={table}", *flags[:2]) == values(table, *flags) != []
    hfile("rewrite", PEOPLE, tmp_path / "dated", "--timestamp=2024-01-01")
    assert bare(scan(tmp_path / "dated")) == [
        cell._replace(timestamp=1704067200000) for cell in bare(scan(PEOPLE, "--versions=1"))
    ]
    assert "--versions 1" in refusal("rewrite", PEOPLE, tmp_path / "out", "--timestamp=now", "--versions=2")
