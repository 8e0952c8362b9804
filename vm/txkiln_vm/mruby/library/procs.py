"""Proc, Method and UnboundMethod: code as a value."""

from collections.abc import Sequence

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.library.hash_codes import hash_code
from txkiln_vm.mruby.library.kernel import block_as_proc
from txkiln_vm.mruby.library.modules import MODULE
from txkiln_vm.mruby.library.objects import KERNEL, itself, responds_to
from txkiln_vm.mruby.runtime import classes
from txkiln_vm.mruby.runtime.conversions import default_text, display, inspect, to_index, to_symbol
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import UNLIMITED, Method, RModule
from txkiln_vm.mruby.runtime.procs import Block, Closure, NativeProc, RProc, body_arity
from txkiln_vm.mruby.runtime.signals import argument_error, arity_error, name_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, RArray, RHash, RString, Value, identical
from txkiln_vm.mruby.runtime.world import World

PROC = CoreClass("Proc", is_instantiable=False)
METHOD = CoreClass("Method", is_instantiable=False)
UNBOUND_METHOD = CoreClass("UnboundMethod", is_instantiable=False)

PROC.method("to_proc")(itself)


class RMethod(Heap):
    """An UnboundMethod has MISSING for its receiver."""

    __slots__ = ("method", "name", "origin", "owner", "receiver")

    def __init__(
        self, world: World, receiver: Value, origin: RModule, owner: RModule, name: str, method: Method
    ) -> None:
        world.charge(gas.NEW_OBJECT)
        super().__init__(world.core("UnboundMethod" if receiver is MISSING else "Method"))
        self.receiver = receiver
        self.origin = origin  # where the search for it began
        self.owner = owner
        self.name = name
        self.method = method


@PROC.singleton("new")
def new_proc(world: World, cls: RModule, block: Block) -> RProc:
    code = block_as_proc(block)
    if cls.is_core:
        return code
    copy = code.copy(code.is_lambda, cls)
    world.dispatch(copy, "initialize", (), None, code)
    return copy


@PROC.method("call", "[]", "===", "yield")
def call(world: World, code: RProc, block: Block, *arguments: Value, keywords: RHash | None = None) -> Value:
    return code.call(arguments, keywords, block)


@PROC.method("arity")
def arity(world: World, code: RProc, block: Block) -> int:
    return code.arity()


@PROC.method("lambda?")
def is_lambda(world: World, code: RProc, block: Block) -> bool:
    return code.is_lambda


@PROC.method("==", "eql?")
def is_same_proc(world: World, code: RProc, block: Block, other: Value) -> bool:
    if isinstance(code, Closure) and isinstance(other, Closure):
        return code.code is other.code and code.environment is other.environment
    return code is other


@PROC.method("hash")
def hash_of(world: World, code: RProc, block: Block) -> int:
    return hash_code(world, code.code.body.name if isinstance(code, Closure) else code)


@PROC.method("source_location")
def source_location(world: World, code: RProc, block: Block) -> RArray | None:
    return _location(world, code.code.body if isinstance(code, Closure) else None)


def _location(world: World, body: Body | None) -> RArray | None:
    return world.array([world.string(body.file_name), body.line_at(0)]) if body and body.lines else None


@PROC.method("inspect", "to_s")
def inspect_proc(world: World, code: RProc, block: Block) -> RString:
    location = source_location(world, code, None)
    place = ":".join(display(world, part) for part in location.items) if location else "-:-"
    return world.string(f"{default_text(world, code)[:-1]} {place}{' (lambda)' * code.is_lambda}>")


@PROC.method("parameters")
def parameters(world: World, code: RProc, block: Block) -> RArray:
    return _parameters(world, code.code.body if isinstance(code, Closure) else None, code.is_lambda)


def _parameters(world: World, body: Body | None, is_strict: bool) -> RArray:
    return world.array(
        [world.array(list(filter(None, entry))) for entry in describe_parameters(body, is_strict)]
    )


def describe_parameters(body: Body | None, is_strict: bool) -> list[tuple[str, str]]:
    """The kind of each, and its name if the file has it."""
    if body is None:
        return []
    shape, plain = body.parameters, "req" if is_strict else "opt"
    kinds = (
        [plain] * shape.required + ["opt"] * shape.optional + ["rest"] * shape.rest + [plain] * shape.trailing
    )
    described = [(kind, register) for register, kind in enumerate(kinds, 1)]
    first_keyword = shape.block_register + 1 + shape.block
    described += [("key", first_keyword + index) for index in range(shape.keywords)]
    described += [("keyrest", shape.block_register - 1)] * shape.keyword_rest
    described += [("block", shape.block_register + 1)] * shape.block
    return [(kind, "".join(body.local_names[register - 1 : register])) for kind, register in described]


@PROC.method("curry")
def curry(world: World, code: RProc, block: Block, count: Value = MISSING) -> RProc:
    own = code.arity()
    least = max(own, ~own)
    wanted = least if count is MISSING else to_index(count)
    if code.is_lambda and (wanted < least or 0 <= own < wanted):
        raise arity_error(wanted, least)

    def waiting(given: tuple[Value, ...]) -> RProc:
        def take(arguments: Sequence[Value], keywords: RHash | None, block: Block) -> Value:
            world.charge(len(given))
            gathered = (*given, *arguments)
            return code.call(gathered) if len(gathered) >= wanted else waiting(gathered)

        return NativeProc(world, take, code.is_lambda)

    return waiting(())


