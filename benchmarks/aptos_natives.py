"""How long the framework's natives take for each unit of gas. Run it alone to see every one."""

import copy
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from coincurve import PrivateKey
from nacl.signing import SigningKey

from benchmarks.table import Row
from tests.vm.move.aptos.tiny_genesis import TinyLedger, string
from txkiln_vm.move.bcs import sequence, sized, uleb
from txkiln_vm.move.keys import table_key
from txkiln_vm.move.prices import GAS_SCALE
from txkiln_vm.move.runtime.calls import CallSite
from txkiln_vm.move.runtime.pricing import call_price
from txkiln_vm.transactions import Argument, Call, Encoding, Target

MAX_MICROSECONDS_PER_UNIT = 100  # ten times plain arithmetic
ROUNDS = 5
LARGE = 20_000
STORED = 7  # a table with a u128 under the address 0x0
STRING = "0x1::string::String"
TALLY = "0xbe::probe::Tally"


class Case(NamedTuple):
    name: str
    arguments: tuple[Any, ...] = ()
    types: tuple[str, ...] = ()
    calls: int = 200


def measure() -> list[Row]:
    slowest, name = max(_rates())
    return [
        Row(
            "The slowest Aptos native for its gas",
            f"{slowest:.0f} µs a unit",
            f"`{name}`",
            target=f"at most {MAX_MICROSECONDS_PER_UNIT} µs",
            met=slowest <= MAX_MICROSECONDS_PER_UNIT,
        )
    ]


def _rates() -> Iterator[tuple[float, str]]:
    ledger = TinyLedger()
    ledger.state.apply({table_key(STORED, bytes(32)): bytes(16)})
    for case in (*_plain_cases(), *_sized_cases(1, 200), *_sized_cases(LARGE, 2), *_signature_cases()):
        yield min(_rate(ledger, case) for _ in range(ROUNDS)), f"{case.name}, {case.calls} calls"


def _rate(ledger: TinyLedger, case: Case) -> float:
    """Microseconds a unit, for calls as compiled code makes them."""
    machine = ledger.machine
    payload = Call(Target(0xBE, "probe", "own_payload"), (Argument(Encoding.TEXT, b"7"),) * 2)
    inputs = [copy.deepcopy(case.arguments) for _ in range(case.calls)]

    def work(_call: object) -> float:
        function = ledger.function(case.name, *case.types)
        machine.entry = ledger.function("0xbe::probe::own_payload", "u8")
        price = machine.prices["instr.call.base"] + call_price(function, machine.prices)
        machine.calls.site = CallSite(function.module, 1, 0)
        machine.calls.native(function, *copy.deepcopy(case.arguments))  # what is done only once
        before, start = machine.gas_used, time.thread_time()
        for arguments in inputs:
            machine.calls.native(function, *arguments)
        seconds = time.thread_time() - start
        return seconds * 1e6 * GAS_SCALE / (machine.gas_used - before + price * case.calls)

    return float(ledger.run(work, gas=10**7, payload=payload))


def _plain_cases() -> Iterator[Case]:
    for name in (
        *("sender_internal", "secondary_signers_internal", "gas_payer_internal", "max_gas_amount_internal"),
        *("gas_unit_price_internal", "chain_id_internal", "get_txn_hash", "get_script_hash"),
        *("generate_unique_address", "entry_function_payload_internal", "multisig_payload_internal"),
    ):
        yield Case("transaction_context::" + name)
    yield Case("transaction_context::monotonically_increasing_counter_internal", (5,))
    for name in (
        *("randomness::is_unbiasable", "randomness::fetch_and_increment_txn_counter"),
        *("type_info::chain_id_internal", "debug::print_stack_trace"),
        "state_storage::get_state_storage_usage_only_at_epoch_beginning",
    ):
        yield Case(name)
    yield Case("account::create_signer", (5,))
    yield Case("permissioned_signer::signer_from_permissioned_handle_impl", (5, 6))
    yield Case("permissioned_signer::permission_address", ((5, 6),))
    yield Case("object::exists_at", (0xBE,), (TALLY,))
    yield Case("object::create_user_derived_object_address_impl", (5, 6))
    yield Case("type_info::type_of", (), (TALLY,))
    yield Case("type_info::type_name", (), ("u8",))
    yield Case("table::new_table_handle", (), ("u8", "u8"))
    yield Case("table::drop_unchecked_box", ([5],), ("u8", "u8", "u8"))
    yield Case("aggregator_factory::new_aggregator", ([[5]], 9))
    yield from _aggregator_cases()
    hook = [1, string("dispatchable_fungible_asset"), string("dispatchable_derived_balance")]
    target = [0xBE, string("probe"), string("balance")]
    yield Case("function_info::load_function_impl", (target,))
    yield Case("function_info::check_dispatch_type_compatibility_impl", (hook, target))
    yield Case("dispatchable_fungible_asset::dispatchable_derived_balance", ([5], target), (TALLY,))


