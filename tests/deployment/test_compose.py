"""With no Docker engine: the image's install steps, and the service's command and environment, run here."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager

import httpx
import psycopg
import pytest
import yaml

from tests.support.databases import postgres_url
from tests.support.outside_data import REPOSITORY
from tests.support.relay import Relay
from tests.support.servers import READY, clean_environment
from txkiln.client import Client

COMPOSE = yaml.safe_load((REPOSITORY / "docker-compose.yml").read_text())
SERVICE, POSTGRES = COMPOSE["services"]["txkiln"], COMPOSE["services"]["postgres"]
BUILD_STAGE, IMAGE_STAGE = (
    [line.split(" ", 1) for line in stage.splitlines()[1:] if line and not line.startswith("#")]
    for stage in (REPOSITORY / "Dockerfile").read_text().split("FROM ")[1:]
)
IMAGE = dict(IMAGE_STAGE)
IMAGE_ENVIRONMENT = dict(words.split("=", 1) for instruction, words in IMAGE_STAGE if instruction == "ENV")


def test_the_compose_file_follows_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*check, REPOSITORY / "docker-compose.yml"], check=True)


def test_the_image_is_not_root_and_its_ports_are_published_on_loopback_only():
    assert int(IMAGE["USER"]) != 0
    listening = [IMAGE_ENVIRONMENT[name].split(":")[1] for name in ("TXKILN_LISTEN", "TXKILN_HTTP")]
    assert SERVICE["ports"] == [f"127.0.0.1:{port}:{port}" for port in listening]
    assert "ports" not in POSTGRES
    assert POSTGRES["volumes"][0].split(":")[0] in COMPOSE["volumes"]


def install(source, prefix):
    """The build stage, with `prefix` for /opt/txkiln. Bytecode is compiled on use, which is quicker."""
    admitted = {line[1:] for line in (REPOSITORY / ".dockerignore").read_text().split() if line[0] == "!"}
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for instruction, words in BUILD_STAGE:
        if instruction == "COPY":
            *names, target = words.split()
            assert set(names) <= admitted
            for name in names:
                if (REPOSITORY / name).is_dir():
                    shutil.copytree(
                        REPOSITORY / name, source / target, ignore=shutil.ignore_patterns("__pycache__")
                    )
                else:
                    shutil.copy(REPOSITORY / name, source / target)
        elif instruction == "RUN":
            environment = os.environ | {"PATH": path, "PIP_COMPILE": "no"}
            subprocess.run(
                words.replace("/opt/txkiln", str(prefix)), shell=True, check=True, cwd=source, env=environment
            )


@contextmanager
def database_as_the_postgres_image_makes_it():
    user, password, name = (
        POSTGRES["environment"][f"POSTGRES_{what}"] for what in ("USER", "PASSWORD", "DB")
    )
    with psycopg.connect(postgres_url(), autocommit=True) as connection:
        connection.execute(f"CREATE ROLE {user} LOGIN PASSWORD '{password}'")
        try:
            connection.execute(f"CREATE DATABASE {name} OWNER {user}")
            try:
                yield
            finally:
                connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
        finally:
            connection.execute(f"DROP ROLE {user}")


@pytest.mark.timeout(900)
def test_the_installed_image_serves_a_devnet_on_postgres_that_outlives_a_restart(tmp_path):
    source, prefix = tmp_path / "source", tmp_path / "opt"
    source.mkdir()
    install(source, prefix)
    with database_as_the_postgres_image_makes_it(), closing(Relay(postgres_url())) as relay:
        # In place of Compose's network: where the host `postgres` is, and ports that are free here.
        network = {"PGHOSTADDR": "127.0.0.1", "PGPORT": str(relay.port)}
        network |= dict.fromkeys(("TXKILN_LISTEN", "TXKILN_HTTP"), "127.0.0.1:0")
        variables = IMAGE_ENVIRONMENT | SERVICE["environment"] | network | {"PATH": str(prefix / "bin")}
        run = {"env": clean_environment(**variables), "cwd": tmp_path}
        command = json.loads(IMAGE["ENTRYPOINT"]) + SERVICE["command"]
        health_check = json.loads(IMAGE["HEALTHCHECK"].partition("CMD ")[2])
        for start in (1, 2):
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **run) as server:
                try:
                    grpc, http = READY.fullmatch(server.stdout.readline()).groups()
                    run["env"]["TXKILN_SERVER"] = grpc
                    subprocess.run(health_check, check=True, **run)
                    assert httpx.get(f"http://{http}/", headers={"host": "txkiln:8080"}).status_code == 200
                    with Client(grpc) as client:
                        client.dev.fund("0xa", 5)
                        assert client.account("0xa").balance == 5 * start
                finally:
                    server.terminate()
            assert server.returncode == 0
        assert subprocess.run(health_check, **run).returncode != 0
    assert not list(tmp_path.glob("*.db"))
