"""Accounts, resources, modules, tables, events and views, on a plain ledger."""

import pytest
from aptos_sdk.bcs import Serializer

from tests.service.aptos.node import WANTS_BCS, error_of
from tests.service.aptos.signing import ALICE, FIRST_BALANCE, LIBRARY, LIBRARY_CODE, OWNER, entry
from txkiln_vm.move.bcs import sized

SHELF = f"/accounts/{OWNER.text}/resource/{LIBRARY}::Shelf"
ARRIVALS = f"/accounts/{OWNER.text}/events/{LIBRARY}::Shelf/arrivals"
STRING = "0x1::string::String"
BOOK_BCS = ALICE.address.address + (412).to_bytes(8, "little")


def view(node, function, *arguments, **options):
    body = {"function": f"{LIBRARY}::{function}", "type_arguments": [], "arguments": arguments}
    return node.post("/view", json=body, **options)


def test_an_unknown_account_is_a_fresh_one_and_needs_no_0x(node):
    assert node.read("/accounts/cafe") == {"sequence_number": "0", "authentication_key": f"0x{0xCAFE:064x}"}
    assert node.read("/accounts/cafe/resources") == node.read("/accounts/cafe/modules") == []
    assert node.read("/accounts/cafe/transactions") == []


def test_a_balance_is_a_bare_number(node):
    assert node.read(f"/accounts/{ALICE.text}/balance/0x1::aptos_coin::AptosCoin") == FIRST_BALANCE
    assert node.read(f"/accounts/{ALICE.text}/balance/0x5::no::Such") == 0


def test_state_can_be_read_as_it_was(node):
    before = int(node.commit(ALICE)["version"]) - 1
    assert node.read(SHELF)["data"]["count"] == "1"
    assert node.read(SHELF, ledger_version=before)["data"]["count"] == "0"
    assert node.read(f"/accounts/{ALICE.text}", ledger_version=before)["sequence_number"] == "0"


def test_a_generic_resource_is_found_however_its_type_is_spelled(node):
    node.commit(ALICE, entry("join", b"\7", types=[STRING, STRING]))
    found = node.read(f"/accounts/{ALICE.text}/resource/{LIBRARY}::Card<0x01::string::String,{STRING}>")
    assert found == {"type": f"{LIBRARY}::Card<{STRING}, {STRING}>", "data": {"number": "0x07"}}


def pages(node, path, limit):
    parameters = {"limit": limit}
    while True:
        response = node.get(path, params=parameters)
        yield response.json()
        if "x-aptos-cursor" not in response.headers:
            return
        parameters["start"] = response.headers["x-aptos-cursor"]


def test_a_cursor_leads_through_all_modules_and_resources(node):
    names = [[each["abi"]["name"] for each in page] for page in pages(node, "/accounts/0x1/modules", 4)]
    assert names == [["account", "bcs", "event", "signer"], ["string", "table"]]
    node.commit(OWNER, entry("join", b"", types=[STRING, STRING]))
    types = [[each["type"] for each in page] for page in pages(node, f"/accounts/{OWNER.text}/resources", 1)]
    assert types == [[f"{LIBRARY}::Card<{STRING}, {STRING}>"], [f"{LIBRARY}::Shelf"]]


def test_a_module_with_no_marks_offers_its_public_getters_as_views(node):
    module = node.read(f"/accounts/{OWNER.text}/module/library")
    functions = {each["name"]: each for each in module["abi"]["exposed_functions"]}
    assert module["bytecode"] == "0x" + LIBRARY_CODE.hex()
    assert {name for name, each in functions.items() if each["is_view"]} == {"find", "echo"}
    assert functions["give"]["params"] == ["&signer", STRING, "u64"]


def test_a_table_item_is_read_by_its_typed_key_or_its_bytes(node):
    node.commit(ALICE)
    table = "/tables/" + node.read(SHELF)["data"]["books"]["handle"]
    query = {"key_type": STRING, "value_type": f"{LIBRARY}::Book", "key": "Dune"}
    assert node.post(f"{table}/item", json=query).json() == {"giver": ALICE.text, "pages": "412"}
    by_bytes = node.post(f"{table}/raw_item", json={"key": sized("Dune").hex()}, headers=WANTS_BCS)
    assert by_bytes.content == BOOK_BCS
    for change, error in [
        ({"key": "Emma"}, (404, "table_item_not_found")),
        ({"key": 5}, (400, "invalid_input")),
        ({"value_type": "u8"}, (400, "invalid_input")),
        ({"key_type": "0x1::no::Such"}, (400, "invalid_input")),
        ({"key_type": None}, (400, "web_framework_error")),
    ]:
        assert error_of(node.post(f"{table}/item", json=query | change)) == error


