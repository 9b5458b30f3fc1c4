"""The programs under measurement, and ways to time them."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

BUILD = Path(sys.argv[1]).resolve()
SCALE = 10 if "--quick" in sys.argv else 1
ROWS, ROUNDS = 500_000 // SCALE, 5
HFILE, HFILEFS = BUILD / "hfile", BUILD / "hfilefs"
HBASE_RUN = Path(__file__).parents[1] / "hbase/run"
ONE_CORE, TWO_CORES = (["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:n]))] for n in (1, 2))


class Workload(NamedTuple):
    name: str
    codec: str
    targets: tuple  # for a scan, a get and a write
    encoding: str = "NONE"
    rows: int = ROWS
    columns: int = 1
    value: int = 990


WORKLOADS = [
    Workload("none", "NONE", (3, 4, 4)),
    Workload("gz", "GZ", (5, 4, 4.5)),
    Workload("snappy", "SNAPPY", (2.5, 3, 1.6)),
    Workload("lz4", "LZ4", (2.5, 3, 1.8)),
    Workload("zstd", "ZSTD", (1.2, 1.3, 1.5)),
    Workload("small cells", "SNAPPY", (3, 4, 2.5), "FAST_DIFF", columns=10, value=20),
]
PLAIN = WORKLOADS[0]


def run(*words, stdout=subprocess.PIPE, **options):
    done = subprocess.run(list(map(str, words)), stdout=stdout, stderr=subprocess.PIPE, check=False, **options)
    if done.returncode:
        sys.exit(f"{words[0]} failed: {done.stderr.decode()[-2000:]}")
    return done


def seconds(*words):
    start = time.perf_counter()
    run(*words, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def peak_megabytes(*words, **options):
    return int(run("time", "-f", "%M", *words, stdout=subprocess.DEVNULL, **options).stderr.split()[-1]) / 1024


def alternate(*sides):
    """Calls the sides in turn, with the number of the round. Returns a list of figures for each."""
    return list(map(list, zip(*([side(number) for side in sides] for number in range(ROUNDS)))))


def alternate_commands(*commands):
    return alternate(*(lambda _, words=words: seconds(*words) for words in commands))


@contextlib.contextmanager
def worker(*words):
    """Yields a function that gives a job to native.c or Bench.java, and returns its seconds and its digest."""

    def ask(*job):
        if job[0] == "write":
            job[1].unlink(missing_ok=True)
            os.sync()
        print(*job, sep="\t", file=process.stdin, flush=True)
        spent, digest = process.stdout.readline().split()
        return float(spent), digest

    with subprocess.Popen(list(map(str, words)), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        yield ask


def native(path, load):
    return [BUILD / "tests/bench/native", path, load.codec, load.encoding, load.rows, load.columns, load.value]


def hbase(path, load):
    settings = (f"{name}={getattr(load, name)}" for name in ("codec", "encoding", "rows", "columns", "value"))
    return [HBASE_RUN, "bench", "Bench", path, *settings]


def file_of(load, folder):
    """The one that HBase wrote, if that part has been run."""
    path = folder / f"{load.name}-{load.rows}.hfile"
    if not path.exists():
        with worker(*native(path, load)) as ask:
            ask("write", path)
    return path


def same_work(sides, job):
    """The seconds of each side's rounds. `job` gives that of a round."""
    rounds = alternate(*(lambda number, ask=ask: ask(*job(number)) for ask in sides))
    assert len({tuple(digest for _, digest in side) for side in rounds}) == 1, "the sides got different answers"
    return [[spent for spent, _ in side] for side in rounds]


def scaled(factor, sides):
    return [[factor * figure for figure in side] for side in sides]


def save_in(folder):
    def save(content, name):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        return folder / name

    return save


@contextlib.contextmanager
def mounted(*words):
    with tempfile.TemporaryDirectory() as point, subprocess.Popen([*map(str, words), point]) as daemon:
        while not os.path.ismount(point):
            assert daemon.poll() is None
            time.sleep(0.001)
        try:
            yield Path(point), daemon.pid
        finally:
            run("fusermount3", "-u", point)
