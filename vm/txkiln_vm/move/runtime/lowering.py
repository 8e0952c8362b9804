"""Turns a verified function into typed, priced steps: the one input of both execution paths."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.move import types
from txkiln_vm.move.format.opcodes import CASTS, LOADS, PLAIN, Instruction, Opcode, Operand
from txkiln_vm.move.limits import MAX_TRANSLATION_WEIGHT
from txkiln_vm.move.runtime.blocks import cut_blocks, mark_drops
from txkiln_vm.move.runtime.functions import Block, Body, Function, Step
from txkiln_vm.move.runtime.pricing import frame_memory, set_prices
from txkiln_vm.move.runtime.spared_copies import share_constants, spare_copies
from txkiln_vm.move.types import Ability, FunctionType, Reference, Signature, StructUse, Type, Vector
from txkiln_vm.move.values.codec import decode
from txkiln_vm.move.values.free_decoding import FreeDecoding
from txkiln_vm.move.values.layouts import Kind, Layout

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.program import Program

Op = Opcode
_FUNCTION_WEIGHT = 12
_BLOCK_WEIGHT = 2
_NAME_CHARACTERS_PER_WEIGHT = 64

_SAME_TYPE = (Op.ADD, Op.SUB, Op.MUL, Op.MOD, Op.DIV, Op.BIT_OR, Op.BIT_AND, Op.XOR, Op.SHL, Op.SHR)
_TESTS = (Op.OR, Op.AND, Op.EQ, Op.NEQ, Op.LT, Op.GT, Op.LE, Op.GE)
# How many values each of these pops, and the type that it pushes.
_FIXED: dict[Opcode, tuple[int, Type | None]] = {
    **dict.fromkeys((Op.NOP, Op.BRANCH), (0, None)),
    **dict.fromkeys((Op.POP, Op.BR_TRUE, Op.BR_FALSE, Op.ABORT), (1, None)),
    **dict.fromkeys((Op.WRITE_REF, Op.ABORT_MSG), (2, None)),
    **dict.fromkeys((Op.LD_TRUE, Op.LD_FALSE), (0, types.BOOL)),
    **dict.fromkeys(_TESTS, (2, types.BOOL)),
    **{opcode: (0, kind) for opcode, kind in LOADS.items()},
    **{opcode: (1, kind) for opcode, kind in CASTS.items()},
    Op.NOT: (1, types.BOOL),
}
_INSTANCES = {
    Operand.FUNCTION_INSTANCE,
    Operand.STRUCT_INSTANCE,
    Operand.FIELD_INSTANCE,
    Operand.VARIANT_INSTANCE,
    Operand.VARIANT_FIELD_INSTANCE,
}
_MUTABLE = {opcode for opcode in Opcode if "MUT_BORROW" in opcode.name}


def too_much_to_translate() -> Failure:
    return Failure(
        "TRANSLATION_LIMIT_EXCEEDED",
        f"the functions that this transaction calls weigh more than {MAX_TRANSLATION_WEIGHT} instructions: "
        "spread the work over several transactions",
    )


def lower(program: "Program", function: Function) -> Body:
    return _Lowering(program, function).body()


class _Lowering:
    def __init__(self, program: "Program", function: Function) -> None:
        self._program = program
        self._function = function
        self._binary = function.module.binary
        self._stack: list[Layout] = []
        self._locals = function.parameters
        self._weight = _FUNCTION_WEIGHT
        self._layouts: dict[Type, Layout] = {}
        self._signatures: dict[int, Signature] = {}
        self._callees: dict[tuple[int, Signature], Function] = {}
        self._constants: dict[int, object] = {}

    def body(self) -> Body:
        code = self._function.declaration.code
        if code is None:
            raise TypeError(f"{self._function} is native")
        self._weigh(len(code.instructions))
        self._locals += tuple(map(self._layout, self._signature(code.locals)))
        blocks = [
            Block(index, [self._step(offset, code.instructions[offset]) for offset in offsets], successors)
            for index, (offsets, successors) in enumerate(cut_blocks(code.instructions))
        ]
        shared = share_constants(blocks, len(self._function.parameters))
        candidates = [
            at
            for at, each in enumerate(self._locals)
            if each.needs_drop and Ability.DROP in each.abilities and at not in shared
        ]
        tracked = mark_drops(blocks, len(self._function.parameters), candidates)
        memory = frame_memory(self._locals, blocks)
        for block in blocks:
            spare_copies(block.steps)
            self._weigh(_BLOCK_WEIGHT + sum(len(step.drops) for step in block.steps))
        set_prices(blocks, code.instructions, self._function.module, memory, self._program.prices)
        blocks[0].checks_gas |= not self._function.is_short
        return Body(self._locals, blocks, tracked, self._weight, memory)

    def _weigh(self, weight: int) -> None:
        self._weight += weight
        if self._weight > MAX_TRANSLATION_WEIGHT:
            raise too_much_to_translate()

    def _layout(self, type_: Type) -> Layout:
        layout = self._layouts.get(type_)
        if layout is None:
            layout = self._layouts[type_] = self._program.types.layout(type_)
            self._weigh(_weight_of(layout))
        return layout

    def _signature(self, index: int) -> Signature:
        if index not in self._signatures:
            arguments = self._function.type_arguments
            closed = tuple(
                types.substitute(each, arguments) for each in self._binary.resolve_signature(index)
            )
            for each in closed:
                self._program.types.check_size(each)
                self._weigh(sum(1 for _ in types.walk(each)) // 2)
            self._signatures[index] = closed
        return self._signatures[index]

    def _step(self, offset: int, instruction: Instruction) -> Step:
        opcode, operand, _ = instruction
        step = Step(PLAIN[opcode], offset, operand)
        if opcode in _FIXED:
            count, pushed = _FIXED[opcode]
            self._apply(step, count, [self._layout(pushed)] if pushed else [])
        else:
            type_arguments: Signature = ()
            if opcode.operand in _INSTANCES:
                step.operand, signature = getattr(self._binary, opcode.operand.value)[operand]
                type_arguments = self._signature(signature)
            _RULES.get(step.opcode.operand, _Lowering._on_stack)(
                self, step, type_arguments, instruction.extra
            )
        return step

    def _apply(self, step: Step, pops: int, pushes: Sequence[Layout]) -> None:
        stack = self._stack
        base = len(stack) - pops
        step.inputs, step.outputs = tuple(stack[base:]), tuple(pushes)
        stack[base:] = pushes
        step.height = len(stack)
        if pops + len(pushes) > 4:
            self._weigh((pops + len(pushes)) // 4)

    def _borrowed(self, step: Step, target: Layout) -> list[Layout]:
        return [self._layout(Reference(target.type, step.opcode in _MUTABLE))]

    def _struct(self, definition: int, type_arguments: Signature) -> Layout:
        tag = self._binary.resolve(StructUse(self._binary.structs[definition].handle))
        assert isinstance(tag, types.StructTag)
        return self._layout(types.StructTag(tag.module, tag.name, type_arguments))

    def _on_stack(self, step: Step, _types: Signature, _extra: int) -> None:
        if step.opcode is Op.RET:
            self._apply(step, len(self._stack), [])
        elif step.opcode in _SAME_TYPE:
            self._apply(step, 2, [self._stack[-2]])
        elif step.opcode is Op.NEGATE:
            self._apply(step, 1, [self._stack[-1]])
        else:
            target = self._stack[-1].element
            self._apply(step, 1, [target] if step.opcode is Op.READ_REF else self._borrowed(step, target))

    def _on_local(self, step: Step, _types: Signature, _extra: int) -> None:
        local = step.subject = self._locals[step.operand]
        if step.opcode is Op.ST_LOC:
            self._apply(step, 1, [])
        else:
            is_value = step.opcode in (Op.COPY_LOC, Op.MOVE_LOC)
            self._apply(step, 0, [local] if is_value else self._borrowed(step, local))

    def _on_constant(self, step: Step, _types: Signature, _extra: int) -> None:
        type_, data = self._binary.constants[step.operand]
        layout = step.subject = self._layout(type_)
        if step.operand not in self._constants:
            self._weigh(len(data) // (1024 if layout.kind is Kind.BYTES else 16))
            self._constants[step.operand] = decode(layout, data, FreeDecoding(self._program))
        step.constant, step.operand = self._constants[step.operand], len(data)
        if layout.grows and not layout.is_flat:
            self._weigh(len(data) // 128)  # pricing measures it at each use
        self._apply(step, 0, [layout])

    def _on_struct(self, step: Step, type_arguments: Signature, _extra: int) -> None:
        struct = step.subject = self._struct(step.operand, type_arguments)
        match step.opcode:
            case Op.PACK:
                self._apply(step, len(struct.shapes[0].fields), [struct])
            case Op.UNPACK:
                self._apply(step, 1, struct.shapes[0].fields)
            case Op.EXISTS:
                self._apply(step, 1, [self._layout(types.BOOL)])
            case Op.MOVE_FROM:
                self._apply(step, 1, [struct])
            case Op.MOVE_TO:
                self._apply(step, 2, [])
            case _:
                self._apply(step, 1, self._borrowed(step, struct))

    def _on_field(self, step: Step, type_arguments: Signature, _extra: int) -> None:
        definition, step.operand = self._binary.field_handles[step.operand]
        step.subject = self._struct(definition, type_arguments)
        self._apply(step, 1, self._borrowed(step, step.subject.shapes[0].fields[step.operand]))

    def _on_variant(self, step: Step, type_arguments: Signature, _extra: int) -> None:
        definition, variant = self._binary.variant_handles[step.operand]
        step.subject, step.variants = self._struct(definition, type_arguments), (variant,)
        fields = step.subject.shapes[variant].fields
        if step.opcode is Op.PACK_VARIANT:
            self._apply(step, len(fields), [step.subject])
        else:
            self._apply(step, 1, fields if step.opcode is Op.UNPACK_VARIANT else [self._layout(types.BOOL)])

    def _on_variant_field(self, step: Step, type_arguments: Signature, _extra: int) -> None:
        definition, field, step.variants = self._binary.variant_field_handles[step.operand]
        step.subject, step.operand = self._struct(definition, type_arguments), field + 1
        self._apply(step, 1, self._borrowed(step, step.subject.shapes[step.variants[0]].fields[field]))

    def _on_signature(self, step: Step, _types: Signature, count: int) -> None:
        type_ = self._signature(step.operand)[0]
        if step.opcode is Op.CALL_CLOSURE:
            assert isinstance(type_, FunctionType)
            self._apply(step, len(type_.parameters) + 1, list(map(self._layout, type_.results)))
            return
        vector = step.subject = self._layout(Vector(type_))
        match step.opcode:
            case Op.VEC_PACK:
                self._apply(step, count, [vector])
            case Op.VEC_UNPACK:
                self._apply(step, 1, [vector.element] * count)
            case Op.VEC_LEN:
                self._apply(step, 1, [self._layout(types.U64)])
            case Op.VEC_POP_BACK:
                self._apply(step, 1, [vector.element])
            case Op.VEC_PUSH_BACK | Op.VEC_SWAP:
                self._apply(step, 2 if step.opcode is Op.VEC_PUSH_BACK else 3, [])
            case _:
                self._apply(step, 2, self._borrowed(step, vector.element))

    def _on_function(self, step: Step, type_arguments: Signature, mask: int) -> None:
        callee = step.function = self._callee(step.operand, type_arguments)
        if step.opcode is Op.CALL:
            self._apply(step, len(callee.parameters), callee.results)
            return
        step.operand = mask
        # Abilities matter to the verifier only, so the closure is given the type with the most.
        parameters = tuple(each.type for at, each in enumerate(callee.parameters) if not mask >> at & 1)
        abilities = Ability.COPY | Ability.DROP
        closure = FunctionType(parameters, tuple(each.type for each in callee.results), abilities)
        self._apply(step, mask.bit_count(), [self._layout(closure)])

    def _callee(self, handle: int, type_arguments: Signature) -> Function:
        callee = self._callees.get((handle, type_arguments))
        if callee is None:
            owner, name = self._function.module.imported_function(handle)
            callee = self._program.function(self._program.module(owner), name, type_arguments)
            self._callees[handle, type_arguments] = callee
            self._weigh(2 + sum(map(_weight_of, {*callee.parameters, *callee.results, *callee.type_layouts})))
            if callee.is_short:
                self._weigh(self._program.body(callee).weight)
        return callee


def _weight_of(layout: Layout) -> int:
    described = layout.element if layout.kind is Kind.REFERENCE else layout
    return described.nodes // 4 + len(described.name) // _NAME_CHARACTERS_PER_WEIGHT


_RULES: dict[Operand, Callable[[_Lowering, Step, Signature, int], None]] = {
    Operand.LOCAL: _Lowering._on_local,
    Operand.CONSTANT: _Lowering._on_constant,
    Operand.STRUCT: _Lowering._on_struct,
    Operand.FIELD: _Lowering._on_field,
    Operand.VARIANT: _Lowering._on_variant,
    Operand.VARIANT_FIELD: _Lowering._on_variant_field,
    Operand.SIGNATURE: _Lowering._on_signature,
    Operand.FUNCTION: _Lowering._on_function,
}
