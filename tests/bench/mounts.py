"""A mount against a filesystem that does nothing, and the command against HBase's own tool."""

import re
from pathlib import Path

from tools import (
    BUILD,
    HBASE_RUN,
    HFILE,
    HFILEFS,
    ONE_CORE,
    PLAIN,
    ROWS,
    WORKLOADS,
    alternate,
    alternate_commands,
    file_of,
    mounted,
    native,
    peak_megabytes,
    run,
    scaled,
    seconds,
    worker,
)

GETLOOP, NULLFS = (BUILD / "tests/bench" / name for name in ("getloop", "nullfs"))
READS = ROWS // 100


def against_nullfs(results, path):
    daemons = [[*ONE_CORE, HFILEFS, "-f", path], [*ONE_CORE, NULLFS, "-f", ROWS]]

    def listing(daemon):
        with mounted(*daemon) as (point, _):
            return seconds(*ONE_CORE, "ls", "-f", point / "rows")

    with mounted(*daemons[0]) as ours, mounted(*daemons[1]) as floor:
        loops = ([*ONE_CORE, GETLOOP, point, ROWS, READS] for point, _ in (ours, floor))
        rounds = alternate(*(lambda number, loop=loop: float(run(*loop, number).stdout) for loop in loops))
    results.add("First read of a value by path", *scaled(1e6 / READS, rounds), "µs", at_most=1.1)
    with worker(*ONE_CORE, *native(path, PLAIN)) as ask:
        rounds = alternate(lambda _: listing(daemons[0]), lambda _: listing(daemons[1]) + ask("scan", path)[0])
    results.add("`ls -f rows`, against that and a scan", *rounds, "s", at_most=1.3)


def daemon_memory(results, path):
    with mounted(*ONE_CORE, HFILEFS, "-f", "-ocache=64M", path) as (point, daemon):
        run(*ONE_CORE, GETLOOP, point, ROWS, READS, 0)
        seconds(*ONE_CORE, "ls", "-lU", point / "rows")
        seconds("cat", point / "cells.jsonl", point / "verify")
        nodes = int(re.search(r"inodes (\d+)", (point / "stats").read_text())[1])
        peak = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{daemon}/status").read_text())[1]) / 1024
    limit = 64 + 32 + 200 * nodes / (1 << 20)
    results.add("Memory after `ls -l rows`, against 96 MB and 200 bytes a name", [peak], [limit], "MB", at_most=1)


def against_pretty_printer(results, path):
    row = f"{ROWS // 2:010}"
    ours = [*ONE_CORE, HFILE, "get", path, row, "cf:q"]
    theirs = [*ONE_CORE, HBASE_RUN, "bench", "org.apache.hadoop.hbase.io.hfile.HFilePrettyPrinter"]
    theirs += ["-p", "-w", row, "-f", f"file://{path}"]
    assert run(*ours).stdout in run(*theirs).stdout
    results.add("`hfile get`, whole process", *scaled(1e3, alternate_commands(ours, theirs)), "ms", at_least=326)
    results.add("Its memory, against 7 MB", [peak_megabytes(*ours)], [7], "MB", at_most=1)


def main(results, folder):
    results.heading("Against a FUSE filesystem that does nothing, on one core")
    against_nullfs(results, file_of(PLAIN, folder))
    daemon_memory(results, file_of(PLAIN, folder))
    results.heading("Against HBase's HFilePrettyPrinter, on one core")
    against_pretty_printer(results, file_of(WORKLOADS[1], folder))
