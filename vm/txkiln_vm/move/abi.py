"""A module's interface as JSON, in the shape that Aptos's API gives it."""

from txkiln_vm.move.entry_points import is_view_function
from txkiln_vm.move.format.binary import Binary, Field, StructDefinition, Visibility
from txkiln_vm.move.format.metadata import MarkKind
from txkiln_vm.move.runtime.modules import Declaration, Module
from txkiln_vm.outcome import Json


def describe_module(module: Module) -> dict[str, Json]:
    binary = module.binary
    declarations = filter(None, map(module.declaration, module.function_names))
    return {
        "address": hex(module.id.address),
        "name": module.id.name,
        "bytecode_version": binary.version,
        "friends": [str(binary.module_id(handle)) for handle in binary.friends],
        "exposed_functions": [
            _function(module, each)
            for each in declarations
            if each.visibility is not Visibility.PRIVATE
            or each.is_entry
            or is_view_function(module, each.name)
        ],
        "structs": [_struct(module, each) for each in binary.structs],
        "errors": [
            {"code": str(code), "name": error.name, "description": error.description}
            for code, error in module.annotations.errors.items()
        ],
    }


def _function(module: Module, declaration: Declaration) -> Json:
    return {
        "name": declaration.name,
        "visibility": declaration.visibility.name.lower(),
        "is_entry": declaration.is_entry,
        "is_view": is_view_function(module, declaration.name),
        "generic_type_params": [{"constraints": each.names()} for each in declaration.type_parameters],
        "params": list(map(str, declaration.parameters)),
        "return": list(map(str, declaration.results)),
    }


def _struct(module: Module, definition: StructDefinition) -> Json:
    binary = module.binary
    handle, name = binary.struct_handles[definition.handle], binary.struct_name(definition)
    return {
        "name": name,
        "is_native": definition.fields is None and definition.variants is None,
        "is_event": module.annotations.struct_has(name, MarkKind.EVENT),
        "is_enum": definition.variants is not None,
        "abilities": handle.abilities.names(),
        "generic_type_params": [{"constraints": each.constraints.names()} for each in handle.type_parameters],
        "fields": _fields(binary, definition.fields or ()),
        "variants": [
            {"name": binary.identifiers[each.name], "fields": _fields(binary, each.fields)}
            for each in definition.variants or ()
        ],
    }


def _fields(binary: Binary, fields: tuple[Field, ...]) -> Json:
    return [
        {"name": binary.identifiers[each.name], "type": str(binary.resolve(each.type))} for each in fields
    ]
