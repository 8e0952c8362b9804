"""What a contract may know of its transaction, and the addresses and counters that derive from it."""

import functools
import hashlib
from collections.abc import Callable

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Abort
from txkiln_vm.move import bcs
from txkiln_vm.move.aptos.natives.metering import new_bytes, new_string, pay
from txkiln_vm.move.arguments import Parameters, read_text
from txkiln_vm.move.format.binary import Visibility
from txkiln_vm.move.format.metadata import APTOS_KEYS, MarkKind
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Extension, Machine
from txkiln_vm.move.values.layouts import CONTAINER_SIZE, SCALAR_SIZE, Value
from txkiln_vm.move.values.standard import make_option
from txkiln_vm.transactions import Call, Encoding, Script, Transaction

_MODULE = "0x1::transaction_context::"
_PRICE = "aptos_framework.transaction_context."
_NOT_AVAILABLE, _COUNTER_OVERFLOW, _BIASABLE = 0x3_0001, 0x3_0002, 1
_SESSION_SALT = hashlib.sha3_256(b"APTOS::SessionId").digest()
_PAYLOAD_SESSION, _SYSTEM_SESSION, _VIEW_SESSION = b"\0", b"\4", b"\5"
_UNIQUE_ADDRESS_SCHEME = b"\xfb"
_PAYLOAD_PHASE = 35  # where the payload's counters stand among those of a prologue and an epilogue


class Context(Extension):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._counts: dict[str, int] = {}

    def count(self, what: str) -> int:
        """How often this was counted before."""
        before = self._counts.get(what, 0)
        self._counts[what] = before + 1
        return before

    def fresh_handle(self, what: str) -> Address:
        return int.from_bytes(hashlib.sha3_256(self.session_hash + self.count(what).to_bytes(4)).digest())

    @functools.cached_property
    def script_hash(self) -> bytes:
        payload = self.machine.session.transaction.payload
        return hashlib.sha3_256(payload.code).digest() if isinstance(payload, Script) else b""

    @functools.cached_property
    def session_hash(self) -> bytes:
        """Aptos's own, so that a transaction makes the same objects and tables here as there."""
        transaction, identity = self.machine.session.transaction, _VIEW_SESSION
        if transaction.signers:
            identity = (
                (_PAYLOAD_SESSION if self.machine.is_metered else _SYSTEM_SESSION)
                + address_bytes(transaction.sender)
                + transaction.sequence_number.to_bytes(8, "little")
                + bcs.sized(self.script_hash)
            )
        return hashlib.sha3_256(_SESSION_SALT + identity).digest()

    @functools.cached_property
    def call_texts(self) -> tuple[list[str], list[bytes]] | None:
        """The entry function's type arguments, and its arguments in BCS however they were sent."""
        machine = self.machine
        payload, entry = machine.session.transaction.payload, machine.entry
        if entry is None or not isinstance(payload, Call):
            return None
        arguments = [
            each.data if each.encoding is Encoding.RAW else machine.meter.encode(of, read_text(of, each))
            for of, each in zip(Parameters.of(entry).given, payload.arguments, strict=True)
        ]
        return list(map(str, entry.type_arguments)), arguments

    @functools.cached_property
    def is_unbiasable(self) -> bool:
        """No other code may call the entry function, look at what it drew, and abort."""
        entry = self.machine.entry
        if entry is None or self.machine.session.is_view or entry.module.binary.main:
            return False
        # Some compilers write no marks at all, and their modules can be held only to the rest of the rule.
        has_marks = any(key in APTOS_KEYS for key, _ in entry.module.binary.metadata)
        is_marked = not has_marks or entry.module.annotations.function_has(entry.name, MarkKind.RANDOMNESS)
        return is_marked and entry.declaration.visibility is not Visibility.PUBLIC


def _transaction(machine: Machine) -> Transaction:
    if not machine.session.transaction.signers:
        raise Abort(_NOT_AVAILABLE, "a view has no transaction to ask about")
    return machine.session.transaction


def _declare_fact(name: str, result: str, price: str, read: Callable[[Machine, Transaction], int]) -> None:
    native(f"{_MODULE}{name}_internal", f"(): {result}", f"{_PRICE}{price}.base")(
        lambda machine, _function: read(machine, _transaction(machine))
    )


_declare_fact("sender", "address", "sender", lambda _, transaction: transaction.sender)
_declare_fact("gas_payer", "address", "fee_payer", lambda _, transaction: transaction.payer)
_declare_fact("gas_unit_price", "u64", "gas_unit_price", lambda _, transaction: transaction.gas_price)
_declare_fact("chain_id", "u8", "chain_id", lambda machine, _: machine.session.block.chain_id & 0xFF)
_declare_fact(
    "max_gas_amount",
    "u64",
    "max_gas_amount",
    lambda machine, transaction: transaction.max_gas or machine.session.gas_limit,
)


