"""The command that runs a server."""

import logging
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from txkiln.aptos.ports import FAUCET_PORT, INDEXER_PORT, NODE_PORT
from txkiln.cli.operate import store_errors_reported
from txkiln.cli.parameters import Option, number, usage_error
from txkiln.cli.terminal import Style, say
from txkiln.ledger.settings import MAX_STORED_NUMBER, Settings
from txkiln.server.endpoints import LOOPBACK, Endpoint, Tls
from txkiln.server.logs import log_to_stderr
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import excerpt
from txkiln_vm.registry import engine_named

if TYPE_CHECKING:
    from txkiln.ledger.genesis import Founding
    from txkiln.ledger.ledger import Ledger

DEFAULTS = Settings()
NETWORK, NEW_LEDGER, LIMITS, LOGS = "network", "a new ledger", "limits", "logs"

log = logging.getLogger(__name__)


def _setting(flag: str, metavar: str, meaning: str, panel: str = "options") -> Option:
    """An option that a TXKILN_* variable of the same name sets too."""
    variable = "TXKILN_" + flag.removeprefix("--").replace("-", "_").upper()
    return Option(flag, metavar=metavar, help=meaning, envvar=variable, panel=panel)


@dataclass(frozen=True)
class NetworkOptions:
    listen: Annotated[
        str, _setting("--listen", "HOST:PORT", "For gRPC. Port 0 picks a free one.", NETWORK)
    ] = "127.0.0.1:50051"
    http: Annotated[
        str | None, _setting("--http", "HOST:PORT", "Also serve the explorer, REST and metrics.", NETWORK)
    ] = None
    aptos_ports: Annotated[
        bool,
        _setting("--aptos-ports", "", "Also serve a local Aptos network's 8080, 8081 and 8090.", NETWORK),
    ] = False
    http_host: Annotated[
        list[str] | None,
        _setting(
            "--http-host", "NAME", "A name that HTTP answers to, besides localhost and IP addresses.", NETWORK
        ),
    ] = None
    tls_cert: Annotated[
        Path | None, _setting("--tls-cert", "FILE", "Serve TLS with this PEM chain.", NETWORK)
    ] = None
    tls_key: Annotated[Path | None, _setting("--tls-key", "FILE", "The certificate's PEM key.", NETWORK)] = (
        None
    )
    tls_client_ca: Annotated[
        Path | None,
        _setting("--tls-client-ca", "FILE", "Require client certificates that this signed.", NETWORK),
    ] = None

    def http_endpoints(self, dev: bool) -> tuple[Endpoint | None, list[Endpoint]]:
        """The HTTP port, and the further ones of a local Aptos network."""
        http = Endpoint.parse(self.http) if self.http else None
        if not self.aptos_ports:
            return http, []
        http = http or Endpoint(LOOPBACK, NODE_PORT)
        ports = (NODE_PORT, FAUCET_PORT, INDEXER_PORT) if dev else (NODE_PORT, INDEXER_PORT)
        return http, [Endpoint(http.host, port) for port in ports if port != http.port]

    def tls(self) -> Tls | None:
        if self.tls_cert and self.tls_key:
            return Tls(self.tls_cert, self.tls_key, self.tls_client_ca)
        if self.tls_cert or self.tls_key or self.tls_client_ca:
            raise usage_error("TLS needs both --tls-cert and --tls-key")
        return None


@dataclass(frozen=True)
class FoundingOptions:
    genesis: Annotated[
        str | None,
        _setting("--genesis", "FILE|aptos", "Run an Aptos framework. `aptos` downloads one.", NEW_LEDGER),
    ] = None
    chain_id: Annotated[int | None, _setting("--chain-id", "N", "4 by default.", NEW_LEDGER)] = None
    fund: Annotated[
        list[str] | None,
        _setting("--fund", "ADDRESS=AMOUNT", "A first balance. May be repeated.", NEW_LEDGER),
    ] = None

    def founding(self) -> "Founding":
        from txkiln.ledger.genesis import Founding

        if self.chain_id is not None:
            _check_range("--chain-id", self.chain_id, 1, 2**32 - 1)
        balances = {parse_address(address): amount for address, amount in _named_numbers(self.fund, "--fund")}
        founding = Founding(self.chain_id, balances=balances)
        if not self.genesis:
            return founding
        from txkiln.ledger.aptos_genesis import on_aptos_genesis

        return on_aptos_genesis(founding, self.genesis)


