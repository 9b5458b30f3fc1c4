"""A running HBase, whose table is spoiled and then put back."""

import subprocess

import pytest

from corpus import bare, read_cells
from programs import TOP, hfile, scan

pytestmark = pytest.mark.parallel


def values(cells):
    return [(cell.row, cell.column, cell.value) for cell in cells]


def test_hbase_loads_the_undo_and_returns_the_earlier_values(tmp_path):
    def answer(when):
        return read_cells(tmp_path / when / "t/visible.jsonl")

    root = tmp_path / "root"
    snapshot, table = root / ".hbase-snapshot/before", root / "data/default/t"
    words = [TOP / "tests/hbase/run", "2.6", "Restore", tmp_path, "1"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as hbase:
        options = f"-otable,logs={root},until={int(hbase.stdout.readline())}"
        assert bare(scan(snapshot, options, "--versions=1")) == answer("moment")
        assert bare(scan(table, "-otable", "--versions=1")) == answer("spoiled")
        hfile("diff", options, snapshot, table, "--undo", tmp_path / "load", status=1)
        hbase.communicate(f"{tmp_path / 'load'}\n")
    assert hbase.returncode == 0
    assert values(answer("restored")) == values(answer("moment")) != values(answer("spoiled"))
