"""`hash` and `object_id`, with no address and no seed in them."""

import zlib
from collections.abc import Iterable

from txkiln_vm.mruby.runtime.values import SMALL_BITS, Heap, RString, Value, is_integer
from txkiln_vm.mruby.runtime.world import World

_MODULUS = (1 << 61) - 1
_MULTIPLIER = 0x1F3D_5B79_A2C4_E687
_FIXED_IDS = {None: 0, False: 4, True: 12}


def object_id(world: World, value: Value) -> int:
    if isinstance(value, Heap):
        return 8 * world.identity(value) + 16
    if value is None or type(value) is bool:
        return _FIXED_IDS[value]
    if type(value) is int and value.bit_length() < SMALL_BITS:
        return 2 * value + 1
    return 4 * hash_code(world, value) + 2


def hash_code(world: World, value: Value) -> int:
    if type(value) is RString:
        text = '"' + value.text
    elif isinstance(value, Heap):
        text = f"#{world.identity(value)}"
    elif is_integer(value):
        text = hex(value)
    else:
        text = (value + 0.0).hex() if type(value) is float else f":{value}"
    world.reserve(len(text))
    return zlib.crc32(text.encode())


def combined_code(world: World, owner: Value, parts: Iterable[Value], is_ordered: bool = True) -> int:
    """For a collection, from the `hash` of each part."""
    total = 1
    with world.visit(("hash", owner)) as is_first:
        for part in parts if is_first else ():
            code = world.send(part, "hash")
            number = code if type(code) is int else hash_code(world, code if is_integer(code) else None)
            total = ((total * _MULTIPLIER if is_ordered else total) + number) % _MODULUS
    return total
