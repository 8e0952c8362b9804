"""How each error leaves over gRPC. Only a `Rejection` promises that nothing was committed."""

import logging
from typing import NoReturn

import grpc

from txkiln.ledger.faults import Fault, Interrupted
from txkiln.ledger.receipts import rejection_message
from txkiln.v1.signing import REJECTION_METADATA_KEY
from txkiln_storage.errors import StoreError, Unavailable
from txkiln_vm.errors import Failure, Rejection

ERROR_DOMAIN = "txkiln"
# The message travels three times in the trailers, which clients refuse beyond 8 KiB.
MAX_MESSAGE_BYTES = 900
MAX_DETAIL_BYTES = 100

_CODES = {
    name: code
    for code, names in {
        grpc.StatusCode.RESOURCE_EXHAUSTED: ("QUEUE_FULL", "SERVER_BUSY"),
        grpc.StatusCode.UNAUTHENTICATED: ("SIGNATURE_REQUIRED", "INVALID_SIGNATURE", "INVALID_AUTH_KEY"),
        grpc.StatusCode.FAILED_PRECONDITION: (
            "SEQUENCE_NUMBER_TOO_OLD",
            "SEQUENCE_NUMBER_TOO_NEW",
            "TRANSACTION_EXPIRED",
            "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE",
        ),
    }.items()
    for name in names
}

log = logging.getLogger(__name__)


def status_of(error: Exception) -> tuple[grpc.StatusCode, str]:
    match error:
        case Rejection() | Failure():
            other = grpc.StatusCode.INVALID_ARGUMENT
            code = (
                grpc.StatusCode.NOT_FOUND
                if error.name.endswith("_NOT_FOUND")
                else _CODES.get(error.name, other)
            )
            return code, error.message
        case Interrupted() | Unavailable():
            return grpc.StatusCode.UNAVAILABLE, error.message
        case Fault() | StoreError():
            return grpc.StatusCode.INTERNAL, error.message
    log.error("a request met a bug", exc_info=error)
    return grpc.StatusCode.INTERNAL, "the request met a bug in txkiln: see the server's log"


def abort(context: grpc.ServicerContext, error: Exception, code: grpc.StatusCode, message: str) -> NoReturn:
    message = _cut(message, MAX_MESSAGE_BYTES)
    if isinstance(error, Rejection | Failure):
        context.set_trailing_metadata(_trailers(error, code, message))
    context.abort(code, message)


def _trailers(
    error: Rejection | Failure, code: grpc.StatusCode, message: str
) -> tuple[tuple[str, bytes], ...]:
    # Imported here because a start does not need them.
    from google.rpc import error_details_pb2, status_pb2  # type: ignore[import-untyped]

    rejection = rejection_message(error)
    rejection.message = message
    for name, text in list(rejection.details.items()):
        rejection.details[name] = _cut(text, MAX_DETAIL_BYTES)
    status = status_pb2.Status(code=code.value[0], message=message)
    status.details.add().Pack(
        error_details_pb2.ErrorInfo(reason=error.name, domain=ERROR_DOMAIN, metadata=rejection.details)
    )
    return (
        (REJECTION_METADATA_KEY, rejection.SerializeToString()),
        ("grpc-status-details-bin", status.SerializeToString()),
    )


def _cut(text: str, max_bytes: int) -> str:
    encoded = text.encode(errors="backslashreplace")
    return encoded[:max_bytes].decode(errors="ignore") + ("..." if len(encoded) > max_bytes else "")
