"""Where syscalls register."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.builder import syscall_number
from txkiln_vm.neo.values.items import Item

Function = TypeVar("Function", bound=Callable[..., Item])


@dataclass(frozen=True, slots=True)
class Syscall:
    name: str
    price: int  # before the fee factor
    flags: int
    argument_count: int
    returns: bool
    function: Callable[..., Item]


SYSCALLS: dict[int, Syscall] = {}


def syscall(name: str, price: int, flags: int = call_flags.NONE) -> Callable[[Function], Function]:
    """The function takes the host, then items from the top of the stack. A `-> None` one pushes nothing."""

    def register(function: Function) -> Function:
        count, returns = function.__code__.co_argcount - 1, function.__annotations__["return"] is not None
        SYSCALLS[syscall_number(name)] = Syscall(name, price, flags, count, returns, function)
        return function

    return register
