"""Values as receipts show them, like those of every other engine: `5`, `"text"`, `[1, 2]`, `{"key": true}`.

This form drops the types. Storage is edited as well as shown, so it has the form that keeps them.
"""

import math

from txkiln_vm.outcome import Json
from txkiln_vm.pravda.data.json_form import primitive_to_json
from txkiln_vm.pravda.data.scalars import scalar_to_text
from txkiln_vm.pravda.data.values import NO_REF, Array, BigInt, Data, Int64, Integer, Offset, Ref, Struct


def to_plain_json(value: Data) -> Json:
    match value:
        case Array():
            return [to_plain_json(item) for item in value.items]
        case Struct():
            return _fields(value)
        case Int64() | BigInt() | str():
            return scalar_to_text(value)
        case Integer():
            return int(value)
        case float() if not math.isfinite(value):
            return scalar_to_text(value)
        case bytes():
            return "0x" + value.hex()
        case Ref() | Offset():
            return None if value == NO_REF else primitive_to_json(value)
        case _:
            return value


def _fields(struct: Struct) -> Json:
    """Unless all keys are strings they keep their types, or `1` and `"1"` would be one key."""
    name = scalar_to_text if all(isinstance(key, str) for key, _ in struct) else primitive_to_json
    return {name(key): to_plain_json(field) for key, field in struct}
