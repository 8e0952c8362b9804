from pathlib import Path

import pytest

PROGRAM = Path(__file__).with_name("token.pravda")
OWNER, ALICE, BOB = "0x70", "0xa", "0xb"


@pytest.fixture(scope="module", autouse=True)
def token(module_devnet):
    module_devnet.publish(PROGRAM, sender=OWNER)
    module_devnet.call(f"{OWNER}::mint", ALICE, 100, sender=OWNER)


def test_a_transfer_moves_tokens_and_announces_it(devnet):
    receipt = devnet.call(f"{OWNER}::transfer", BOB, 30, sender=ALICE)

    assert devnet.view(f"{OWNER}::balance_of", ALICE) == "70"
    assert devnet.view(f"{OWNER}::balance_of", BOB) == "30"
    assert [event.type for event in receipt.events] == ["pravda:Transfer"]
    assert receipt.events[0].data["amount"] == "30"


def test_nobody_spends_more_than_they_hold(devnet):
    with devnet.aborts(match="insufficient balance"):
        devnet.call(f"{OWNER}::transfer", BOB, 101, sender=ALICE)

    assert devnet.view(f"{OWNER}::balance_of", ALICE) == "100"


def test_a_negative_amount_takes_nothing_from_the_recipient(devnet):
    with devnet.aborts(match="must be positive"):
        devnet.call(f"{OWNER}::transfer", ALICE, -5, sender=BOB)


def test_only_the_publisher_mints(devnet):
    with devnet.aborts(match="only the publisher"):
        devnet.call(f"{OWNER}::mint", BOB, 1, sender=BOB)

    assert devnet.view(f"{OWNER}::total_supply") == "100"
