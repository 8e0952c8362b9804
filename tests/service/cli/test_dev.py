from pathlib import Path

import pytest

from tests.service.cli.runner import txkiln
from tests.support.sample_contracts import BALANCE
from txkiln.cli.dev import parse_span


def test_a_resource_is_set_and_deleted(bank):
    Path("value.json").write_text('{"amount": "7"}')

    assert txkiln("dev", "set", "0xc", BALANCE, "--file", "value.json").code == 0
    assert bank.view("0xbe::bank::balance", "0xc") == "7"
    assert txkiln("dev", "delete", "0xc", BALANCE).code == 0
    assert bank.resource("0xc", BALANCE) is None


def test_a_value_of_the_wrong_shape_names_the_field(bank):
    ended = txkiln("dev", "set", "0xa", BALANCE, '{"amount": "lots"}')

    assert ended.code == 2
    assert "amount" in ended.err


def test_the_clock_is_set_stopped_and_advanced(bank):
    assert txkiln("dev", "time", "--set", "2100-01-31T12:00", "--freeze").out == "2100-01-31 12:00:00 UTC\n"
    assert txkiln("dev", "time", "--advance", "1d 1h30m").out == "2100-02-01 13:30:00 UTC\n"
    assert txkiln("dev", "time").out == "2100-02-01 13:30:00 UTC\n"
    assert txkiln("dev", "time", "--set", "2001-01-01").code == 2


@pytest.mark.parametrize(
    ("word", "seconds"), [("90", 90), ("1_000s", 1000), ("1.5H", 5400), ("2w", 1_209_600)]
)
def test_spans_of_time(word, seconds):
    assert parse_span(word) == seconds


def test_a_printed_dev_key_signs_for_its_funded_account(bank):
    account = txkiln("dev", "accounts", "--json").json["accounts"][1]
    Path("key").write_text(account["private_key"])

    sent = txkiln("transfer", "0xd", 5, "--key", "key", "--json").json

    assert (sent["status"], sent["sender"], bank.balance("0xd")) == ("success", account["address"], 5)


def test_an_unknown_snapshot_is_refused(bank):
    assert txkiln("dev", "revert", 1_000_000, "--json").json["error"]["name"] == "SNAPSHOT_NOT_FOUND"
