from pathlib import Path

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BALANCE, BANK_MODULE, assembled


def test_a_receipt_shows_what_changed_field_by_field(bank):
    sent = bank.call("0xbe::bank::transfer", "0xb", 30, sender="0xa")

    shown = txkiln("receipt", sent.hash).out

    assert shown.startswith("call 0xbe::bank::transfer  from 0xa\nsuccess")
    assert f'0xa {BALANCE}  amount: "100" -> "70"' in shown
    assert shown == txkiln("receipt", sent.version).out == txkiln("receipt", "last").out


def test_receipts_are_listed_newest_first_and_by_sender(bank):
    bank.client.call("0xbe::bank::transfer", "0xa", 1, sender="0xb")
    bank.fund("0xc", 1_000)

    lines = txkiln("receipts", "--limit", 2).out.splitlines()

    assert "fund 1,000 to 0xc" in lines[0]
    assert "call 0xbe::bank::transfer  from 0xb" in lines[1]
    assert lines[1].endswith("E_INSUFFICIENT")
    assert "raise --limit" in lines[2]
    listed = txkiln("receipts", "--sender", "0xb", "--json").json
    assert ([each["status"] for each in listed["receipts"]], listed["more"]) == (
        ["aborted", "success"],
        False,
    )


def test_an_abort_with_no_name_is_listed_by_its_code(bank):
    bank.client.script(assembled("script\nfun main()\n  ld_u64 77\n  abort"), sender="0xa")

    assert txkiln("receipts", "--limit", 1).out.splitlines()[0].endswith("code 77")


def test_events_and_watch_follow_from_a_version(bank):
    versions = [bank.call("0xbe::bank::transfer", "0xb", amount, sender="0xa").version for amount in (1, 2)]

    listed = txkiln("events", "0xbe::bank::Paid", "--from", versions[1], "--json").json["events"]
    watched = txkiln("watch", "--from", 0, "--event", "0xbe::bank::Paid", "--limit", 2).out

    assert [event["data"]["amount"] for event in listed] == ["2"]
    assert watched.count("call 0xbe::bank::transfer") == watched.count("0xbe::bank::Paid") == 2


def test_code_and_values_are_listed_by_address(bank):
    assert [line.split()[0] for line in txkiln("modules", "0xbe").out.splitlines()] == [
        "0xbe::bank",
        "0xbe::interest",
    ]
    assert txkiln("resources", "0xa").out == f'{BALANCE} {{"amount": "100"}}\n'
    functions = txkiln("module", "0xbe::interest", "--json").json["abi"]["exposed_functions"]
    assert [function["name"] for function in functions] == ["earned"]
    txkiln("module", "0xbe::bank", "-o", "saved.mv")
    assert Path("saved.mv").read_bytes() == BANK_MODULE.read_bytes()


def test_a_fee_and_a_payment_come_out_of_the_balance(bank):
    txkiln("dev", "fund", "0xc", "1_000")

    fee = int(txkiln("transfer", "0xd", 100, "--sender", "0xc", "--gas-price", 3, "--json").json["fee"])

    assert fee == 3
    assert txkiln("account", "0xc", "--json").json == {
        "address": "0xc",
        "sequence_number": "1",
        "balance": "897",
    }


def test_info_describes_the_ledger(bank):
    assert txkiln("info", "--json").json["chain_hash"] == bank.client.info().chain_hash
    assert bank.server in txkiln("info").out
