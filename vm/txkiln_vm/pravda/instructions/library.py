"""`scall`: the standard library. Each function pops its arguments, the last one first."""

import math
from dataclasses import dataclass

from Crypto.Hash import RIPEMD160, keccak
from nacl.exceptions import BadSignatureError
from nacl.signing import VerifyKey

from txkiln_vm.pravda.data.scalars import scalar_from_text
from txkiln_vm.pravda.data.text import to_utf8
from txkiln_vm.pravda.data.values import Array, BigInt, DataError, Int8, Integer, Ref, Type
from txkiln_vm.pravda.heap import check_length
from txkiln_vm.pravda.instructions.arithmetic import as_numbers, check_integer_bits
from txkiln_vm.pravda.instructions.strings import check_range
from txkiln_vm.pravda.instructions.table import Handler, instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

_PUBLIC_KEY_BYTES = 32
_SIGNATURE_BYTES = 64
_EVM_WORD_BYTES = 32
_SIGNED_BYTES = [Int8.wrap(byte) for byte in range(256)]


@instruction(Opcode.SCALL)
def call_function(machine: Machine) -> None:
    number = machine.pop_integer("the function")
    if number not in _FUNCTIONS:
        raise machine.invalid_argument(
            f"the functions are numbered 1 to {len(_FUNCTIONS)}, and this is {number}"
        )
    function = _FUNCTIONS[number]
    machine.require(function.argument_count)
    machine.meter.surcharge(machine.meter.prices.library_call_ticks)
    function.run(machine)


def is_valid_signature(public_key: bytes, message: bytes, signature: bytes) -> bool:
    """libsodium also refuses keys of small order, for which anyone could sign."""
    if len(public_key) != _PUBLIC_KEY_BYTES or len(signature) != _SIGNATURE_BYTES:
        return False
    try:
        VerifyKey(public_key).verify(message, signature)
    except BadSignatureError:
        return False
    return True


def _verify_signature(machine: Machine) -> None:
    signature, message = machine.pop(bytes, "bytes for the signature"), _pop_message(machine)
    public_key = machine.pop(bytes, "bytes for the public key")
    machine.meter.charge(machine.meter.prices.signature_watts)
    machine.stack.append(is_valid_signature(public_key, message, signature))


def _ripemd160(machine: Machine) -> None:
    machine.stack.append(RIPEMD160.new(_pop_message(machine)).digest())


def _keccak256(machine: Machine) -> None:
    machine.stack.append(keccak.new(data=_pop_message(machine), digest_bits=256).digest())


def _pop_message(machine: Machine) -> bytes:
    message = machine.stack.pop()
    if not isinstance(message, str | bytes):
        raise machine.wrong_type("utf8 or bytes for the message", message)
    data = to_utf8(message) if isinstance(message, str) else message
    _charge_bytes(machine, len(data))
    return data


def _charge_bytes(machine: Machine, count: int) -> None:
    machine.meter.charge(count * machine.meter.prices.digested_byte_watts)


def _power(machine: Machine) -> None:
    """The base is on top. An integer result has the base's type, and wraps as that does."""
    machine.meter.charge(machine.meter.prices.power_watts)
    base, exponent = machine.stack.pop(), machine.stack.pop()
    if isinstance(base, Integer) and isinstance(exponent, Integer):
        machine.stack.append(_integer_power(machine, base, exponent))
    else:
        machine.stack.append(_number_power(*as_numbers(machine, base, exponent)))


def _integer_power(machine: Machine, base: Integer, exponent: int) -> Integer:
    if exponent < 0:
        raise machine.invalid_argument("an integer has no negative power: cast it to a number")
    machine.meter.convert(2 * exponent.bit_length())
    if not isinstance(base, BigInt):
        return base.wrap(pow(base, exponent, 1 << 8 * base.width_bytes))
    if abs(base) > 1:
        check_integer_bits((base.bit_length() - 1) * exponent)
        most_bits = base.bit_length() * exponent
        machine.meter.multiply(most_bits, most_bits)
        machine.meter.allocate(most_bits // 8)
    result = BigInt(base**exponent)
    check_integer_bits(result.bit_length())
    return result


def _number_power(base: float, exponent: float) -> float:
    """As the JVM's, which returns a value where Python raises."""
    if math.isnan(exponent) or (abs(base) == 1 and math.isinf(exponent)):
        return math.nan
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _hex_to_bytes(machine: Machine) -> None:
    text = machine.pop(str, "utf8 hex digits")
    _charge_bytes(machine, len(text))
    machine.meter.allocate(len(text) // 2)
    try:
        machine.stack.append(scalar_from_text(Type.BYTES, text))
    except DataError as error:
        raise machine.invalid_argument(str(error)) from None


def _bytes_to_hex(machine: Machine) -> None:
    data = machine.pop(bytes, "bytes")
    check_length(2 * len(data))
    _charge_bytes(machine, len(data))
    machine.meter.allocate(2 * len(data))
    machine.stack.append(data.hex())


def _read_slice(machine: Machine) -> None:
    array, start, size = (
        _pop_byte_array(machine)[1],
        machine.pop_integer("the index"),
        machine.pop_integer("the size"),
    )
    check_range(machine, start, start + size, len(array.items))
    machine.meter.convert(size)
    machine.meter.allocate(size)
    items = array.items[start : start + size]
    machine.stack.append(bytes(item & 0xFF for item in items if isinstance(item, int)))


def _write_slice(machine: Machine) -> None:
    reference, array = _pop_byte_array(machine)
    start, data = machine.pop_integer("the index"), machine.pop(bytes, "bytes to write")
    check_range(machine, start, start + len(data), len(array.items))
    machine.meter.convert(len(data))
    array.items[start : start + len(data)] = [_SIGNED_BYTES[byte] for byte in data]
    machine.stack.append(reference)


def _pop_byte_array(machine: Machine) -> tuple[Ref, Array]:
    array = machine.heap[reference := machine.pop(Ref, "a reference to an array of int8")]
    if not isinstance(array, Array) or array.element_type is not Type.INT8:
        raise machine.wrong_type("an array of int8", array)
    return reference, array


def _expand_to_word(machine: Machine) -> None:
    data = machine.pop(bytes, "bytes")
    if len(data) > _EVM_WORD_BYTES:
        raise machine.invalid_argument(f"{len(data)} bytes do not fit a word of {_EVM_WORD_BYTES}")
    machine.stack.append(data.ljust(_EVM_WORD_BYTES, b"\0"))


@dataclass(frozen=True, slots=True)
class _Function:
    run: Handler
    argument_count: int


_FUNCTIONS = {
    1: _Function(_verify_signature, 3),
    2: _Function(_ripemd160, 1),
    3: _Function(_power, 2),
    4: _Function(_hex_to_bytes, 1),
    5: _Function(_bytes_to_hex, 1),
    6: _Function(_read_slice, 3),
    7: _Function(_write_slice, 3),
    8: _Function(_expand_to_word, 1),
    9: _Function(_keccak256, 1),
}