@native("0x1::type_info::chain_id_internal", "(): u8", "aptos_framework.type_info.chain_id.base")
def chain_id(machine: Machine, _function: Function) -> int:
    return machine.session.block.chain_id & 0xFF


@native(_MODULE + "secondary_signers_internal", "(): vector<address>", _PRICE + "secondary_signers.base")
def secondary_signers(machine: Machine, _function: Function) -> list[Address]:
    signers = _transaction(machine).signers[1:]
    pay(machine, "transaction_context.secondary_signers.per_signer", len(signers))
    machine.meter.allocate(len(signers) * SCALAR_SIZE)
    return list(signers)


@native(_MODULE + "get_txn_hash", "(): vector<u8>", _PRICE + "get_txn_hash.base")
def session_hash(machine: Machine, _function: Function) -> bytearray:
    return bytearray(machine.extension(Context).session_hash)


@native(_MODULE + "get_script_hash", "(): vector<u8>", _PRICE + "get_script_hash.base")
def script_hash(machine: Machine, _function: Function) -> bytearray:
    return bytearray(machine.extension(Context).script_hash)


@native(_MODULE + "generate_unique_address", "(): address", _PRICE + "generate_unique_address.base")
def unique_address(machine: Machine, _function: Function) -> Address:
    context = machine.extension(Context)
    number = (1 + context.count("unique addresses")).to_bytes(8, "little")
    return int.from_bytes(hashlib.sha3_256(context.session_hash + number + _UNIQUE_ADDRESS_SCHEME).digest())


_COUNTER = "monotonically_increasing_counter"


@native(f"{_MODULE}{_COUNTER}_internal_for_test_only", "(): u128", f"{_PRICE}{_COUNTER}.base")
def local_counter(machine: Machine, _function: Function) -> int:
    count = 1 + machine.extension(Context).count("counter")
    if count > 0xFFFF:
        raise Abort(_COUNTER_OVERFLOW)
    return count


@native(f"{_MODULE}{_COUNTER}_internal", "(u64): u128", f"{_PRICE}{_COUNTER}.base")
def global_counter(machine: Machine, function: Function, microseconds: int) -> int:
    """The version stands for the place in a block, since several transactions may share one time."""
    _transaction(machine)
    place = machine.session.block.version & 0xFFFF_FFFF
    return microseconds << 56 | place << 24 | _PAYLOAD_PHASE << 16 | local_counter(machine, function)


@native(
    _MODULE + "entry_function_payload_internal",
    f"(): 0x1::option::Option<{_MODULE}EntryFunctionPayload>",
    _PRICE + "entry_function_payload.base",
)
def entry_function_payload(machine: Machine, function: Function) -> Value:
    _transaction(machine)
    entry, texts = machine.entry, machine.extension(Context).call_texts
    if entry is None or texts is None:
        return make_option(function.results[0])
    types, arguments = texts
    containers = CONTAINER_SIZE * (2 * len(types) + len(arguments))
    size = containers + sum(map(len, (entry.module.id.name, entry.name, *types, *arguments)))
    pay(machine, "transaction_context.entry_function_payload.per_abstract_memory_unit", size)
    machine.meter.allocate(containers)
    payload = [
        entry.module.id.address,
        new_string(machine, entry.module.id.name),
        new_string(machine, entry.name),
        [new_string(machine, each) for each in types],
        [new_bytes(machine, each) for each in arguments],
    ]
    return make_option(function.results[0], payload)


@native(
    _MODULE + "multisig_payload_internal",
    f"(): 0x1::option::Option<{_MODULE}MultisigPayload>",
    _PRICE + "multisig_payload.base",
)
def multisig_payload(machine: Machine, function: Function) -> Value:
    """Always none: no transaction here has a multisig account's payload."""
    _transaction(machine)
    return make_option(function.results[0])


@native("0x1::randomness::is_unbiasable", "(): bool", "aptos_framework.randomness.is_unbiasable")
def is_unbiasable(machine: Machine, _function: Function) -> bool:
    return machine.extension(Context).is_unbiasable


@native(
    "0x1::randomness::fetch_and_increment_txn_counter",
    "(): vector<u8>",
    "aptos_framework.randomness.fetch_and_inc_counter",
)
def next_random_input(machine: Machine, _function: Function) -> bytearray:
    """The framework hashes this with a seed that no block renews here, so the hash chain's head is added."""
    context = machine.extension(Context)
    if not context.is_unbiasable:
        raise Abort(_BIASABLE)
    return bytearray(context.count("draws").to_bytes(8, "little") + machine.session.block.previous_hash)
