"""`debug::print` and `debug::print_stack_trace`, which write to the receipt's logs."""

import inspect
from collections.abc import Iterator

from txkiln_vm.errors import Location
from txkiln_vm.move.aptos.natives.formatting import Formatter
from txkiln_vm.move.aptos.natives.metering import consume, pay
from txkiln_vm.move.compiler.source import SITES
from txkiln_vm.move.interpreter.runner import Interpreter
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.values.layouts import Value
from txkiln_vm.session import MAX_LOG_CHARACTERS

_STRING = "0x1::string::String"
_PRICE = "aptos_framework.debug.base"


def _log(machine: Machine, text: bytearray) -> None:
    pay(machine, "debug.per_byte", len(text))
    shown = text[: 4 * MAX_LOG_CHARACTERS + 1]
    pay(machine, "debug.per_line", shown.count(b"\n"))
    for line in shown.decode(errors="replace").split("\n"):
        machine.session.log(line)


@native("0x1::debug::native_print", f"({_STRING})", _PRICE)
def print_text(machine: Machine, function: Function, string: Value) -> None:
    _log(machine, string[0])
    consume(machine, function, string)


@native("0x1::debug::print", "<1>(&T0)", _PRICE)
def print_value(machine: Machine, function: Function, value: Value) -> None:
    """In older frameworks the native does the formatting too."""
    formatter = Formatter(machine, one_line=False)
    formatter.value(function.type_layouts[0], value)
    _log(machine, formatter.text)
    machine.meter.allocate(-len(formatter.text))


@native("0x1::debug::native_stack_trace", f"(): {_STRING}", "aptos_framework.debug.stack_trace")
def stack_trace(machine: Machine, _function: Function) -> Value:
    formatter = Formatter(machine)
    for location in _move_stack():
        pay(machine, "debug.per_frame")
        formatter.write(("\n" if formatter.text else "") + f"in {location}")
    return [formatter.text]


@native("0x1::debug::print_stack_trace", "()", "aptos_framework.debug.stack_trace")
def print_stack_trace(machine: Machine, function: Function) -> None:
    (text,) = stack_trace(machine, function)
    _log(machine, text)
    machine.meter.allocate(-len(text))


def _move_stack() -> Iterator[Location]:
    """Innermost first. Neither path keeps a list of its calls, so they are read off Python's own stack."""
    frame = inspect.currentframe()
    while frame and frame.f_code is not Machine.run.__code__:
        if sites := frame.f_globals.get(SITES):
            yield from (function.location(step.offset) for function, step in sites[frame.f_lineno].places)
        elif frame.f_code is Interpreter._run_block.__code__:
            yield frame.f_locals["frame"].function.location(frame.f_locals["step"].offset)
        frame = frame.f_back
