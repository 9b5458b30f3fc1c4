"""The manual's commands print what it says they do."""

import pytest

import manual
from programs import TOP

PAGES = ["README.md", *(f"doc/{path.name}" for path in sorted(TOP.glob("doc/*.md")))]
PAGES.remove("doc/python.md")  # which tests/python runs


@pytest.mark.parametrize("page", filter(manual.steps, PAGES))
def test_commands(page, manual_folder):
    manual.check(manual.steps(page), manual_folder)