@dataclass(frozen=True)
class LimitOptions:
    min_gas_price: Annotated[int, _setting("--min-gas-price", "N", "Refuse a lower gas price.", LIMITS)] = (
        DEFAULTS.min_gas_price
    )
    gas_cap: Annotated[
        list[str] | None, _setting("--gas-cap", "ENGINE=N", "The most gas for one transaction.", LIMITS)
    ] = None
    queue_size: Annotated[int, _setting("--queue-size", "N", "The most transactions that wait.", LIMITS)] = (
        DEFAULTS.queue_size
    )
    gap_wait: Annotated[
        float,
        _setting(
            "--gap-wait",
            "SECONDS",
            "How long one waits for its sender's earlier ones.",
            LIMITS,
        ),
    ] = DEFAULTS.gap_wait_seconds
    cache_size: Annotated[int, _setting("--cache-size", "MIB", "Of the state kept in memory.", LIMITS)] = (
        DEFAULTS.cache_bytes >> 20
    )
    interpret: Annotated[
        bool,
        _setting("--interpret", "", "Use the plain interpreters: slower, with the same results.", LIMITS),
    ] = False

    def settings(self, dev: bool) -> Settings:
        caps = {engine_named(name).name: cap for name, cap in _named_numbers(self.gas_cap, "--gas-cap")}
        for cap in caps.values():
            _check_range("--gas-cap", cap, 1, MAX_STORED_NUMBER)
        _check_range("--queue-size", self.queue_size, 1, 1_000_000)
        _check_range("--gap-wait", self.gap_wait, 0, 60)
        return Settings(
            dev=dev,
            min_gas_price=self.min_gas_price,
            gas_caps=caps,
            interpret=self.interpret,
            queue_size=self.queue_size,
            gap_wait_seconds=self.gap_wait,
            cache_bytes=self.cache_size << 20,
        )


def serve(
    network: NetworkOptions,
    first: FoundingOptions,
    limits: LimitOptions,
    dev: Annotated[
        bool, _setting("--dev", "", "A devnet: anyone may act as any address, edit the state and revert.")
    ] = False,
    db: Annotated[
        str | None,
        _setting(
            "--db", "PATH|URL", "A SQLite file or postgresql://... By default txkiln.db, or txkiln-dev.db."
        ),
    ] = None,
    log_format: Annotated[
        str | None, _setting("--log-format", "text|json", "By default text on a devnet or a terminal.", LOGS)
    ] = None,
    log_level: Annotated[str, _setting("--log-level", "LEVEL", "info, warning or error.", LOGS)] = "info",
) -> None:
    """Run a server until SIGTERM or Ctrl-C."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its core would write lines of its own among ours
    from txkiln.server.lifecycle import Listening, run_server
    from txkiln_storage.location import Location

    if log_format not in (None, "text", "json") or log_level.lower() not in (
        "debug",
        "info",
        "warning",
        "error",
    ):
        raise usage_error("--log-format is text or json, and --log-level is info, warning or error")
    as_text = log_format == "text" or (log_format is None and (dev or sys.stderr.isatty()))
    log_to_stderr(log_level, as_json=not as_text)
    http, aptos_ports = network.http_endpoints(dev)
    listening = Listening(
        Endpoint.parse(network.listen), http, network.http_host or (), network.tls(), aptos_ports
    )

    def announce(ledger: "Ledger", grpc: Endpoint, http: Endpoint | None) -> None:
        facts = {
            "database": location,
            "chain_id": ledger.chain_id,
            "version": ledger.head().version,
            "dev": dev,
        }
        log.info("serving", extra=facts)
        if ledger.genesis.dev and not (grpc.is_loopback and (http or grpc).is_loopback):
            log.warning("a dev ledger listens beyond loopback: whoever can reach it controls it")
        if dev and as_text:
            _print_dev_accounts()
        print(f"txkiln ready grpc={grpc}" + (f" http={http}" if http else ""), flush=True)

    with store_errors_reported():
        location = Location.parse(db or ("txkiln-dev.db" if dev else "txkiln.db"))
        run_server(location, limits.settings(dev), first.founding(), listening, announce)


def _check_range(flag: str, value: float, least: int, most: int) -> None:
    if not least <= value <= most:
        raise usage_error(f"{flag} is from {least} to {most}, not {value}")


def _named_numbers(words: Sequence[str] | None, flag: str) -> list[tuple[str, int]]:
    pairs = [pair.partition("=") for word in words or () for pair in word.split(",")]
    for name, equals, _ in pairs:
        if not equals:
            raise usage_error(f"{flag} {excerpt(name)} needs an equals sign and a number")
    return [(name.strip(), number(amount)) for name, _, amount in pairs]


def _print_dev_accounts() -> None:
    from txkiln.ledger.dev_accounts import dev_accounts

    say(
        ("Funded accounts. Their keys are public knowledge: use them nowhere else.", Style.BOLD),
        file=sys.stderr,
    )
    for address, key in dev_accounts().items():
        say("  address ", (hex(address), Style.NAME), file=sys.stderr)
        say((f"      key 0x{key.hex()}", Style.DIM), file=sys.stderr)
