"""Finds the Aptos genesis file that `--genesis aptos` stands for, downloading it once."""

import contextlib
import hashlib
import logging
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from txkiln_vm.errors import Rejection

URL_VARIABLE = "TXKILN_GENESIS_URL"
TIMEOUT_SECONDS = 20

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class PinnedFile:
    name: str
    url: str
    size_bytes: int
    sha256: bytes


# The devnet's genesis from before Aptos's code left Apache-2.0. Later ones may not be used for a devnet.
APTOS_DEVNET = PinnedFile(
    "aptos-devnet-243c664a.blob",
    "https://raw.githubusercontent.com/aptos-labs/aptos-networks/"
    "243c664a9e0babcc6031a4fdfa0f55cc7c62e1f6/devnet/genesis.blob",
    1_215_319,
    bytes.fromhex("1fe7da7529c8c12f64c0d5cc383c13963d2927477e1975dcee1b86cd75bd4599"),
)


def read_pinned(pinned: PinnedFile) -> bytes:
    """From the user's cache, or else from the network. Either way its hash is checked."""
    path = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "txkiln" / pinned.name
    with contextlib.suppress(OSError):
        if hashlib.sha256(cached := path.read_bytes()).digest() == pinned.sha256:
            return cached
        log.warning("the cached genesis file is damaged", extra={"path": path})
    url = os.environ.get(URL_VARIABLE) or pinned.url
    log.info("downloading the genesis file", extra={"url": url, "bytes": pinned.size_bytes})
    try:
        data = _download(url, pinned)
    except _DownloadError as error:
        raise Rejection(
            "GENESIS_DOWNLOAD_FAILED",
            f"the genesis file could not be downloaded: {error}. Get {pinned.url} some other way, and save "
            f"it as {path}. Its SHA-256 must be {pinned.sha256.hex()}",
        ) from None
    try:
        _save(path, data)
    except OSError as error:
        log.warning("the genesis file could not be cached", extra={"path": path, "cause": error})
    return data


class _DownloadError(Exception):
    pass


def _download(url: str, pinned: PinnedFile) -> bytes:
    from http.client import HTTPException  # neither is on the way to a server's first answer
    from urllib.request import urlopen

    try:
        with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            data: bytes = response.read(pinned.size_bytes + 1)
    except (OSError, HTTPException, ValueError) as error:
        raise _DownloadError(str(error) or type(error).__name__) from None
    if hashlib.sha256(data).digest() != pinned.sha256:
        raise _DownloadError("what arrived is another file, or only a part of it")
    return data


def _save(path: Path, data: bytes) -> None:
    """Whole or not at all, since several servers may start at once."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        draft.write_bytes(data)
        draft.replace(path)
