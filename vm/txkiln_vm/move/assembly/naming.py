"""The text for what a binary's indices point to. It follows them unchecked, and may raise `IndexError`."""

import re
from collections import Counter
from collections.abc import Iterable

from txkiln_vm.move.assembly.type_parser import KEYWORDS, MAX_NESTING
from txkiln_vm.move.format.binary import Binary, StructParameter
from txkiln_vm.move.types import (
    PRIMITIVES,
    Ability,
    FunctionType,
    ModuleId,
    Reference,
    StructUse,
    Type,
    Vector,
)

_MAX_TYPES_CHARACTERS = 1 << 17  # far over any valid list of types; an unverified one can reach megabytes
# A struct with one of these names is written in full, or it would be read as something else.
_RESERVED = re.compile("|".join([*PRIMITIVES, *KEYWORDS, "vector", "mut", r"T\d+"]))


class Naming:
    def __init__(self, binary: Binary) -> None:
        self._binary = binary
        self._signatures: dict[int, list[str]] = {}
        modules = [
            binary.module_id(handle)
            for index, handle in enumerate(binary.module_handles)
            if not self.is_own(index)
            and handle.address < len(binary.addresses)
            and handle.name < len(binary.identifiers)
        ]
        counts = Counter(module.name for module in modules)
        self.aliased: dict[ModuleId, str] = {each: each.name for each in modules if counts[each.name] == 1}

    def is_own(self, module_handle: int) -> bool:
        return self._binary.main is None and module_handle == self._binary.self_handle

    def member(self, module_handle: int, name_index: int, qualified: bool = False) -> str:
        name = self._binary.identifiers[name_index]
        if self.is_own(module_handle) and not qualified:
            return name
        module = self._binary.module_id(self._binary.module_handles[module_handle])
        return f"{self.aliased.get(module, module)}::{name}"

    def signature(self, index: int) -> list[str]:
        if index not in self._signatures:
            self._signatures[index] = [self.type(type_) for type_ in self._binary.signatures[index]]
        return self._signatures[index]

    def type(self, type_: Type, depth: int = 1) -> str:
        if depth > MAX_NESTING:
            return "..."
        match type_:
            case Vector(element):
                return f"vector<{self.type(element, depth + 1)}>"
            case Reference(target, mutable):
                return ("&mut " if mutable else "&") + self._enclosed(target, depth + 1)
            case StructUse(index, arguments):
                handle = self._binary.struct_handles[index]
                is_reserved = bool(_RESERVED.fullmatch(self._binary.identifiers[handle.name]))
                name = self.member(handle.module, handle.name, is_reserved)
                return name + angled([self.type(each, depth + 1) for each in arguments])
            case FunctionType(parameters, results, abilities):
                taken = listed([self._enclosed(each, depth + 1) for each in parameters])
                given = results_text([self.type(each, depth + 1) for each in results])
                return f"|{taken}|{given}{abilities_text(' has ', abilities)}"
        return str(type_)

    def _enclosed(self, type_: Type, depth: int) -> str:
        text = self.type(type_, depth)
        return f"({text})" if isinstance(type_, FunctionType) else text


def listed(types: Iterable[str]) -> str:
    kept, length = [], 0
    for text in types:
        length += len(text)
        if length > _MAX_TYPES_CHARACTERS:
            kept.append("...")
            break
        kept.append(text)
    return ", ".join(kept)


def angled(types: list[str]) -> str:
    return f"<{listed(types)}>" if types else ""


def results_text(types: list[str]) -> str:
    """A lone function type needs parentheses, or it would take what follows for its own."""
    is_bare = not types or (len(types) == 1 and not types[0].startswith("|"))
    return listed(types) if is_bare else f"({listed(types)})"


def abilities_text(introducer: str, abilities: Ability) -> str:
    return introducer + "+".join(abilities.names()) if abilities else ""


def type_parameters_text(parameters: Iterable[StructParameter]) -> str:
    return angled(
        [
            f"{'phantom ' * is_phantom}T{index}{abilities_text(': ', constraints)}"
            for index, (constraints, is_phantom) in enumerate(parameters)
        ]
    )
