"""How each instruction that a region can hold is written in Python. A branch gives its condition."""

from collections.abc import Callable
from dataclasses import replace
from types import NoneType
from typing import TypeAlias

from txkiln_vm.neo.compiler.path import MAX_OPEN_ITEMS, Path, Routine, Slots, Unsupported, Value
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import MOVED_ITEMS_IN_A_STEP, RELEASED_ITEMS_IN_A_STEP
from txkiln_vm.neo.limits import MAX_CALL_DEPTH, MAX_INTEGER, MAX_SHIFT, MIN_INTEGER
from txkiln_vm.neo.program import Instruction
from txkiln_vm.neo.values.items import ITEM_TYPES

Rule: TypeAlias = Callable[[Path, Instruction], str | None]

RULES: dict[Op, Rule] = {}

_TOO_HIGH, _TOO_LOW = f"{{0}} > {MAX_INTEGER}", f"{{0}} < {MIN_INTEGER}"
_EITHER = f"{_TOO_HIGH} or {_TOO_LOW}"
_BAD_SHIFT = f"not 0 <= {{1}} <= {MAX_SHIFT}"

# On integers: the operands that fail, the result, and the results that overflow.
_ARITHMETIC = {
    Op.INVERT: ("", "~{0}", ""),
    Op.AND: ("", "{0} & {1}", ""),
    Op.OR: ("", "{0} | {1}", ""),
    Op.XOR: ("", "{0} ^ {1}", ""),
    Op.SIGN: ("", "1 if {0} > 0 else -1 if {0} else 0", ""),
    Op.ABS: ("", "{0} if {0} >= 0 else -{0}", _TOO_HIGH),
    Op.NEGATE: ("", "-{0}", _TOO_HIGH),
    Op.INC: ("", "{0} + 1", _TOO_HIGH),
    Op.DEC: ("", "{0} - 1", _TOO_LOW),
    Op.ADD: ("", "{0} + {1}", _EITHER),
    Op.SUB: ("", "{0} - {1}", _EITHER),
    Op.MUL: ("", "{0} * {1}", _EITHER),
    Op.DIV: ("not {1}", "{0} // {1} if {0} >= 0 and {1} > 0 else divide({0}, {1})", _TOO_HIGH),
    Op.MOD: ("not {1}", "{0} % {1} if {0} >= 0 and {1} > 0 else remainder({0}, {1})", ""),
    Op.POW: (_BAD_SHIFT, "power({0}, {1})", _EITHER),
    Op.SQRT: ("{0} < 0", "isqrt({0})", ""),
    Op.MODMUL: ("not {2}", "remainder({0} * {1}, {2})", ""),
    Op.SHL: (_BAD_SHIFT, "{0} << {1}", _EITHER),
    Op.SHR: (_BAD_SHIFT, "{0} >> {1}", ""),
    Op.MIN: ("", "{0} if {0} < {1} else {1}", ""),
    Op.MAX: ("", "{0} if {0} > {1} else {1}", ""),
}
_RELATIONS = {"EQ": "==", "NE": "!=", "LT": "<", "LE": "<=", "GT": ">", "GE": ">="}
_JUMP_CONDITIONS = {Op["JMP" + name]: f"{{0}} {sign} {{1}}" for name, sign in _RELATIONS.items()}
_COMPARISONS = {
    Op.NZ: "{0} != 0",
    Op.WITHIN: "{1} <= {0} < {2}",
    Op.NUMEQUAL: _JUMP_CONDITIONS[Op.JMPEQ],
    Op.NUMNOTEQUAL: _JUMP_CONDITIONS[Op.JMPNE],
    **{op: _JUMP_CONDITIONS[Op["JMP" + op.name]] for op in (Op.LT, Op.LE, Op.GT, Op.GE)},
}
_LOGIC = {Op.NOT: "not {0}", Op.BOOLAND: "not (not {0} or not {1})", Op.BOOLOR: "not (not {0} and not {1})"}
_CLASSES = {code: kind for kind, code in ITEM_TYPES.items()}
_LITERALS = {Op.PUSHT: "True", Op.PUSHF: "False", Op.PUSHNULL: "None"}
# The depth that each works at. The general forms take it from the stack.
_DEPTHS = {
    Op.DUP: 0,
    Op.OVER: 1,
    Op.DROP: 0,
    Op.NIP: 1,
    Op.SWAP: 1,
    Op.ROT: 2,
    Op.REVERSE3: 3,
    Op.REVERSE4: 4,
}


def _rule(*ops: Op) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        RULES.update(dict.fromkeys(ops, rule))
        return rule

    return register


