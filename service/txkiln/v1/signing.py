"""What a signature covers, and what names a transaction. Clients and the server share this."""

import hashlib

DOMAIN_TAG = b"txkiln.v1.Transaction:"
REJECTION_METADATA_KEY = "txkiln-rejection-bin"


def signing_message(body: bytes) -> bytes:
    """`body` is a serialized TransactionBody."""
    return DOMAIN_TAG + body


def transaction_hash(body: bytes) -> bytes:
    return hashlib.sha3_256(DOMAIN_TAG + body).digest()
