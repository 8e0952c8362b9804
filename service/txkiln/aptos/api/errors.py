"""How each error leaves the API: Aptos's status, code and message, and txkiln's own cause as `detail`."""

import logging

from txkiln.aptos.api.vm_status import STATUS_NUMBERS, aptos_name
from txkiln.ledger.faults import Fault, Interrupted
from txkiln_storage.errors import StoreError, Unavailable
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.outcome import Json

_STATUS_TYPES = ("Validation", "Verification", "InvariantViolation", "Deserialization", "Execution")
_NOT_THE_SENDERS_FAULT = {"QUEUE_FULL": (507, "mempool_is_full"), "SERVER_BUSY": (503, "internal_error")}

log = logging.getLogger(__name__)


class ApiError(Exception):
    def __init__(self, status: int, code: str, message: str, **more: Json) -> None:
        super().__init__(message)
        self.status = status
        self._fields = {"message": message, "error_code": code, **more}

    def to_json(self) -> dict[str, Json]:
        """The OpenAPI file allows no null, so what is unknown is left out."""
        return {name: value for name, value in self._fields.items() if value is not None}


def invalid_input(message: str, vm_error_code: int | None = None) -> ApiError:
    return ApiError(400, "invalid_input", message, vm_error_code=vm_error_code)


def not_found(what: str, by: str) -> ApiError:
    return ApiError(404, what.lower().replace(" ", "_") + "_not_found", f"{what} not found by {by}")


def is_about_the_request(error: Exception) -> bool:
    return isinstance(error, Rejection | Failure) and error.name not in _NOT_THE_SENDERS_FAULT


def api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case Rejection() if error.name in _NOT_THE_SENDERS_FAULT:
            return ApiError(*_NOT_THE_SENDERS_FAULT[error.name], error.message)
        case Rejection() | Failure():
            return invalid_input(error.message, STATUS_NUMBERS.get(aptos_name(error)))
        case Interrupted() | Unavailable():
            return ApiError(503, "internal_error", error.message)
        case Fault() | StoreError():
            return ApiError(500, "internal_error", error.message)
    log.error("a request met a bug", exc_info=error)
    return ApiError(500, "internal_error", "the request met a bug in txkiln: see the server's log")


def refusal(error: Exception) -> ApiError:
    """Why a transaction was not taken."""
    if not isinstance(error, Rejection) or not is_about_the_request(error):
        return api_error(error)
    if error.name == "MALFORMED_TRANSACTION":
        return invalid_input(error.message)
    name = aptos_name(error)
    number = STATUS_NUMBERS.get(name, 0)
    message = f"Invalid transaction: Type: {_STATUS_TYPES[number // 1000]} Code: {name}"
    return ApiError(400, "vm_error", message, vm_error_code=number, detail=error.message)
