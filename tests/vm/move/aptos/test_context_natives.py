"""The transaction's context, randomness, signers, dispatch, and what governance asks."""

from hashlib import sha3_256

import pytest

from tests.vm.move.aptos.tiny_genesis import PROBES, SENDER, abort_code, string
from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import Metadata
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.transactions import Block, Script

CONTEXT = "transaction_context::"
HOOKS = "dispatchable_fungible_asset"
TALLY = ["0xbe::probe::Tally"]


def session_hash(number, script_hash=b""):
    """The BCS of Aptos's `SessionId::Txn`, hashed as Aptos hashes any type."""
    identity = (
        b"\0" + SENDER.to_bytes(32) + number.to_bytes(8, "little") + bytes([len(script_hash)]) + script_hash
    )
    return sha3_256(sha3_256(b"APTOS::SessionId").digest() + identity).digest()


def info(module, name, address=0xBE):
    return [address, string(module), string(name)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sender", SENDER),
        ("secondary_signers", [0xB, 0xC]),
        ("gas_payer", 0xD),
        ("max_gas_amount", 200_000),
        ("gas_unit_price", 101),
        ("chain_id", 4),
        ("multisig_payload", [0]),
        ("entry_function_payload", [0]),
    ],
)
def test_a_transaction_knows_its_own_terms_and_a_view_has_none(ledger, name, expected):
    terms = {"signers": [SENDER, 0xB, 0xC], "fee_payer": 0xD, "max_gas": 200_000, "gas_price": 101}
    assert ledger.native(f"{CONTEXT}{name}_internal", **terms) == expected
    assert abort_code(ledger.native, f"{CONTEXT}{name}_internal", signers=()) == 0x3_0001


def test_a_view_still_knows_the_chain(ledger):
    assert ledger.native("type_info::chain_id_internal", signers=(), block=Block(chain_id=9)) == 9


def test_unique_addresses_and_table_handles_are_those_that_aptos_would_make(ledger):
    def work(call):
        addresses = [call(CONTEXT + "generate_unique_address") for _ in range(2)]
        handles = [call("table::new_table_handle", types=["u8", "u8"]) for _ in range(2)]
        return call(CONTEXT + "get_txn_hash"), [each.to_bytes(32) for each in addresses + handles]

    seed = session_hash(5)
    tails = [number.to_bytes(8, "little") + bytes([251]) for number in (1, 2)] + [b"\0\0\0\0", b"\0\0\0\1"]
    assert ledger.run(work, sequence_number=5) == (seed, [sha3_256(seed + tail).digest() for tail in tails])


def test_only_a_script_has_a_script_hash(ledger):
    script, digest = Script("move", b"code"), sha3_256(b"code").digest()
    assert ledger.native(CONTEXT + "get_script_hash") == b""
    assert ledger.native(CONTEXT + "get_script_hash", payload=script) == digest
    assert ledger.native(CONTEXT + "get_txn_hash", payload=script) == session_hash(0, digest)


def test_the_counter_rises_within_a_transaction_and_between_those_of_one_time(ledger):
    def work(call):
        return [call(CONTEXT + "monotonically_increasing_counter_internal", 77) for _ in range(2)]

    counts = ledger.run(work, block=Block(version=3)) + ledger.run(work, block=Block(version=4))
    assert counts == sorted(set(counts))
    assert counts[0] == 77 << 56 | 3 << 24 | 35 << 16 | 1
    assert ledger.native(CONTEXT + "monotonically_increasing_counter_internal_for_test_only") == 1


def test_the_payload_has_its_arguments_in_bcs_however_they_were_sent(either_ledger):
    outcome = either_ledger.call(
        "0xbe::probe::own_payload", b"\2\1", "hi", types=["vector< u8 >"], signers=[SENDER]
    )
    expected = {
        "owner": "0xbe",
        "module_name": "probe",
        "function": "own_payload",
        "types": ["vector<u8>"],
        "arguments": ["0x0201", "0x026869"],
    }
    assert outcome.results[0].json == {"vec": [expected]}


def test_draws_differ_within_a_transaction_and_with_the_ledgers_history(ledger):
    def draw(**options):
        outcome = ledger.call("0xbe::probe::draw_privately", signers=[SENDER], **options)
        is_unbiasable, *draws = (result.json for result in outcome.results)
        assert is_unbiasable
        return draws

    simulated, first, second = draw(commit=False), draw(), draw()
    assert simulated == first
    assert len({*first, *second}) == 4


def test_nothing_that_could_abort_after_looking_may_draw(ledger):
    assert ledger.call("0xbe::probe::draw_publicly", signers=[SENDER]).failure.code == 1
    assert ledger.view("0xbe::probe::draw_privately").failure.code == 1


