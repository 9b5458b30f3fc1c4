"""The manual's lines of Python. tests/conformance runs its long example, from an installed package."""

import re

import pyarrow

import manual
from programs import TOP
from typed import check_same, phoenix_answer


def test_from_a_backup_to_a_data_frame(phoenix):
    (lines,), names = re.findall(r"^```python\n(.*?)^```", (TOP / "README.md").read_text(), re.M | re.S), {}
    exec(lines.replace("/backup/hbase", str(phoenix / "root")), names)
    assert lines.count("\n") == 3
    check_same(pyarrow.Table.from_pandas(names["frame"]), phoenix_answer(phoenix, "orders"))


def test_commands(manual_folder):
    manual.check(manual.steps("doc/python.md"), manual_folder)
