"""A shop that takes any NEP-17 token, GAS included, and refuses a payment under its price."""

from typing import Any

from boa3.sc import runtime, storage
from boa3.sc.compiletime import public
from boa3.sc.types import UInt160
from boa3.sc.utils import CreateNewEvent, abort

PRICE = 100

on_sold = CreateNewEvent([("buyer", UInt160), ("amount", int)], "Sold")


@public(name="onNEP17Payment")
def on_payment(buyer: UInt160, amount: int, data: Any):
    token = runtime.calling_script_hash
    storage.put_int(token, storage.get_int(token) + amount)
    on_sold(buyer, amount)
    if amount < PRICE:
        abort("the price is 100")


@public(safe=True)
def takings(token: UInt160) -> int:
    return storage.get_int(token)
