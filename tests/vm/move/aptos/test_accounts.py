"""The account model, on our own tiny framework."""

from dataclasses import replace

import pytest

from tests.support.aptos_ledger import AptosLedger
from tests.vm.move.aptos.tiny_genesis import SENDER, tiny_genesis
from txkiln_vm.accounts import Account
from txkiln_vm.errors import Rejection, Status
from txkiln_vm.transactions import Block, Call, Credential, Target, Transaction, Transfer

PAYER, OTHER = 0xBB, 0xCC
TRANSFER = "0x1::aptos_account::transfer"
TERMS = {"signers": [SENDER], "gas_price": 100, "max_gas": 1000}


def keys(*authentication_keys):
    return tuple(Credential(b"", each) for each in authentication_keys)


def refusal(action, *arguments, **options):
    with pytest.raises(Rejection) as raised:
        action(*arguments, **options)
    return raised.value


def test_the_sender_pays_for_the_gas_used_and_its_number_advances(either_ledger):
    outcome = either_ledger.call(TRANSFER, hex(OTHER), 5, credentials=keys(SENDER), **TERMS)
    assert either_ledger.account(SENDER) == Account(1, 1_000_000 - 5 - 100 * outcome.gas_used)
    assert either_ledger.account(OTHER) == Account(0, 5)
    assert outcome.events[-1].type == "0x1::transaction_fee::FeeStatement"
    assert int.from_bytes(outcome.events[-1].data[:8], "little") == outcome.gas_used > 0


def test_a_failed_transaction_keeps_only_its_fee_and_its_number(ledger):
    outcome = ledger.call(TRANSFER, hex(OTHER), 2_000_000, **TERMS)
    assert (outcome.failure.location.module, outcome.failure.code) == ("0x1::coin", 6)
    assert ledger.account(SENDER) == Account(1, 1_000_000 - 100 * outcome.gas_used)
    assert [event.type for event in outcome.events] == ["0x1::transaction_fee::FeeStatement"]


def test_running_out_of_gas_costs_all_of_it(ledger):
    outcome = ledger.call(TRANSFER, hex(OTHER), 5, **TERMS | {"max_gas": 1})
    assert (outcome.status, ledger.account(SENDER)) == (Status.OUT_OF_GAS, Account(1, 1_000_000 - 100))


def test_spending_the_fee_fails_the_transaction_and_the_fee_is_still_paid(either_ledger):
    outcome = either_ledger.call(TRANSFER, hex(OTHER), 1_000_000, **TERMS)
    assert outcome.failure.name == "PROLOGUE_ECANT_PAY_GAS_DEPOSIT"
    assert either_ledger.account(SENDER) == Account(1, 1_000_000 - 100 * outcome.gas_used)
    assert either_ledger.account(OTHER) == Account(0, 0)


def test_a_fee_payer_pays_in_the_senders_place(ledger):
    ledger.fund(PAYER, 200_000)
    outcome = ledger.call(
        TRANSFER, hex(OTHER), 1_000_000, fee_payer=PAYER, credentials=keys(SENDER, PAYER), **TERMS
    )
    assert ledger.account(SENDER) == Account(1, 0)
    assert ledger.account(PAYER) == Account(0, 200_000 - 100 * outcome.gas_used)


def test_a_simulation_may_leave_its_fee_payer_open(ledger):
    assert ledger.call(TRANSFER, hex(OTHER), 1_000_000, fee_payer=0, **TERMS).failure is None
    signed = refusal(ledger.call, TRANSFER, hex(OTHER), 0, fee_payer=0, credentials=keys(SENDER, 9), **TERMS)
    assert signed.name == "SENDING_ACCOUNT_DOES_NOT_EXIST"


@pytest.mark.parametrize("wrong", range(3))
def test_every_signers_key_is_checked(ledger, wrong):
    parties = [SENDER, OTHER, PAYER]
    for party in parties:
        ledger.fund(party, 1)
    options = {"signers": parties[:2], "fee_payer": PAYER}
    assert ledger.call("0xbe::probe::count", False, credentials=keys(*parties), **options).failure is None
    given = keys(*parties[:wrong], 0x99, *parties[wrong + 1 :])
    refused = refusal(ledger.call, "0xbe::probe::count", False, credentials=given, **options)
    assert refused.name == "INVALID_AUTH_KEY"
    assert f"of {hex(parties[wrong])} is" in refused.message


def test_a_rotated_key_replaces_the_old_one_and_impersonation_needs_neither(ledger):
    ledger.call("0x1::account::rotate", "0x" + (0x99).to_bytes(32).hex(), signers=[SENDER])
    assert (
        refusal(ledger.execute, Transfer(OTHER, 1), credentials=keys(SENDER), **TERMS).name
        == "INVALID_AUTH_KEY"
    )
    assert ledger.execute(Transfer(OTHER, 1), credentials=keys(0x99), **TERMS).failure is None
    assert ledger.execute(Transfer(OTHER, 1), **TERMS).failure is None
    assert ledger.account(OTHER).balance == 2


@pytest.mark.parametrize(
    ("change", "name", "words"),
    [
        ({"sequence_number": 0}, "SEQUENCE_NUMBER_TOO_OLD", "is 1, not 0"),
        ({"sequence_number": 2}, "SEQUENCE_NUMBER_TOO_NEW", "is 1, not 2"),
        ({"signers": (OTHER,)}, "SENDING_ACCOUNT_DOES_NOT_EXIST", "0xcc has no account"),
        ({"signers": (SENDER, OTHER)}, "SENDING_ACCOUNT_DOES_NOT_EXIST", "0xcc has no account"),
        ({"gas_price": 11}, "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE", "has 1000000, and needs 1100000"),
        ({"gas_price": 2**63}, "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE", "has 1000000"),
    ],
)
def test_the_prologues_aborts_become_rejections_that_say_why(ledger, change, name, words):
    ledger.execute(Transfer(SENDER, 0), [SENDER])
    transaction = Transaction(Call(Target.parse("0xbe::probe::draw_privately")), (SENDER,), 1)
    refused = refusal(ledger.executor.execute, replace(transaction, **change), ledger.state, Block())
    assert refused.name == name
    assert words in refused.message


def test_the_frameworks_clock_is_the_ledgers_and_expires_nothing(ledger):
    later = Block(timestamp_microseconds=4_000_000_000 * 10**6)
    view = Transaction(Call(Target.parse("0x1::timestamp::now_seconds")), ())
    seen = ledger.executor.execute(view, ledger.state, later)
    assert (seen.results[0].json, seen.writes) == ("4000000000", {})
    transaction = Transaction(Transfer(OTHER, 1), (SENDER,), expiry_seconds=1_700_000_020)
    assert ledger.executor.execute(transaction, ledger.state, later).failure is None


def test_the_chain_id_is_the_ledgers_and_not_the_files(ledger):
    assert ledger.view("0x1::chain_id::get").results[0].json == 4


def test_minting_past_the_largest_balance_is_refused(ledger):
    assert refusal(ledger.fund, SENDER, 2**64 - 1).name == "BALANCE_OVERFLOW"


def test_a_framework_that_lacks_a_function_is_told_which():
    ledger = AptosLedger(tiny_genesis(without=("transaction_validation",)))
    ledger.fund(SENDER, 1)
    assert (
        "has no 0x1::transaction_validation::script_prologue("
        in refusal(ledger.execute, Transfer(1, 1), [SENDER]).message
    )
    assert refusal(ledger.execute, Transfer(1, 1), [SENDER], fee_payer=PAYER).name == "FEATURE_UNDER_GATING"
