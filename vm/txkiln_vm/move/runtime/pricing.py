"""The part of each instruction's gas and memory that its types decide. `Meter` charges the rest."""

from collections.abc import Sequence

from txkiln_vm.move.format.opcodes import PLAIN, Instruction, Opcode
from txkiln_vm.move.prices import Prices
from txkiln_vm.move.runtime.functions import Block, Function, Step
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.values.layouts import CONTAINER_SIZE, Kind, Layout

Op = Opcode
_LARGE_FUNCTION_BLOCKS = 32

# Where the price list names an instruction otherwise than the format does.
_RENAMED = {
    Op.XOR: "bit_xor",
    Op.SHL: "bit_shl",
    Op.SHR: "bit_shr",
    Op.ABORT_MSG: "abort",
    Op.CALL_CLOSURE: "call",
    Op.PACK_VARIANT: "pack",
    Op.PACK_VARIANT_GENERIC: "pack_generic",
    Op.UNPACK_VARIANT: "unpack",
    Op.UNPACK_VARIANT_GENERIC: "unpack_generic",
}
_KEYS = {opcode: "instr." + _RENAMED.get(opcode, opcode.name.lower()) for opcode in Opcode}


def set_prices(
    blocks: Sequence[Block], instructions: Sequence[Instruction], caller: Module, memory: int, prices: Prices
) -> None:
    """`memory` is the frame's, which a return gives back."""
    # A large function may need the slower dispatch loop in place of real branches.
    toll = prices["block.in_large_function"] if len(blocks) > _LARGE_FUNCTION_BLOCKS else 0
    for block in blocks:
        for step in block.steps:
            _set_price(step, instructions[step.offset].opcode, caller, prices)
        if block.steps[-1].opcode is Op.RET:
            block.steps[-1].memory = -memory
        block.price = toll + sum(step.price for step in block.steps)
        for head in (blocks[each] for each in block.successors if each <= block.index):
            head.checks_gas = True
            # Even an empty loop takes time to turn.
            block.price += max(0, prices["loop.least"] - sum(each.price for each in {head, block}))


def _set_price(step: Step, opcode: Opcode, caller: Module, prices: Prices) -> None:
    key = _KEYS[opcode]
    step.price = prices[key] if key in prices else prices[key + ".base"]
    match PLAIN[opcode]:
        case Op.COPY_LOC | Op.READ_REF:
            step.price += _walk_price(step.outputs[0], prices)
        case Op.LD_CONST:
            step.price += prices[key + ".per_byte"] * step.operand
            if step.subject.grows and not step.is_spared:
                step.memory = step.subject.growth(step.constant)
                step.price += prices["value.per_size"] * (step.subject.size + step.memory)
        case Op.EQ | Op.NEQ:
            step.price += 2 * _walk_price(compared(step), prices)
        case Op.WRITE_REF if step.inputs[0].is_container:
            step.price += _walk_price(step.inputs[0], prices)
        case Op.PACK | Op.PACK_VARIANT:
            step.price += prices[key + ".per_field"] * len(step.inputs)
            step.price += 0 if step.subject.is_flat else prices["pack.nested"]
        case Op.UNPACK | Op.UNPACK_VARIANT:
            step.price += prices[key + ".per_field"] * len(step.outputs)
        case Op.VEC_PACK:
            step.price += prices[key + ".per_elem"] * len(step.inputs)
            step.memory = _element_size(step.subject) * len(step.inputs)
        case Op.VEC_UNPACK:
            step.price += prices[key + ".per_expected_elem"] * len(step.outputs)
        case Op.VEC_PUSH_BACK:
            step.memory = _element_size(step.subject)
        case Op.VEC_POP_BACK:
            step.memory = -_element_size(step.subject)
        case Op.MOVE_TO:
            step.memory = _if_large(step.subject)
        case Op.MOVE_FROM:
            step.memory = -_if_large(step.subject)
        case Op.CALL:
            step.price += call_price(step.function, prices)
            if step.function.declaration.locks or not (
                step.function.native or step.function.module is caller
            ):
                step.price += prices["call.into_module"]
        case Op.DIV | Op.MOD if step.inputs[0].integer.signed:
            step.price += prices["division.signed"]
        case Op.DIV | Op.MOD if step.inputs[0].integer.bits == 256:
            step.price += prices["division.u256"]
        case Op.CALL_CLOSURE:
            step.price += prices["call.closure"]
        case Op.PACK_CLOSURE:
            step.price += prices["call.closure"] + prices["instr.pack.closure.per_arg"] * len(step.inputs)
            step.price += sum(_walk_price(each, prices) for each in step.inputs)
            step.memory = CONTAINER_SIZE + sum(each.size for each in step.inputs)
        case Op.POP | Op.ST_LOC if step.inputs[0].grows or step.inputs[0].is_large:
            step.price += prices["value.variable.base"]


def call_price(function: Function, prices: Prices) -> int:
    """What a call costs on top of its base, since it sets up and clears every variable of the callee."""
    price = prices["instr.call.per_arg"] * len(function.parameters)
    price += prices["instr.call_generic.per_ty_arg"] * len(function.type_arguments)
    if native := function.native:
        return (
            price
            + (prices[native.price] if native.price else 0)
            + (0 if native.inline else prices["call.native"])
        )
    code = function.declaration.code
    locals_count = len(function.module.binary.signatures[code.locals]) if code else 0
    price += prices["call.per_instruction"] * (len(code.instructions) if code else 0)
    return price + prices["instr.call.per_local"] * locals_count


def frame_memory(locals_: Sequence[Layout], blocks: Sequence[Block]) -> int:
    on_stack = most = 0
    for block in blocks:
        for step in block.steps:
            on_stack += sum(map(_if_large, step.outputs)) - sum(map(_if_large, step.inputs))
            most = max(most, on_stack)
    return sum(map(_if_large, locals_)) + most


def compared(step: Step) -> Layout:
    """The type of the values that Eq or Neq compares, behind references if need be."""
    layout = step.inputs[0]
    return layout.element if layout.kind is Kind.REFERENCE else layout


def _walk_price(layout: Layout, prices: Prices) -> int:
    return prices["value.per_size"] * layout.size + (prices["value.variable.base"] if layout.grows else 0)


def _if_large(layout: Layout) -> int:
    return layout.size if layout.is_large else 0


def _element_size(vector: Layout) -> int:
    """Gas alone keeps single bytes few enough."""
    return 0 if vector.kind is Kind.BYTES else vector.element.size
