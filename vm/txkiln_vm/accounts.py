"""The ledger's own accounts: a sequence number and a native balance, which every engine shares."""

import contextlib
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.outcome import Json
from txkiln_vm.session import Session
from txkiln_vm.state import StateView, Workspace
from txkiln_vm.transactions import Transaction

ACCOUNT_TYPE = "ledger:account"
MAX_BALANCE = 2**64 - 1
_LAYOUT = struct.Struct("<QQ")
_NEW_ACCOUNT = _LAYOUT.pack(0, 0)


@dataclass(slots=True)
class Account:
    sequence_number: int = 0
    balance: int = 0


def read_account(state: StateView, address: Address) -> Account:
    return Account(*_LAYOUT.unpack(state.get((address, ACCOUNT_TYPE, b"")) or _NEW_ACCOUNT))


def write_account(state: Workspace, address: Address, account: Account) -> None:
    state.put((address, ACCOUNT_TYPE, b""), _LAYOUT.pack(account.sequence_number, account.balance))


def account_to_json(stored: bytes) -> Json:
    if len(stored) != _LAYOUT.size:
        raise Rejection("INVALID_VALUE", f"an account has {_LAYOUT.size} bytes, not {len(stored)}")
    sequence_number, balance = _LAYOUT.unpack(stored)
    return {"sequence_number": str(sequence_number), "balance": str(balance)}


def account_from_json(value: Json) -> bytes:
    if isinstance(value, Mapping) and set(value) == {"sequence_number", "balance"}:
        with contextlib.suppress(ValueError, struct.error):
            return _LAYOUT.pack(int(str(value["sequence_number"])), int(str(value["balance"])))
    raise Rejection("INVALID_VALUE", 'an account is {"sequence_number": N, "balance": N}, each a u64')


def add_balance(state: Workspace, address: Address, amount: int) -> None:
    """Credit an account, or debit it by a negative amount."""
    account = read_account(state, address)
    if account.balance + amount < 0:
        raise Failure("INSUFFICIENT_BALANCE", f"{hex(address)} has {account.balance}, and needs {-amount}")
    check_room(address, account.balance, amount)
    account.balance += amount
    write_account(state, address, account)


def check_room(address: Address, balance: int, amount: int) -> None:
    if balance + amount > MAX_BALANCE:
        raise Failure("BALANCE_OVERFLOW", f"the balance of {hex(address)} would exceed {MAX_BALANCE}")


def transfer_balance(state: Workspace, source: Address, recipient: Address, amount: int) -> None:
    """All or nothing. The caller has checked that `source` consents."""
    if amount < 0:
        raise Failure("NEGATIVE_AMOUNT", f"cannot transfer {amount}")
    checkpoint = state.checkpoint()
    try:
        add_balance(state, source, -amount)
        add_balance(state, recipient, amount)
    except Failure:
        state.restore(checkpoint)
        raise


class AccountModel(Protocol):
    """Who may send, and who pays. An Aptos ledger leaves both to its framework."""

    def read(self, state: StateView, address: Address) -> Account: ...

    def begin_view(self, session: Session) -> None:
        """Set what a view must find in the state. It is dropped with the view's own writes."""
        ...

    def begin(self, session: Session) -> None:
        """Raise a `Rejection` unless the transaction may run. What this writes survives a failure."""
        ...

    def settle(self, session: Session) -> None:
        """Charge for `session.gas_used` and advance the sequence number.

        A `Failure` here fails the transaction: its work is taken back, and this is called again.
        """
        ...

    def transfer(self, session: Session, recipient: Address, amount: int) -> None: ...

    def mint(self, session: Session, recipient: Address, amount: int) -> None: ...


class NativeAccounts:
    """The most that gas could cost is held back first, so a contract cannot spend the fee."""

    def read(self, state: StateView, address: Address) -> Account:
        return read_account(state, address)

    def begin_view(self, session: Session) -> None:
        pass

    def begin(self, session: Session) -> None:
        transaction, state = session.transaction, session.state
        _check_credentials(transaction)
        key = transaction.signers[0], ACCOUNT_TYPE, b""
        sequence_number, balance = _LAYOUT.unpack(state.get(key) or _NEW_ACCOUNT)
        check_sequence_number(key[0], transaction.sequence_number, sequence_number)
        state.put(key, _LAYOUT.pack(sequence_number + 1, balance))
        if deposit := session.gas_limit * transaction.gas_price:
            balance = read_account(state, transaction.payer).balance
            if deposit > balance:
                raise cannot_pay(session, balance)
            add_balance(state, transaction.payer, -deposit)

    def settle(self, session: Session) -> None:
        transaction = session.transaction
        if refund := (session.gas_limit - session.gas_used) * transaction.gas_price:
            room = MAX_BALANCE - read_account(session.state, transaction.payer).balance
            add_balance(session.state, transaction.payer, min(refund, room))

    def transfer(self, session: Session, recipient: Address, amount: int) -> None:
        transfer_balance(session.state, session.transaction.sender, recipient, amount)

    def mint(self, session: Session, recipient: Address, amount: int) -> None:
        add_balance(session.state, recipient, amount)


def _check_credentials(transaction: Transaction) -> None:
    """Keys do not rotate here: an address is its own authentication key."""
    credentials = transaction.credentials
    if len(credentials) == 1 and credentials[0].authentication_key == transaction.signers[0]:
        return  # most transactions, which are spared the pairing below
    for signer, credential in zip(
        (*transaction.signers, transaction.payer), transaction.credentials, strict=False
    ):
        if credential.authentication_key != signer:
            raise Rejection(
                "INVALID_AUTH_KEY",
                f"the key that signed for {hex(signer)} is that of {hex(credential.authentication_key)}",
            )


def cannot_pay(session: Session, balance: int) -> Rejection:
    transaction = session.transaction
    deposit = session.gas_limit * transaction.gas_price
    return Rejection(
        "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE",
        f"{hex(transaction.payer)} has {balance}, and needs {deposit} for {session.gas_limit} "
        f"gas at {transaction.gas_price} each. Fund it, or lower the maximum gas",
        {"balance": str(balance), "needed": str(deposit)},
    )


def check_sequence_number(sender: Address, given: int, expected: int) -> None:
    if given != expected:
        raise Rejection(
            "SEQUENCE_NUMBER_TOO_OLD" if given < expected else "SEQUENCE_NUMBER_TOO_NEW",
            f"the next sequence number of {hex(sender)} is {expected}, not {given}",
            {"expected": str(expected), "given": str(given)},
        )
