"""Merging, sorting and escaping, against the same work without; and a table against HBase's own scanner."""

import contextlib
import random
import subprocess

from tools import (
    HFILE,
    ONE_CORE,
    PLAIN,
    ROWS,
    WORKLOADS,
    alternate,
    alternate_commands,
    file_of,
    hbase,
    native,
    peak_megabytes,
    same_work,
    save_in,
    scaled,
    worker,
)

import craft


def deal_out(path, files):
    """Each file gets every Nth row, so none can be skipped by its range."""
    with contextlib.ExitStack() as stack:
        writers = [
            stack.enter_context(subprocess.Popen([HFILE, "create", file], stdin=subprocess.PIPE)) for file in files
        ]
        lines = stack.enter_context(subprocess.Popen([HFILE, "scan", path], stdout=subprocess.PIPE)).stdout
        for number, line in enumerate(lines):
            writers[number % len(files)].stdin.write(line)


def snapshot_of(path, count, root):
    names, save = [f"{number:032x}" for number in range(count)], save_in(root)
    family = root / "archive/data/default/t" / craft.region_name("t", b"", 5) / "cf"
    family.mkdir(parents=True)
    deal_out(path, [family / name for name in names])
    save(craft.message((1, "s"), (2, "t"), (5, 2)), ".hbase-snapshot/s/.snapshotinfo")
    return save(
        craft.manifest("t", [(b"", b"", {"cf": [(name, None) for name in names]})]), ".hbase-snapshot/s/data.manifest"
    ).parent


def merging(results, folder):
    path = file_of(PLAIN, folder)
    one, ten = (snapshot_of(path, count, folder / f"root{count}") for count in (1, 10))
    with worker(*ONE_CORE, *native(path, PLAIN)) as ours, worker(*ONE_CORE, *hbase(path, PLAIN)) as theirs:
        for _ in range(5):
            theirs("snapshot", ten)
        rounds = same_work([ours, theirs], lambda _: ("snapshot", ten))
        results.add("Scan of a table of ten files, against TableSnapshotScanner", *rounds, "s", at_least=5)
        rounds = alternate(*(lambda _, table=table: ours("snapshot", table)[0] for table in (ten, one)))
        results.add("The same, against one file of those cells", *rounds, "s", at_least=0.8)
    scan = [*ONE_CORE, HFILE, "scan", "-otable", ten]
    results.add(
        "The same in reverse as TSV, against forward", *alternate_commands([*scan, "--reverse"], scan), "s", at_most=2
    )


def sorting(results, folder):
    lines = [b"%010d\tcf\tq\t1\tPut\t%020d\n" % (row, row * 7919) for row in range(4 * ROWS)]
    (folder / "sorted").write_bytes(b"".join(lines))
    random.Random(1).shuffle(lines)
    (folder / "shuffled").write_bytes(b"".join(lines))
    commands = (
        [*ONE_CORE, HFILE, "create", "--force", folder / "own.hfile", folder / name] for name in ("shuffled", "sorted")
    )
    results.add(
        f"`create` from {len(lines):,} shuffled cells, against sorted",
        *alternate_commands(*commands),
        "s",
        at_least=0.33,
    )


def escaping(results, folder):
    chance = random.Random(1)
    cells = [craft.cell(b"%010d" % row, b"q", 1, chance.randbytes(PLAIN.value)) for row in range(ROWS // 2)]
    (folder / "binary").write_bytes(craft.plain_file(cells, per_block=64))
    subprocess.run([HFILE, "rewrite", folder / "binary", folder / "own.hfile", "--force"], check=True)
    paths = (folder / "own.hfile", file_of(PLAIN._replace(rows=ROWS // 2), folder))
    rounds = alternate_commands(*([*ONE_CORE, HFILE, "scan", path] for path in paths))
    results.add("TSV of random binary values, against ASCII", *rounds, "s", at_least=0.3)


def ten_times_the_rows(results, folder):
    loads = [WORKLOADS[2], WORKLOADS[2]._replace(rows=ROWS // 10)]
    paths, own = [file_of(load, folder) for load in loads], folder / "own.hfile"
    with (
        worker(*ONE_CORE, *native(paths[0], loads[0])) as large,
        worker(*ONE_CORE, *native(paths[1], loads[1])) as small,
    ):
        rounds = alternate(*(lambda number, ask=ask: ask("get", number, 10_000)[0] for ask in (large, small)))
        results.add("Get from ten times the rows, snappy", *scaled(100, rounds), "µs", at_most=1.3)
        for job, on in (("scan", paths), ("write", [own, own])):
            rounds = alternate(
                lambda _, job=job, on=on: large(job, on[0])[0], lambda _, job=job, on=on: 10 * small(job, on[1])[0]
            )
            results.add(f"{job.title()} of ten times the rows, a cell", *scaled(1e9 / ROWS, rounds), "ns", at_most=1.3)
    sizes = ([peak_megabytes(HFILE, "rewrite", "--force", path, own)] for path in paths)
    results.add("Memory to rewrite ten times the rows", *sizes, "MB", at_most=1.3)


def main(results, folder):
    results.heading("Tables, sorting and text, on one core")
    for part in (merging, sorting, escaping, ten_times_the_rows):
        part(results, folder)
