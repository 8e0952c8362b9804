"""What each instruction takes from the operand stack and gives back, for the passes that follow values."""

from collections.abc import Callable
from typing import NamedTuple

from txkiln_vm.move.format.binary import Field
from txkiln_vm.move.format.opcodes import CASTS, LOADS, PLAIN, Instruction, Opcode
from txkiln_vm.move.verifier.scope import Body
from txkiln_vm.move.verifier.shapes import ADDRESS, BOOL, PRIMITIVES, SIGNER, U8, U64, Shape, Shapes

ANY = Shape("any", 0)  # stands where the instruction alone does not settle the type
ARITHMETIC = (Opcode.ADD, Opcode.SUB, Opcode.MUL, Opcode.DIV, Opcode.MOD)
BITWISE = (Opcode.BIT_AND, Opcode.BIT_OR, Opcode.XOR)
SHIFTS = (Opcode.SHL, Opcode.SHR)
ORDERINGS = (Opcode.LT, Opcode.LE, Opcode.GT, Opcode.GE)
EQUALITIES = (Opcode.EQ, Opcode.NEQ)
LOCAL_BORROWS = (Opcode.IMM_BORROW_LOC, Opcode.MUT_BORROW_LOC)
GLOBAL_BORROWS = (Opcode.IMM_BORROW_GLOBAL, Opcode.MUT_BORROW_GLOBAL)
STRUCT_FIELD_BORROWS = (Opcode.IMM_BORROW_FIELD, Opcode.MUT_BORROW_FIELD)
VARIANT_FIELD_BORROWS = (Opcode.IMM_BORROW_VARIANT_FIELD, Opcode.MUT_BORROW_VARIANT_FIELD)
ELEMENT_BORROWS = (Opcode.VEC_IMM_BORROW, Opcode.VEC_MUT_BORROW)
VECTOR_UPDATES = (Opcode.VEC_PUSH_BACK, Opcode.VEC_POP_BACK, Opcode.VEC_SWAP)
VECTOR_OPCODES = (Opcode.VEC_PACK, Opcode.VEC_UNPACK, Opcode.VEC_LEN, *ELEMENT_BORROWS, *VECTOR_UPDATES)
_MUTABLE_BORROWS = frozenset(opcode for opcode in Opcode if "MUT_BORROW" in opcode.name)


class Operation(NamedTuple):
    opcode: Opcode  # never a generic one
    takes: Shapes  # the top of the stack is last
    gives: Shapes
    subject: int = 0  # a local, a function handle, a struct definition, or a field's position


_Resolver = Callable[[Body, Instruction, Opcode], Operation]
_RESOLVERS: dict[Opcode, _Resolver] = {}
_FIXED: dict[Opcode, Operation] = {
    opcode: Operation(opcode, takes, gives)
    for opcodes, takes, gives in (
        ((Opcode.NOP, Opcode.BRANCH), (), ()),
        ((Opcode.POP,), (ANY,), ()),
        ((Opcode.BR_TRUE, Opcode.BR_FALSE), (BOOL,), ()),
        ((Opcode.ABORT,), (U64,), ()),
        ((Opcode.LD_TRUE, Opcode.LD_FALSE), (), (BOOL,)),
        ((Opcode.NOT,), (BOOL,), (BOOL,)),
        ((Opcode.AND, Opcode.OR), (BOOL, BOOL), (BOOL,)),
        ((Opcode.NEGATE, Opcode.READ_REF, Opcode.FREEZE_REF), (ANY,), (ANY,)),
        ((Opcode.WRITE_REF,), (ANY, ANY), ()),
        (ARITHMETIC + BITWISE + SHIFTS, (ANY, ANY), (ANY,)),
        (ORDERINGS + EQUALITIES, (ANY, ANY), (BOOL,)),
        *(((opcode,), (), (PRIMITIVES[kind],)) for opcode, kind in LOADS.items()),
        *(((opcode,), (ANY,), (PRIMITIVES[kind],)) for opcode, kind in CASTS.items()),
    )
    for opcode in opcodes
}


def resolve(body: Body) -> list[Operation]:
    """The operation at each offset."""
    known = {}
    for instruction in body.first_offsets:
        opcode = PLAIN[instruction.opcode]
        known[instruction] = _FIXED.get(opcode) or _RESOLVERS[opcode](body, instruction, opcode)
    return [known[instruction] for instruction in body.instructions]


def _resolves(*opcodes: Opcode) -> Callable[[_Resolver], _Resolver]:
    def register(resolver: _Resolver) -> _Resolver:
        _RESOLVERS.update(dict.fromkeys(opcodes, resolver))
        return resolver

    return register


@_resolves(Opcode.RET)
def _return(body: Body, _: Instruction, opcode: Opcode) -> Operation:
    return Operation(opcode, body.function.results, ())


@_resolves(Opcode.ABORT_MSG)
def _abort_with_message(body: Body, _: Instruction, opcode: Opcode) -> Operation:
    return Operation(opcode, (U64, body.scope.shapes.vector(U8)), ())


