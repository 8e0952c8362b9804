"""Grows a region from a hot instruction, along the branches and calls that the interpreter has seen taken."""

from dataclasses import replace
from typing import Any

from txkiln_vm.neo.compiler.path import MAX_OPEN_ITEMS, Path, Region, Unsupported
from txkiln_vm.neo.compiler.rules import RULES
from txkiln_vm.neo.compiler.support import NAMES, Retreat
from txkiln_vm.neo.limits import MAX_REFERENCES
from txkiln_vm.neo.program import RUNS_BEFORE_COMPILING, Instruction, Program

MAX_REGION_INSTRUCTIONS = 400
MAX_INSTRUCTIONS_IN_A_RUN = 6_000  # bounds the time that one transaction spends compiling
_COST_OF_A_REGION = 4  # in instructions
_MIN_REGION_INSTRUCTIONS = 2
_MIN_BRANCH_INSTRUCTIONS = 8
_MAX_INLINED_CALLS = 3
_RARE = 16  # a branch that is taken less than once in so many times leaves the region
_SLOT_LISTS = {"locals": "frame.locals", "arguments": "frame.arguments", "statics": "frame.context.statics"}


class Compiler:
    """Serves one transaction. What it makes stays with the program, for later ones."""

    def __init__(self) -> None:
        self.instruction_count = 0

    def compile(self, program: Program, entry: Instruction) -> None:
        entry.hot_at = 2 * entry.heat + RUNS_BEFORE_COMPILING  # in case no region comes of it
        has_time = self.instruction_count < MAX_INSTRUCTIONS_IN_A_RUN
        if not (has_time and program.is_verified and entry.general in RULES):
            return
        region = Region(entry)
        _extend(program, Path(region), MAX_REGION_INSTRUCTIONS)
        self.instruction_count += region.instruction_count + _COST_OF_A_REGION
        if region.loops or region.instruction_count >= _MIN_REGION_INSTRUCTIONS:
            text = _source(region)
            namespace: dict[str, Any] = NAMES | region.names
            exec(compile(text, "<neo region>", "exec"), namespace)
            entry.region = namespace.pop("run")


def _extend(program: Program, path: Path, allowance: int) -> None:
    """Write the path to its end. It recurses for a branch, which halves the allowance."""
    region = path.region
    stop_at = region.instruction_count + allowance
    while True:
        instruction, routine = program.instructions[path.offset], path.routines[-1]
        if instruction is region.entry and len(path.routines) == 1 and routine.visited:
            return path.repeat()
        is_full = region.instruction_count >= stop_at or len(path.stack) >= MAX_OPEN_ITEMS
        is_other_loop = instruction.region and instruction.offset < max(routine.visited, default=0)
        if (
            is_full
            or is_other_loop
            or instruction.offset in routine.visited
            or len(path.routines) > _MAX_INLINED_CALLS + 1
        ):
            return path.leave(interpret_next=False)
        path.routines[-1] = replace(routine, visited=routine.visited | {instruction.offset})
        try:
            condition = _translate(path, instruction)
        except Unsupported:
            path.undo()
            return path.leave(interpret_next=True)
        if condition:
            _branch(program, path, instruction, condition, (stop_at - region.instruction_count) // 2)


def _translate(path: Path, instruction: Instruction) -> str | None:
    path.begin()
    if instruction.general not in RULES:
        raise Unsupported
    path.offset = instruction.end
    path.reach(instruction.needs)
    condition = RULES[instruction.general](path, instruction)
    path.account(instruction.price, instruction.steps)
    path.region.instruction_count += 1
    instruction.hot_at = max(instruction.hot_at, instruction.heat + RUNS_BEFORE_COMPILING)
    return condition


def _branch(program: Program, path: Path, branch: Instruction, condition: str, allowance: int) -> None:
    """The rarer way is written under the `if`, and the path goes on along the other."""
    common, rare = program.instructions[branch.end], program.instructions[branch.operand]
    if rare.heat > common.heat or rare is path.region.entry:
        common, rare, condition = rare, common, f"not ({condition})"
    path.write(f"if {condition}:")
    side = path.fork()
    side.offset, path.offset = rare.offset, common.offset
    is_worthwhile = rare.heat * _RARE > branch.heat and allowance >= _MIN_BRANCH_INSTRUCTIONS
    _extend(program, side, allowance if is_worthwhile else 0)


def _source(region: Region) -> str:
    """What no round can change is tested once, before the first."""
    start = region.name("point", Retreat(region.entry, region.entry.offset))
    give_up = f"return retreat(machine, gas, steps, {start})"
    once = [f"len({name} := {_SLOT_LISTS[name]}) < {count}" for name, count in region.slot_counts.items()]
    each_round = [f"gas < {region.max_gas}", f"steps < {region.max_steps}"]
    (each_round if region.grows_each_round else once).append(
        f"len(stack) + machine.held > {MAX_REFERENCES - region.max_growth}"
    )
    lines = [
        "def run(machine, frame):",
        "    stack = machine.stack; gas = machine.gas; steps = machine.steps",
        *(f"    if {condition}: {give_up}" for condition in once),
        "    while True:",
        f"        if {' or '.join(each_round)}: {give_up}",
        *("        " + line for line in region.lines),
    ]
    return "\n".join(lines)