@METHOD.method(">>")
@PROC.method(">>")
def compose_forward(world: World, first: Value, block: Block, second: Value) -> RProc:
    def both(arguments: Sequence[Value], keywords: RHash | None, block: Block) -> Value:
        return world.send(second, "call", world.dispatch(first, "call", arguments, keywords, block))

    return NativeProc(world, both, is_lambda=True)


@METHOD.method("<<")
@PROC.method("<<")
def compose_backward(world: World, second: Value, block: Block, first: Value) -> RProc:
    return compose_forward(world, first, None, second)


def _unknown(module: RModule, name: str) -> Exception:
    return name_error(f"undefined method '{name}' for class '{module.real_class().title()}'", name)


@KERNEL.method("method")
def bound_method(world: World, receiver: Value, block: Block, name: Value) -> RMethod:
    cls, symbol = world.class_of(receiver), to_symbol(world, name)
    owner, method = world.look_up(cls, symbol)
    if owner and method:
        return RMethod(world, receiver, cls, owner, symbol, method)
    if not responds_to(world, receiver, None, symbol, True):
        raise _unknown(cls, symbol)

    def forward(
        world: World, receiver: Value, block: Block, *rest: Value, keywords: RHash | None = None
    ) -> Value:
        return world.call_missing(receiver, symbol, rest, keywords, block)

    return RMethod(world, receiver, cls, cls, symbol, Method(symbol, forward, 0, UNLIMITED, True))


@KERNEL.method("singleton_method")
def singleton_method(world: World, receiver: Value, block: Block, name: Value) -> RMethod:
    singleton, symbol = classes.own_singleton(receiver), to_symbol(world, name)
    if singleton and world.look_up(singleton, symbol)[0] in singleton.chain:
        return bound_method(world, receiver, None, symbol)
    raise name_error(f"undefined singleton method '{symbol}' for '{inspect(world, receiver)}'", symbol)


@MODULE.method("instance_method")
def instance_method(world: World, module: RModule, block: Block, name: Value) -> RMethod:
    owner, method = world.look_up(module, symbol := to_symbol(world, name))
    if not owner or not method:
        raise _unknown(module, symbol)
    return RMethod(world, MISSING, module, owner, symbol, method)


@METHOD.method("call", "[]")
def call_method(
    world: World, found: RMethod, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Value:
    return world.invoke(found.method, found.receiver, arguments, keywords, block)


@METHOD.method("to_proc")
def method_to_proc(world: World, found: RMethod, block: Block) -> RProc:
    def run(arguments: Sequence[Value], keywords: RHash | None, block: Block) -> Value:
        return world.invoke(found.method, found.receiver, arguments, keywords, block)

    return NativeProc(world, run, is_lambda=True)


@METHOD.method("receiver")
def receiver_of(world: World, found: RMethod, block: Block) -> Value:
    return found.receiver


@METHOD.method("unbind")
def unbind(world: World, found: RMethod, block: Block) -> RMethod:
    return RMethod(world, MISSING, found.origin, found.owner, found.name, found.method)


@UNBOUND_METHOD.method("bind")
def bind(world: World, found: RMethod, block: Block, receiver: Value) -> RMethod:
    if found.owner.is_class and not world.is_a(receiver, found.owner):
        if found.owner.attached:
            raise type_error("singleton method called for a different object")
        raise type_error(f"bind argument must be an instance of {found.owner.title()}")
    return RMethod(world, receiver, world.class_of(receiver), found.owner, found.name, found.method)


@UNBOUND_METHOD.method("bind_call")
def bind_and_call(
    world: World, found: RMethod, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Value:
    if not arguments:
        raise argument_error("wrong number of arguments (given 0, expected 1+)")
    return call_method(
        world, bind(world, found, None, arguments[0]), block, *arguments[1:], keywords=keywords
    )


@METHOD.method("name")
def name_of(world: World, found: RMethod, block: Block) -> str:
    return found.name


@METHOD.method("owner")
def owner_of(world: World, found: RMethod, block: Block) -> RModule:
    return found.owner


@METHOD.method("arity")
def method_arity(world: World, found: RMethod, block: Block) -> int:
    body = found.method.body or found.method.source
    return body_arity(body, True) if body else -1


@METHOD.method("parameters")
def method_parameters(world: World, found: RMethod, block: Block) -> RArray:
    return _parameters(world, found.method.body or found.method.source, True)


@METHOD.method("source_location")
def method_location(world: World, found: RMethod, block: Block) -> RArray | None:
    return _location(world, found.method.body or found.method.source)


@METHOD.method("super_method")
def super_method(world: World, found: RMethod, block: Block) -> RMethod | None:
    owner, method = world.look_up(found.origin, found.name, found.owner)
    return (
        RMethod(world, found.receiver, found.origin, owner, found.name, method) if owner and method else None
    )


@METHOD.method("==", "eql?")
def is_same_method(world: World, found: RMethod, block: Block, other: Value) -> bool:
    if not isinstance(other, RMethod) or found.method is not other.method:
        return False
    return found.receiver is other.receiver or identical(found.receiver, other.receiver)


@METHOD.method("inspect", "to_s")
def inspect_method(world: World, found: RMethod, block: Block) -> RString:
    place = found.origin.real_class().title()
    place += f"({found.owner.title()})" if found.owner is not found.origin.real_class() else ""
    original = f"({found.method.name})" if found.method.name != found.name else ""
    return world.string(f"#<{world.class_of(found).real_class().title()}: {place}#{found.name}{original}>")


UNBOUND_METHOD.methods.update(
    (name, method)
    for name, method in METHOD.methods.items()
    if name not in ("call", "[]", "to_proc", "receiver", "unbind", ">>", "<<")
)
