"""Work on an S3 store that takes 50 ms over each request, counted in the time of such round trips."""

import os
import random
import subprocess
import time

from tools import HFILE, ROUNDS, run, save_in

import craft
from craft_logs import put, store_file
from servers import KEYS, S3

DELAY, REGIONS, ROWS = 0.05, 200, 100_000


def round_trips(words, local_words, given=b""):
    wanted = subprocess.run([HFILE, *local_words], input=given, capture_output=True, check=True).stdout
    for _ in range(ROUNDS):
        start = time.perf_counter()
        done = subprocess.run([HFILE, *words], input=given, capture_output=True, check=True, env=os.environ | KEYS)
        yield (time.perf_counter() - start) / DELAY
        assert done.stdout == wanted


def main(results, folder):
    folder /= "remote"
    table, families = craft.table(save_in(folder), [b"%03d" % number for number in range(1, REGIONS)])
    for number, family in enumerate(families):
        store_file(family, "1", [put(b"%03d-%03d" % (number, row), b"v" * 500) for row in range(200)], 1)
    (folder / "cells").write_bytes(b"".join(b"%07d\tcf\tq\t1\tPut\t%s\n" % (row, b"v" * 990) for row in range(ROWS)))
    run(HFILE, "create", folder / "large", folder / "cells")
    rows = b"\n".join(b"%07d" % row for row in random.Random(1).sample(range(ROWS), 200))

    server = S3(folder)
    server.page_size, server.fault = 1000, lambda _: time.sleep(DELAY)
    results.heading("With 50 ms added to each request, against the limit")
    try:
        for name, words, path, given, limit in [
            (f"Scan of {REGIONS} small regions", ["scan", "-otable"], table, b"", 100),
            ("`hfile get --rows`, 200 scattered rows", ["get", "--rows=-"], folder / "large", rows, 30),
        ]:
            remote = [*words, *server.options(), server.url(path.relative_to(folder))]
            results.add(name, list(round_trips(remote, [*words, path], given)), [limit], "round trips", at_most=1)
    finally:
        server.stop()
