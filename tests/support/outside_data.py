"""Finds other people's test data, which the repository does not hold."""

import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def outside(relative):
    """A file or folder in ../shared or TXKILN_TEST_DATA. Skips the test if it is in neither."""
    data = Path(os.environ.get("TXKILN_TEST_DATA", "~/.cache/txkiln-test-data")).expanduser()
    for root in (REPOSITORY.parent / "shared", data):
        if (root / relative).exists():
            return root / relative
    return pytest.skip(f"{relative} is in neither ../shared nor TXKILN_TEST_DATA", allow_module_level=True)
