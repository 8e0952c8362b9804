"""The node's own routes, the faucet, the ports, and which pages and requests get in."""

import socket
import subprocess
import sys

import pytest
from aptos_sdk.bcs import Deserializer
from aptos_sdk.transactions import SignedTransaction

from tests.service.aptos.node import Node, error_of
from tests.service.aptos.openapi import SPEC, check_reply, specification
from tests.service.aptos.signing import ALICE, BOB, LIBRARY, OWNER, entry, hash_of, signed
from tests.support.ledgers import first_difference
from tests.support.outside_data import outside
from tests.support.servers import Server
from tests.vm.move.aptos.tiny_genesis import tiny_genesis
from txkiln.aptos.api.application import MAX_BODY_BYTES

APT = "0x1::aptos_coin::AptosCoin"
STATUS_QUERY = (
    "query getProcessorStatus($where: processor_status_bool_exp) { processor_status { processor } }"
)


@pytest.fixture(scope="module")
def tiny_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("genesis") / "tiny.blob"
    path.write_bytes(tiny_genesis())
    return path


@pytest.fixture(scope="module")
def tiny_node(tiny_file):
    with Server("--genesis", tiny_file, "--min-gas-price", 120, http=True) as server, Node(server) as node:
        yield node


def balance(node, address):
    return node.read(f"/accounts/{address}/balance/{APT}")


def test_the_index_and_the_seven_headers_describe_the_ledger_even_on_an_error(node):
    response = node.get(node.server.http + "/v1")
    assert response.json() | {"chain_id": 4, "ledger_version": "2", "block_height": "2"} == response.json()
    assert response.headers["x-aptos-ledger-timestampusec"] == response.json()["ledger_timestamp"]
    headers = node.get("/blocks/by_height/9").headers
    assert sum(name.startswith("x-aptos-") for name in headers) == 7


def test_the_time_is_the_ledgers_and_moving_it_expires_no_transaction(node):
    before = int(node.read("/")["ledger_timestamp"])
    node.server.client.dev.advance_time(86_400)
    assert int(node.commit(ALICE)["timestamp"]) >= before + 86_400 * 10**6


def test_the_estimate_is_never_below_the_servers_least_price(node, tiny_node):
    assert node.read("/estimate_gas_price")["gas_estimate"] == 100
    assert tiny_node.read("/estimate_gas_price")["gas_estimate"] == 120


@pytest.mark.parametrize("ledger", ["node", "tiny_node"])
def test_the_faucet_answers_with_the_hash_of_a_user_transaction(request, ledger):
    node = request.getfixturevalue(ledger)
    faucet, public_key = node.server.http, ALICE.public_key.to_crypto_bytes().hex()
    before = balance(node, ALICE.text)
    hashes = [
        *node.post(f"{faucet}/fund", json={"address": "0xf1", "amount": 5}).json()["txn_hashes"],
        *node.post(f"{faucet}/mint?amount={10**18}&address=f1").json(),
        *node.post(f"{faucet}/mint?amount=7&pub_key={public_key}").json(),
    ]
    assert {node.read(f"/transactions/by_hash/{each}")["type"] for each in hashes} == {"user_transaction"}
    assert (balance(node, "0xf1"), balance(node, ALICE.text)) == (10**18 + 5, before + 7)


def test_the_faucet_can_return_the_signed_transaction_itself(tiny_node):
    response = tiny_node.post(f"{tiny_node.server.http}/mint?auth_key={BOB.text}&amount=9&return_txns=true")
    [transaction] = Deserializer(bytes.fromhex(response.text)).sequence(SignedTransaction.deserialize)
    assert transaction.verify()
    assert tiny_node.read(f"/transactions/by_hash/{hash_of(transaction.bytes())}")["success"]
    assert first_difference(tiny_node.server.db) is None


@pytest.mark.parametrize(
    "query", ["amount=1", "address=0xb&amount=-1", f"address={ALICE.text}&amount={2**64 - 1}"]
)
def test_the_faucet_refuses_what_it_cannot_give(node, query):
    assert node.post(f"{node.server.http}/mint?{query}").status_code == 400
    assert node.post(f"{node.server.http}/mint?address=0xb&amount=1").status_code == 200


def test_the_root_is_the_faucets_health_check_except_for_a_browser(node, tiny_node):
    def is_faucet(node, **headers):
        return node.get(node.server.http, headers=headers).text == "tap:ok"

    assert is_faucet(tiny_node) and not is_faucet(tiny_node, accept="text/html,*/*")
    assert is_faucet(node, **{"x-aptos-client": "sdk"}) and not is_faucet(node)


