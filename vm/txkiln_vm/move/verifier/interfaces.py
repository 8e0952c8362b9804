"""What a module offers to others, and whether that meets what another binary expects of it.

Linking and upgrading ask the same question: an importer expects what its handles say, and everything
linked to an old version expects what that version declared.
"""

from collections.abc import Sequence
from typing import TypeAlias

from txkiln_vm.move.format.binary import (
    Attribute,
    Binary,
    FunctionDefinition,
    FunctionHandle,
    StructDefinition,
    StructHandle,
    Visibility,
)
from txkiln_vm.move.types import Ability, Type
from txkiln_vm.move.verifier.shapes import spell_abilities

Difference: TypeAlias = tuple[str, str, str]  # what differs, how it was expected, and how it is


class Interface:
    """The definitions of a module that has passed `verify_tables`, as seen from the binary `client`.

    A comparison returns None if the module meets the expectation, and else the first difference.
    """

    def __init__(self, module: Binary, client: Binary) -> None:
        self.module = module
        self._client = client

    def struct_difference(self, expected: StructHandle, struct: StructDefinition) -> Difference | None:
        """A struct may have more abilities than expected, and ask for fewer."""
        actual = self.module.struct_handles[struct.handle]
        if expected.abilities & ~actual.abilities:
            return "the abilities", spell_abilities(expected.abilities), spell_abilities(actual.abilities)
        wanted, found = expected.type_parameters, actual.type_parameters
        for index, (promised, parameter) in enumerate(zip(wanted, found, strict=False)):
            if promised.is_phantom and not parameter.is_phantom:
                return f"type parameter T{index}", "phantom", "not phantom"
        return _constraint_difference(
            [each.constraints for each in wanted], [each.constraints for each in found]
        )

    def function_difference(
        self, expected: FunctionHandle, function: FunctionDefinition
    ) -> Difference | None:
        actual = self.module.function_handles[function.handle]
        return (
            _constraint_difference(expected.type_parameters, actual.type_parameters)
            or self._signature_difference("parameter", expected.parameters, actual.parameters)
            or self._signature_difference("result", expected.results, actual.results)
        )

    def type_difference(self, what: str, expected: Type, actual: Type) -> Difference | None:
        expected, actual = self._client.resolve(expected), self.module.resolve(actual)
        return None if expected == actual else (what, str(expected), str(actual))

    def _signature_difference(self, role: str, expected: int, actual: int) -> Difference | None:
        if self._client.signature_digest(expected) == self.module.signature_digest(actual):
            return None
        wanted, found = self._client.signatures[expected], self.module.signatures[actual]
        if len(wanted) != len(found):
            return f"the number of {role}s", str(len(wanted)), str(len(found))
        for position, types in enumerate(zip(wanted, found, strict=True), 1):
            if difference := self.type_difference(f"{role} {position}", *types):
                return difference
        return None


def is_persistent(module: Binary, function: FunctionDefinition) -> bool:
    """Whether closures of it may be stored. Before version 8 there were no attributes, only `public`."""
    attributes = module.function_handles[function.handle].attributes
    return Attribute.PERSISTENT in attributes if attributes else function.visibility is Visibility.PUBLIC


def _constraint_difference(expected: Sequence[Ability], actual: Sequence[Ability]) -> Difference | None:
    if len(expected) != len(actual):
        return "the number of type parameters", str(len(expected)), str(len(actual))
    for index, (granted, asked) in enumerate(zip(expected, actual, strict=True)):
        if asked not in granted:
            return f"the constraint on T{index}", spell_abilities(granted), spell_abilities(asked)
    return None
