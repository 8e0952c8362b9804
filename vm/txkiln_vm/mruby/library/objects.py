"""What every object can do: BasicObject, and the public half of Kernel."""

import re

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library.copying import copy_of
from txkiln_vm.mruby.library.hash_codes import hash_code, object_id
from txkiln_vm.mruby.runtime import classes, constants
from txkiln_vm.mruby.runtime.comparing import equal, matches
from txkiln_vm.mruby.runtime.conversions import default_text, inspect, joined, splat, to_index, to_symbol
from txkiln_vm.mruby.runtime.core import CORE_CONSTANTS, CoreClass, main_method
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block, Closure, RProc, required
from txkiln_vm.mruby.runtime.signals import CoreError, name_error, type_error
from txkiln_vm.mruby.runtime.values import Heap, RHash, RObject, RString, Value, identical, truthy
from txkiln_vm.mruby.runtime.world import World

BASIC_OBJECT = CoreClass("BasicObject", None, allocate=classes.plain_object)
OBJECT = CoreClass("Object", "BasicObject", includes=("Kernel",))
KERNEL = CoreClass.module("Kernel")

_VARIABLE_NAME = re.compile(r"@[A-Za-z_\x80-\xff][\w\x80-\xff]*", re.ASCII)


def frozen_string(world: World, text: str) -> RString:
    string = world.string(text)
    string.frozen = True
    return string


CORE_CONSTANTS.update(
    RUBY_ENGINE=lambda world: frozen_string(world, "mruby"),
    RUBY_ENGINE_VERSION=lambda world: frozen_string(world, "4.0.0"),
    RUBY_VERSION=lambda world: frozen_string(world, "4.0"),
    MRUBY_VERSION=lambda world: frozen_string(world, "4.0.0"),
    MRUBY_RELEASE_NO=lambda world: 40000,
)


@BASIC_OBJECT.private("initialize")
def initialize(world: World, receiver: Value, block: Block) -> None:
    return None


@BASIC_OBJECT.private("singleton_method_added", "singleton_method_removed", "singleton_method_undefined")
def ignore_event(world: World, receiver: Value, block: Block, subject: Value) -> None:
    return None


@BASIC_OBJECT.method("!")
def negate(world: World, receiver: Value, block: Block) -> bool:
    return receiver is None or receiver is False


@KERNEL.method("eql?")
@BASIC_OBJECT.method("==", "equal?")
def is_same(world: World, receiver: Value, block: Block, other: Value) -> bool:
    return identical(receiver, other)


@BASIC_OBJECT.method("!=")
def differs(world: World, receiver: Value, block: Block, other: Value) -> bool:
    return not equal(world, receiver, other)


@KERNEL.method("===")
def matches_case(world: World, receiver: Value, block: Block, other: Value) -> bool:
    return equal(world, receiver, other)


@KERNEL.method("<=>")
def compare_identity(world: World, receiver: Value, block: Block, other: Value) -> int | None:
    with world.visit(("<=>", receiver)) as is_first:  # Comparable's `==` comes back here
        return 0 if is_first and equal(world, receiver, other) else None


@KERNEL.method("!~")
def fails_to_match(world: World, receiver: Value, block: Block, other: Value) -> bool:
    return not truthy(world.send(receiver, "=~", other))


@KERNEL.method("__case_eqq")
def matches_any(world: World, receiver: Value, block: Block, value: Value) -> bool:
    """The compiler calls this for `when *list` and `rescue *list`."""
    return any(matches(world, pattern, value) for pattern in splat(world, receiver))


@KERNEL.method("__to_int")
def to_int(world: World, receiver: Value, block: Block) -> int:
    return to_index(receiver)


@KERNEL.method("send")
@BASIC_OBJECT.method("__send__")
def send(
    world: World, receiver: Value, block: Block, name: Value, *rest: Value, keywords: RHash | None = None
) -> Value:
    return world.dispatch(receiver, to_symbol(world, name), rest, keywords, block)


@KERNEL.method("public_send")
def public_send(
    world: World, receiver: Value, block: Block, name: Value, *rest: Value, keywords: RHash | None = None
) -> Value:
    return world.dispatch(receiver, to_symbol(world, name), rest, keywords, block, on_self=False)


@BASIC_OBJECT.private("method_missing")
def method_missing(world: World, receiver: Value, block: Block, name: Value, *rest: Value) -> Value:
    raise world.no_method(receiver, to_symbol(world, name), rest, "undefined method")


@KERNEL.method("respond_to?")
def responds_to(world: World, receiver: Value, block: Block, name: Value, private: Value = False) -> bool:
    symbol = to_symbol(world, name)
    if world.method_of(receiver, symbol):
        return True
    fallback = world.method_of(receiver, "respond_to_missing?")
    return bool(fallback and truthy(world.invoke(fallback, receiver, (symbol, truthy(private)))))


@KERNEL.private("respond_to_missing?")
def responds_to_missing(
    world: World, receiver: Value, block: Block, name: Value, private: Value = False
) -> bool:
    return False


