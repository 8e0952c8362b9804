"""`txkiln serve` as an operator meets it."""

import datetime
import ipaddress
import json
import socket
import ssl
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import grpc
import httpx
import pytest
import sqlalchemy
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from prometheus_client.parser import text_string_to_metric_families

from tests.support.bank_load import Customer
from tests.support.databases import empty_database, run_sql
from tests.support.servers import Server, clean_environment
from txkiln.client import Client, Unavailable
from txkiln.v1 import ledger_pb2, ledger_pb2_grpc
from txkiln.v1.transaction_pb2 import Transfer

NOTHING = Transfer(recipient="0xb", amount=0)


def metrics(server):
    families = text_string_to_metric_families(httpx.get(f"{server.http}/metrics").text)
    return {(one.name, *one.labels.values()): one.value for family in families for one in family.samples}


def refused_start(folder, *words):
    command = [sys.executable, "-m", "txkiln", "serve", "--listen", "127.0.0.1:0", *map(str, words)]
    ended = subprocess.run(
        command, cwd=folder, env=clean_environment(), capture_output=True, text=True, timeout=120
    )
    assert (ended.stdout, len(ended.stderr.splitlines())) == ("", 1), ended.stderr
    assert not list(folder.glob("*.db"))
    return ended.returncode, ended.stderr


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    folder, key = tmp_path_factory.mktemp("tls"), ec.generate_private_key(ec.SECP256R1())
    name, now = x509.Name.from_rfc4514_string("CN=txkiln test"), datetime.datetime.now(datetime.UTC)
    day, loopback = datetime.timedelta(days=1), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    signed = builder.add_extension(x509.SubjectAlternativeName([loopback]), False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (folder / "cert.pem").write_bytes(signed.public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return folder / "cert.pem", folder / "key.pem"


def test_sigterm_answers_what_was_admitted_and_exits_0(location):
    ann = Customer("ann")
    batch = [ann.sign(transfer=NOTHING) for _ in range(2_000)]
    with Server(db=location, dev=False, http=True) as server, ThreadPoolExecutor(1) as thread:
        sending = thread.submit(server.client.submit_batch, batch)
        while not sending.done() and not metrics(server)["txkiln_queued_transactions",]:
            time.sleep(0.002)
        assert server.stop() == 0
        assert [receipt.version for receipt in sending.result()] == list(range(1, 2_001))
    assert run_sql(location, "SELECT version FROM ledger_head") == [(2_000,)]


def test_variables_set_a_server_whose_logs_are_json_without_the_password():
    ann = Customer("ann")
    settings = {
        "TXKILN_CHAIN_ID": "77",
        "TXKILN_MIN_GAS_PRICE": "9",
        "TXKILN_GAS_CAP": "move=5_000,neo=6",
        "TXKILN_FUND": f"{ann.address:x}=1_000,0xb=2",
        "TXKILN_HTTP_HOST": "ledger.test",
    }
    with empty_database("postgres") as location:
        url = sqlalchemy.make_url(location)
        url = url.set(password=url.password or "hunter2")
        with Server(
            "--min-gas-price", 2, db=url.render_as_string(False), dev=False, http=True, env=settings
        ) as server:
            info = server.client.info()
            assert (info.chain_id, info.min_gas_price, info.gas_caps["move"], info.gas_caps["neo"]) == (
                77,
                2,
                5_000,
                6,
            )
            server.client.submit(ann.sign(transfer=NOTHING, chain_id=77, gas_price=3))
            assert [server.client.account(owner).balance for owner in (ann.address, 0xB)] == [997, 2]

            figures = metrics(server)
            assert (
                figures["txkiln_transactions_total", "", "success"]
                == figures["txkiln_commit_seconds_count",]
                == 1
            )
            assert figures["txkiln_requests_total", "OK", "GetAccount"] == 2
            assert figures["txkiln_ledger_version",] == figures["txkiln_serving",] == 1
            names = {"localhost:1": 200, "LEDGER.test": 200, "[::1]:80": 200, "other.test": 400, "": 400}
            names |= {"127.0.0.1.other.test": 400, "other.test@localhost": 400}
            assert {
                name: httpx.get(f"{server.http}/health", headers={"host": name}).status_code for name in names
            } == names

            assert server.stop() == 0
            lines = [json.loads(line) for line in server.log.splitlines()]
    assert [line["message"] for line in lines] == ["serving", "stopping", "stopped"]
    assert f":{url.password}@" not in json.dumps(lines)


def test_tls_on_both_ports(certificate):
    chain, key = certificate
    with Server("--tls-cert", chain, "--tls-key", key, http=True) as server:
        with Client(server.address, tls_ca=chain) as client:
            assert client.info().dev
        with pytest.raises(Unavailable):
            server.client.info()
        trusting = ssl.create_default_context(cafile=chain)
        assert (
            httpx.get(server.http.replace("http", "https") + "/health", verify=trusting).text == "SERVING\n"
        )


def test_tls_that_asks_for_a_clients_certificate(certificate):
    chain, key = certificate
    with Server("--tls-cert", chain, "--tls-key", key, "--tls-client-ca", chain) as server:
        for identity, code in (((), "UNAVAILABLE"), ((key.read_bytes(), chain.read_bytes()), "OK")):
            with grpc.secure_channel(
                server.address, grpc.ssl_channel_credentials(chain.read_bytes(), *identity)
            ) as channel:
                call = ledger_pb2_grpc.LedgerStub(channel).GetLedgerInfo.future(
                    ledger_pb2.GetLedgerInfoRequest()
                )
                assert call.code().name == code


@pytest.mark.parametrize("flag", ["--listen", "--http"])
def test_a_port_in_use_gets_one_line(tmp_path, flag):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        place = f"127.0.0.1:{taken.getsockname()[1]}"
        code, line = refused_start(tmp_path, flag, place)
    assert (code, f"{place} is in use" in line) == (2, True)


def test_an_unreachable_database_gets_one_line_without_its_password(tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        code, line = refused_start(
            tmp_path, "--db", f"postgresql://ann:hunter2@127.0.0.1:{silent.getsockname()[1]}/x"
        )
    assert (code, "Connection refused" in line, "hunter2" in line) == (3, True, False)


def test_a_key_that_is_no_key_gets_one_line(tmp_path, certificate):
    code, line = refused_start(tmp_path, "--tls-cert", certificate[0], "--tls-key", certificate[0])
    assert (code, "PEM key" in line) == (2, True)
