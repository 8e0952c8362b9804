"""The heap: arrays, structs and boxed primitives."""

from collections.abc import Sized

from txkiln_vm.errors import Failure
from txkiln_vm.pravda.data.literals import format_literal
from txkiln_vm.pravda.data.values import (
    ELEMENT_DEFAULTS,
    INTEGER_CLASSES,
    NO_REF,
    Array,
    Data,
    Int8,
    Int16,
    Int32,
    Integer,
    Primitive,
    Ref,
    Struct,
    Type,
    has_references,
    size_bytes,
    type_of,
)
from txkiln_vm.pravda.heap import FIELD_BYTES, check_length
from txkiln_vm.pravda.instructions.casts import pop_type
from txkiln_vm.pravda.instructions.table import inline_instruction, instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode
from txkiln_vm.pravda.verifier import reference_literal_failure

_MAX_QUOTED_KEY_BYTES = 64


@inline_instruction(Opcode.NEW)
def new(value: Data, machine: Machine) -> None:
    if has_references(value):
        raise reference_literal_failure(Opcode.NEW)
    if isinstance(value, Struct):
        machine.meter.scan(sum(_key_bytes(key) for key, _ in value))
    machine.stack.append(machine.heap.add(value))


@instruction(Opcode.PRIMITIVE_PUT)
def box(machine: Machine) -> None:
    machine.stack.append(machine.heap.add(machine.stack.pop()))


@instruction(Opcode.PRIMITIVE_GET)
def unbox(machine: Machine) -> None:
    value = machine.heap[machine.pop(Ref, "a reference")]
    if isinstance(value, Array | Struct):
        raise machine.wrong_type("a reference to a primitive", value)
    machine.stack.append(value)


@instruction(Opcode.NEW_ARRAY)
def new_array(machine: Machine) -> None:
    element, length = pop_type(machine), machine.pop_integer("the length")
    if element not in ELEMENT_DEFAULTS:
        raise machine.invalid_argument(f"an array cannot hold {element}")
    if length < 0:
        raise machine.invalid_argument(f"a length cannot be {length}")
    machine.stack.append(machine.heap.add_array(Array(element, [ELEMENT_DEFAULTS[element]]), length))


@instruction(Opcode.LENGTH)
def length(machine: Machine) -> None:
    sequence = _pop_sequence(machine)
    machine.stack.append(Int32(len(sequence.items if isinstance(sequence, Array) else sequence)))


@instruction(Opcode.ARRAY_GET)
def get_element(machine: Machine) -> None:
    index, sequence = machine.pop_integer("the index"), _pop_sequence(machine)
    if isinstance(sequence, Array):
        item = sequence.items[_checked(machine, index, sequence.items)]
        machine.stack.append(None if type(item) is Ref and item == NO_REF else item)
    elif isinstance(sequence, bytes):
        machine.stack.append(Int8.wrap(sequence[_checked(machine, index, sequence)]))
    else:
        machine.stack.append(Int16.wrap(ord(sequence[_checked(machine, index, sequence)])))


@instruction(Opcode.ARRAY_MUT)
def set_element(machine: Machine) -> None:
    index, value = machine.pop_integer("the index"), machine.stack.pop()
    array = machine.pop_object(Array, "an array")
    array.items[_checked(machine, index, array.items)] = _as_element(machine, value, array.element_type)


def _as_element(machine: Machine, value: Primitive, element: Type) -> Primitive:
    if type_of(value) is element:
        return value
    if value is None and element is Type.REF:
        return NO_REF
    # The C# compiler stores int32 constants into narrower arrays.
    if isinstance(value, Integer) and (integer := INTEGER_CLASSES.get(element)) and integer.holds(value):
        return integer(value)
    raise machine.wrong_type(f"a value that fits an array of {element}", value)


def _pop_sequence(machine: Machine) -> Array | str | bytes:
    if isinstance(value := machine.heap.resolve(machine.stack.pop()), Array | str | bytes):
        return value
    raise machine.wrong_type("an array, utf8 or bytes", value)


def _checked(machine: Machine, index: int, items: Sized) -> int:
    if not 0 <= index < len(items):
        raise machine.invalid_argument(f"index {index} is not within a length of {len(items)}")
    return index


@instruction(Opcode.STRUCT_GET)
def get_field(machine: Machine) -> None:
    get_static_field(machine.stack.pop(), machine)


@inline_instruction(Opcode.STRUCT_GET_STATIC)
def get_static_field(key: Primitive, machine: Machine) -> None:
    struct = machine.pop_object(Struct, "a struct")
    machine.meter.scan(_key_bytes(key))
    try:
        machine.stack.append(struct[key])
    except KeyError:
        quoted = format_literal(key) if size_bytes(key) <= _MAX_QUOTED_KEY_BYTES else "with this key"
        raise Failure("NO_SUCH_FIELD", f"the struct has no field {quoted}") from None


@instruction(Opcode.STRUCT_MUT)
def set_field(machine: Machine) -> None:
    _set_field(machine.stack.pop(), machine)


@inline_instruction(Opcode.STRUCT_MUT_STATIC)
def set_static_field(key: Primitive, machine: Machine) -> None:
    # As a key it could reach `event` or the results, which would follow it to another program's object.
    if type(key) is Ref:
        raise reference_literal_failure(Opcode.STRUCT_MUT_STATIC)
    _set_field(key, machine)


def _set_field(key: Primitive, machine: Machine) -> None:
    value, struct = machine.stack.pop(), machine.pop_object(Struct, "a struct")
    machine.meter.scan(_key_bytes(key))
    if key not in struct:
        check_length(len(struct) + 1)
        machine.meter.allocate(FIELD_BYTES + _key_bytes(key))
    struct[key] = value


def _key_bytes(key: Primitive) -> int:
    """What a look-up is priced as. A key that is not a string is first turned into one."""
    return 48 + len(key) if isinstance(key, str | bytes) else 160 + 16 * size_bytes(key)
