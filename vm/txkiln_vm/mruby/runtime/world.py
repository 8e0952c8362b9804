"""One contract's Ruby, for one call: its classes, its globals and its meter.

Nothing in it is shared with another world, except translated code and built-in methods, which
never change. It starts with five classes, and builds each other core class when first asked.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from txkiln_vm.errors import OutOfGas
from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime import classes, constants
from txkiln_vm.mruby.runtime.core import CORE_CLASSES
from txkiln_vm.mruby.runtime.modules import Cache, Function, Method, RModule, Scope, Visibility
from txkiln_vm.mruby.runtime.procs import Block, Code, bind, with_keywords
from txkiln_vm.mruby.runtime.signals import CoreError
from txkiln_vm.mruby.runtime.values import (
    CORE_NAMES,
    SMALL_BITS,
    Big,
    Heap,
    RArray,
    RHash,
    RString,
    Value,
    class_name,
    core_name,
)

if TYPE_CHECKING:
    from txkiln_vm.mruby.host.context import Context
    from txkiln_vm.mruby.library.fiber import RFiber

Removed = TypeVar("Removed")


def call_key(name: str, count: int, on_self: bool) -> str:
    """What a send looks up in `RModule.calls`. Visibility and arity are checked once, when it misses."""
    return f"{count:x}{' ' if on_self else '.'}{name}"


class _PlainClasses(dict[type, RModule]):
    """The class that dispatches for values that have no `cls`."""

    def __init__(self, world: World) -> None:
        self._world = world

    def __missing__(self, kind: type) -> RModule:
        world = self._world
        if kind is bool:  # one Python type for two Ruby classes
            cls = RModule(world, is_class=True)
            cls.calls = Cache(_boolean_call, [])
        else:
            cls = world.core(CORE_NAMES.get(kind, "Proc"))
        self[kind] = cls
        return cls


class _Globals(dict[str, Value]):
    def __init__(self, world: World) -> None:
        self._world = world

    def __missing__(self, name: str) -> Value:
        if name in ("$stdout", "$stderr"):
            return constants.own_constant(self._world, self._world.object, name[1:].upper())
        return None


def _boolean_call(key: str) -> Function:
    def call(world: World, receiver: Value, *rest: Value) -> Value:
        return world.core("TrueClass" if receiver else "FalseClass").calls[key](world, receiver, *rest)

    return call


class World:
    def __init__(
        self,
        context: Context,
        translate: Callable[[Body], Code],
        linked: dict[Body, Code],
        fuel: int,
        depth: int,
    ) -> None:
        self.gas = fuel  # what is left
        self.depth = depth
        self.context = context
        self.plain = _PlainClasses(self)
        self.globals = _Globals(self)
        self.linked = linked  # the bodies that this transaction has paid to translate
        self.method_caches: list[Callable[[], None]] = []
        self.constant_caches: list[Callable[[], None]] = []
        self.lineages: list[RModule] = []
        self.loaded: dict[str, RModule] = {}
        self.visiting: set[Hashable] = set()  # what `inspect` and `==` are inside of
        self.catches: dict[object, Value] = {}  # the tag that each running `catch` waits for
        self.fibers: dict[RFiber, None] = {}  # started and not ended
        self.current_fiber: RFiber | None = None
        self.root_fiber: Heap | None = None  # what `Fiber.current` gives outside any
        self._translate = translate
        self._serial = 0
        self._identities: dict[Heap, int] = {}
        self.object = classes.bootstrap(self)
        self.main = classes.new_main(self)

    # Gas

    def charge(self, amount: int) -> None:
        self.gas -= amount
        if self.gas < 0:
            raise OutOfGas

    def descend(self, price: int) -> None:
        """Pay for one more level of nesting. The caller takes it off `depth` again."""
        self.gas -= price
        self.depth += 1
        if self.gas < 0 or self.depth > limits.MAX_DEPTH:
            self.halt()

    def halt(self) -> None:
        raise OutOfGas if self.gas < 0 else limits.too_deep()

    @contextmanager
    def visit(self, key: Hashable) -> Iterator[bool]:
        """Yields false if the same visit is already under way: the value contains itself."""
        self.charge(2 * gas.DYNAMIC_SEND)
        if key in self.visiting:
            yield False
            return
        self.visiting.add(key)
        try:
            yield True
        finally:
            self.visiting.discard(key)

    def scan(self, text: str) -> str:
        self.charge(len(text) // gas.BYTES_SCANNED_PER_GAS)
        return text

    def reserve(self, byte_count: int) -> None:
        """Pay ahead for a string that may be much longer than what it is made from."""
        if byte_count > limits.MAX_STRING_BYTES:
            raise limits.string_too_long()
        self.charge(max(byte_count, 0) // gas.BYTES_COPIED_PER_GAS)

    def reserve_items(self, count: int, present: int = 0) -> None:
        """Pay ahead for elements that are about to join so many others in an array."""
        if count + present > limits.MAX_ARRAY_LENGTH:
            raise limits.array_too_long()
        self.charge(max(count, 0))

    def append(self, string: RString, more: str) -> None:
        """The price allows for a copy of the whole, which is needed if the text is shared."""
        size = len(string.text) + len(more)
        if size > limits.MAX_STRING_BYTES:
            raise limits.string_too_long()
        self.gas -= len(more) // gas.BYTES_COPIED_PER_GAS + size // gas.BYTES_GROWN_PER_GAS
        if self.gas < 0:
            raise OutOfGas
        # CPython grows a string in place only while a local variable holds its sole reference.
        text, string.text = string.text, ""
        text += more
        string.text = text

    # New values. Making one pays for its size, and so for work in proportion to it.

    def string(self, text: str) -> RString:
        self.gas -= gas.NEW_STRING + len(text) // gas.BYTES_COPIED_PER_GAS
        if self.gas < 0:
            raise OutOfGas
        if len(text) > limits.MAX_STRING_BYTES:
            raise limits.string_too_long()
        return RString(text)

    def array(self, items: list[Value]) -> RArray:
        self.gas -= gas.NEW_ARRAY + len(items)
        if self.gas < 0:
            raise OutOfGas
        if len(items) > limits.MAX_ARRAY_LENGTH:
            raise limits.array_too_long()
        return RArray(items)

    def hash(self) -> RHash:
        self.charge(gas.NEW_HASH)
        return RHash()

    def integer(self, number: int) -> int:
        bits = number.bit_length()
        if bits <= SMALL_BITS:
            return int(number)
        self.reserve_integer(bits)
        return Big(number)

    def reserve_integer(self, bits: int) -> None:
        if bits > limits.MAX_INTEGER_BITS:
            raise limits.exceeded(f"an Integer cannot have more than {limits.MAX_INTEGER_BITS} bits")
        self.charge(gas.BIG_INTEGER + bits // 64)

    def remove(self, table: dict[str, Removed], name: str) -> Removed:
        """Leaves no hole in the table, for later passes over it pay only for its entries."""
        self.charge(3 * gas.STEP * len(table))
        value = table.pop(name)
        kept = dict(table.items())
        table.clear()
        table.update(kept)
        return value

    def next_serial(self) -> int:
        self._serial += 1
        return self._serial

    def identity(self, value: Heap) -> int:
        """Numbers objects in the order in which they are asked for, so that no address shows."""
        if value not in self._identities:
            self.charge(gas.HASH_ENTRY)
            self._identities[value] = self.next_serial()
        return self._identities[value]

    # Classes

    def core(self, name: str) -> RModule:
        return self.loaded.get(name) or classes.load_core(self, CORE_CLASSES[name])

    def class_of(self, value: Value) -> RModule:
        """Where lookup starts: this may be a singleton class."""
        if type(value) is bool:
            return self.core(core_name(value))
        return getattr(value, "cls", None) or self.plain[type(value)]

    def ancestors(self, module: RModule) -> dict[RModule, None]:
        if module.lineage is None:
            lineage: dict[RModule, None] = {}
            cls: RModule | None = module
            while cls:
                lineage.update(dict.fromkeys(cls.chain))
                cls = cls.superclass
                classes.check_ancestor_count(len(lineage))
            self.charge(gas.STEP * len(lineage))
            module.lineage = lineage
            self.lineages.append(module)
        return module.lineage

    def is_a(self, value: Value, module: RModule) -> bool:
        return module in self.ancestors(self.class_of(value))

    def resolve(self, scope: Scope, name: str) -> Value:
        return constants.lexical_constant(self, scope, name)

    # Calls

    def look_up(
        self, cls: RModule, name: str, after: RModule | None = None
    ) -> tuple[RModule, Method] | tuple[None, None]:
        ancestors = self.ancestors(cls)
        self.charge(gas.LOOKUP + len(ancestors))
        remaining = iter(ancestors)
        if after is None or after in remaining:  # which advances the iterator past it
            for module in remaining:
                if name in module.methods:
                    method = module.methods[name]
                    return (module, method) if method else (None, None)
        return None, None

    def method_of(self, receiver: Value, name: str) -> Method | None:
        return self.class_of(receiver).found[name]

    def link(self, body: Body) -> Code:
        if body not in self.linked:
            self.charge(
                gas.TRANSLATE_BODY
                + gas.TRANSLATE_INSTRUCTION * len(body.instructions)
                + gas.TRANSLATE_REGISTER * (body.spanned_registers + body.register_count)
            )
            self.linked[body] = self._translate(body)
        return self.linked[body]

    def function_of(self, method: Method) -> Function:
        if method.function is None:
            method.function = self._link_method(method)
        return method.function

    def _link_method(self, method: Method) -> Function:
        if (body := method.body) is None:
            raise TypeError("a method has neither a function nor a body")
        run = self.link(body).make(method.scope)
        if body.parameters.are_plain:
            return run

        def enter(
            world: World, receiver: Value, block: Block, *rest: Value, keywords: RHash | None = None
        ) -> Value:
            return run(world, receiver, block, *bind(world, body, True, rest, keywords, block))

        return enter

    def bind_call(self, cls: RModule, key: str) -> Function:
        count, on_self, name = int(key[0], 16), key[1] == " ", key[2:]
        self.charge(gas.LOOKUP)
        method = cls.found[name]
        is_visible = method and (on_self or method.visibility is Visibility.PUBLIC)
        if method and is_visible and method.minimum <= count <= method.maximum:
            return self.function_of(method)
        return lambda world, receiver, block, *rest: world.dispatch(
            receiver, name, rest, None, block, on_self
        )

    def send(self, receiver: Value, name: str, *arguments: Value) -> Value:
        return self.dispatch(receiver, name, arguments)

    def dispatch(
        self,
        receiver: Value,
        name: str,
        arguments: Sequence[Value],
        keywords: RHash | None = None,
        block: Block = None,
        on_self: bool = True,
    ) -> Value:
        method = self.class_of(receiver).found[name]
        if method is None:
            return self.call_missing(receiver, name, arguments, keywords, block)
        if not on_self and method.visibility is not Visibility.PUBLIC:
            message = f"{method.visibility.value} method '{name}' called for {class_name(receiver)}"
            raise CoreError("NoMethodError", message, name=name, args=self.array(list(arguments)))
        return self.invoke(method, receiver, arguments, keywords, block)

    def call_missing(
        self,
        receiver: Value,
        name: str,
        arguments: Sequence[Value],
        keywords: RHash | None,
        block: Block,
        complaint: str = "undefined method",
    ) -> Value:
        handler = self.method_of(receiver, "method_missing")
        if handler is None or handler.is_builtin:
            raise self.no_method(receiver, name, arguments, complaint)
        return self.invoke(handler, receiver, (name, *arguments), keywords, block)

    def no_method(self, receiver: Value, name: str, arguments: Sequence[Value], complaint: str) -> CoreError:
        message = f"{complaint} '{name}' for {class_name(receiver)}"
        return CoreError("NoMethodError", message, name=name, args=self.array(list(arguments)))

    def invoke(
        self,
        method: Method,
        receiver: Value,
        arguments: Sequence[Value],
        keywords: RHash | None = None,
        block: Block = None,
    ) -> Value:
        if keywords and not method.takes_keywords:
            arguments, keywords = with_keywords(arguments, keywords), None
        if not method.minimum <= len(arguments) <= method.maximum:
            raise method.wrong_count(len(arguments))
        function = method.function or self.function_of(method)
        self.descend(gas.DYNAMIC_SEND + len(arguments))
        try:
            if keywords:
                return function(self, receiver, block, *arguments, keywords=keywords)
            return function(self, receiver, block, *arguments)
        finally:
            self.depth -= 1