@pytest.mark.parametrize("path", [ARRIVALS, f"/accounts/{OWNER.text}/events/2"], ids=["handle", "number"])
def test_events_come_from_a_start_or_else_from_the_last_page(node, path):
    def titles(**parameters):
        return "".join(event["data"]["title"] for event in node.read(path, **parameters))

    assert titles() == ""
    versions = [node.commit(ALICE, entry("give", title, 1))["version"] for title in "abcde"]
    node.commit(ALICE, entry("share", 1))
    assert (titles(), titles(limit=2), titles(start=1, limit=2), titles(start=5)) == ("abcde", "de", "bc", "")
    assert node.read(path, start=4) == [
        {
            "version": versions[4],
            "guid": {"creation_number": "2", "account_address": OWNER.text},
            "sequence_number": "4",
            "type": f"{LIBRARY}::Arrived",
            "data": {"title": "e"},
        }
    ]


def test_a_view_is_asked_and_answered_in_json_or_in_bcs(node):
    node.commit(ALICE)
    serializer = Serializer()
    entry("find", "Dune").value.serialize(serializer)
    headers = {"Content-Type": "application/x.aptos.view_function+bcs"}
    response = node.post("/view", content=serializer.output(), headers=headers)
    assert (
        response.json() == view(node, "find", "Dune").json() == [{"giver": ALICE.text, "pages": "412"}, "1"]
    )
    assert int(response.headers["x-aptos-gas-used"]) > 0
    assert view(node, "find", "Dune", headers=WANTS_BCS).content == b"\2" + BOOK_BCS + b"\1" + bytes(7)
    assert error_of(node.post("/view", content=serializer.output()[:-1], headers=headers))[0] == 400


def test_bytes_are_hex_even_without_0x(node):
    assert view(node, "echo", ["cafe", "0x01", ""]).json() == [["0xcafe", "0x01", "0x"]]


def test_a_view_that_fails_says_why(node):
    assert view(node, "find", "Dune").json() == {
        "message": "Move abort in 0x1::table: 0x6507",
        "error_code": "invalid_input",
        "vm_error_code": 4016,
    }
    assert view(node, "fnid").json()["vm_error_code"] == 1091
    assert "takes 1 arguments" in view(node, "find").json()["message"]
    assert "argument 1" in view(node, "echo", ["not hex"]).json()["message"]


def test_stored_bytes_are_given_as_they_are_to_a_client_that_asks_for_bcs(node):
    def get(path):
        return node.get(f"/accounts/{OWNER.text}{path}", headers=WANTS_BCS).content

    name = OWNER.address.address + sized("library")
    assert get("").startswith(sized(OWNER.address.address) + (1).to_bytes(8, "little"))
    assert get("/module/library") == LIBRARY_CODE
    assert get("/modules") == b"\1" + name + sized(LIBRARY_CODE)
    assert get("/resources") == b"\1" + name + sized("Shelf") + b"\0" + sized(
        get(f"/resource/{LIBRARY}::Shelf")
    )
    assert error_of(node.get("/transactions", headers=WANTS_BCS)) == (400, "bcs_not_supported")


@pytest.mark.parametrize(
    ("path", "status", "code"),
    [
        ("/accounts/0xzz", 400, "web_framework_error"),
        ("/accounts/0x1?ledger_version=-1", 400, "web_framework_error"),
        (f"/accounts/0x1?ledger_version={2**64 - 1}", 404, "version_not_found"),
        ("/accounts/0x1/resource/0x1::no::Such", 404, "resource_not_found"),
        ("/accounts/0x1/resource/u64", 400, "invalid_input"),
        ("/accounts/0x1/resource/0x1::a::B%00", 400, "invalid_input"),
        ("/accounts/0x1/module/none%00%ff", 404, "module_not_found"),
        ("/accounts/0x1/modules?start=00", 400, "invalid_input"),
        ("/accounts/0x1/resources?start=zz", 400, "invalid_input"),
        ("/accounts/0x1/resources?limit=0", 400, "invalid_input"),
        ("/accounts/0x1/balance/apt", 400, "web_framework_error"),
        (ARRIVALS.replace("arrivals", "departures"), 404, "struct_field_not_found"),
        (ARRIVALS.replace("arrivals", "count"), 400, "invalid_input"),
        ("/transactions?start=99", 400, "invalid_input"),
        ("/transactions/by_hash/0x12", 400, "web_framework_error"),
        ("/transactions/by_hash/" + "ab" * 32, 404, "transaction_not_found"),
        ("/transactions/wait_by_hash/" + "ab" * 32, 404, "transaction_not_found"),
        (f"/transactions/by_version/{2**64 - 1}", 404, "transaction_not_found"),
        ("/blocks/by_height/99", 404, "block_not_found"),
        ("/blocks/by_version/0?with_transactions=maybe", 400, "web_framework_error"),
        ("/view", 405, "web_framework_error"),
        ("/nothing", 404, "web_framework_error"),
    ],
)
def test_a_bad_request_gets_aptoss_status_and_code(node, path, status, code):
    assert error_of(node.get(path)) == (status, code)


@pytest.mark.parametrize(
    "path",
    ["events/{0}", "events/0?start={0}", "transactions?start={0}", "transaction_summaries?start_version={0}"],
)
def test_the_largest_numbers_find_nothing(node, path):
    assert node.get(f"/accounts/{OWNER.text}/" + path.format(2**64 - 1)).json() == []
