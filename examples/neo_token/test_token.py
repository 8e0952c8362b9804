"""Testing Neo contracts with pytest: a NEP-17 token, and a shop that it pays.

Run this file with `pytest examples/neo_token`. After changing a contract, build it again with
`neo3-boa compile nep17_token.py`.
"""

from pathlib import Path

import pytest

HERE = Path(__file__).parent
ALICE, BOB = "0xa11ce", "0xb0b"
GAS = "0xd2a4cff31913016155e38e474a2c06d08be276cf"  # the native token: the ledger's own currency


@pytest.fixture(scope="module")
def token(module_devnet):
    """Publishing gives the contract's address. `_deploy` mints the supply to whoever publishes."""
    return module_devnet.publish(HERE / "nep17_token.nef", sender=ALICE).result


@pytest.fixture(scope="module")
def shop(module_devnet):
    return module_devnet.publish(HERE / "shop", sender=BOB).result


def number(item):
    """Results are stack items, as Neo's RPC shows them: {"type": "Integer", "value": "250"}."""
    return int(item["value"])


def test_a_transfer_moves_tokens_and_notifies(token, devnet):
    receipt = devnet.call(f"{token}::transfer", ALICE, BOB, 250, None, sender=ALICE)

    assert receipt.result == {"type": "Boolean", "value": True}
    assert [event.type for event in receipt.events] == ["neo:Transfer"]
    assert number(devnet.view(f"{token}::balanceOf", BOB)) == 250


def test_nobody_spends_for_another(token, devnet):
    receipt = devnet.call(f"{token}::transfer", ALICE, BOB, 250, None, sender=BOB)

    assert receipt.result["value"] is False
    assert number(devnet.view(f"{token}::balanceOf", BOB)) == 0


def test_a_refused_payment_changes_neither_contract(token, shop, devnet):
    with devnet.aborts(match="the price is 100"):
        devnet.call(f"{token}::transfer", ALICE, shop, 99, None, sender=ALICE)

    assert number(devnet.view(f"{token}::balanceOf", ALICE)) == 1_000_000
    assert number(devnet.view(f"{shop}::takings", token)) == 0


def test_the_shop_takes_gas_too(shop, devnet):
    devnet.fund(ALICE, 500)

    devnet.call(f"{GAS}::transfer", ALICE, shop, 120, None, sender=ALICE)

    assert devnet.balance(shop) == number(devnet.view(f"{shop}::takings", GAS)) == 120
