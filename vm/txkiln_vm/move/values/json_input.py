"""Values from JSON and from words on a command line, read by the type that is expected."""

import json
import re
from collections.abc import Callable, Mapping

from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.json_text import nests_deeper
from txkiln_vm.move.limits import MAX_VALUE_DEPTH
from txkiln_vm.move.values.json_output import VARIANT_KEY
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.move.values.standard import is_string, make_option, option_content
from txkiln_vm.outcome import Json

_INTEGER = re.compile(r"([+-]?)(?:0[xX]([0-9a-fA-F][0-9a-fA-F_]{0,160})|([0-9][0-9_]{0,160}))([ui][0-9]+)?")
_HEX = re.compile(r"0[xX]((?:[0-9a-fA-F]{2})*)")
# A string is kept as it is; a bare word that JSON would refuse, such as 0xb or 1_000, gets quotes.
_STRING_OR_WORD = re.compile(r'"(?:[^"\\]|\\.)*+"?|(@?(?:0[xX][0-9a-fA-F_]*|-?[0-9]++_[0-9_]*))', re.DOTALL)


class Mismatch(Exception):
    """`path` leads from the whole value to the part that is wrong, as in `[2].amount`."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path = ""

    def __str__(self) -> str:
        return f"at {self.path}, {self.cause}" if self.path else self.cause


def parse_json(text: str) -> Json:
    if nests_deeper(text, 2 * MAX_VALUE_DEPTH):
        raise Mismatch("its JSON nests too deep")
    try:
        parsed: Json = json.loads(text)
    except ValueError as error:
        raise Mismatch(f"{excerpt(text)} is not JSON ({error})") from None
    return parsed


def parse_word(layout: Layout, word: str) -> Json:
    """What a person means by a word: text for a string or a scalar, and lenient JSON for the rest."""
    stripped = word.strip()
    is_option = option_content(layout) is not None
    if is_option and stripped in ("null", "none"):
        return None
    if (layout.is_container and not is_string(layout) and stripped[:1] in ("[", "{")) or (
        is_option and stripped[:1] == '"'
    ):
        return parse_json(_STRING_OR_WORD.sub(lambda match: f'"{match[1]}"' if match[1] else match[0], word))
    return word


def from_json(layout: Layout, given: Json) -> Value:
    return _READERS.get(layout.kind, _refuse)(layout, given)


def _show(given: Json) -> str:
    return excerpt(given) if isinstance(given, str) else excerpt(json.dumps(given))[1:].replace("'", "", 1)


def _part(layout: Layout, given: Json, step: str) -> Value:
    try:
        return from_json(layout, given)
    except Mismatch as mismatch:
        mismatch.path = step + mismatch.path
        raise


def _refuse(layout: Layout, _given: Json) -> Value:
    raise Mismatch(f"a {layout} cannot be given as JSON")


def _boolean(_layout: Layout, given: Json) -> Value:
    if isinstance(given, bool):
        return given
    if isinstance(given, str) and given.strip().lower() in ("true", "false"):
        return given.strip().lower() == "true"
    raise Mismatch(f"{_show(given)} is neither true nor false")


def _integer(layout: Layout, given: Json) -> Value:
    kind = layout.integer
    if isinstance(given, int) and not isinstance(given, bool):
        number = given
    elif (
        isinstance(given, str)
        and (match := _INTEGER.fullmatch(given.strip()))
        and match[4] in (None, kind.name)
    ):
        number = int(match[1] + (match[2] or match[3]).replace("_", ""), 16 if match[2] else 10)
    else:
        raise Mismatch(f"{_show(given)} is not a whole number")
    if not kind.minimum <= number <= kind.maximum:
        raise Mismatch(f"{_show(given)} is outside the range of {kind}, {kind.minimum} to {kind.maximum}")
    return number


def _address(_layout: Layout, given: Json) -> Value:
    if not isinstance(given, str):
        raise Mismatch(f'{_show(given)} is not an address: give hex digits in a string, such as "0xb"')
    try:
        return parse_address(given)
    except Rejection as error:
        raise Mismatch(error.message) from None


def _utf8(text: str) -> bytearray:
    try:
        return bytearray(text.encode())
    except UnicodeEncodeError:
        raise Mismatch(f"{excerpt(text)} is not valid Unicode") from None


def _bytes(layout: Layout, given: Json) -> Value:
    if not isinstance(given, str):
        return bytearray(_vector(layout, given))
    if match := _HEX.fullmatch(given):
        return bytearray.fromhex(match[1])
    if given[:2] in ("0x", "0X"):
        raise Mismatch(f"{excerpt(given)} is not bytes in hex, which take two digits each")
    return _utf8(given)


def _vector(layout: Layout, given: Json) -> Value:
    if not isinstance(given, list | tuple):
        raise Mismatch(f"{_show(given)} is not a JSON array")
    return [_part(layout.element, item, f"[{at}]") for at, item in enumerate(given)]


def _option(layout: Layout, content: Layout, given: Json) -> Value:
    """`null` and a bare value, or Aptos's `{"vec": [...]}`, or an array of at most one value."""
    if given is None:
        return make_option(layout)
    if isinstance(given, Mapping) and list(given) == ["vec"]:
        items = given["vec"]
    elif isinstance(given, list) and (
        content.kind not in (Kind.VECTOR, Kind.BYTES) or _wraps(content, given)
    ):
        items = given
    else:
        items = [given]
    if not isinstance(items, list) or len(items) > 1:
        raise Mismatch(f"{_show(given)} is not an option, which holds one value at most")
    return make_option(layout, *(from_json(content, item) for item in items))


def _wraps(vector: Layout, given: list[Json]) -> bool:
    """Whether an array is one level deeper than the vector that it should be."""
    if len(given) != 1 or vector.element.is_container:
        return False
    return isinstance(given[0], list) or (vector.kind is Kind.BYTES and str(given[0]).startswith("0x"))


def _struct(layout: Layout, given: Json) -> Value:
    if is_string(layout):
        if not isinstance(given, str):
            raise Mismatch(f"{_show(given)} is not a string")
        return [_utf8(given)]
    if content := option_content(layout):
        return _option(layout, content, given)
    if not isinstance(given, Mapping):
        if layout.kind is Kind.STRUCT and len(layout.shapes[0].fields) == 1:  # such as an object's address
            return [from_json(layout.shapes[0].fields[0], given)]
        raise Mismatch(f"{_show(given)} is not a JSON object")
    fields, value, shape = dict(given), [], layout.shapes[0]
    if layout.kind is Kind.ENUM:
        names = [each.name for each in layout.shapes]
        if (variant := fields.pop(VARIANT_KEY, None)) not in names:
            raise Mismatch(f'"{VARIANT_KEY}" must be one of {", ".join(names)}')
        value = [names.index(str(variant))]
        shape = layout.shapes[value[0]]
    if set(fields) != set(shape.field_names):
        raise Mismatch(
            f"the fields must be {', '.join(shape.field_names)}, not {excerpt(', '.join(fields), 200)}"
        )
    pairs = zip(shape.field_names, shape.fields, strict=True)
    return value + [_part(field, fields[name], f".{name}") for name, field in pairs]


_READERS: dict[Kind, Callable[[Layout, Json], Value]] = {
    Kind.BOOL: _boolean,
    Kind.INTEGER: _integer,
    Kind.ADDRESS: _address,
    Kind.BYTES: _bytes,
    Kind.VECTOR: _vector,
    Kind.STRUCT: _struct,
    Kind.ENUM: _struct,
}
