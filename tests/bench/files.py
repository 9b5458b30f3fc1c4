"""Single files, against HBase on equal terms. Both sides read the file that HBase wrote."""

from tools import HFILE, ONE_CORE, SCALE, WORKLOADS, alternate, hbase, native, run, same_work, scaled, worker

GETS = 10_000 // SCALE


def digest_of_cells(path):
    return run("bash", "-o", "pipefail", "-c", '"$0" scan "$1" | cksum', HFILE, path).stdout


def warm(sides, *job, times=1):
    for ask in list(sides) * times:
        ask(*job)


def compare(results, load, folder):
    path, own = folder / f"{load.name}-{load.rows}.hfile", folder / "own.hfile"
    with worker(*ONE_CORE, *native(path, load)) as ours, worker(*ONE_CORE, *hbase(path, load)) as theirs:
        sides = [ours, theirs]
        warm([theirs], "write", path, times=1 if load.codec == "GZ" else 3)
        writes = alternate(lambda _: ours("write", own)[0], lambda _: theirs("write", path)[0])
        assert digest_of_cells(own) == digest_of_cells(path), "the two sides wrote different cells"

        warm(sides, "scan", path, times=4)
        results.add(f"Scan, {load.name}", *same_work(sides, lambda _: ("scan", path)), "s", at_least=load.targets[0])
        warm(sides, "get", 99, 5 * GETS)
        gets = same_work(sides, lambda number: ("get", number, GETS))
        results.add(f"Get, {load.name}", *scaled(1e6 / GETS, gets), "µs", at_least=load.targets[1])
        results.add(f"Write, {load.name}", *writes, "s", at_least=load.targets[2])
        if load.name in ("none", "small cells"):
            warm(sides, "cached_get", 99, 40 * GETS)
            gets = same_work(sides, lambda number: ("cached_get", number, 10 * GETS))
            results.add(f"Cached get, {load.name}", *scaled(1e5 / GETS, gets), "µs", at_least=3)
    return own.stat().st_size / 1e6, path.stat().st_size / 1e6, load.name


def main(results, folder):
    results.heading("Against HBase, on one core each")
    sizes = [compare(results, load, folder) for load in WORKLOADS]
    ours, theirs, name = max(sizes, key=lambda each: each[0] / each[1])
    results.add(f"File size where ours is largest, {name}", [ours], [theirs], "MB", at_most=1.1)
