"""Exception, and the tree of classes below it."""

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import Kind
from txkiln_vm.mruby.library.copying import copy_of
from txkiln_vm.mruby.runtime import classes, constants
from txkiln_vm.mruby.runtime.attributes import reader, writer
from txkiln_vm.mruby.runtime.backtraces import Site
from txkiln_vm.mruby.runtime.conversions import display
from txkiln_vm.mruby.runtime.core import CoreClass
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RException, RHash, RString, Value, class_name
from txkiln_vm.mruby.runtime.world import World

_SUBCLASSES = {
    "Exception": "StandardError ScriptError NoMemoryError SystemStackError",
    "ScriptError": "NotImplementedError SyntaxError",
    "StandardError": "ArgumentError FiberError IndexError IOError LocalJumpError Math::DomainError NameError "
    "NoMatchingPatternError RangeError RegexpError RuntimeError TypeError ZeroDivisionError",
    "ArgumentError": "UncaughtThrowError",
    "IndexError": "KeyError StopIteration",
    "IOError": "EOFError",
    "NameError": "NoMethodError",
    "RangeError": "FloatDomainError",
    "RuntimeError": "FrozenError",
}
EXCEPTION = CoreClass("Exception", allocate=lambda world, cls: RException(cls))
_CLASSES = {name: CoreClass(name, parent) for parent, names in _SUBCLASSES.items() for name in names.split()}

_CLASSES["NameError"].methods.update({"name": reader("name"), "name=": writer("name")})
_CLASSES["NoMethodError"].methods.update(args=reader("args"))
_CLASSES["StopIteration"].methods.update({"result": reader("result"), "result=": writer("result")})
_CLASSES["UncaughtThrowError"].methods.update(tag=reader("tag"), value=reader("value"))


def build_exception(world: World, what: Value, message: Value) -> RException:
    """What `raise what, message` raises."""
    if what is MISSING:
        return RException(world.core("RuntimeError"), world.string(""))
    if type(what) is RString and message is MISSING:
        return RException(world.core("RuntimeError"), what)
    if (maker := world.method_of(what, "exception")) is None:
        raise type_error("exception class/object expected")
    exception = world.invoke(maker, what, () if message is MISSING else (message,))
    if not isinstance(exception, RException):
        raise type_error("exception object expected")
    return exception


@EXCEPTION.singleton("exception")
def new_exception(
    world: World, cls: RModule, block: Block, *arguments: Value, keywords: RHash | None = None
) -> Value:
    return classes.instantiate(world, cls, block, *arguments, keywords=keywords)


@EXCEPTION.private("initialize")
def initialize(world: World, exception: RException, block: Block, message: Value = MISSING) -> Value:
    exception.message = message
    return exception


@_CLASSES["NameError"].private("initialize")
def initialize_with_name(
    world: World, exception: RException, block: Block, message: Value = None, name: Value = None
) -> None:
    exception.message = message
    constants.set_instance_variable(exception, "@name", name)


@_CLASSES["NoMethodError"].private("initialize")
def initialize_with_arguments(
    world: World,
    exception: RException,
    block: Block,
    message: Value = None,
    name: Value = None,
    arguments: Value = None,
) -> None:
    constants.set_instance_variable(exception, "@args", arguments)
    initialize_with_name(world, exception, None, message, name)


@EXCEPTION.method("exception")
def with_message(world: World, exception: RException, block: Block, message: Value = MISSING) -> Value:
    if message is MISSING or message is exception:
        return exception
    copy = copy_of(world, exception, is_clone=True)
    if isinstance(copy, RException):
        copy.message = message
    return copy


@EXCEPTION.method("to_s", "message")
def message_of(world: World, exception: RException, block: Block) -> RString:
    message = exception.message
    if type(message) is RString:
        return message
    return world.string(class_name(exception) if message is MISSING else display(world, message))


@EXCEPTION.method("inspect")
def inspect_exception(world: World, exception: RException, block: Block) -> RString:
    text = "" if exception.message is MISSING else display(world, exception.message)
    return world.string(f"#<{class_name(exception)}: {text}>" if text else class_name(exception))


@EXCEPTION.method("backtrace")
def backtrace(world: World, exception: RException, block: Block) -> Value:
    if exception.backtrace is None and exception.sites is not None:
        exception.backtrace = world.array(
            [_backtrace_line(world, site) for site in exception.sites if site.table.body.lines]
        )
    return exception.backtrace


def _backtrace_line(world: World, site: Site) -> RString:
    body = site.table.body
    world.charge(2 * gas.UNWIND + 2 * gas.STEP * len(body.instructions))
    home, _ = body.home()
    method = f":in {home.name.partition('#')[0]}" if home.kind is Kind.METHOD else ""
    return world.string(f"{body.file_name}:{site.location('').line}" + method.encode().decode("latin-1"))


@EXCEPTION.method("set_backtrace")
def set_backtrace(world: World, exception: RException, block: Block, lines: Value) -> Value:
    if type(lines) is RArray:
        world.charge(gas.STEP * len(lines.items))
    if type(lines) is not RArray or any(type(line) is not RString for line in lines.items):
        raise type_error("backtrace must be Array of String")
    exception.backtrace = lines
    return lines