@_rule(Op.PUSHINT8)
def _push_integer(path: Path, instruction: Instruction) -> None:
    value = Value(f"({instruction.operand:d})", constant=instruction.operand)
    path.kinds[value.text] = int
    path.stack.append(value)


@_rule(Op.PUSHDATA1)
def _push_data(path: Path, instruction: Instruction) -> None:
    path.push(path.region.name("data", instruction.operand), bytes)


@_rule(*_LITERALS)
def _push_literal(path: Path, instruction: Instruction) -> None:
    path.stack.append(Value(_LITERALS[instruction.general]))


def _depth(path: Path, instruction: Instruction, beyond: int = 1) -> int:
    depth = _DEPTHS[instruction.general] if instruction.general in _DEPTHS else path.pop_count()
    path.reach(depth + beyond)
    return depth


@_rule(Op.DUP, Op.OVER, Op.PICK)
def _copy(path: Path, instruction: Instruction) -> None:
    depth = _depth(path, instruction)
    path.stack.append(path.stack[-1 - depth].borrowed())


@_rule(Op.DROP, Op.NIP, Op.XDROP)
def _drop(path: Path, instruction: Instruction) -> None:
    path.discard([path.stack.pop(-1 - _depth(path, instruction))])


@_rule(Op.SWAP, Op.ROT, Op.ROLL)
def _roll(path: Path, instruction: Instruction) -> None:
    path.stack.append(path.stack.pop(-1 - _depth(path, instruction)))


@_rule(Op.REVERSE3, Op.REVERSE4, Op.REVERSEN)
def _reverse(path: Path, instruction: Instruction) -> None:
    count = _depth(path, instruction, beyond=0)
    start = len(path.stack) - count
    path.stack[start:] = path.stack[start:][::-1]
    path.steps += count // MOVED_ITEMS_IN_A_STEP


@_rule(Op.TUCK)
def _tuck(path: Path, instruction: Instruction) -> None:
    path.stack.insert(-2, path.stack[-1].borrowed())


def _slots(path: Path, instruction: Instruction) -> Slots:
    routine = path.routines[-1]
    return {"LOC": routine.locals, "ARG": routine.arguments, "SFLD": Slots("statics")}[
        instruction.general.name[2:]
    ]


@_rule(Op.LDLOC, Op.LDARG, Op.LDSFLD)
def _load(path: Path, instruction: Instruction) -> None:
    path.stack.append(path.read_slot(_slots(path, instruction), instruction.operand))


@_rule(Op.STLOC, Op.STARG, Op.STSFLD)
def _store(path: Path, instruction: Instruction) -> None:
    slots, index, value = _slots(path, instruction), instruction.operand, path.stack.pop()
    path.discard([replace(path.read_slot(slots, index), is_owned=True)])
    path.keep(value)
    path.write(f"{slots.variable}[{index}] = {value}")
    path.slot_values[slots.variable, index] = value.borrowed()


@_rule(Op.INITSLOT)
def _make_slots(path: Path, instruction: Instruction) -> None:
    routine, (local_count, argument_count) = path.routines[-1], instruction.operand
    if (
        routine.locals.count
        or routine.arguments.count
        or not 0 < local_count + argument_count <= MAX_OPEN_ITEMS
    ):
        raise Unsupported
    if routine.locals.count is None:
        path.retreat_if("frame.locals or frame.arguments")
    path.reach(argument_count)
    contents = {
        "locals": [Value("None")] * local_count,
        "arguments": [path.stack.pop() for _ in range(argument_count)],
    }
    made = {name: Slots(path.region.variable(name), len(values)) for name, values in contents.items()}
    for name, values in contents.items():
        for index, value in enumerate(values):
            path.keep(value)
            path.slot_values[made[name].variable, index] = value.borrowed()
        if values:
            path.write(f"{routine.variable}.{name} = {made[name].variable} = [{', '.join(map(str, values))}]")
    path.write(f"machine.held += {local_count + argument_count}")
    path.held += local_count + argument_count
    path.routines[-1] = replace(routine, locals=made["locals"], arguments=made["arguments"])


@_rule(Op.CALL)
def _call(path: Path, instruction: Instruction) -> None:
    caller, callee = path.routines[-1].variable, path.region.variable("frame")
    path.retreat_if(f"len(machine.frames) >= {MAX_CALL_DEPTH}")
    path.write(f"{caller}.current = {instruction.offset}; {caller}.offset = {instruction.end}")
    path.write(f"machine.frame = {callee} = Frame(frame.context, {instruction.operand:d})")
    path.write(f"machine.frames.append({callee})")
    path.routines.append(Routine(callee, Slots("", 0), Slots("", 0), instruction.end))
    path.offset = instruction.operand


