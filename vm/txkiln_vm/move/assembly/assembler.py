"""Text to a `Binary`. The result is not verified, so that bad code can be written on purpose."""

from txkiln_vm.move.assembly.builder import Builder
from txkiln_vm.move.assembly.dependencies import Dependencies, Lookup
from txkiln_vm.move.assembly.instructions import assemble_code
from txkiln_vm.move.assembly.lines import AssemblyError, read_lines
from txkiln_vm.move.assembly.parser import parse_units
from txkiln_vm.move.assembly.sections import read_sections
from txkiln_vm.move.assembly.syntax import Declaration, Function, Struct, Unit
from txkiln_vm.move.format.binary import (
    Binary,
    Field,
    FunctionDefinition,
    ScriptMain,
    StructDefinition,
    Variant,
)
from txkiln_vm.move.types import ModuleId

MAX_SOURCE_CHARACTERS = 16 << 20


def _nowhere(_module: ModuleId) -> None:
    return None


def assemble(source: str, lookup: Lookup = _nowhere, version: int | None = None) -> Binary:
    """The source's module or script. If it has several, the last, which may use those before it."""
    return assemble_all(source, lookup, version)[-1]


def assemble_all(source: str, lookup: Lookup = _nowhere, version: int | None = None) -> list[Binary]:
    """Every module and script in the source, in order. Test directives only separate them."""
    if len(source) > MAX_SOURCE_CHARACTERS:
        raise AssemblyError(f"the source is over {MAX_SOURCE_CHARACTERS} characters long")
    binaries: list[Binary] = []
    earlier: dict[ModuleId, Binary] = {}
    for section in read_sections(source):
        for unit in parse_units(read_lines(section.text, section.first_line)):
            dependencies = Dependencies(unit, lambda module: earlier.get(module) or lookup(module))
            with unit.line:
                binaries.append(_build(Builder(unit, dependencies, version or unit.version)))
            if unit.scope.module:
                earlier[unit.scope.module] = binaries[-1]
    if not binaries:
        raise AssemblyError("there is nothing to assemble: begin with `module ADDRESS::NAME` or `script`")
    return binaries


def _build(builder: Builder) -> Binary:
    unit, binary = builder.unit, builder.binary
    if unit.scope.module:
        _build_module(unit, unit.scope.module, builder)
    else:
        binary.main = _script_main(unit, builder)
    for module in unit.external_modules:
        builder.module_handle(module)
    for member in unit.external.structs:
        builder.struct_handle(member)
    for member in unit.external.functions:
        builder.function_handle(member)
    binary.metadata = unit.metadata
    return binary


def _build_module(unit: Unit, module: ModuleId, builder: Builder) -> None:
    binary = builder.binary
    binary.self_handle = builder.module_handle(module)
    binary.friends = [builder.module_row(friend) for friend in unit.friends]
    # The module's own handles come first, in the order of their declarations.
    for struct in unit.structs.values():
        with struct.line:
            builder.struct_handle(struct.member)
    for function in unit.functions.values():
        with function.line:
            builder.function_handle(function.member)
    binary.structs = [_struct(struct, builder) for struct in unit.structs.values()]
    binary.functions = [_function(function, builder) for function in unit.functions.values()]


def _struct(struct: Struct, builder: Builder) -> StructDefinition:
    def field(declaration: Declaration) -> Field:
        with declaration.line:
            return Field(builder.identifier(declaration.name), builder.type(declaration.type))

    with struct.line:
        handle = builder.struct_handle(struct.member)
        if struct.variants is None:
            return StructDefinition(
                handle, None if struct.fields is None else tuple(map(field, struct.fields))
            )
        builder.require_version(7, "an enum")
        variants = (
            Variant(builder.identifier(name), tuple(map(field, fields)))
            for name, fields in struct.variants.items()
        )
        return StructDefinition(handle, variants=tuple(variants))


def _function(function: Function, builder: Builder) -> FunctionDefinition:
    with function.line:
        if function.header.attributes:
            builder.require_version(8, "an attribute")
        return FunctionDefinition(
            builder.function_handle(function.member),
            function.visibility,
            function.is_entry,
            tuple(map(builder.struct_definition, function.acquires)),
            assemble_code(function, builder) if function.instructions else None,
        )


def _script_main(unit: Unit, builder: Builder) -> ScriptMain:
    if len(unit.functions) != 1 or unit.structs or unit.friends:
        raise AssemblyError("a script has exactly one function, and no structs or friends")
    (function,) = unit.functions.values()
    with function.line:
        if function.header.results or not function.instructions:
            raise AssemblyError("a script's function has code, and returns nothing")
        parameters = builder.signature(function.header.parameters)
        return ScriptMain(function.header.type_parameters, parameters, None, assemble_code(function, builder))
