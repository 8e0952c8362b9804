"""Runs a script on the interpreter and on the compiled path, and shows everything that they leave."""

from unittest import mock

from tests.vm.neo.contracts import script
from tests.vm.neo.random_scripts import operand_lists
from txkiln_vm.errors import Failure
from txkiln_vm.neo import program
from txkiln_vm.neo.compiler import regions
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.host.contracts import script_code
from txkiln_vm.neo.machine import Context, Machine
from txkiln_vm.neo.values.display import Display

GAS, STEPS = 10**11, 50_000  # a random script may never end


def ending(compile_, code, gas=GAS, steps=STEPS):
    machine = Machine(gas)
    machine.steps = steps
    machine.load(Context(code.program))
    try:
        machine.run(compile_)
        failure = None
    except Failure as error:
        failure = (error.name, error.message, [frame.current for frame in machine.frames])
    shown = [Display(4096).show(item) for item in machine.stack]
    counts = [getattr(item, "references", None) for item in machine.stack]
    meters = {"gas": machine.gas, "steps": machine.steps, "held": machine.held}
    return {"failure": failure, "stack": shown, "references": counts, **meters}


def compare(script, runs_before_compiling=2, at_once=False):
    """Also with the gas and the steps cut short. Gives the number of instructions that were compiled.

    With `at_once`, a region starts at each NOP, and nowhere else.
    """
    with (
        mock.patch.object(program, "RUNS_BEFORE_COMPILING", runs_before_compiling),
        mock.patch.object(regions, "RUNS_BEFORE_COMPILING", runs_before_compiling),
    ):
        code, compiler = script_code(script), regions.Compiler()
        for instruction in code.program.instructions.values() if at_once else ():
            instruction.hot_at = 0 if instruction.op is Op.NOP else 10**9
        whole = ending(None, code)
        gas_used, steps_used = GAS - whole["gas"], STEPS - whole["steps"]
        for limits in ((), (), (gas_used,), (gas_used * 2 // 3,), (GAS, steps_used * 3 // 4)):
            expected = ending(None, code, *limits) if limits else whole
            assert ending(compiler.compile, code, *limits) == expected, limits
    return compiler.instruction_count


def compare_on_operands(op, stride=1):
    """The operands come from slots, stand in the region's own code, or lie on the stack before it."""
    compiled = 0
    for index, operands in enumerate(operand_lists(op)[::stride]):
        stores = " | ".join(f"{operand} | STSFLD {slot}" for slot, operand in enumerate(operands))
        loads = " | ".join(operands if index % 3 == 0 else (f"LDSFLD {slot}" for slot in range(op.needs)))
        body = f"NOP | {loads}" if index % 2 else f"{loads} | NOP | PUSH0 | DROP"
        compiled += compare(script(f"INITSSLOT 4 | {stores} | PUSH0 | {body} | {op.name}"), at_once=True)
    return compiled
