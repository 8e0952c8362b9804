"""Decides which functions are short: no loop, no dynamic call, and few instructions, callees included.

It is a rule of the gas schedule, so both paths obey it, and it lets the compiled path inline them.
"""

from typing import TYPE_CHECKING

from txkiln_vm.move.format.opcodes import BRANCHES, Opcode
from txkiln_vm.move.natives.registry import bind_native
from txkiln_vm.move.runtime.modules import Declaration, Module

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.program import Program

MAX_SHORT_LENGTH = 96
_TOO_LONG = MAX_SHORT_LENGTH + 1


def is_short(program: "Program", module: Module, declaration: Declaration) -> bool:
    if declaration.name not in module.short_lengths:
        module.short_lengths[declaration.name] = _length(program, module, declaration, MAX_SHORT_LENGTH)
    return module.short_lengths[declaration.name] <= MAX_SHORT_LENGTH


def _length(program: "Program", module: Module, declaration: Declaration, budget: int) -> int:
    """Its instructions and its callees'. The budget shrinks with each call, which ends recursion."""
    if declaration.code is None:
        return _TOO_LONG if bind_native(module, declaration).calls_back else 0
    length = len(declaration.code.instructions)
    if declaration.locks or length > budget:
        return _TOO_LONG
    for offset, (opcode, operand, _) in enumerate(declaration.code.instructions):
        if opcode is Opcode.CALL_CLOSURE or (opcode in BRANCHES and operand <= offset):
            return _TOO_LONG
        if opcode is Opcode.CALL or opcode is Opcode.CALL_GENERIC:
            handle = operand if opcode is Opcode.CALL else module.binary.function_instances[operand].generic
            owner, name = module.imported_function(handle)
            callee_module = program.module(owner)
            callee = callee_module.declaration(name)
            length += _length(program, callee_module, callee, budget - length) if callee else _TOO_LONG
            if length > budget:
                return _TOO_LONG
    return length
