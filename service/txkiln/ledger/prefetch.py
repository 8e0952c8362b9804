"""Guesses whose values a run of transactions will read, so that one query can stand in for hundreds.

On PostgreSQL that nearly halves the cost of a transfer on a cold cache. A wrong guess changes no result.
"""

import re
from collections.abc import Iterable, Iterator

from txkiln.ledger.submissions import Job
from txkiln_vm.addresses import ADDRESS_BYTES, Address
from txkiln_vm.transactions import Call, Transfer

MAX_ARGUMENTS_LOOKED_AT = 4
_WRITTEN_ADDRESS = re.compile(rb'"?0x([0-9a-fA-F]{1,64})"?')


def named_addresses(jobs: Iterable[Job]) -> Iterator[Address]:
    """Senders, recipients, and arguments that look like an address."""
    for job in jobs:
        transaction = job.envelope.transaction
        yield transaction.sender
        if isinstance(payload := transaction.payload, Transfer):
            yield payload.recipient
        elif isinstance(payload, Call):
            for argument in payload.arguments[:MAX_ARGUMENTS_LOOKED_AT]:
                if len(argument.data) == ADDRESS_BYTES:
                    yield int.from_bytes(argument.data)
                elif written := _WRITTEN_ADDRESS.fullmatch(argument.data):
                    yield int(written[1], 16)
