"""Fails if an include goes upward to a higher layer, or closes a circle. A module is NAME.c with its NAME.h."""

import graphlib
import re
import sys
from pathlib import Path

# Each may include itself and those before it. The fronts stand side by side, and include none of each other.
LAYERS = """base codec value avro io remote format context cursor file store query verify write input salvage wal hudi
table root record arrow compare tree""".split()
FRONTS = ["api", "cli", "fuse"]
# With these a front could reach a store through the tree, where it should call hf_store_open().
INSIDE_THE_TREE = {"tree/view", "tree/branches"}


def includes(top):
    """For each module, the modules that it includes."""
    found = {}
    for path in sorted([*top.glob("src/*/**/*.[ch]"), *top.glob("fuse/*.[ch]")]):
        module = str(path.relative_to(top).with_suffix("")).removeprefix("src/")
        names = re.findall(r'^#include "(.*)\.h"', path.read_text(), re.M)
        beside = {f"fuse/{name}" for name in names if "/" not in name and module.startswith("fuse/")}
        found.setdefault(module, set()).update(({name for name in names if "/" in name} | beside) - {module})
    return found


def may_include(module, other):
    layer, other_layer = module.split("/")[0], other.split("/")[0]
    if layer in FRONTS:
        return other_layer == layer or (other_layer in LAYERS and other not in INSIDE_THE_TREE)
    return layer in LAYERS and other_layer in LAYERS[: LAYERS.index(layer) + 1]


def faults(top):
    graph = includes(top)
    for module, others in graph.items():
        yield from (f"{module} must not include {other}" for other in sorted(others) if not may_include(module, other))
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as circle:
        yield "these include each other in a circle: " + ", ".join(reversed(circle.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
