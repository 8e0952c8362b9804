"""Reads types and qualified names from a line."""

from txkiln_vm.addresses import Address
from txkiln_vm.move.assembly.lines import AssemblyError, Line
from txkiln_vm.move.assembly.syntax import Member, Scope
from txkiln_vm.move.format.rows import MAX_COUNT
from txkiln_vm.move.types import (
    PRIMITIVES,
    Ability,
    FunctionType,
    ModuleId,
    Reference,
    Signature,
    StructTag,
    Type,
    TypeParameter,
    Vector,
)

MAX_NESTING = 100  # five times what the verifier allows, and well within Python's stack
SCRIPT = ModuleId(0, "<script>")  # stands for a script where a module is needed; no source can name it
KEYWORDS = ("has", "acquires")  # these may follow a type, so they never begin one
_ABILITIES = {name: Ability[name.upper()] for name in ("copy", "drop", "store", "key")}
_STANDARD_ADDRESSES = {"std": 1, "aptos_std": 1, "aptos_framework": 1}


class TypeParser:
    def __init__(self, line: Line, scope: Scope) -> None:
        self._line = line
        self._scope = scope
        self._nesting = 0

    def address(self) -> Address:
        if self._line.at_number():
            return self._line.integer("an address")
        alias = self._line.name("an address")
        address = self._scope.addresses.get(alias, _STANDARD_ADDRESSES.get(alias))
        if address is None:
            raise AssemblyError(f"the address {alias} is unknown: put `address {alias} = 0x...` first")
        return address

    def module(self) -> ModuleId:
        address = self.address()
        self._line.expect("::")
        return ModuleId(address, self._line.identifier("a module's name"))

    def member(self, expected: str) -> Member:
        """`name`, `module::name` or `address::module::name`."""
        line = self._line
        if line.peek(1) != "::":
            return Member(self._scope.module or SCRIPT, line.identifier(expected))
        module = self.module() if line.at_number() or line.peek(3) == "::" else self._aliased_module()
        line.expect("::")
        return Member(module, line.identifier(expected))

    def _aliased_module(self) -> ModuleId:
        alias = self._line.name("a module's name")
        if alias not in self._scope.modules:
            raise AssemblyError(f"the module {alias} is unknown: add `use ADDRESS::{alias}`")
        return self._scope.modules[alias]

    def abilities(self, introducer: str) -> Ability:
        if not self._line.accept(introducer):
            return Ability.NONE
        return Ability(sum(set(self._line.separated(self._ability, "abilities", 4, "+"))))

    def _ability(self) -> Ability:
        if self._line.peek() not in _ABILITIES:
            raise self._line.unexpected("copy, drop, store or key")
        return _ABILITIES[self._line.take()]

    def type(self) -> Type:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise AssemblyError(f"a type nests more than {MAX_NESTING} deep")
        line = self._line
        if line.accept("("):
            type_ = self.type()
            line.expect(")")
        elif line.accept("&"):
            mutable = line.peek(1) != "::" and line.accept("mut")
            type_ = Reference(self.type(), mutable)
        elif line.accept("|"):
            type_ = self._function_type()
        else:
            type_ = self._named_type()
        self._nesting -= 1
        return type_

    def type_arguments(self) -> Signature:
        return self._types_until(">") if self._line.accept("<") else ()

    def results(self) -> Signature:
        if not self._line.accept("("):
            return (self.type(),)
        return () if self._line.accept(")") else self._types_until(")")

    def _types_until(self, closer: str) -> Signature:
        types = self._line.separated(self.type, "types in a list", MAX_COUNT)
        self._line.expect(closer)
        return types

    def _function_type(self) -> FunctionType:
        line = self._line
        parameters = () if line.accept("|") else self._types_until("|")
        is_named = (line.at_name() and line.peek() not in KEYWORDS) or line.peek(1) == "::"
        results = self.results() if is_named or line.peek() in ("&", "(") else ()
        return FunctionType(parameters, results, self.abilities("has"))

    def _named_type(self) -> Type:
        line = self._line
        word = line.peek() if line.peek(1) != "::" else ""
        if word in self._scope.type_parameters:
            return TypeParameter(self._scope.type_parameters.index(line.take()))
        if word in PRIMITIVES:
            return PRIMITIVES[line.take()]
        if word == "vector":
            line.expect("vector", "<")
            element = self.type()
            line.expect(">")
            return Vector(element)
        return StructTag(*self.member("a type"), self.type_arguments())
