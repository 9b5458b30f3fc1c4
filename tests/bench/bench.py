"""bench.py BUILD [--quick]: measures hfilefs beside HBase and an idle filesystem. See doc/performance.md."""

import contextlib
import os
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import arrow
import budget
import logs
import remote
from results import Results
from tools import BUILD, HBASE_RUN, HFILE, HFILEFS, ONE_CORE, SCALE, mounted, peak_megabytes, run, seconds

ROWS, SEEKS, ROUNDS = 500_000 // SCALE, 50_000 // SCALE, 5
NATIVE, GETLOOP, NULLFS = (BUILD / "tests/bench" / name for name in ("native", "getloop", "nullfs"))
HBASE = [HBASE_RUN, "bench"]
PRETTY_PRINTER = [*HBASE, "org.apache.hadoop.hbase.io.hfile.HFilePrettyPrinter", "-p"]
ALL_CACHED, MEGABYTE = 2 << 30, 1 << 20

results = Results()


class Workload(NamedTuple):
    name: str
    codec: str
    targets: tuple = (2, 3, 3)  # write, scan, and get or short scan
    encoding: str = "NONE"
    rows: int = ROWS
    columns: int = 1
    value: int = 990


WORKLOADS = [
    Workload("none", "NONE", (3, 4, 4)),
    Workload("gz", "GZ", (4, 3, 8)),
    *(Workload(codec, codec.upper()) for codec in ("snappy", "lz4", "zstd")),
    Workload("small cells", "SNAPPY", encoding="FAST_DIFF", columns=10, value=20),
]
PLAIN = WORKLOADS[0]


def rounds(*words):
    """For each job that a command reports, the seconds and the digest of each round."""
    times, digests = defaultdict(list), defaultdict(list)
    for job, spent, digest in map(str.split, run(*words).stdout.decode().splitlines()):
        times[job].append(float(spent))
        digests[job].append(digest)
    return times, digests


def native(job, path, load, cache=0):
    return [NATIVE, job, path, load.codec, load.encoding, load.rows, load.columns, load.value, SEEKS, cache]


def digest_of_cells(path):
    return run("bash", "-o", "pipefail", "-c", '"$0" scan "$1" | cksum', HFILE, path).stdout


def against_hbase(load, path, extras):
    """Both sides read the file that HBase wrote."""
    settings = [f"{name}={getattr(load, name)}" for name in ("codec", "encoding", "rows", "columns", "value")]
    theirs, answers = rounds(*HBASE, "Bench", path, *settings, f"seeks={SEEKS}")
    own = path.with_suffix(".own")
    os.sync()

    def compare(label, job, *, count=0, prefix=(), cache=0, their_job=None, **target):
        their_job = their_job or job
        ours, digests = rounds(*prefix, *native(job, own if job == "write" else path, load, cache))
        assert digests[job] == answers[their_job], f"{label}: the two sides got different answers"
        scale, unit = (1e6 / count, "µs") if count else (1, "s")
        row = (
            f"{label}, {load.name}",
            *([spent * scale for spent in side] for side in (ours[job], theirs[their_job])),
            unit,
        )
        results.add(*row, **target) if target else extras.append(row)

    for job, target in zip(("write", "scan"), load.targets):
        compare(job.title(), job, at_least=target)
        compare(f"{job.title()} on one core", job, prefix=ONE_CORE)
    for label, job in (("Get", "get"), ("Short scan", "short_scan")):
        compare(label, job, count=SEEKS / ROUNDS, at_least=load.targets[2])
    compare("Get where HBase caches its index", "get", count=SEEKS / ROUNDS, their_job="get_with_index")
    compare("Cached get", "cached_get", count=SEEKS, cache=ALL_CACHED, at_least=3)
    results.add(f"File size, {load.name}", [own.stat().st_size / 1e6], [path.stat().st_size / 1e6], "MB", at_most=1.1)
    assert digest_of_cells(own) == digest_of_cells(path), "the two sides wrote different cells"
    own.unlink()


def against_pretty_printer(path):
    row, file = f"{ROWS // 2:010}", ["-f", f"file://{path}"]
    get, get_theirs = [HFILE, "get", path, row, "cf:q"], [*PRETTY_PRINTER, "-w", row, *file]
    assert run(*get).stdout in run(*get_theirs).stdout
    results.add(
        "One value",
        [1e3 * seconds(*get) for _ in range(20)],
        [1e3 * seconds(*get_theirs) for _ in range(3)],
        "ms",
        at_least=200,
    )
    results.add("Memory for one value, against 16 MB", [peak_megabytes(*get)], [16], "MB", at_most=1)
    with mounted(HFILEFS, "-f", path) as (point, _):
        ours = [seconds("cat", point / "cells.tsv") for _ in range(3)]
    results.add("`cat cells.tsv`", ours, [seconds(*PRETTY_PRINTER, *file) for _ in range(2)], "s", at_least=10)


def reads_by_path(point, prefix=ONE_CORE, first=0, rows=ROWS):
    count = SEEKS // ROUNDS // 2
    return [
        1e6 / count * float(run(*prefix, GETLOOP, point, rows, count, first + seed).stdout) for seed in range(ROUNDS)
    ]


def listings(*daemon):
    def once():
        with mounted(*ONE_CORE, *daemon) as (point, _):
            return seconds(*ONE_CORE, "ls", "-f", point / "rows")

    return [once() for _ in range(3)]


