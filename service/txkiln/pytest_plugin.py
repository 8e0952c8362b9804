"""The `devnet` fixtures. Every project's pytest loads this file, so it imports nothing until one is used."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from txkiln.testing import Devnet

_SETTINGS = {
    "db": "the devnet's database: a PostgreSQL URL, or a SQLite ledger to start from",
    "genesis": "the devnet's genesis, as for `txkiln serve --genesis`",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("txkiln")
    for name, description in _SETTINGS.items():
        group.addoption(f"--txkiln-{name}", help=description)
        parser.addini(f"txkiln_{name}", description)


@pytest.fixture(scope="session")
def session_devnet(pytestconfig: pytest.Config) -> Iterator["Devnet"]:
    """A txkiln dev server for the whole run, one for each xdist worker. What is done through it stays."""
    from txkiln.testing import start_devnet

    with start_devnet(_setting(pytestconfig, "db"), genesis=_setting(pytestconfig, "genesis")) as started:
        yield started


@pytest.fixture(scope="module")
def module_devnet(session_devnet: "Devnet") -> Iterator["Devnet"]:
    """The devnet, reverted after the last test of the file: for publishing once."""
    with session_devnet.reverting():
        yield session_devnet


@pytest.fixture
def devnet(session_devnet: "Devnet") -> Iterator["Devnet"]:
    """A txkiln devnet, reverted after the test."""
    with session_devnet.reverting():
        yield session_devnet


def _setting(config: pytest.Config, name: str) -> str | None:
    option = f"txkiln_{name}"
    if given := config.getoption(option) or os.environ.get(f"TXKILN_DEVNET_{name.upper()}"):
        return str(given)
    configured: str = config.getini(option)
    beside_configuration = config.rootpath / configured
    return str(beside_configuration) if os.path.isfile(beside_configuration) else configured or None
