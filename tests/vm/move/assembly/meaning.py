"""What a binary says, with every index followed: two binaries are equivalent if this is equal."""

from txkiln_vm.move.format.opcodes import PLAIN, Operand


def meaning(binary):
    return {
        "identity": (binary.version, binary.label, binary.metadata),
        "dependencies": sorted(binary.dependencies()),
        "friends": [binary.module_id(friend) for friend in binary.friends],
        "struct handles": {_struct_handle(binary, handle) for handle in binary.struct_handles},
        "function handles": {_function_handle(binary, handle) for handle in binary.function_handles},
        "structs": [_struct(binary, struct) for struct in binary.structs],
        "functions": [_function(binary, function) for function in binary.functions],
        "main": binary.main and _main(binary, binary.main),
    }


def _name(binary, handle):
    return binary.module_id(binary.module_handles[handle.module]), binary.identifiers[handle.name]


def _struct_handle(binary, handle):
    return _name(binary, handle), handle.abilities, handle.type_parameters


def _function_handle(binary, handle):
    signatures = binary.resolve_signature(handle.parameters), binary.resolve_signature(handle.results)
    return _name(binary, handle), signatures, handle.type_parameters, handle.attributes


def _struct(binary, struct):
    def fields(declared):
        return declared and [(binary.identifiers[name], binary.resolve(type_)) for name, type_ in declared]

    variants = struct.variants and [(binary.identifiers[name], fields(own)) for name, own in struct.variants]
    return binary.struct_name(struct), fields(struct.fields), variants


def _function(binary, function):
    code = function.code and _code(binary, function.code)
    return binary.function_name(function), function.visibility, function.is_entry, function.acquires, code


def _main(binary, main):
    return main.type_parameters, binary.resolve_signature(main.parameters), _code(binary, main.code)


def _code(binary, code):
    instructions = [
        (opcode, _operand(binary, opcode, index), extra) for opcode, index, extra in code.instructions
    ]
    return binary.resolve_signature(code.locals), instructions


def _operand(binary, opcode, index):
    if opcode.operand in (Operand.NONE, Operand.INTEGER, Operand.OFFSET, Operand.LOCAL, Operand.STRUCT):
        return index
    if opcode.operand is Operand.SIGNATURE:
        return binary.resolve_signature(index)
    row = getattr(binary, opcode.operand.value)[index]
    if opcode is not PLAIN[opcode]:
        return _operand(binary, PLAIN[opcode], row.generic), binary.resolve_signature(row.type_arguments)
    return _name(binary, row) if opcode.operand is Operand.FUNCTION else row
