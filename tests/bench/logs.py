"""Write-ahead logs: reading one, the first value from a killed cluster, and a replay larger than the budget."""

import os
import random
import re
import shutil
import subprocess
import time

from tools import HBASE_RUN, HFILE, HFILEFS, ONE_CORE, SCALE, alternate_commands, run, save_in

import craft
import craft_logs

HBASE = [HBASE_RUN, "2.6"]
LOCAL_FILES = ["fs.file.impl=org.apache.hadoop.fs.RawLocalFileSystem", "hbase.wal.provider=filesystem"]


def as_json_lines(results, folder):
    log = folder / "bulk.wal"
    run(*HBASE, "MakeWals", log, "data=bulk", f"megabytes={120 // SCALE}")
    ours = [HFILE, "scan", "--format=jsonl", log]
    theirs = [*HBASE, "org.apache.hadoop.hbase.wal.WALPrettyPrinter", "-j", "-p", f"file://{log}"]
    assert run(*ours).stdout.count(b'"value"') == run(*theirs).stdout.count(b'"value"') > 0
    name = f"A log of {log.stat().st_size / 1e6:.0f} MB as JSON Lines, against WALPrettyPrinter, on one core"
    results.add(name, *alternate_commands([*ONE_CORE, *ours], [*ONE_CORE, *theirs]), "s", at_least=20)


def first_value(results, folder):
    """Ours goes first, since HBase's recovery changes the root."""
    work, point = folder / "killed", folder / "root-point"
    point.mkdir()
    run(*HBASE, "MakeCrashes", "write", work, 1, "tables=all", *LOCAL_FILES)

    def once():
        start = time.perf_counter()
        run(HFILEFS, "-otable", work / "root", point)
        value = (point / "tables/default/walonly/rows/case-twice-in-one-entry/a:q").read_text()
        spent = time.perf_counter() - start
        run("fusermount3", "-u", point)
        assert value == "a third"
        return 1e3 * spent

    ours = [once() for _ in range(10)]
    said = run(*HBASE, "MakeCrashes", "recover", work, 1, *LOCAL_FILES).stdout.decode()
    theirs = 1e3 * float(re.search(r"recovered ([\d.]+) s", said)[1])
    results.add(
        "First value from a killed cluster's root, against HBase's one restart", ours, [theirs], "ms", at_least=500
    )


def write_logs(folder, megabytes, regions):
    """Logs of 128 MB, with entries of ten 100-byte values in random rows. Returns the table and its cells' count."""
    save, rng = save_in(folder), random.Random(1)
    table, families = craft.table(save, [b"%03d" % number for number in range(1, regions)])
    blank = b"r" * 16
    cells = b"".join(
        craft_logs.cell(craft_logs.put(blank, b"v" * 100)._replace(qualifier=b"q%d" % n)) for n in range(10)
    )

    def entry(number):
        region = rng.randrange(regions)
        key = craft.message((1, families[region].parent.name), (2, "t"), (3, number), (4, craft_logs.EPOCH), (7, 10))
        return craft.delimited(key) + cells.replace(blank, b"%03d%013d" % (region, rng.getrandbits(40)))

    count, per_log = (megabytes << 20) // len(entry(1 << 20)), (128 << 20) // len(entry(1))
    for first in range(0, count, per_log):
        save(
            craft_logs.log(entry(n + 1) for n in range(first, min(first + per_log, count))), f"{craft_logs.LOG}{first}"
        )
    return table, 10 * count


def large_replay(results, folder):
    """The temporary folder is on the benchmark's own disk, and not in a tmpfs."""
    megabytes = 2048 // SCALE
    for regions in (1, 100):
        table, count = write_logs(folder / "replay", megabytes, regions)
        words = ["time", "-f", "%M %e", HFILE, "scan", "--count", "-otable", table]
        done = subprocess.run(words, capture_output=True, check=True, env=os.environ | {"TMPDIR": str(folder)})
        assert int(done.stdout) == count
        kilobytes, spent = map(float, done.stderr.split()[-2:])
        name = f"Memory, replay of {megabytes:,} MB of logs into {regions} region{'s' * (regions > 1)} ({spent:.0f} s)"
        results.add(name, [kilobytes / 1024], [256], "MB", at_most=1)
        shutil.rmtree(folder / "replay")


def main(results, folder):
    results.heading("Logs")
    as_json_lines(results, folder)
    first_value(results, folder)
    large_replay(results, folder)
