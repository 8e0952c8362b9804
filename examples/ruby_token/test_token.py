from pathlib import Path

import pytest

HERE = Path(__file__).parent
OWNER, ALICE, BOB = "0x70", "0xa", "0xb"
TOKEN, SHOP = f"{OWNER}::Token", f"{OWNER}::Shop"


@pytest.fixture(scope="module", autouse=True)
def contracts(module_devnet):
    module_devnet.publish(HERE / "token.mrb", arguments=[1000, {"symbol": "GEM"}], sender=OWNER)
    module_devnet.publish(HERE / "shop.mrb", arguments=[TOKEN, 25], sender=OWNER)
    shares = {ALICE: 100, module_devnet.view(f"{SHOP}::address"): 40}
    module_devnet.call(f"{TOKEN}::airdrop", shares, sender=OWNER)


def test_a_transfer_moves_tokens_and_announces_it(devnet):
    receipt = devnet.call(f"{TOKEN}::transfer", BOB, 30, sender=ALICE)

    assert devnet.view(f"{TOKEN}::balance_of", ALICE) == 70
    assert devnet.view(f"{TOKEN}::balance_of", BOB) == 30
    assert receipt.events[0].type == "mruby:Transfer"
    assert receipt.events[0].data == {"from": ALICE, "to": BOB, "amount": 30}


def test_an_airdrop_that_runs_short_pays_nobody(devnet):
    with devnet.aborts("TokenError", match="balance 40 is below 41"):
        devnet.call(f"{TOKEN}::airdrop", {BOB: 60, "0xc": 41}, sender=ALICE)

    assert devnet.view(f"{TOKEN}::balance_of", BOB) == 0


def test_the_shop_sells_tokens_and_its_publisher_takes_the_money(devnet):
    devnet.fund(BOB, 10**12)
    devnet.call(f"{SHOP}::buy", 4, sender=BOB)

    assert devnet.view(f"{TOKEN}::balance_of", BOB) == 4
    with devnet.aborts(1, match="only 36 are left"):
        devnet.call(f"{SHOP}::buy", 37, sender=BOB)
    with devnet.aborts(2):
        devnet.call(f"{SHOP}::withdraw", sender=BOB)
    assert devnet.call(f"{SHOP}::withdraw", sender=OWNER).result == 100


def test_a_script_reports_on_the_holders(devnet):
    receipt = devnet.script(HERE / "report.mrb", TOKEN, ALICE, BOB, sender=BOB)

    assert list(receipt.logs) == ["0xa         100  10.00%", "0xb           0   0.00%"]
