"""Price lists, in millionths of a gas unit. A released list never changes: replay depends on it.

Each is a folder: `aptos.json` has Aptos's own prices, and the other files have those that we add or
raise so that gas bounds time in Python.
"""

import functools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from txkiln_vm.engine import unknown_prices

Prices: TypeAlias = Mapping[str, int]

GAS_SCALE = 1_000_000


@functools.lru_cache(maxsize=8)
def load_prices(name: str) -> Prices:
    folder = next((each for each in Path(__file__).parent.iterdir() if each.name == name), None)
    if folder is None:
        raise unknown_prices("move", name)
    prices: dict[str, int] = {}
    for file in sorted(folder.glob("*.json"), key=lambda file: (file.stem != "aptos", file.stem)):
        prices.update(json.loads(file.read_bytes()))
    return prices
