"""A devnet for tests and scripts. The pytest fixtures are built on it."""

from txkiln.testing.devnet import Devnet
from txkiln.testing.process import start_devnet

__all__ = ["Devnet", "start_devnet"]
