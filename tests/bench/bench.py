"""bench.py BUILD [--quick] [PART...]: measures hfilefs beside HBase and others. See doc/performance.md."""

import importlib
import sys
import tempfile
from pathlib import Path

from results import Results
from tools import BUILD

PARTS = ["files", "cores", "tables", "mounts", "logs", "arrow", "remote", "budget"]

chosen = [word for word in sys.argv[2:] if word != "--quick"] or PARTS
if not {*chosen} <= {*PARTS}:
    sys.exit(f"the parts are {' '.join(PARTS)}")
results = Results()
with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
    for part in chosen:
        importlib.import_module(part).main(results, Path(scratch))
if "files" in chosen:
    (BUILD / "performance.svg").write_text(results.chart())
