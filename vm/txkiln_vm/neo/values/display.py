"""Items as JSON, in the shape that Neo's RPC gives a result stack."""

import base64

from txkiln_vm.neo.values.items import Array, Compound, Item, Map, Pointer, type_of
from txkiln_vm.outcome import Json

MAX_SHOWN_DEPTH = 24
MAX_SHOWN_BYTES = 1 << 20
_BYTES_FOR_AN_ITEM = 64


class Display:
    """Shows items under one budget: a few references can describe a cycle, or a tree of any size.

    What lies past the budget or too deep, or holds itself, has `"truncated": true` for its value.
    """

    def __init__(self, budget_bytes: int = MAX_SHOWN_BYTES) -> None:
        self.bytes_left = budget_bytes

    def show(self, item: Item, parents: tuple[Compound, ...] = ()) -> Json:
        name = type_of(item).name
        self.bytes_left -= _BYTES_FOR_AN_ITEM
        match item:
            case bool():
                return {"type": name, "value": item}
            case int():
                return {"type": name, "value": str(item)}
            case Pointer():
                return {"type": name, "value": item.offset}
            case bytes() | bytearray() if len(item) <= self.bytes_left:
                self.bytes_left -= len(item)
                return {"type": name, "value": base64.b64encode(item).decode()}
            case Array() if self._may_open(item, parents):
                return {"type": name, "value": [self.show(child, (*parents, item)) for child in item.items]}
            case Map() if self._may_open(item, parents):
                entries = [
                    {"key": self.show(key), "value": self.show(value, (*parents, item))}
                    for key, value in item.entries.values()
                ]
                return {"type": name, "value": entries}
            case bytes() | bytearray() | Compound():
                return {"type": name, "truncated": True}
        return {"type": name}

    def _may_open(self, compound: Compound, parents: tuple[Compound, ...]) -> bool:
        fits = len(compound) * _BYTES_FOR_AN_ITEM <= self.bytes_left
        return fits and len(parents) < MAX_SHOWN_DEPTH and compound not in parents
