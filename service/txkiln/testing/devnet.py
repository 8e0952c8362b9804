"""The client as a test wants it: plain values back, and an exception with a stack trace for any failure."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType
from typing import Self, Unpack

from txkiln.client import payloads
from txkiln.client.client import Client, Options
from txkiln.client.dev import DevControls
from txkiln.client.errors import NotFound, TransactionFailed
from txkiln.client.payloads import AddressLike, PathLike
from txkiln.client.receipts import Failure, Receipt, Value
from txkiln.client.records import LedgerInfo
from txkiln.client.sources import Sources, stack_lines
from txkiln_vm.errors import Rejection, Status

__tracebackhide__ = True  # pytest then points at the test's own line
REMEMBERED_PATHS = 64


class Devnet(DevControls):
    """`client` is the full client, whose methods return a failed receipt without raising."""

    def __init__(self, client: Client, explorer_url: str | None = None) -> None:
        super().__init__(client.connection)
        self.client = client
        self.server = client.connection.server
        self.explorer_url = explorer_url
        self._code_paths: deque[Path] = deque(maxlen=REMEMBERED_PATHS)
        self._start = 0  # the snapshot of the innermost `reverting` block

    def publish(
        self,
        *paths: PathLike,
        arguments: Sequence[object] = (),
        engine: str | None = None,
        with_deps: bool = True,
        **options: Unpack[Options],
    ) -> Receipt:
        self._code_paths.extend(Path(path).absolute() for path in paths)
        receipt = self.client.publish(
            *paths, arguments=arguments, engine=engine, with_deps=with_deps, **options
        )
        return self._succeeded(receipt)

    def call(
        self, target: str, *arguments: object, type_args: Sequence[str] = (), **options: Unpack[Options]
    ) -> Receipt:
        return self._succeeded(self.client.call(target, *arguments, type_args=type_args, **options))

    def script(
        self,
        code: PathLike | bytes,
        *arguments: object,
        type_args: Sequence[str] = (),
        engine: str | None = None,
        **options: Unpack[Options],
    ) -> Receipt:
        if not isinstance(code, bytes):
            self._code_paths.append(Path(code).absolute())
        payload = payloads.script(code, *arguments, type_args=type_args, engine=engine)
        return self._succeeded(self.client.execute(payload, **options), payload.code)

    def transfer(self, recipient: AddressLike, amount: int, **options: Unpack[Options]) -> Receipt:
        return self._succeeded(self.client.transfer(recipient, amount, **options))

    def view(
        self, target: str, *arguments: object, type_args: Sequence[str] = (), at: int | None = None
    ) -> Value:
        """What the function returns: None, the one value, or a list of several."""
        return self._succeeded(self.client.view(target, *arguments, type_args=type_args, at=at)).result

    def resource(
        self, address: AddressLike, type_: str, item: bytes = b"", *, at: int | None = None
    ) -> Value:
        """The stored value, or None."""
        try:
            return self.client.resource(address, type_, item, at=at).value
        except NotFound as missing:
            if missing.name.startswith("VERSION"):
                raise
        self._check_spelling(type_)
        return None

    def balance(self, address: AddressLike) -> int:
        """In the ledger's own currency."""
        return self.client.account(address).balance

    def events(self, type_: str) -> list[Value]:
        """The data of every event of a type, oldest first."""
        found = [event.data for event in self.client.events(type_)]
        if not found:
            self._check_spelling(type_)
        return found

    def _check_spelling(self, type_: str) -> None:
        """Finding nothing of a struct that its module lacks would let an assertion pass wrongly."""
        module, _, name = "".join(type_.partition("<")[0].split()).rpartition("::")
        with suppress(NotFound):
            abi = self.client.module(module).abi if "::" in module else {}
            if "structs" in abi and all(struct["name"] != name for struct in abi["structs"]):
                raise Rejection("TYPE_RESOLUTION_FAILURE", f"{module} has no struct {name}")

    def aborts(self, reason: int | str | None = None, *, match: str = "") -> "ExpectedFailure":
        """Expect the block to abort: with this code or error name, and a message that matches a pattern."""

        def is_expected(status: Status, failure: Failure) -> bool:
            is_named = reason is None or reason in (failure.code, failure.name)
            return status is Status.ABORTED and is_named and bool(re.search(match, failure.message))

        wish = "an abort" + ("" if reason is None else f" with {reason}")
        return ExpectedFailure(wish + (f" matching {match!r}" if match else ""), is_expected)

    def fails(self, name: str) -> "ExpectedFailure":
        """Expect the engine to stop the block: with OUT_OF_GAS or ARITHMETIC_ERROR, for instance."""
        return ExpectedFailure(
            name, lambda status, failure: status is not Status.ABORTED and failure.name == name
        )

    @contextmanager
    def reverting(self) -> Iterator[None]:
        """Undo whatever the block does."""
        outer_start, self._start = self._start, self.snapshot()
        try:
            yield
        finally:
            start, self._start = self._start, outer_start
            self.revert(start)

    def revert(self, snapshot: int) -> LedgerInfo:
        self._check_within_block(snapshot)
        return super().revert(snapshot)

    def reset(self) -> LedgerInfo:
        self._check_within_block(0)
        return super().reset()

    def _check_within_block(self, snapshot: int) -> None:
        if snapshot < self._start:
            raise Rejection(
                "REVERT_PAST_TEST",
                "this would go back to before the test began, and undo what later tests stand on. "
                "Take a snapshot inside the test, or use a server of its own from `start_devnet()`",
            )

    def _succeeded(self, receipt: Receipt, script: bytes | None = None) -> Receipt:
        if receipt.failure is None:
            return receipt
        locate = Sources(list(dict.fromkeys(self._code_paths))).locator_for(self.client, receipt, script)
        lines = [
            *stack_lines(receipt.failure.stack, locate),
            *receipt.hints,
            *(f"log: {line}" for line in receipt.logs[-20:]),
        ]
        raise TransactionFailed(receipt, "\n  ".join([f"{receipt.status}: {receipt.reason}", *lines]))


class ExpectedFailure:
    """After its block, `receipt` is that of the transaction that failed."""

    receipt: Receipt

    def __init__(self, wish: str, is_expected: Callable[[Status, Failure], bool]) -> None:
        self._wish = wish
        self._is_expected = is_expected

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> bool:
        if error is None:
            raise AssertionError(f"expected {self._wish}, but nothing failed")
        if not isinstance(error, TransactionFailed) or error.receipt.failure is None:
            return False
        if not self._is_expected(error.receipt.status, error.receipt.failure):
            raise AssertionError(f"expected {self._wish}, but got {error}") from None
        self.receipt = error.receipt
        return True
