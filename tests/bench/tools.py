"""The programs under measurement, and ways to time them."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BUILD = Path(sys.argv[1]).resolve()
SCALE = 10 if "--quick" in sys.argv else 1
HFILE, HFILEFS = BUILD / "hfile", BUILD / "hfilefs"
HBASE_RUN = Path(__file__).parents[1] / "hbase/run"
ONE_CORE = ["taskset", "-c", min(os.sched_getaffinity(0))]


def run(*words, stdout=subprocess.PIPE):
    done = subprocess.run(list(map(str, words)), stdout=stdout, stderr=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit(f"{words[0]} failed: {done.stderr.decode()[-2000:]}")
    return done


def seconds(*words):
    start = time.perf_counter()
    run(*words, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def peak_megabytes(*words):
    return int(run("time", "-f", "%M", *words, stdout=subprocess.DEVNULL).stderr.split()[-1]) / 1024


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