def _aggregator_cases() -> Iterator[Case]:
    for name, *arguments in (
        ("create_aggregator", 9),
        ("try_add", [1, 9], 1),
        ("try_sub", [1, 9], 1),
        ("is_at_least_impl", [1, 9], 1),
        ("read", [1, 9]),
        ("snapshot", [1, 9]),
        ("create_snapshot", 1),
        ("read_snapshot", [1]),
        ("derive_string_concat", string("a"), [1], string("b")),
    ):
        yield Case("aggregator_v2::" + name, tuple(arguments), ("u128",))
    yield Case("aggregator_v2::create_derived_string", (string("a"),))
    yield Case("aggregator_v2::read_derived_string", ([string("a"), bytearray()],))
    yield Case("aggregator::add", ([STORED, 0, 2**100], 1))
    yield Case("aggregator::read", ([STORED, 0, 2**100],))
    yield Case("table::borrow_box_mut", ([STORED], 0), ("address", "u128", "0x1::table::Box<u128>"))
    yield Case("aggregator::destroy", ([5, 6, 9],))


def _sized_cases(size: int, calls: int) -> Iterator[Case]:
    data, shapes = bytearray(b"a" * size), ("vector<0xbe::probe::Shape>",)
    hashes = ["sip_hash", "keccak256"]
    hashes += [name + "_internal" for name in ("sha2_512", "sha3_512", "ripemd160", "blake2b_256")]
    cases = [Case("aptos_hash::" + name, (data,)) for name in hashes]
    cases += [
        Case("function_info::is_identifier", (data,)),
        Case("consensus_config::validator_txn_enabled_internal", (data,)),
        Case("from_bcs::from_bytes", (bytearray(sized(data)),), ("vector<u8>",)),
        Case("from_bcs::from_bytes", (bytearray(uleb(size) + bytes(size)),), ("vector<bool>",)),
        Case("from_bcs::from_bytes", (bytearray(sequence([b"\0"] * size)),), (f"vector<{STRING}>",)),
        Case("table::contains_box", ([5], data), ("vector<u8>", "u8", "0x1::table::Box<u8>")),
        Case("table::contains_box", ([5], [[0]] * size), (*shapes, "u8", "0x1::table::Box<u8>")),
        Case("event::write_to_event_store", (bytearray(40), 0, data), ("vector<u8>",)),
        Case("string_utils::native_format", ([[0]] * size, True, True, False, True), shapes),
        Case("string_utils::native_format", ([5] * size, True, True, False, True), ("vector<address>",)),
        Case("string_utils::native_format", (data, True, True, True, True), ("vector<u8>",)),
        Case("string_utils::native_format", (string('"' * size), True, True, True, True), (STRING,)),
        Case(
            "string_utils::native_format_list",
            (bytearray(b"{{" * size), [False]),
            ("0x1::string_utils::NIL",),
        ),
        Case("debug::native_print", (string("\n" * size),)),
        Case("debug::native_print", ([bytearray(b"\xff" * size)],)),
    ]
    return (case._replace(calls=calls) for case in cases)


def _signature_cases() -> Iterator[Case]:
    signer = SigningKey(bytes(32))
    key, group = bytearray(bytes(signer.verify_key)), bytearray(bytes(signer.verify_key) * 32 + b"\1")
    yield Case("ed25519::public_key_validate_internal", (key,), calls=20)
    yield Case("ed25519::public_key_validate_internal", (bytearray(),))
    yield Case("multi_ed25519::public_key_validate_v2_internal", (group,), calls=2)
    yield Case("multi_ed25519::signature_verify_strict_internal", (bytearray(), bytearray(), bytearray()))
    for message in (b"", bytes(50 * LARGE)):
        signature = bytearray(signer.sign(message).signature)
        yield Case("ed25519::signature_verify_strict_internal", (signature, key, bytearray(message)), calls=5)
        arguments = (signature + b"\x80\0\0\0", group, bytearray(message))
        yield Case("multi_ed25519::signature_verify_strict_internal", arguments, calls=5)
    signed = bytearray(PrivateKey(bytes([1] * 32)).sign_recoverable(bytes(32), hasher=None))
    yield Case("secp256k1::ecdsa_recover_internal", (bytearray(32), signed[64], signed[:64]), calls=20)


if __name__ == "__main__":
    for rate, label in _rates():
        print(f"{rate:8.1f} µs a unit  {label}")