@_rule(Op.RET)
def _return(path: Path, instruction: Instruction) -> None:
    if len(path.routines) == 1:
        raise Unsupported
    routine = path.routines[-1]
    lists = (routine.locals, routine.arguments)
    values = [path.read_slot(slots, index) for slots in lists for index in range(slots.count or 0)]
    path.discard(replace(value, is_owned=True) for value in values)
    path.routines.pop()
    path.write(
        f"machine.frames.pop(); machine.frame = {path.routines[-1].variable}; machine.held -= {len(values)}"
    )
    path.held -= len(values)
    path.steps += len(values) // RELEASED_ITEMS_IN_A_STEP
    path.offset = routine.return_offset


@_rule(Op.NOP)
def _do_nothing(path: Path, instruction: Instruction) -> None:
    pass


@_rule(Op.JMP)
def _jump(path: Path, instruction: Instruction) -> None:
    path.offset = instruction.operand


@_rule(Op.JMPIF, Op.JMPIFNOT)
def _branch(path: Path, instruction: Instruction) -> str:
    return f"{'' if instruction.general is Op.JMPIF else 'not '}{path.pop_truth()}"


@_rule(*_JUMP_CONDITIONS)
def _compare_and_branch(path: Path, instruction: Instruction) -> str:
    return _JUMP_CONDITIONS[instruction.general].format(*path.pop_integers(2))


@_rule(Op.ASSERT)
def _assert(path: Path, instruction: Instruction) -> None:
    path.retreat_if(f"not {path.pop_truth()}")


@_rule(*_ARITHMETIC)
def _calculate(path: Path, instruction: Instruction) -> None:
    fails, result, overflows = _ARITHMETIC[instruction.general]
    operands = path.pop_integers(instruction.needs)
    if fails:
        path.retreat_if(fails.format(*operands))
    value = path.push(result.format(*operands), int)
    if overflows:
        path.retreat_if(overflows.format(value))


@_rule(*_COMPARISONS)
def _compare(path: Path, instruction: Instruction) -> None:
    path.push(_COMPARISONS[instruction.general].format(*path.pop_integers(instruction.needs)), bool)


@_rule(*_LOGIC)
def _combine(path: Path, instruction: Instruction) -> None:
    path.push(_LOGIC[instruction.general].format(*(path.pop_truth() for _ in range(instruction.needs))), bool)


@_rule(Op.EQUAL, Op.NOTEQUAL)
def _equal(path: Path, instruction: Instruction) -> None:
    right, left = path.stack.pop(), path.stack.pop()
    kinds = [path.kinds.get(value.text) for value in (left, right)]
    for value, kind in zip((left, right), kinds, strict=True):
        if kind in (None, bytes):
            path.retreat_if(f"type({value}) is not int and not is_light({value})")
    same = f"{left} == {right}" + (
        "" if kinds[0] and kinds[0] is kinds[1] else f" and type({left}) is type({right})"
    )
    path.push(same if instruction.general is Op.EQUAL else f"not ({same})", bool)


@_rule(Op.ISNULL, Op.ISTYPE)
def _test_type(path: Path, instruction: Instruction) -> None:
    wanted = NoneType if instruction.general is Op.ISNULL else _CLASSES.get(instruction.operand)
    if wanted is None:
        raise Unsupported
    path.discard([value := path.stack.pop()])
    path.push(f"type({value}) is {path.region.name('kind', wanted)}", bool)


@_rule(Op.SIZE)
def _size(path: Path, instruction: Instruction) -> None:
    container = path.stack.pop()
    path.retreat_if(f"{path.push(f'size({container})', int)} is MISSING")
    path.discard([container])


@_rule(Op.PICKITEM, Op.HASKEY)
def _look_up(path: Path, instruction: Instruction) -> None:
    key, container = path.stack.pop(), path.stack.pop()
    function, kind = ("pick", None) if instruction.general is Op.PICKITEM else ("has_key", bool)
    path.retreat_if(f"{path.push(f'{function}({container}, {key})', kind)} is MISSING")
    path.discard([container])


@_rule(Op.SETITEM)
def _put(path: Path, instruction: Instruction) -> None:
    value, key, container = path.stack.pop(), path.stack.pop(), path.stack.pop()
    path.retreat_if(f"not put({container}, {key}, {value}, {container.is_owned:d})")


@_rule(Op.APPEND)
def _append(path: Path, instruction: Instruction) -> None:
    value, array = path.stack.pop(), path.stack.pop()
    path.retreat_if(f"not append({array}, {value}, {array.is_owned:d})")
    path.write("machine.held += 1")
    path.held += 1
