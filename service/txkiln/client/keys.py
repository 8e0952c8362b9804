"""Ed25519 keys, and the files that hold them."""

import json
import os
import re
from pathlib import Path
from typing import Self

from txkiln.client.files import read_text
from txkiln_vm.addresses import address_of_key, parse_address
from txkiln_vm.errors import Rejection

SEED_BYTES = 32
_KEY = r"(?:ed25519-priv-)?(?:0x)?([0-9a-f]{64})(?:[0-9a-f]{64})?"  # some tools append the public key
_BARE = re.compile(rf"[\"']?{_KEY}[\"']?", re.IGNORECASE)
_LABELLED = re.compile(rf"private_?key[\"']?\s*[:=]\s*[\"']?{_KEY}\b", re.IGNORECASE)


class Key:
    """A signing key. Neither its `repr` nor any error shows the secret."""

    def __init__(self, seed: bytes) -> None:
        from nacl.signing import SigningKey

        if len(seed) != SEED_BYTES:
            raise Rejection("INVALID_KEY", f"a private key has {SEED_BYTES} bytes, not {len(seed)}")
        self._key = SigningKey(seed)
        self.public_key = bytes(self._key.verify_key)
        self.address = hex(address_of_key(self.public_key))

    @classmethod
    def generate(cls) -> Self:
        return cls(os.urandom(SEED_BYTES))

    @classmethod
    def parse(cls, text: str, origin: str = "the text") -> Self:
        """Read hex, or the `private_key` field of a txkiln key file or of an Aptos CLI profile."""
        bare = _BARE.fullmatch("".join(text.split()))
        seeds = {bytes.fromhex(seed) for seed in ([bare[1]] if bare else _LABELLED.findall(text))}
        if len(seeds) > 1:
            raise Rejection("INVALID_KEY", f"{origin} holds {len(seeds)} keys: put the one to use in a file")
        if not seeds:
            raise Rejection(
                "INVALID_KEY",
                f"{origin} holds no Ed25519 private key: "
                "expected 64 hex digits, or a file from `txkiln key new`",
            )
        return cls(seeds.pop())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        if _BARE.fullmatch(os.fspath(path)):  # "cannot read ..." would repeat the secret
            raise Rejection("INVALID_KEY", "expected the path of a key file, not the key: save it in a file")
        return cls.parse(read_text(Path(path)), os.fspath(path))

    def for_account(self, address: str) -> Self:
        """The same key, signing for an account that has rotated to it."""
        key = type(self)(bytes(self._key))
        key.address = hex(parse_address(address))
        return key

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that only its owner can read. An existing file is never replaced."""
        try:
            with open(path, "x", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(json.dumps(self.to_json(secret=True), indent=2) + "\n")
        except FileExistsError:
            raise Rejection(
                "FILE_EXISTS", f"{path} exists, and may hold a key: choose another name"
            ) from None
        except OSError as error:
            raise Rejection("UNWRITABLE_FILE", f"cannot write {path}: {error.strerror}") from None

    def to_json(self, secret: bool = False) -> dict[str, str]:
        public = {"address": self.address, "public_key": "0x" + self.public_key.hex()}
        return {**public, "private_key": "0x" + bytes(self._key).hex()} if secret else public

    def sign(self, message: bytes) -> bytes:
        return self._key.sign(message).signature

    def __repr__(self) -> str:
        return f"<Key of {self.address}>"
