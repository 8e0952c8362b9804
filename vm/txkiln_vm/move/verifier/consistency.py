"""Proves that each instruction suits what its operand names."""

from txkiln_vm.move.format.opcodes import HAS_COUNT, HAS_MASK, PLAIN, Instruction, Opcode
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.scope import Body, Member

_ON_WHOLE_STRUCTS = frozenset({Opcode.PACK, Opcode.UNPACK})


def check_code(body: Body) -> None:
    for instruction, offset in body.first_offsets.items():
        if member := body.members.get(instruction):
            _check_member(body, instruction, member, offset)
        elif instruction.opcode in HAS_COUNT and instruction.extra > LIMITS.vector_elements:
            message = f"a count of {instruction.extra} elements is over the limit of {LIMITS.vector_elements}"
            raise body.refusal("CONSTRAINT_NOT_SATISFIED", offset, message)


def _check_member(body: Body, instruction: Instruction, member: Member, offset: int) -> None:
    scope, binary = body.scope, body.scope.binary
    if bool(scope.constraints(member)) != member.is_instance:
        cause = "is not generic" if member.is_instance else "is generic, and needs type arguments"
        message = f"{body.mnemonic(offset)} cannot name {scope.name(member)}, which {cause}"
        raise body.refusal("GENERIC_MEMBER_OPCODE_MISMATCH", offset, message)
    if instruction.opcode in HAS_MASK:
        count = len(binary.signatures[binary.function_handles[member.row].parameters])
        if instruction.extra >> count:
            raise body.refusal(
                "INVALID_CLOSURE_MASK",
                offset,
                f"the closure captures parameter {instruction.extra.bit_length() - 1} of "
                f"{scope.name(member)}, which has {count} parameters",
            )
    elif PLAIN[instruction.opcode] in _ON_WHOLE_STRUCTS and binary.structs[member.row].fields is None:
        message = f"{scope.name(member)} is an enum, so {body.mnemonic(offset)} must name one of its variants"
        raise body.refusal("PACK_TYPE_MISMATCH_ERROR", offset, message)
