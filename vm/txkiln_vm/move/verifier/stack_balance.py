"""Proves that each basic block finds the operand stack empty, never digs below that, and leaves it empty."""

from txkiln_vm.move.verifier.control_flow import FlowGraph
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.operations import Operation
from txkiln_vm.move.verifier.scope import Body


def check_code(body: Body, graph: FlowGraph, operations: list[Operation]) -> None:
    for block in graph.blocks.values():
        height = pushes = 0
        for offset in block:
            _, takes, gives, _ = operations[offset]
            pushes += len(gives)
            if pushes > LIMITS.pushes_in_block:
                message = f"one basic block pushes over {LIMITS.pushes_in_block} values. Split the function"
                raise body.refusal("VALUE_STACK_PUSH_OVERFLOW", offset, message)
            if len(takes) > height:
                message = (
                    f"{body.mnemonic(offset)} takes {len(takes)} values, but its block has pushed {height}"
                )
                raise body.refusal("NEGATIVE_STACK_SIZE_WITHIN_BLOCK", offset, message)
            height += len(gives) - len(takes)
            if height > LIMITS.stack_height:
                message = (
                    f"the operand stack would hold {height} values, over the limit of {LIMITS.stack_height}"
                )
                raise body.refusal("VALUE_STACK_OVERFLOW", offset, message)
        if height:
            message = f"the block that ends here leaves {height} values on the stack. Store or pop them"
            raise body.refusal("POSITIVE_STACK_SIZE_AT_BLOCK_END", block[-1], message)
        body.scope.meter.charge(pushes // 2)  # for the passes that handle each of these values
