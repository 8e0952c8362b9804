"""Decoded resources are kept between transactions, and nothing may show it."""

import pytest

from tests.vm.move.aptos.tiny_genesis import SENDER
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.move.runtime import resources
from txkiln_vm.transactions import Transfer

TRANSFER = "0x1::aptos_account::transfer"
STORE = (SENDER, "0x1::coin::CoinStore<0x1::aptos_coin::AptosCoin>", b"")


def balance(ledger):
    return int(
        ledger.view("0x1::coin::balance", hex(SENDER), types=["0x1::aptos_coin::AptosCoin"]).results[0].json
    )


def test_a_kept_value_costs_exactly_what_a_decoded_one_does(ledger):
    def cost():
        machine = ledger.machine
        ledger.native("account::check_key", SENDER, SENDER.to_bytes(32))
        return machine.gas_used, machine.meter.memory.cell_contents

    cost()
    kept = cost()
    warm = ledger.executor, ledger.machine
    ledger.executor = Executor(Rules(account_model="aptos"))
    ledger.machine = ledger.executor.engine("move").machine
    try:
        assert cost() == kept
    finally:
        ledger.executor, ledger.machine = warm


def test_a_change_that_is_not_committed_is_forgotten(either_ledger):
    either_ledger.call(TRANSFER, "0xcc", 5, signers=[SENDER], commit=False)
    assert balance(either_ledger) == 1_000_000
    either_ledger.state.apply({(0xBE, *STORE[1:]): b"\xff" * 8})
    assert either_ledger.call(TRANSFER, "0xbe", 5, signers=[SENDER]).failure.name == "ARITHMETIC_ERROR"
    assert balance(either_ledger) == 1_000_000


def test_a_change_from_outside_is_seen(ledger):
    assert balance(ledger) == 1_000_000
    ledger.state.apply({STORE: (7).to_bytes(8, "little")})
    assert balance(ledger) == 7


@pytest.mark.parametrize("room", [0, 3000])
def test_what_is_kept_has_a_bound(ledger, monkeypatch, room):
    monkeypatch.setattr(resources, "_MAX_KEPT_SIZE", room)
    for recipient in range(0x100, 0x120):
        ledger.execute(Transfer(recipient, 1), [SENDER])
    assert balance(ledger) == 1_000_000 - 0x20
    assert sum(len(shelf.kept) for shelf in ledger.machine.resources._keeping) <= room // 400
