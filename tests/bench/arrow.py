"""Phoenix's rows into Arrow, beside its own JDBC driver; and the memory of an export to Parquet."""

import os
import struct
import subprocess
import sys

from tools import BUILD, HBASE_RUN, HFILE, ONE_CORE, ROUNDS, ROWS, peak_megabytes, run

WARM_UP = 3
PYTHON = ["env", f"PYTHONPATH={BUILD / 'python'}", sys.executable]

# It opens the table anew, so nothing is cached but the kernel's pages. The region server's logs are left out, since
# the driver does not read them either.
READ = """
import sys, time, hfilefs, pyarrow.compute
start = time.perf_counter()
table = hfilefs.open(sys.argv[1], logs="none").records().to_arrow()
print(time.perf_counter() - start, len(table), pyarrow.compute.sum(table["QUANTITY"]))
"""


def hold_to(process, cores):
    run("taskset", "--all-tasks", "-cp", ",".join(map(str, cores)), process.pid)


def against_jdbc(results):
    """The region server is in the driver's process, so holding that to one core holds all of Phoenix's work."""
    words = [HBASE_RUN, "phoenix", "PhoenixBench", str(ROWS)]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as phoenix:
        table = phoenix.stdout.readline().strip()

        def select():
            print(file=phoenix.stdin, flush=True)
            return phoenix.stdout.readline().split()

        for _ in range(WARM_UP):
            select()
        hold_to(phoenix, ONE_CORE[-1:])
        rounds = [(run(*ONE_CORE, *PYTHON, "-c", READ, table).stdout.decode().split(), select()) for _ in range(ROUNDS)]
        hold_to(phoenix, os.sched_getaffinity(0))
    assert all(ours[1:] == theirs[1:] for ours, theirs in rounds), "the two sides got different answers"
    ours, theirs = ([float(side[0]) for side in sides] for sides in zip(*rounds))
    rates = " and ".join(f"{ROWS / sorted(side)[ROUNDS // 2]:,.0f}" for side in (ours, theirs))
    results.add(
        f"{ROWS:,} Phoenix rows, against its JDBC driver, on one core ({rates} a second)",
        ours,
        theirs,
        "s",
        at_least=10,
    )


def export_memory(folder, rows):
    source = folder / "numbers"
    with subprocess.Popen([HFILE, "create", "--force", source], stdin=subprocess.PIPE) as writer:
        for row in range(rows):
            number = "".join(f"\\x{byte:02X}" for byte in struct.pack(">q", row * 7919)).encode()
            writer.stdin.write(b"%09d\tcf\tn\t1\tPut\t%s\n%09d\tcf\tt\t1\tPut\ttext %d\n" % (row, number, row, row))
    return [peak_megabytes(*PYTHON, "-m", "hfilefs", "export", "-otype=cf:n=long", source, folder / f"{rows}.parquet")]


def main(results, folder):
    results.heading("Arrow")
    against_jdbc(results)
    sizes = (export_memory(folder, rows) for rows in (10 * ROWS, ROWS))
    results.add(f"Memory for Parquet from {10 * ROWS:,} rows, against a tenth", *sizes, "MB", at_most=1.3)
