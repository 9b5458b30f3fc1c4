"""The manual's commands print what it says they do."""

import pytest

import manual


@pytest.mark.parametrize(
    "page", ["README.md", *(f"doc/{name}.md" for name in ("recipes", "recovery", "command", "spark", "install"))]
)
def test_commands(page, own_tables):
    """DuckDB is large, so its command is run by ./dev conformance."""
    manual.check([step for step in manual.steps(page) if "duckdb" not in step[0]], own_tables)