def test_a_server_without_dev_takes_signed_transactions_and_has_no_faucet(tiny_file):
    options = "--genesis", tiny_file, "--fund", f"{ALICE.text}={10**9}"
    with Server(*options, dev=False, http=True) as server, Node(server) as node:
        assert node.commit(ALICE, entry("transfer", BOB.address, 5, module="0x1::aptos_account"))["success"]
        assert error_of(node.post(f"{server.http}/fund", json={"address": "0xb"})) == (403, "api_disabled")
        assert error_of(node.post(f"{server.http}/mint?address=0xb")) == (403, "api_disabled")
        assert (server.stop(), first_difference(server.db)) == (0, None)


def test_the_indexer_knows_only_how_far_the_ledger_is(node):
    variables = {"where": {"processor": {"_eq": "objects_processor"}}}
    answer = node.post("/graphql", json={"query": STATUS_QUERY, "variables": variables}).json()
    [status] = answer["data"]["processor_status"]
    assert (status["processor"], status["last_success_version"]) == ("objects_processor", 2)
    [error] = node.post("/graphql", json={"query": "{ current_objects { owner } }"}).json()["errors"]
    assert "no indexer, and current_objects needs one" in error["message"]


def test_one_flag_serves_the_ports_of_a_local_network():
    for port in (8080, 8081, 8090):
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            pytest.skip(f"port {port} is in use")
    with Server("--aptos-ports") as server, Node(server) as node:
        assert server.http == "http://127.0.0.1:8080"
        assert node.get("http://127.0.0.1:8081/").text == "tap:ok"
        assert node.post("http://127.0.0.1:8081/fund", json={"address": "0xb", "amount": 3}).is_success
        assert balance(node, "0xb") == 3
        assert "data" in node.post("http://127.0.0.1:8090/v1/graphql", json={"query": STATUS_QUERY}).json()
        assert server.stop() == 0


@pytest.mark.parametrize(
    "origin", ["http://localhost:3000", "http://[::1]", "https://devbox.test", "chrome-extension://abc"]
)
def test_a_local_page_may_call(node, origin):
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "x-aptos-client"}
    assert node.options("/view", headers={"Origin": origin, **asking}).is_success
    headers = node.get("/", headers={"Origin": origin}).headers
    assert headers["access-control-allow-origin"] == origin
    assert "X-Aptos-Cursor" in headers["access-control-expose-headers"]


@pytest.mark.parametrize(
    "origin", ["https://example.test", "null", "http://localhost.example.test", "http://["]
)
def test_another_sites_page_cannot_use_the_faucet(node, origin):
    assert node.post(f"{node.server.http}/mint?address=0xb", headers={"Origin": origin}).status_code == 403
    assert balance(node, "0xb") == 0


def test_a_body_is_bounded_in_size_and_depth(node):
    assert error_of(node.send_bcs(bytes(MAX_BODY_BYTES + 1))) == (413, "web_framework_error")
    assert "nests too deep" in node.post("/view", content="[" * 100_000).json()["message"]


def test_a_start_imports_none_of_the_api_but_its_routes():
    code = (
        "import sys, txkiln.server.http_routes; print(*(name for name in sys.modules if '.aptos.' in name))"
    )
    imported = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert set(imported.split()) == {"txkiln.aptos.api", "txkiln.aptos.api.routes", "txkiln.aptos.ports"}


def test_each_operation_of_the_openapi_file_gives_a_valid_reply(node):
    outside(SPEC)
    committed, account = node.commit(ALICE), f"/accounts/{OWNER.text}"
    shelf = f"{LIBRARY}::Shelf"
    table = "/tables/" + node.read(f"{account}/resource/{shelf}")["data"]["books"]["handle"]
    held = f"resources modules module/library balance/0xa events/2 events/{shelf}/arrivals transactions"
    others = "/ /info /-/healthy /estimate_gas_price /transactions /blocks/by_height/3 /blocks/by_version/0"
    for path in [
        *(f"{account}/{each}" for each in [*held.split(), "transaction_summaries"]),
        *others.split(),
    ]:
        node.read(path)
    node.read("/transactions/auxiliary_info", start_version=0)
    node.read("/transactions/by_version/0")
    node.read(f"/transactions/wait_by_hash/{committed['hash']}")
    node.post(
        f"{table}/item",
        json={"key_type": "vector<u8>", "value_type": f"{LIBRARY}::Book", "key": b"Dune".hex()},
    )
    node.post(f"{table}/raw_item", json={"key": b"\4Dune".hex()})
    node.post("/view", json={"function": f"{LIBRARY}::find", "type_arguments": [], "arguments": ["Dune"]})
    node.post("/transactions/encode_submission", json=committed)
    node.post("/transactions/batch", json=[committed])
    node.send_bcs(signed(BOB, forged=BOB), "/transactions/simulate")
    operations = {each["operationId"] for path in specification()["paths"].values() for each in path.values()}
    assert operations - node.succeeded == {"spec"}  # that file is Aptos's, and txkiln does not ship it
    headers = node.get("/").headers
    with pytest.raises(AssertionError):
        check_reply("GET", "/v1/transactions/by_version/3", 200, headers, committed | {"gas_used": 5})
