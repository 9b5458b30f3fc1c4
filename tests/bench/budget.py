"""What -o cache=16M holds to as files and readers grow in number."""

import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

from tools import HFILE, HFILEFS, SCALE, mounted, run, save_in, seconds

import craft
from servers import WebHdfs

OPTIONS = "-otable,cache=16M"


def status(process, field):
    found = re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{process}/status").read_text())
    return int(found[1]) if found else 0


def count_cells(table, expected):
    """The peak megabytes, the most threads and the seconds of a scan that may have 256 descriptors."""
    words = ["time", "-f", "%M", "prlimit", "--nofile=256", HFILE, "scan", "--count", OPTIONS, table]
    start, threads = time.perf_counter(), 0
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as timer:
        while timer.poll() is None:
            try:
                children = Path(f"/proc/{timer.pid}/task/{timer.pid}/children").read_text().split()
                threads = max([threads, *(status(child, "Threads") for child in children)])
            except OSError:  # it has just ended
                pass
            time.sleep(0.01)
        out, err = timer.communicate()
    assert out == b"%d\n" % expected, err
    return int(err.split()[-1]) / 1024, threads, time.perf_counter() - start


def many_regions(folder, count):
    """Each has two files of 20 blocks. The rows are long, so that the root indexes are large."""
    save = save_in(folder)
    table, families = craft.table(save, [b"%06d" % number for number in range(1, count)])
    for number, family in enumerate(families):
        for file in range(2):
            cells = [craft.cell(b"%06d-%0300d" % (number, 2 * row + file), b"q", 1, b"v") for row in range(20)]
            save(craft.plain_file(cells, per_block=1), family / f"{2 * number + file:032x}")
    megabytes, _, spent = count_cells(table, 40 * count)
    summary = seconds(HFILE, "info", OPTIONS, table)
    shutil.rmtree(folder)
    return megabytes, spent / count * 1e6, summary / count * 1e6


def many_files(folder, count):
    """All have the same rows, so the merge needs every one at every moment."""
    table, (family,) = craft.table(save_in(folder), [])
    lines = b"".join(b"%06d\tcf\tq\t1\tPut\t%s\n" % (row, b"%06d" % row * 165) for row in range(1500))
    subprocess.run([HFILE, "create", folder / "model", "--compression=lz4"], input=lines, check=True)
    for number in range(count):
        (family / f"{number:032x}").hardlink_to(folder / "model")
    megabytes, threads, spent = count_cells(table, 1500 * count)
    shutil.rmtree(folder)
    return megabytes, threads, spent / (1500 * count) * 1e9


def waiting_readers(folder, count):
    """The milliseconds for a cached value, and for all readers to end on Ctrl-C, while the server is silent."""
    folder.mkdir()
    lines = b"".join(b"%04d\tcf\tq\t1\tPut\t%s\n" % (row, b"v" * 40_000) for row in range(count + 9))
    subprocess.run([HFILE, "create", folder / "f", "--block-size=1"], input=lines, check=True)
    server = WebHdfs(folder)
    server.socket.listen(count)
    try:
        with mounted(HFILEFS, "-f", "-ocache=16M,timeout=1000", server.url("f")) as (point, daemon):
            run("cat", point / "rows/0000/cf:q")
            server.fault = server.stall
            readers = [subprocess.Popen(["cat", point / f"rows/{row + 1:04}/cf:q"]) for row in range(count)]
            while status(daemon, "Threads") <= count:
                time.sleep(0.01)
            # Another spelling, so that the daemon answers and not the kernel's cache.
            cached, start = seconds("cat", point / r"rows/\x30000/cf:q"), time.perf_counter()
            for reader in readers:
                reader.send_signal(signal.SIGINT)
            assert all(reader.wait() == -signal.SIGINT for reader in readers)
            return 1e3 * cached, 1e3 * (time.perf_counter() - start)
    finally:
        server.stop()
        shutil.rmtree(folder)


def main(results, folder):
    regions, files, scratch = 2000 // SCALE, 200 // SCALE, folder / "budget"
    table, merge = many_regions(scratch, regions), many_files(scratch, files)
    results.heading("One budget, with cache=16M and 256 descriptors")
    results.add(f"Memory, scan of {regions:,} regions and {2 * regions:,} files", [table[0]], [100], "MB", at_most=1)
    results.add(f"Memory, merge of {files} lz4 files", [merge[0]], [120], "MB", at_most=1)
    results.add("Threads in that merge", [merge[1]], [16], "threads", at_most=1)
    for count in (40, 400):
        cached, freed = waiting_readers(scratch, count)
        results.add(f"A cached value while {count} readers wait on a silent server", [cached], [1000], "ms", at_most=1)
        results.add(f"Ctrl-C frees all {count}", [freed], [3000], "ms", at_most=1)
    large_table, large_merge = many_regions(scratch, 10 * regions), many_files(scratch, 10 * files)
    results.heading("Ten times the files, with cache=16M")
    results.add(f"Memory, scan of {10 * regions:,} regions", [large_table[0]], [table[0]], "MB", at_most=1.3)
    results.add("That scan, a region", [large_table[1]], [table[1]], "µs", at_most=1.3)
    results.add("Summary, a region", [large_table[2]], [table[2]], "µs", at_most=1.3)
    results.add(f"Memory, merge of {10 * files:,} lz4 files", [large_merge[0]], [merge[0]], "MB", at_most=1.3)
    results.add("Threads in that merge", [large_merge[1]], [16], "threads", at_most=1)
    results.add("That merge, a cell", [large_merge[2]], [merge[2]], "ns")
