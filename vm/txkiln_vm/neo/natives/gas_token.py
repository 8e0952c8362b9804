"""GAS: the ledger's native balance, as a NEP-17 token. One unit of that balance is a datoshi."""

from typing import TYPE_CHECKING

from txkiln_vm.accounts import ACCOUNT_TYPE, read_account, transfer_balance
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.manifest import ParameterType as Type
from txkiln_vm.neo.gas import STORAGE_BYTE_PRICE
from txkiln_vm.neo.host.accounts import address_of, owner_of
from txkiln_vm.neo.natives.table import Calling, Native, parameters_of
from txkiln_vm.neo.values.items import Array, Item, as_hash, as_integer

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

_TRANSFER = {"from": Type.Hash160, "to": Type.Hash160, "amount": Type.Integer}
_TRANSFER_BILLED_BYTES = 50

GAS = Native(
    "GasToken",
    -6,
    {"Transfer": parameters_of(_TRANSFER)},
    ("NEP-17",),
    {"totalSupply": "it keeps no total of its balances"},
)


@GAS.method("symbol", 0, Type.String)
def symbol(host: "Host") -> bytes:
    return b"GAS"


@GAS.method("decimals", 0, Type.Integer)
def decimals(host: "Host") -> int:
    return 8


@GAS.method("balanceOf", 1 << 15, Type.Integer, call_flags.READ_STATES, account=Type.Hash160)
def balance_of(host: "Host", account: Item) -> int:
    """What was paid to a script hash before its owner's address was known counts too."""
    script_hash = as_hash(account)
    return sum(
        _balance(host, each) for each in sorted({address_of(script_hash), owner_of(host.state, script_hash)})
    )


@GAS.method("transfer", 1 << 17, Type.Boolean, call_flags.ALL, **_TRANSFER, data=Type.Any)
def transfer(host: "Host", source_item: Item, recipient_item: Item, amount_item: Item, data: Item) -> Calling:
    host.charge(_TRANSFER_BILLED_BYTES * STORAGE_BYTE_PRICE)
    source, recipient, amount = as_hash(source_item), as_hash(recipient_item), as_integer(amount_item)
    if amount < 0:
        raise Failure("NEGATIVE_AMOUNT", f"cannot transfer {amount} datoshi")
    if not host.is_witnessed(source) or balance_of(host, source) < amount:
        return False
    payer = owner_of(host.state, source)
    if payer != address_of(source):
        _move(host, address_of(source), payer, _balance(host, address_of(source)))
    _move(host, payer, owner_of(host.state, recipient), amount)
    host.notify("Transfer", Array([source, recipient, amount]))
    if host.find_contract(recipient):
        yield recipient, "onNEP17Payment", [source, amount, data]
    return True


def _balance(host: "Host", address: Address) -> int:
    host.report((address, ACCOUNT_TYPE, b""), False)
    return read_account(host.state, address).balance


def _move(host: "Host", source: Address, recipient: Address, amount: int) -> None:
    if amount:
        for address in (source, recipient):
            host.report((address, ACCOUNT_TYPE, b""), True)
        transfer_balance(host.state, source, recipient, amount)
