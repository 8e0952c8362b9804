"""Every bound on code as it is published. All but the last are those of Aptos's networks."""

from dataclasses import dataclass

from txkiln_vm.move.limits import MAX_OPERAND_STACK, MAX_TYPE_DEPTH, MAX_TYPE_NODES


@dataclass(frozen=True, slots=True)
class Limits:
    type_nodes: int = MAX_TYPE_NODES
    type_depth: int = MAX_TYPE_DEPTH
    type_parameters: int = 32
    parameters: int = 128  # and as many results
    locals: int = 255  # with the parameters
    blocks: int = 1024
    loop_depth: int = 5
    stack_height: int = MAX_OPERAND_STACK
    pushes_in_block: int = 10_000
    vector_elements: int = 65_535  # that one instruction packs or unpacks
    routes_between_references: int = 10  # past this, a borrow is taken to cover all of its lender
    work_units: int = 1_500_000  # for one module or script


LIMITS = Limits()
