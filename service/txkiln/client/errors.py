"""What the client raises. Each has a `name` for programs and a `message` for people."""

from typing import TYPE_CHECKING

from txkiln_vm.errors import Rejection as Rejection
from txkiln_vm.errors import TxkilnError

if TYPE_CHECKING:
    from txkiln.client.receipts import Receipt


class NotFound(Rejection):
    """There is no such resource, module, receipt or snapshot."""


class Unavailable(TxkilnError):
    """No answer came, or the server had a fault. A transaction may or may not be committed."""


class TransactionFailed(TxkilnError):
    """A receipt that had to be a success was not."""

    def __init__(self, receipt: "Receipt", message: str) -> None:
        super().__init__((receipt.failure and receipt.failure.name) or receipt.status.upper(), message)
        self.receipt = receipt

    def __str__(self) -> str:
        return self.message
