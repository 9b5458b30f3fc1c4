"""What a second core gains. Each figure is the sum over the workloads."""

from tools import HFILE, ONE_CORE, PLAIN, TWO_CORES, WORKLOADS, alternate, alternate_commands, file_of, native, worker


def measure(load, folder):
    path = file_of(load, folder)
    with worker(*TWO_CORES, *native(path, load)) as two, worker(*ONE_CORE, *native(path, load)) as one:

        def both(*job):
            return alternate(lambda _: two(*job)[0], lambda _: one(*job)[0])

        figures = {"Scan": both("scan", path)}
        figures["Export as TSV"] = alternate_commands(
            *([*cores, HFILE, "scan", path] for cores in (TWO_CORES, ONE_CORE))
        )
        return figures if load == PLAIN else figures | {"Compressed write": both("write", folder / "own.hfile")}


def main(results, folder):
    results.heading("On two cores, against ourselves on one")
    loads = [measure(load, folder) for load in WORKLOADS]
    for work in loads[-1]:
        sides = zip(*(each[work] for each in loads if work in each))
        results.add(f"{work}, all workloads", *(list(map(sum, zip(*side))) for side in sides), "s", at_least=1.8)