@pytest.mark.parametrize(("marks", "code"), [(b"\0", 1), (b"\1\x0edraw_privately\1\5\0", None)])
def test_a_module_with_aptoss_marks_must_mark_the_function_that_draws(ledger, marks, code):
    binary = read_module(PROBES["probe"])
    binary.metadata = [Metadata(b"aptos::metadata_v1", b"\0\0" + marks)]
    assert ledger.publish("move", [write_binary(binary)], signers=[0xBE]).failure is None
    failure = ledger.call("0xbe::probe::draw_privately", signers=[SENDER]).failure
    assert (failure and failure.code) == code


def test_a_permissioned_signer_has_both_addresses(either_ledger):
    results = either_ledger.view("0xbe::probe::permissions").results
    assert [result.json for result in results] == [False, True, "0x11", "0x22"]
    assert abort_code(either_ledger.native, "permissioned_signer::permission_address", (0x11,)) == 3
    assert either_ledger.native("genesis::create_signer", 5) == (5,)


def test_each_hook_runs_the_function_that_it_is_given(either_ledger):
    def hook(name, *arguments, target):
        return either_ledger.native(
            f"{HOOKS}::dispatchable_{name}", [0xBE], *arguments, info("probe", target), types=TALLY
        )

    assert hook("withdraw", 4, [False], target="withdraw") == [8]
    assert abort_code(hook, "deposit", [100], [False], target="deposit") == 100
    assert hook("derived_supply", target="supply") == [0]
    assert either_ledger.view("0xbe::wallet::balance", "0xbe", types=TALLY).results[0].json == "42"
    arguments = (5,), [bytearray()], info("probe", "authenticate")
    assert either_ledger.native("account_abstraction::dispatchable_authenticate", *arguments) == (5,)


@pytest.mark.parametrize(
    ("module", "name", "error"),
    [
        ("probe", "private_balance", "RUNTIME_DISPATCH_ERROR"),
        ("probe", "supply", "RUNTIME_DISPATCH_ERROR"),
        ("probe", "nothing", "FUNCTION_RESOLUTION_FAILURE"),
        ("nowhere", "balance", "LINKER_ERROR"),
    ],
)
def test_a_hook_refuses_a_function_that_does_not_fit(either_ledger, module, name, error):
    assert (
        either_ledger.view("0xbe::wallet::balance_by", "0xbe", module, name, types=TALLY).failure.name
        == error
    )


def test_a_hook_cannot_re_enter_a_module_that_waits_for_it(either_ledger):
    assert (
        "re-enters 0xbe::probe"
        in either_ledger.view("0xbe::probe::reenter", "0xbe", types=TALLY).failure.message
    )


def test_a_function_is_checked_against_a_hook_before_it_is_registered(ledger):
    def fits(name):
        hook = info(HOOKS, "dispatchable_derived_balance", 1)
        return ledger.native(
            "function_info::check_dispatch_type_compatibility_impl", hook, info("probe", name)
        )

    assert list(map(fits, ["balance", "private_balance", "supply", "descend"])) == [True, False, False, False]
    assert abort_code(fits, "nothing") == 2
    assert abort_code(ledger.native, "function_info::load_function_impl", info("probe", "not a name")) == 1


def test_identifiers_are_those_of_the_binary_format(ledger):
    for name in (b"a", b"_a", b"A9_"):
        assert ledger.native("function_info::is_identifier", name)
    for name in (b"", b"_", b"9a", b"a b", b"a\n", "é".encode(), b"\xff"):
        assert not ledger.native("function_info::is_identifier", name)


ROTATING_JOLTEON = b"\0" + bytes(17) + b"\1" + bytes(4) + bytes(9)
REPUTABLE_DAG = b"\1" + bytes(8) + b"\1\1" + bytes(49)
ENABLED = b"\1" + bytes(16)


@pytest.mark.parametrize(
    ("config", "is_enabled"),
    [
        (b"\2" + ROTATING_JOLTEON + ENABLED, True),
        (b"\2" + ROTATING_JOLTEON + b"\0", False),
        (b"\3" + REPUTABLE_DAG + ENABLED + b"\1" + bytes(8), True),
        (b"\4" + REPUTABLE_DAG + ENABLED + b"\0\1", True),
        (b"\4" + REPUTABLE_DAG + ENABLED, False),
        (b"\1" + ROTATING_JOLTEON[1:-1], False),
        (b"", False),
    ],
    ids=["3", "3, off", "4", "5", "cut short", "2", "empty"],
)
def test_validator_transactions_are_on_if_the_consensus_configuration_says_so(ledger, config, is_enabled):
    assert ledger.native("consensus_config::validator_txn_enabled_internal", config) is is_enabled


def test_storage_usage_stays_as_it_was_at_genesis(ledger):
    assert ledger.native("state_storage::get_state_storage_usage_only_at_epoch_beginning") == [0, 0]


def test_only_one_package_can_be_requested(ledger):
    def work(call):
        for _ in range(2):
            call("code::request_publish", 0xBE, [], [], 1)

    assert abort_code(ledger.run, work) == 0x3_0000
    with pytest.raises(Failure, match="EMPTY_BUNDLE"):
        ledger.native("code::request_publish", 0xBE, [], [], 1)