@_resolves(Opcode.LD_CONST)
def _constant(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    return Operation(
        opcode, (), (body.scope.shapes.of(body.scope.binary.constants[instruction.operand].type),)
    )


@_resolves(Opcode.COPY_LOC, Opcode.MOVE_LOC)
def _load_local(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    return Operation(opcode, (), (body.locals[instruction.operand],), instruction.operand)


@_resolves(Opcode.ST_LOC)
def _store_local(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    return Operation(opcode, (body.locals[instruction.operand],), (), instruction.operand)


@_resolves(*LOCAL_BORROWS)
def _borrow_local(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    reference = body.scope.shapes.reference(body.locals[instruction.operand], opcode in _MUTABLE_BORROWS)
    return Operation(opcode, (), (reference,), instruction.operand)


@_resolves(Opcode.CALL)
def _call(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    member, shapes = body.members[instruction], body.scope.shapes
    handle = body.scope.binary.function_handles[member.row]
    parameters = shapes.instantiate(shapes.signature(handle.parameters), member.arguments)
    results = shapes.instantiate(shapes.signature(handle.results), member.arguments)
    return Operation(opcode, parameters, results, member.row)


@_resolves(Opcode.PACK_CLOSURE)
def _pack_closure(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    """The closure's type is given with no abilities: those depend on the values that it captures."""
    _, parameters, results, handle = _call(body, instruction, opcode)
    body.scope.meter.charge(len(parameters))
    captured = tuple(each for index, each in enumerate(parameters) if instruction.extra >> index & 1)
    left = tuple(each for index, each in enumerate(parameters) if not instruction.extra >> index & 1)
    return Operation(opcode, captured, (body.scope.shapes.function(left + results, len(left), 0),), handle)


@_resolves(Opcode.CALL_CLOSURE)
def _call_closure(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    [closure] = body.scope.shapes.signature(instruction.operand)
    return Operation(opcode, (*closure.parts[: closure.number], closure), closure.parts[closure.number :])


def _owner(body: Body, instruction: Instruction) -> Shape:
    member = body.members[instruction]
    return body.scope.owner(member.struct or 0, member.arguments)


def _field_shapes(body: Body, instruction: Instruction, fields: tuple[Field, ...]) -> Shapes:
    shapes = body.scope.shapes
    declared = tuple([shapes.of(field.type) for field in fields])
    return shapes.instantiate(declared, body.members[instruction].arguments)


@_resolves(Opcode.PACK, Opcode.UNPACK, Opcode.PACK_VARIANT, Opcode.UNPACK_VARIANT)
def _pack_or_unpack(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    member, binary = body.members[instruction], body.scope.binary
    _, fields, variants = binary.structs[member.struct or 0]
    if variants:
        fields = variants[binary.variant_handles[member.row].variant].fields
    parts, whole = _field_shapes(body, instruction, fields or ()), (_owner(body, instruction),)
    is_pack = opcode in (Opcode.PACK, Opcode.PACK_VARIANT)
    return Operation(opcode, parts, whole) if is_pack else Operation(opcode, whole, parts)


@_resolves(Opcode.TEST_VARIANT)
def _test_variant(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    return Operation(opcode, (body.scope.shapes.reference(_owner(body, instruction), False),), (BOOL,))


@_resolves(*STRUCT_FIELD_BORROWS, *VARIANT_FIELD_BORROWS)
def _borrow_field(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    binary, shapes, row = body.scope.binary, body.scope.shapes, body.members[instruction].row
    if opcode in STRUCT_FIELD_BORROWS:
        struct, position = binary.field_handles[row]
        layouts = [binary.structs[struct].fields or ()]
    else:
        struct, position, listed = binary.variant_field_handles[row]
        layouts = [(binary.structs[struct].variants or ())[variant].fields for variant in listed]
    field, *others = _field_shapes(body, instruction, tuple(fields[position] for fields in layouts))
    for other in others:
        if other is not field:
            raise body.refusal(
                "BORROWFIELD_TYPE_MISMATCH_ERROR",
                body.first_offsets[instruction],
                f"field {position} of {body.scope.struct_name(struct)} is {shapes.spell(field)} in one "
                f"variant and {shapes.spell(other)} in another, so one instruction cannot borrow both",
            )
    mutable = opcode in _MUTABLE_BORROWS
    whole = shapes.reference(_owner(body, instruction), mutable)
    return Operation(opcode, (whole,), (shapes.reference(field, mutable),), position)


@_resolves(Opcode.EXISTS, Opcode.MOVE_FROM, Opcode.MOVE_TO, *GLOBAL_BORROWS)
def _global_storage(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    shapes, resource, struct = body.scope.shapes, _owner(body, instruction), body.members[instruction].row
    if opcode is Opcode.MOVE_TO:
        return Operation(opcode, (shapes.reference(SIGNER, False), resource), (), struct)
    if opcode in GLOBAL_BORROWS:
        return Operation(
            opcode, (ADDRESS,), (shapes.reference(resource, opcode in _MUTABLE_BORROWS),), struct
        )
    return Operation(opcode, (ADDRESS,), (BOOL if opcode is Opcode.EXISTS else resource,), struct)


@_resolves(*VECTOR_OPCODES)
def _vector(body: Body, instruction: Instruction, opcode: Opcode) -> Operation:
    shapes = body.scope.shapes
    [element] = shapes.signature(instruction.operand)
    vector, mutable = shapes.vector(element), opcode in _MUTABLE_BORROWS or opcode in VECTOR_UPDATES
    reference = shapes.reference(vector, mutable)
    body.scope.meter.charge(4 + instruction.extra // 4)
    match opcode:
        case Opcode.VEC_PACK:
            return Operation(opcode, (element,) * instruction.extra, (vector,))
        case Opcode.VEC_UNPACK:
            return Operation(opcode, (vector,), (element,) * instruction.extra)
        case Opcode.VEC_LEN:
            return Operation(opcode, (reference,), (U64,))
        case Opcode.VEC_PUSH_BACK:
            return Operation(opcode, (reference, element), ())
        case Opcode.VEC_POP_BACK:
            return Operation(opcode, (reference,), (element,))
        case Opcode.VEC_SWAP:
            return Operation(opcode, (reference, U64, U64), ())
    return Operation(opcode, (reference, U64), (shapes.reference(element, mutable),))
