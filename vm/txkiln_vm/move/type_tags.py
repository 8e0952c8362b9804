"""Type tags: closed types as clients write them, in text and in BCS."""

import re

from txkiln_vm.addresses import address_bytes, parse_address
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.move import bcs
from txkiln_vm.move.limits import MAX_IDENTIFIER_BYTES, MAX_TYPE_DEPTH
from txkiln_vm.move.types import (
    PRIMITIVES,
    Ability,
    FunctionType,
    ModuleId,
    Primitive,
    Reference,
    Signature,
    StructTag,
    Type,
    Vector,
)

_SELF = r"<SELF>(?:_[0-9]+)?"  # what compilers call a script; Aptos allows it wherever a name may stand
IDENTIFIER = re.compile(rf"[A-Za-z][A-Za-z0-9_$]*|[_$][A-Za-z0-9_$]+|{_SELF}")
MAX_TEXT_LENGTH = 1 << 16
_WORD = re.compile(rf"::|[A-Za-z0-9_$]+|{_SELF}|\S")
_VECTOR_TAG, _STRUCT_TAG, _FUNCTION_TAG = 6, 7, 11
_BY_TAG = {primitive.tag: primitive for primitive in PRIMITIVES.values()}
_ABILITIES = {name: Ability[name.upper()] for name in Ability(15).names()}


def parse_type(text: str) -> Type:
    """Read `0x1::coin::Coin<0x1::aptos_coin::AptosCoin>` and the like, with spaces anywhere."""
    parser = _Parser(text)
    type_ = parser.type(1)
    parser.expect("")
    return type_


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        if len(text) > MAX_TEXT_LENGTH:
            raise self._error(f"it is over {MAX_TEXT_LENGTH} characters long")
        self._words = ["", *reversed(_WORD.findall(text))]  # the empty word is the end

    def _error(self, cause: str) -> Rejection:
        return Rejection("INVALID_TYPE_TAG", f"{excerpt(self._text, 200)} is not a type: {cause}")

    def _unexpected(self, wanted: str) -> Rejection:
        return self._error(
            f"expected {wanted}, found {excerpt(self._words[-1]) if self._words[-1] else 'the end'}"
        )

    def _accept(self, word: str) -> bool:
        return self._words[-1] == word and self._words.pop() == word

    def expect(self, word: str) -> None:
        if not self._accept(word):
            raise self._unexpected(repr(word) if word else "the end")

    def type(self, depth: int) -> Type:
        if depth > MAX_TYPE_DEPTH:
            raise self._error(f"it nests more than {MAX_TYPE_DEPTH} deep")
        if self._words[-1] in PRIMITIVES:
            return PRIMITIVES[self._words.pop()]
        if self._accept("vector"):
            self.expect("<")
            element = self.type(depth + 1)
            self.expect(">")
            return Vector(element)
        if self._accept("|"):
            return self._function(depth)
        if self._words[-2:-1] != ["::"]:
            raise self._unexpected("a primitive type, vector<...> or ADDRESS::MODULE::NAME")
        try:
            address = parse_address(self._words.pop())
        except Rejection as error:
            raise self._error(error.message) from None
        module, name = ModuleId(address, self._name()), self._name()
        if not self._accept("<"):
            return StructTag(module, name)
        return StructTag(module, name, self._list(">", depth, in_function=False))

    def _name(self) -> str:
        self.expect("::")
        if not IDENTIFIER.fullmatch(self._words[-1]) or len(self._words[-1]) > MAX_IDENTIFIER_BYTES:
            raise self._unexpected("a name")
        return self._words.pop()

    def _function(self, depth: int) -> FunctionType:
        parameters = self._list("|", depth)
        self.expect("(")
        results = self._list(")", depth)
        abilities = Ability.NONE
        more = self._accept("has")
        while more:
            if self._words[-1] not in _ABILITIES:
                raise self._unexpected("an ability")
            abilities |= _ABILITIES[self._words.pop()]
            more = self._accept("+")
        return FunctionType(parameters, results, abilities)

    def _list(self, closer: str, depth: int, in_function: bool = True) -> Signature:
        # `||(` is an empty list; any other `||` opens a function type as the first parameter.
        if in_function and (closer != "|" or self._words[-2:-1] == ["("]) and self._accept(closer):
            return ()
        types: list[Type] = []
        while not types or self._accept(","):
            if in_function and self._accept("&"):
                mutable = self._accept("mut")
                types.append(Reference(self.type(depth + 1), mutable))
            else:
                types.append(self.type(depth + 1))
        self.expect(closer)
        return tuple(types)


def read_identifier(reader: bcs.Reader) -> str:
    name = reader.text(MAX_IDENTIFIER_BYTES)
    if not IDENTIFIER.fullmatch(name):
        raise bcs.DecodeError(f"{excerpt(name)} is not an identifier")
    return name


def read_module_id(reader: bcs.Reader) -> ModuleId:
    return ModuleId(reader.address(), read_identifier(reader))


def read_struct_tag(reader: bcs.Reader, depth: int = 1) -> StructTag:
    module, name = read_module_id(reader), read_identifier(reader)
    return StructTag(module, name, tuple(reader.sequence(lambda: read_type_tag(reader, depth + 1))))


def read_type_tag(reader: bcs.Reader, depth: int = 1) -> Type:
    if depth > MAX_TYPE_DEPTH:
        raise bcs.DecodeError(f"a type tag nests more than {MAX_TYPE_DEPTH} deep")
    tag = reader.uleb()
    if tag in _BY_TAG:
        return _BY_TAG[tag]
    if tag == _VECTOR_TAG:
        return Vector(read_type_tag(reader, depth + 1))
    if tag == _STRUCT_TAG:
        return read_struct_tag(reader, depth)
    if tag != _FUNCTION_TAG:
        raise bcs.DecodeError(f"{tag} is not a type tag")

    def passed() -> Type:
        kind = reader.uleb(2)
        inner = read_type_tag(reader, depth + 1)
        return inner if kind == 2 else Reference(inner, kind == 1)

    parameters, results = reader.sequence(passed), reader.sequence(passed)
    return FunctionType(tuple(parameters), tuple(results), Ability(reader.uleb(15)))


def encode_module_id(module: ModuleId) -> bytes:
    return address_bytes(module.address) + bcs.sized(module.name)


def encode_struct_tag(tag: StructTag) -> bytes:
    return (
        encode_module_id(tag.module) + bcs.sized(tag.name) + bcs.sequence(map(encode_type_tag, tag.arguments))
    )


def encode_type_tag(type_: Type) -> bytes:
    match type_:
        case Primitive():
            return bytes([type_.tag])
        case Vector(element):
            return bytes([_VECTOR_TAG]) + encode_type_tag(element)
        case StructTag():
            return bytes([_STRUCT_TAG]) + encode_struct_tag(type_)
        case FunctionType(parameters, results, abilities):
            lists = (bcs.sequence(map(_encode_passed, types)) for types in (parameters, results))
            return bytes([_FUNCTION_TAG]) + b"".join(lists) + bytes([abilities])
    raise ValueError(f"{type_} has no type tag")


def _encode_passed(type_: Type) -> bytes:
    if isinstance(type_, Reference):
        return bytes([type_.mutable]) + encode_type_tag(type_.target)
    return b"\2" + encode_type_tag(type_)
