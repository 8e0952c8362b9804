"""Symbol."""

import re
from collections.abc import Callable, Sequence

from txkiln_vm.mruby.library.objects import frozen_string, is_same, itself
from txkiln_vm.mruby.library.string import compare_texts, quoted
from txkiln_vm.mruby.library.string_editing import CASES, recased
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.procs import Block, NativeProc, RProc
from txkiln_vm.mruby.runtime.signals import arity_error
from txkiln_vm.mruby.runtime.values import RHash, RString, Value
from txkiln_vm.mruby.runtime.world import World

SYMBOL = CoreClass("Symbol", includes=("Comparable",), is_instantiable=False)

_BARE = re.compile(
    r"[A-Za-z_]\w*[?!=]?|(?:@@?|\$)[A-Za-z_]\w*|\$(?:[~*$?!@/\\;,.=:<>\"&`'+0]|-\w?|[1-9]\d*)"
    r"|\[\]=?|[-+]@?|\*\*?|<=>|<[<=]?|>[>=]?|===?|=~|![=~]?|&&?|\|\|?|[\^/%~`]",
    re.ASCII,
)

SYMBOL.method("==")(is_same)
SYMBOL.method("to_sym", "intern")(itself)


@SYMBOL.method("to_s")
def to_string(world: World, symbol: str, block: Block) -> RString:
    return world.string(symbol)


@SYMBOL.method("name")
def name_of(world: World, symbol: str, block: Block) -> RString:
    return frozen_string(world, symbol)


@SYMBOL.method("inspect")
def inspect(world: World, symbol: str, block: Block) -> RString:
    return world.string(":" + (symbol if _BARE.fullmatch(symbol) else quoted(world, symbol)))


@SYMBOL.method("size", "length")
def size(world: World, symbol: str, block: Block) -> int:
    return len(symbol)


@SYMBOL.method("empty?")
def is_empty(world: World, symbol: str, block: Block) -> bool:
    return not symbol


@SYMBOL.method("<=>")
def compare(world: World, symbol: str, block: Block, other: Value) -> int | None:
    return compare_texts(world, symbol, other) if type(other) is str else None


def _define_as_string(name: str) -> None:
    @SYMBOL.method(name)
    def apply(world: World, symbol: str, block: Block, other: Value) -> Value:
        return world.send(world.string(symbol), name, world.string(other)) if type(other) is str else None


def _define_case(name: str, change: Callable[[bytes], bytes]) -> None:
    @SYMBOL.method(name)
    def apply(world: World, symbol: str, block: Block) -> str:
        return world.string(recased(symbol, change)).text


_define_as_string("casecmp")
_define_as_string("casecmp?")
for _name, _change in CASES.items():
    _define_case(_name, _change)


@SYMBOL.method("to_proc")
def to_proc(world: World, symbol: str, block: Block) -> RProc:
    def send(arguments: Sequence[Value], keywords: RHash | None, block: Block) -> Value:
        if not arguments:
            raise arity_error(0, 1)
        return world.dispatch(arguments[0], symbol, arguments[1:], keywords, block)

    return NativeProc(world, send, is_lambda=True, arity=-2)
