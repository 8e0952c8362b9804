"""Checks Ed25519 signatures. Run as a program, it checks the lists that arrive on its standard input."""

import contextlib
import marshal
import sys
from collections.abc import Sequence
from typing import TypeAlias

from nacl.bindings import crypto_sign_open
from nacl.exceptions import BadSignatureError

SignatureCheck: TypeAlias = tuple[bytes, bytes, bytes]  # public key, signature, message

PUBLIC_KEY_BYTES = 32
SIGNATURE_BYTES = 64
LENGTH_BYTES = 8  # before each list. The answer is one byte for each check


def is_valid(public_key: bytes, signature: bytes, message: bytes) -> bool:
    if len(public_key) != PUBLIC_KEY_BYTES or len(signature) != SIGNATURE_BYTES:
        return False
    try:
        crypto_sign_open(signature + message, public_key)
    except BadSignatureError:
        return False
    return True


def check_all(checks: Sequence[SignatureCheck]) -> list[bool]:
    return [is_valid(*check) for check in checks]


def _work_until_the_server_ends() -> None:
    with contextlib.suppress(EOFError, BrokenPipeError, ValueError):
        while length := int.from_bytes(sys.stdin.buffer.read(LENGTH_BYTES)):
            sys.stdout.buffer.write(bytes(check_all(marshal.loads(sys.stdin.buffer.read(length)))))
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _work_until_the_server_ends()
