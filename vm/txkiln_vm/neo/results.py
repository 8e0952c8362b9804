"""The items that a script leaves, as a receipt's results."""

import contextlib
from collections.abc import Sequence

from txkiln_vm.errors import Failure
from txkiln_vm.neo.host.iterators import RowIterator
from txkiln_vm.neo.values.display import MAX_SHOWN_BYTES, Display
from txkiln_vm.neo.values.items import Item, type_of
from txkiln_vm.neo.values.serialization import serialize
from txkiln_vm.outcome import Json, Result

MAX_ITERATOR_ITEMS = 100


def results_of(items: Sequence[Item]) -> list[Result]:
    """`data` is the serialized item. It is empty for one that has no such form, and past the budget."""
    display, bytes_left, results = Display(), MAX_SHOWN_BYTES, []
    for item in items:
        data = b""
        if bytes_left > 0:
            bytes_left -= MAX_SHOWN_BYTES // 64  # in case it fails, after much work
            with contextlib.suppress(Failure):
                data = serialize(item)
                bytes_left += MAX_SHOWN_BYTES // 64 - 8 * len(data)
        shown = _unrolled(item, display) if isinstance(item, RowIterator) else display.show(item)
        results.append(Result(type_of(item).name, data, shown))
    return results


def _unrolled(iterator: RowIterator, display: Display) -> Json:
    """An iterator ends with its transaction, so its first items are shown, as neo-go shows them."""
    items: list[Json] = []
    has_more = True
    while display.bytes_left > 0 and (has_more := iterator.advance()) and len(items) < MAX_ITERATOR_ITEMS:
        display.bytes_left -= iterator.steps_for_value()
        items.append(display.show(iterator.value()))
    return {"type": "InteropInterface", "iterator": items, **({"truncated": True} if has_more else {})}
