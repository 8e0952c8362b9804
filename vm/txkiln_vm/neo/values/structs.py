"""Value semantics: how items are compared, and how structs are copied. Both report the steps they took."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.gas import BYTES_IN_A_STEP, STEPS_FOR_AN_ITEM
from txkiln_vm.neo.limits import MAX_COMPARED_BYTES, MAX_REFERENCES
from txkiln_vm.neo.values.items import Item, Pointer, Struct


def clone(original: Struct) -> tuple[Struct, int]:
    """Nested structs are copied too. Every other field is shared."""
    root = Struct(original.items.copy())
    pending, fields = [root], 0
    while pending:
        items = pending.pop().items
        fields += len(items)
        if fields >= MAX_REFERENCES:
            raise Failure(
                "TOO_MANY_REFERENCES", f"a copied Struct must have under {MAX_REFERENCES} fields in all"
            )
        for index, item in enumerate(items):
            if type(item) is Struct:
                items[index] = copy = Struct(item.items.copy())
                pending.append(copy)
    return root, fields * STEPS_FOR_AN_ITEM


def equal(first: Item, second: Item) -> tuple[bool, int]:
    pending = [(first, second)]
    same, pairs, queued, size = True, 0, 0, 0
    while same and pending:
        left, right = pending.pop()
        pairs += 1
        size += max(1, len(left), len(right) if type(right) is bytes else 0) if type(left) is bytes else 1
        if pairs > MAX_REFERENCES or size > MAX_COMPARED_BYTES:
            raise Failure(
                "ITEM_TOO_LARGE",
                f"EQUAL compares at most {MAX_REFERENCES} items and {MAX_COMPARED_BYTES} bytes",
            )
        if left is right:
            continue
        if type(left) is Struct and type(right) is Struct and len(left) == len(right):
            queued += len(left)
            pending += zip(left.items, right.items, strict=True)
        else:
            same = type(left) is type(right) and isinstance(left, int | bytes | Pointer) and left == right
    return same, queued * STEPS_FOR_AN_ITEM + size // BYTES_IN_A_STEP