@BASIC_OBJECT.method("instance_exec")
def instance_exec(
    world: World, receiver: Value, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Value:
    code = required(block)
    if isinstance(code, Closure):
        scope = code.scope.moved(code.scope.owner, code.scope.method_name, (receiver,))
        code = code.rebound(receiver, scope, code.is_lambda)
    return code.call(arguments, keywords)


@BASIC_OBJECT.method("instance_eval")
def instance_eval(world: World, receiver: Value, block: Block, *source: Value) -> Value:
    refuse_source(source)
    return instance_exec(world, receiver, block, receiver)


def refuse_source(source: tuple[Value, ...]) -> None:
    if source:
        raise CoreError("NotImplementedError", "there is no compiler here to evaluate a string: pass a block")


@KERNEL.method("object_id")
@BASIC_OBJECT.method("__id__")
def identity(world: World, receiver: Value, block: Block) -> int:
    return object_id(world, receiver)


@KERNEL.method("hash")
def hash_of(world: World, receiver: Value, block: Block) -> int:
    return hash_code(world, receiver)


@KERNEL.method("class")
def class_of(world: World, receiver: Value, block: Block) -> RModule:
    return world.class_of(receiver).real_class()


@KERNEL.method("singleton_class")
def singleton_class(world: World, receiver: Value, block: Block) -> RModule:
    return classes.singleton_class(world, receiver)


def _class_argument(value: Value) -> RModule:
    if isinstance(value, RModule):
        return value
    raise type_error("class or module required")


@KERNEL.method("is_a?", "kind_of?")
def is_a(world: World, receiver: Value, block: Block, module: Value) -> bool:
    return world.is_a(receiver, _class_argument(module))


@KERNEL.method("instance_of?")
def is_instance_of(world: World, receiver: Value, block: Block, module: Value) -> bool:
    return world.class_of(receiver).real_class() is _class_argument(module)


@KERNEL.method("nil?")
def is_nil(world: World, receiver: Value, block: Block) -> bool:
    return receiver is None


@KERNEL.method("itself")
def itself(world: World, receiver: Value, block: Block) -> Value:
    return receiver


@KERNEL.method("tap")
def tap(world: World, receiver: Value, block: Block) -> Value:
    if block is None:
        raise CoreError("LocalJumpError", "unexpected yield")
    block.one(receiver)
    return receiver


@KERNEL.iterator("yield_self", "then")
def then(world: World, receiver: Value, block: RProc) -> Value:
    return block.one(receiver)


@KERNEL.method("freeze")
def freeze(world: World, receiver: Value, block: Block) -> Value:
    if isinstance(receiver, Heap):
        receiver.frozen = True
        if singleton := classes.own_singleton(receiver):
            singleton.frozen = True
    return receiver


@KERNEL.method("frozen?")
def is_frozen(world: World, receiver: Value, block: Block) -> bool:
    return not isinstance(receiver, Heap) or receiver.frozen


@KERNEL.method("dup")
def duplicate(world: World, receiver: Value, block: Block) -> Value:
    return copy_of(world, receiver, is_clone=False)


@KERNEL.method("clone")
def clone(world: World, receiver: Value, block: Block) -> Value:
    return copy_of(world, receiver, is_clone=True)


@KERNEL.private("initialize_copy")
def initialize_copy(world: World, receiver: Value, block: Block, original: Value) -> Value:
    if class_of(world, receiver, None) is not class_of(world, original, None):
        raise type_error("initialize_copy should take same class object")
    return receiver


@KERNEL.method("to_s")
def to_string(world: World, receiver: Value, block: Block) -> RString:
    return world.string(default_text(world, receiver))


@KERNEL.method("inspect")
def inspect_object(world: World, receiver: Value, block: Block) -> RString:
    text = default_text(world, receiver)
    displayer = world.method_of(receiver, "to_s")
    if type(receiver) is not RObject or not receiver.ivars or not (displayer and displayer.is_builtin):
        return world.string(text)
    with world.visit(("inspect", receiver)) as is_first:
        if not is_first:
            return world.string(f"{text[:-1]} ...>")
        fields = [f"{name}={inspect(world, value)}" for name, value in list(receiver.ivars.items())]
        return world.string(f"{text[:-1]} {joined(world, ', ', fields)}>")


@main_method("to_s", "inspect")
def name_of_main(world: World, receiver: Value, block: Block) -> RString:
    return world.string("main")


def variable_name(world: World, value: Value) -> str:
    name = world.scan(to_symbol(world, value))
    if not _VARIABLE_NAME.fullmatch(name):
        raise name_error(f"'{name}' is not allowed as an instance variable name", name)
    return name


def _variables(receiver: Value) -> dict[str, Value]:
    return (receiver.ivars if isinstance(receiver, Heap) else None) or {}


@KERNEL.method("instance_variables")
def instance_variables(world: World, receiver: Value, block: Block) -> Value:
    return world.array(list(_variables(receiver)))


@KERNEL.method("instance_variable_defined?")
def has_instance_variable(world: World, receiver: Value, block: Block, name: Value) -> bool:
    return variable_name(world, name) in _variables(receiver)


@KERNEL.method("instance_variable_get")
def get_instance_variable(world: World, receiver: Value, block: Block, name: Value) -> Value:
    return _variables(receiver).get(variable_name(world, name))


@KERNEL.method("instance_variable_set")
def set_instance_variable(world: World, receiver: Value, block: Block, name: Value, value: Value) -> Value:
    world.charge(gas.HASH_ENTRY)
    constants.set_instance_variable(receiver, variable_name(world, name), value)
    return value


@KERNEL.method("remove_instance_variable")
def remove_instance_variable(world: World, receiver: Value, block: Block, name: Value) -> Value:
    symbol = variable_name(world, name)
    if isinstance(receiver, Heap):
        receiver.check_mutable()
    if not isinstance(receiver, Heap) or not receiver.ivars or symbol not in receiver.ivars:
        raise name_error(f"instance variable {symbol} not defined", symbol)
    return world.remove(receiver.ivars, symbol)
