"""Ruby values as JSON, for storage, events, arguments and results.

The exact form loses nothing: what JSON lacks is an object with one tag, such as `{"$symbol": "open"}`, and
a symbol as a key is `":name"`. The plain form is for reading: it has strings in place of the tags.
"""

import json
import math
import re
from collections.abc import Callable, Mapping, Sequence

from txkiln_vm.json_text import nests_deeper
from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.runtime import hashing
from txkiln_vm.mruby.runtime.signals import type_error
from txkiln_vm.mruby.runtime.values import RArray, RHash, RString, Value, class_name, is_integer
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.outcome import Json

_LARGEST_NUMBER = 2**53 - 1  # that every JSON reader holds exactly
_SPECIAL_FLOATS = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}
_TAG_PATTERNS = {
    "$integer": re.compile(r"-?[0-9]{1,700}"),
    "$float": re.compile("|".join(_SPECIAL_FLOATS)),
    "$bytes": re.compile(r"(?:[0-9a-fA-F]{2})*"),
    "$symbol": re.compile(r".*", re.DOTALL),
}
_JSON_LEVELS = 3 * limits.MAX_VALUE_NESTING + 1  # a `$hash` takes three


def as_bytes(text: str) -> str:
    return text.encode().decode("latin-1")


def _as_unicode(text: str) -> str | None:
    try:
        return text if text.isascii() else text.encode("latin-1").decode()
    except UnicodeDecodeError:
        return None


def refuse(value: Value) -> Value:
    raise type_error(
        f"a {class_name(value)} cannot leave Ruby: "
        "use nil, booleans, numbers, strings, symbols, arrays and hashes"
    )


class _Exporter:
    def __init__(self, world: World, stand_in: Callable[[Value], Value]) -> None:
        self._world = world
        self._stand_in = stand_in
        self._size = 0

    def _count(self, size: int) -> None:
        self._size += size
        if self._size > limits.MAX_VALUE_BYTES:
            raise limits.value_too_large()

    def export(self, value: Value, depth: int) -> Json:
        self._world.charge(gas.CONVERT_VALUE)
        self._count(1)
        if depth > limits.MAX_VALUE_NESTING:
            raise limits.value_too_deep()
        if value is None or type(value) is bool:
            return value
        if is_integer(value):
            if value.bit_length() > limits.MAX_STORED_INTEGER_BITS:
                raise limits.exceeded(
                    f"an Integer of over {limits.MAX_STORED_INTEGER_BITS} bits cannot leave Ruby"
                )
            return int(value) if abs(value) <= _LARGEST_NUMBER else {"$integer": str(int(value))}
        if type(value) is float:
            return value if math.isfinite(value) else {"$float": json.dumps(value)}
        if type(value) is RString or type(value) is str:
            return self._text(value)
        if type(value) is RArray:
            return [self.export(item, depth + 1) for item in value.items]
        if type(value) is RHash:
            return self._hash(value, depth + 1)
        return self.export(self._stand_in(value), depth)

    def _text(self, value: RString | str) -> Json:
        text = value if isinstance(value, str) else value.text
        self._count(len(text))
        if (unicode := _as_unicode(text)) is None:
            if isinstance(value, str):
                raise type_error("a Symbol that is not UTF-8 cannot leave Ruby")
            return {"$bytes": text.encode("latin-1").hex()}
        return {"$symbol": unicode} if isinstance(value, str) else unicode

    def _hash(self, table: RHash, depth: int) -> Json:
        pairs = [[self.export(part, depth) for part in pair] for pair in hashing.pairs(self._world, table)]
        fields = {_field_name(key): value for key, value in pairs}
        return (
            {"$hash": pairs}
            if None in fields
            else {name: fields[name] for name in fields if name is not None}
        )


def _field_name(key: Json) -> str | None:
    if isinstance(key, str):
        return None if key.startswith((":", "$")) else key
    return f":{key['$symbol']}" if isinstance(key, Mapping) and "$symbol" in key else None


