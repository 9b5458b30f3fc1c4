"""The manual's commands print what it says they do."""

import pytest

import manual
from programs import TOP

PAGES = ["README.md", *(f"doc/{path.name}" for path in sorted(TOP.glob("doc/*.md")))]


@pytest.mark.parametrize("page", filter(manual.steps, PAGES))
def test_commands(page, manual_folder):
    """DuckDB is large, so its command is run by ./dev conformance."""
    manual.check([step for step in manual.steps(page) if "duckdb" not in step[0]], manual_folder)
