"""The ledger's own accounts: a sequence number and a native balance, which every engine shares."""

import struct
from dataclasses import dataclass
from typing import Protocol

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.session import Session
from txkiln_vm.state import StateView, Workspace

ACCOUNT_TYPE = "ledger:account"
MAX_BALANCE = 2**64 - 1
_LAYOUT = struct.Struct("<QQ")


@dataclass(slots=True)
class Account:
    sequence_number: int = 0
    balance: int = 0


def read_account(state: StateView, address: Address) -> Account:
    stored = state.get((address, ACCOUNT_TYPE, b""))
    return Account(*_LAYOUT.unpack(stored)) if stored else Account()


def write_account(state: Workspace, address: Address, account: Account) -> None:
    state.put((address, ACCOUNT_TYPE, b""), _LAYOUT.pack(account.sequence_number, account.balance))


def add_balance(state: Workspace, address: Address, amount: int) -> None:
    """Credit an account, or debit it by a negative amount."""
    account = read_account(state, address)
    if account.balance + amount < 0:
        raise Failure("INSUFFICIENT_BALANCE", f"{hex(address)} has {account.balance}, and needs {-amount}")
    if account.balance + amount > MAX_BALANCE:
        raise Failure("BALANCE_OVERFLOW", f"the balance of {hex(address)} would exceed {MAX_BALANCE}")
    account.balance += amount
    write_account(state, address, account)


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

    def begin(self, session: Session) -> None:
        """Raise a `Rejection` unless the transaction may run. What this writes survives a failure."""
        ...

    def settle(self, session: Session) -> None:
        """Charge for `session.gas_used` and advance the sequence number."""
        ...

    def transfer(self, session: Session, recipient: Address, amount: int) -> None: ...

    def mint(self, session: Session, recipient: Address, amount: int) -> None: ...


class NativeAccounts:
    """The most that gas could cost is held back first, so a contract cannot spend the fee."""

    def read(self, state: StateView, address: Address) -> Account:
        return read_account(state, address)

    def begin(self, session: Session) -> None:
        transaction = session.transaction
        account = read_account(session.state, transaction.sender)
        check_sequence_number(transaction.sender, transaction.sequence_number, account.sequence_number)
        deposit = session.gas_limit * transaction.gas_price
        if deposit > account.balance:
            raise Rejection(
                "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE",
                f"{hex(transaction.sender)} has {account.balance}, and needs {deposit} for "
                f"{session.gas_limit} gas at {transaction.gas_price} each. Fund it, or lower the maximum gas",
                {"balance": str(account.balance), "needed": str(deposit)},
            )
        account.sequence_number += 1
        account.balance -= deposit
        write_account(session.state, transaction.sender, account)

    def settle(self, session: Session) -> None:
        if refund := (session.gas_limit - session.gas_used) * session.transaction.gas_price:
            add_balance(session.state, session.transaction.sender, refund)

    def transfer(self, session: Session, recipient: Address, amount: int) -> None:
        transfer_balance(session.state, session.transaction.sender, recipient, amount)

    def mint(self, session: Session, recipient: Address, amount: int) -> None:
        add_balance(session.state, recipient, amount)


def check_sequence_number(sender: Address, given: int, expected: int) -> None:
    if given != expected:
        raise Rejection(
            "SEQUENCE_NUMBER_TOO_OLD" if given < expected else "SEQUENCE_NUMBER_TOO_NEW",
            f"the next sequence number of {hex(sender)} is {expected}, not {given}",
            {"expected": str(expected), "given": str(given)},
        )
