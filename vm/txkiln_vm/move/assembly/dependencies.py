"""Finds how the structs and functions of other modules are declared, which a binary has to repeat."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import TypeAlias

from txkiln_vm.move.assembly.lines import AssemblyError, read_lines
from txkiln_vm.move.assembly.parser import parse_units
from txkiln_vm.move.assembly.syntax import FunctionHeader, Interface, Member, StructHeader, Unit
from txkiln_vm.move.format.binary import Attribute, Binary
from txkiln_vm.move.types import ModuleId

Lookup: TypeAlias = Callable[[ModuleId], Binary | None]


class Dependencies:
    """An `extern` line comes first, then the module itself if it is at hand, then the standard library."""

    def __init__(self, unit: Unit, lookup: Lookup) -> None:
        self._own_module = unit.scope.module
        self._lookup = lookup
        self._searched: set[ModuleId] = set()
        self._at_hand: set[ModuleId] = set()
        self._known = Interface(dict(unit.external.structs), dict(unit.external.functions))

    def struct(self, member: Member) -> StructHeader:
        if member not in self._known.structs:
            self._search(member.module)
        if member not in self._known.structs:
            raise self._missing(member, "struct", f"extern struct {member} has ...")
        return self._known.structs[member]

    def function(self, member: Member) -> FunctionHeader:
        if member not in self._known.functions:
            self._search(member.module)
        if member not in self._known.functions:
            raise self._missing(member, "function", f"extern fun {member}(...): ...")
        return self._known.functions[member]

    def _search(self, module: ModuleId) -> None:
        if module in self._searched or module == self._own_module:
            return
        self._searched.add(module)
        if binary := self._lookup(module):
            self._at_hand.add(module)
            self._learn(_interface_of(binary), module)
        if module.address == 1:
            self._learn(_standard_library(), module)

    def _learn(self, interface: Interface, module: ModuleId) -> None:
        for member, struct in interface.structs.items():
            self._known.structs.setdefault(member, struct)
        for member, function in interface.functions.items():
            if member.module == module:
                self._known.functions.setdefault(member, function)

    def _missing(self, member: Member, kind: str, declaration: str) -> AssemblyError:
        if member.module in self._at_hand:
            return AssemblyError(f"{member.module} has no {kind} {member.name}")
        return AssemblyError(
            f"the {kind} {member} is unknown: put its module earlier in the file, or add `{declaration}`"
        )


def _interface_of(binary: Binary) -> Interface:
    """The module's functions, and every struct that it mentions, since their signatures may."""
    interface = Interface()
    for struct in binary.struct_handles:
        module = binary.module_id(binary.module_handles[struct.module])
        member = Member(module, binary.identifiers[struct.name])
        interface.structs[member] = StructHeader(struct.abilities, struct.type_parameters)
    for definition in binary.functions:
        handle = binary.function_handles[definition.handle]
        parameters, results = map(binary.resolve_signature, (handle.parameters, handle.results))
        header = FunctionHeader(handle.type_parameters, parameters, results, handle.attributes)
        interface.functions[Member(binary.id, binary.function_name(definition))] = header
    return interface


@cache
def _standard_library() -> Interface:
    source = files("txkiln_vm.move.assembly").joinpath("standard_library.masm").read_text("utf-8")
    interface = next(parse_units(read_lines(source))).external
    # They are all public, and a public function satisfies an import that asks for this attribute.
    for member, header in interface.functions.items():
        interface.functions[member] = header._replace(attributes=(Attribute.PERSISTENT,))
    return interface