def export(world: World, value: Value, stand_in: Callable[[Value], Value] = refuse) -> bytes:
    """The exact form, as compact text."""
    data = dump(_Exporter(world, stand_in).export(value, 0))
    if len(data) > limits.MAX_VALUE_BYTES:
        raise limits.value_too_large()
    world.charge(len(data))
    return data


def dump(form: Json) -> bytes:
    return json.dumps(form, ensure_ascii=False, separators=(",", ":"), allow_nan=False).encode()


def parse(data: bytes) -> Json:
    """Reads and checks the exact form, from anyone. Raises ValueError."""
    if len(data) > limits.MAX_VALUE_BYTES:
        raise ValueError(limits.value_too_large().message)
    text = data.decode()
    if nests_deeper(text, _JSON_LEVELS):
        raise ValueError(limits.value_too_deep().message)
    form: Json = json.loads(text)
    _check(form, 0)
    dump(form)  # which refuses half a surrogate pair, and a number that is not finite
    return form


def _tag_of(form: Mapping[str, Json]) -> tuple[str, Json]:
    tag, content = next(iter(form.items())) if len(form) == 1 else ("", None)
    return (tag, content) if tag == "$hash" or tag in _TAG_PATTERNS else ("", None)


def _pairs_of(form: Mapping[str, Json]) -> list[tuple[Json, Json]]:
    tag, rows = _tag_of(form)
    if not tag:
        return [
            ({"$symbol": name[1:]} if name.startswith(":") else name, value) for name, value in form.items()
        ]
    if not isinstance(rows, list) or not all(isinstance(row, list) and len(row) == 2 for row in rows):
        raise ValueError("$hash needs a list of [key, value] pairs")
    return [(key, value) for key, value in rows]


def _check(form: Json, depth: int) -> None:
    if depth > limits.MAX_VALUE_NESTING:
        raise ValueError(limits.value_too_deep().message)
    parts: Sequence[Json] = form if isinstance(form, list) else ()
    if isinstance(form, Mapping):
        tag, content = _tag_of(form)
        if tag not in _TAG_PATTERNS:
            parts = [part for pair in _pairs_of(form) for part in pair]
        elif not isinstance(content, str) or not _TAG_PATTERNS[tag].fullmatch(content):
            raise ValueError(f"{tag} needs a string that spells one")
        elif tag == "$symbol" and len(content.encode()) > limits.MAX_SYMBOL_BYTES:
            raise ValueError(f"a symbol has at most {limits.MAX_SYMBOL_BYTES} bytes")
    for part in parts:
        _check(part, depth + 1)


def to_value(world: World, form: Json) -> Value:
    """From a form that `export` made or `parse` checked."""
    world.charge(gas.CONVERT_VALUE)
    if isinstance(form, str):
        return world.string(as_bytes(form))
    if isinstance(form, list):
        return world.array([to_value(world, item) for item in form])
    if not isinstance(form, Mapping):
        return world.integer(form) if type(form) is int else form
    match _tag_of(form):
        case "$integer", str(digits):
            return world.integer(int(digits))
        case "$float", str(name):
            return _SPECIAL_FLOATS[name]
        case "$bytes", str(digits):
            return world.string(bytes.fromhex(digits).decode("latin-1"))
        case "$symbol", str(name):
            return as_bytes(name)
    return hashing.from_pairs(
        world, [(to_value(world, key), to_value(world, value)) for key, value in _pairs_of(form)]
    )


def load(world: World, data: bytes) -> Value:
    world.charge(len(data))
    return to_value(world, json.loads(data))


def plain(form: Json) -> Json:
    """A hash whose keys have no distinct names becomes a list of pairs."""
    if isinstance(form, list):
        return [plain(item) for item in form]
    if not isinstance(form, Mapping):
        return str(form) if type(form) is int and abs(form) > _LARGEST_NUMBER else form
    tag, content = _tag_of(form)
    if tag in _TAG_PATTERNS:
        return f"0x{content}" if tag == "$bytes" else content
    pairs = [(plain(key), plain(value)) for key, value in _pairs_of(form)]
    fields = {str(key): value for key, value in pairs if type(key) in (str, int)}
    return fields if len(fields) == len(pairs) else [list(pair) for pair in pairs]