def against_nullfs(path):
    with mounted(*ONE_CORE, NULLFS, "-f", ROWS) as (point, _):
        floor = reads_by_path(point)
    with mounted(*ONE_CORE, HFILEFS, "-f", path) as (point, _):
        results.add("First read by path", reads_by_path(point), floor, "µs", at_most=1.3)
    scan = min(rounds(*ONE_CORE, *native("scan", path, PLAIN))[0]["scan"])
    results.add(
        "`ls -f rows`, against that and a scan",
        listings(HFILEFS, "-f", path),
        [scan + spent for spent in listings(NULLFS, "-f", ROWS)],
        "s",
        at_most=1.5,
    )


def daemon_memory(path):
    with mounted(*ONE_CORE, HFILEFS, "-f", "-ocache=64M", path) as (point, daemon):
        reads_by_path(point)
        seconds(*ONE_CORE, "ls", "-lU", point / "rows")
        seconds("cat", point / "cells.jsonl", point / "verify")
        nodes = int(re.search(r"inodes (\d+)", (point / "stats").read_text())[1])
        peak = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{daemon}/status").read_text())[1]) / 1024
    results.add(
        f"Memory after listing {ROWS:,} rows, against 96 MB and 200 bytes a name",
        [peak],
        [64 + 32 + 200 * nodes / MEGABYTE],
        "MB",
        at_most=1,
    )


def ten_times_the_rows(folder):
    def measure(load):
        path = folder / "scaled"
        figures = {"Writer's memory": ([peak_megabytes(*native("write", path, load))], "MB")}
        for job in ("write", "scan"):
            figures[f"{job.title()}, a cell"] = (
                [spent * 1e9 / load.rows for spent in rounds(*native(job, path, load))[0][job]],
                "ns",
            )
        figures["Get"] = (
            [spent * 1e6 * ROUNDS / SEEKS for spent in rounds(*native("get", path, load))[0]["get"]],
            "µs",
        )
        mounts = []
        for _ in range(10):
            mounts.append(1e3 * seconds(HFILEFS, path, folder / "point"))
            run("fusermount3", "-u", folder / "point")
        return figures | {"Mount": (mounts, "ms")}

    (folder / "point").mkdir()
    small, large = measure(PLAIN._replace(rows=ROWS // 10)), measure(PLAIN)
    for work, (figures, unit) in large.items():
        results.add(work, figures, small[work][0], unit, at_most=1.3)


def readers(path):
    print("\n### Readers at once\n\n| Readers | Reads by path a second |\n|--:|--:|")
    for count in (1, 2, 8):
        with mounted(HFILEFS, "-f", path) as (point, _):
            start = time.perf_counter()
            loops = [
                subprocess.Popen(list(map(str, [GETLOOP, point, ROWS, SEEKS // 10, seed])), stdout=subprocess.DEVNULL)
                for seed in range(count)
            ]
            assert not any([loop.wait() for loop in loops])
            print(f"| {count} | {count * (SEEKS // 10) / (time.perf_counter() - start):,.0f} |", flush=True)


def ten_files(path, family):
    """Each holds every tenth row, so none can be skipped by its range."""
    family.mkdir()
    with contextlib.ExitStack() as stack:
        writers = [
            stack.enter_context(subprocess.Popen([HFILE, "create", family / str(n)], stdin=subprocess.PIPE))
            for n in range(10)
        ]
        for number, line in enumerate(
            stack.enter_context(subprocess.Popen([HFILE, "scan", path], stdout=subprocess.PIPE)).stdout
        ):
            writers[number % 10].stdin.write(line)
    sides = [["-otable", family], [path]]
    results.add(
        "Scan", *([seconds(HFILE, "scan", "--count", "--versions=1", *side) for _ in range(3)] for side in sides), "s"
    )
    with (
        mounted(*ONE_CORE, HFILEFS, "-f", *sides[0]) as (merged, _),
        mounted(*ONE_CORE, HFILEFS, "-f", path) as (single, _),
    ):
        results.add("First read by path", reads_by_path(merged), reads_by_path(single), "µs")


def reverse(name, *source):
    for label, prefix in (("Scan", ()), ("Scan on one core", ONE_CORE)):
        sides = ([seconds(*prefix, HFILE, "scan", *source, *flags) for _ in range(3)] for flags in (["--reverse"], []))
        results.add(f"{label}, {name}", *sides, "s", at_most=2)


def main(folder):
    extras = []
    results.heading("Against HBase", "HBase")
    for load in WORKLOADS:
        against_hbase(load, folder / f"{load.name}.hfile", extras)
    results.heading("On one core, and with HBase's index cached", "HBase")
    for row in extras:
        results.add(*row)
    results.heading("Against HBase's own tool, on the gz file", "HFilePrettyPrinter")
    against_pretty_printer(folder / "gz.hfile")
    results.heading("Against a filesystem that does nothing, on one core", "nullfs")
    against_nullfs(folder / "none.hfile")
    daemon_memory(folder / "none.hfile")
    results.heading("Ten times the rows", "A tenth of the rows")
    ten_times_the_rows(folder)
    results.heading("A table of ten files", "One file")
    ten_files(folder / "none.hfile", folder / "cf")
    results.heading("A reverse scan", "Forward")
    for name in ("none", "lz4", "small cells"):
        reverse(name, folder / f"{name}.hfile")
    reverse("ten files", "-otable", folder / "cf")
    readers(folder / "none.hfile")
    budget.main(results, folder)
    logs.main(results, folder)
    arrow.main(results, folder)
    remote.main(results, folder)
    (BUILD / "performance.svg").write_text(results.chart())


with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
    main(Path(scratch))
