"""Creating, changing and sealing programs. Each needs the consent of whoever controls the address."""

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Failure
from txkiln_vm.pravda.host import SCRIPT_ADDRESS
from txkiln_vm.pravda.instructions.library import is_valid_signature
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode


@instruction(Opcode.PCREATE)
def create(machine: Machine) -> None:
    signature, code, address = _pop_signature(machine), _pop_code(machine), machine.pop_address()
    if machine.host.code(address) is not None:
        raise Failure("PROGRAM_EXISTS", f"there is already a program at {hex(address)}: use pupdate")
    _authorize(machine, address, signature, code, "the code")
    machine.host.install(address, code)


@instruction(Opcode.PUPDATE)
def update(machine: Machine) -> None:
    signature, code, address = _pop_signature(machine), _pop_code(machine), machine.pop_address()
    message = machine.host.existing_code(address) + code
    _authorize(machine, address, signature, message, "the old code followed by the new")
    machine.host.install(address, code)


@instruction(Opcode.SEAL)
def seal(machine: Machine) -> None:
    signature, address = _pop_signature(machine), machine.pop_address()
    message = b"Seal" + machine.host.existing_code(address)
    _authorize(machine, address, signature, message, '"Seal" followed by the code')
    machine.host.seal(address)


@instruction(Opcode.CODE)
def read_code(machine: Machine) -> None:
    machine.stack.append(machine.host.existing_code(machine.pop_address()))


@instruction(Opcode.PEXIST)
def exists(machine: Machine) -> None:
    machine.stack.append(machine.host.code(machine.pop_address()) is not None)


def _pop_signature(machine: Machine) -> bytes:
    return machine.pop(bytes, "bytes for the signature")


def _pop_code(machine: Machine) -> bytes:
    return machine.pop(bytes, "bytes for the code")


def _authorize(machine: Machine, address: Address, signature: bytes, message: bytes, what: str) -> None:
    """An empty signature appeals to the transaction's own, which vouches only for its script."""
    machine.meter.scan(len(message))
    if not signature:
        if machine.frame.address != SCRIPT_ADDRESS or address not in machine.host.session.transaction.signers:
            reason = f"an empty signature is accepted only in a script that {hex(address)} has signed"
            raise Failure("OPERATION_DENIED", reason)
        return
    machine.meter.charge(machine.meter.prices.signature_watts)
    if not is_valid_signature(address_bytes(address), message, signature):
        raise Failure("INVALID_SIGNATURE", f"the key {hex(address)} did not sign {what}")
