"""The manual's commands print what it says they do."""

import shutil

import pytest

import manual
from programs import TOP

PAGES = ["README.md", *(f"doc/{path.name}" for path in sorted(TOP.glob("doc/*.md")))]


@pytest.mark.parametrize("page", filter(manual.steps, PAGES))
def test_commands(page, own_tables, crashes):
    """DuckDB is large, so its command is run by ./dev conformance."""
    shutil.copytree(crashes / "killed", own_tables / "killed")
    manual.check([step for step in manual.steps(page) if "duckdb" not in step[0]], own_tables)
