"""Founds a ledger on an Aptos genesis file."""

import hashlib
import logging
from dataclasses import replace

from txkiln.ledger.genesis import FirstState, Founding
from txkiln.ledger.genesis_download import APTOS_DEVNET, read_pinned
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.move.aptos.genesis import adapt_to_ledger, read_genesis, verify_framework

PINNED_SOURCE = "aptos"
MAX_FILE_BYTES = 64 << 20
MAX_CHAIN_ID = 255
_MODULES_PER_REPORT = 40

log = logging.getLogger(__name__)


def on_aptos_genesis(founding: Founding, source: str) -> Founding:
    """`source` is a file, or `aptos`, which is looked for only if the database turns out to be empty."""
    if (founding.chain_id or 0) > MAX_CHAIN_ID:
        raise Rejection(
            "BAD_CHAIN_ID", f"an Aptos chain id is at most {MAX_CHAIN_ID}, not {founding.chain_id}"
        )
    given = None if source == PINNED_SOURCE else _read_file(source)
    sha256 = APTOS_DEVNET.sha256 if given is None else hashlib.sha256(given).digest()

    def first_state(chain_id: int) -> FirstState:
        data = read_pinned(APTOS_DEVNET) if given is None else given
        try:
            return _first_state(data, chain_id, is_pinned=sha256 == APTOS_DEVNET.sha256)
        except Failure as failure:
            place = f" (in {failure.location})" if failure.location else ""
            raise _unusable(source, failure.message + place) from None

    return replace(founding, account_model="aptos", first_state=first_state, file_sha256=sha256)


def _read_file(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise _unusable(
            path, f"{error.strerror}. Name a file, or say `{PINNED_SOURCE}` to download one"
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise _unusable(path, f"it has more than {MAX_FILE_BYTES >> 20} MiB")
    return data


def _first_state(data: bytes, chain_id: int, is_pinned: bool) -> FirstState:
    genesis = read_genesis(data)
    total = len(genesis.modules)
    log.info("read the genesis file", extra={"modules": total, "values": len(genesis.writes) - total})
    # The pinned file is known to pass, and each function is verified again before its first call anyway.
    for done in () if is_pinned else verify_framework(genesis):
        if done % _MODULES_PER_REPORT == 0 or done == total:
            log.info(f"verified {done} of {total} modules")
    adapt_to_ledger(genesis, chain_id)
    log.info("minting the first balances and writing the ledger")
    return FirstState(genesis.writes, genesis.events)


def _unusable(source: str, cause: str) -> Rejection:
    return Rejection("INVALID_GENESIS", f"{source} cannot be the genesis: {cause}")
