"""The Python for each instruction that is not a jump or a return."""

from collections.abc import Callable
from dataclasses import dataclass
from string import Formatter

from txkiln_vm.mruby.format.opcodes import SELF_SENDS, SENDS, Opcode
from txkiln_vm.mruby.format.program import ArgumentArea, Instruction, Kind
from txkiln_vm.mruby.runtime.values import SMALL_BITS, Big
from txkiln_vm.mruby.runtime.world import call_key
from txkiln_vm.mruby.translation.names import Names


@dataclass(frozen=True, slots=True)
class Step:
    """An instruction, and the one before it in the same basic block."""

    names: Names
    instruction: Instruction
    previous: Instruction | None

    def register(self, shift: int = 0) -> str:
        return self.names.register(self.instruction.a + shift)

    def follows(self, register: int) -> Instruction | None:
        return self.previous if self.previous and self.previous.a == register else None


# Instructions that are one line with their operands filled in. A and B are the registers that operands
# a and b name, A1 and A2 those after A, and `run` is the instruction's whole span. Lower-case a, b and c
# are the operands as numbers. `symbol`, `text` and `child` are what b refers to, or what the suffix says.
_TEMPLATES = {
    Opcode.NOP: "",
    Opcode.ENTER: "",  # arguments are bound before the function is entered
    Opcode.MOVE: "{A} = {B}",
    Opcode.LOADSYM: "{A} = {symbol}",
    Opcode.LOADNIL: "{A} = None",
    Opcode.LOADSELF: "{A} = {self}",
    Opcode.LOADTRUE: "{A} = True",
    Opcode.LOADFALSE: "{A} = False",
    Opcode.GETGV: "{A} = w.globals[{symbol}]",
    Opcode.SETGV: "w.globals[{symbol}] = {A}",
    Opcode.GETSV: "{A} = 0",  # mruby has no special variables either, and gives this
    Opcode.SETSV: "",
    Opcode.GETIV: "{A} = {self}.ivars.get({symbol}) if type({self}) is RObject "
    "else get_instance_variable({self}, {symbol})",
    Opcode.SETIV: "if type({self}) is RObject and not {self}.frozen: {self}.ivars[{symbol}] = {A}\n"
    "else: set_instance_variable({self}, {symbol}, {A}); w.gas -= 20",
    Opcode.GETCV: "{A} = get_class_variable(w, lexical_module(scope), {symbol})",
    Opcode.SETCV: "set_class_variable(w, lexical_module(scope), {symbol}, {A})",
    Opcode.GETCONST: "try: {A} = scope.constants[{symbol}]\n"
    "except ConstantMissing: {A} = missing_constant(w, scope, {symbol})",
    Opcode.SETCONST: "set_constant(w, scope.module, {symbol}, {A})",
    Opcode.GETMCNST: "{A} = get_scoped_constant(w, {A}, {symbol})",
    Opcode.SETMCNST: "set_scoped_constant(w, {A1}, {symbol}, {A})",
    Opcode.GETUPVAR: "{A} = {upvalue}",
    Opcode.SETUPVAR: "{upvalue} = {A}",
    Opcode.GETIDX: "{A} = get_index(w, {A}, {A1})",
    Opcode.GETIDX0: "{A} = get_index(w, {B}, 0)",
    Opcode.SETIDX: "{A} = set_index(w, {A}, {A1}, {A2})",
    Opcode.EXCEPT: "{A} = pending; pending = None",
    Opcode.RESCUE: "{B} = rescues(w, {A}, {B})",
    Opcode.RAISEIF: "if {A} is not None: raise resume({A})",
    Opcode.MATCHERR: "if {A} is False or {A} is None: "
    "raise CoreError('NoMatchingPatternError', 'pattern not matched')",
    Opcode.KEY_P: "{A} = has_keyword({keywords}, {symbol})",
    Opcode.KEYEND: "end_keywords(w, {keywords})",
    Opcode.KARG: "{A} = take_keyword({keywords}, {symbol})",
    Opcode.ARRAY: "{A} = RArray([{run}])",
    Opcode.ARRAY2: "{A} = RArray([{run}])",
    Opcode.ARYCAT: "{A} = concatenate(w, {A}, {A1})",
    Opcode.ARYPUSH: "push_items({A}, [{after}])",
    Opcode.ARYSPLAT: "{A} = w.array(splat(w, {A}).copy())",
    Opcode.AREF: "{A} = element({B}, {c})",
    Opcode.ASET: "set_element(w, {B}, {c}, {A})",
    Opcode.APOST: "{run}= split_rest(w, {A}, {b}, {c})",
    Opcode.INTERN: "{A} = to_symbol(w, {A})",
    Opcode.SYMBOL: "{A} = to_symbol(w, RString({text}))",
    Opcode.STRING: "{A} = RString({text})",
    Opcode.STRCAT: "append_text(w, {A}, {A1})",
    Opcode.HASH: "{A} = add_pairs(w, w.hash(), [{run}])",
    Opcode.HASHADD: "add_pairs(w, {A}, [{after}])",
    Opcode.HASHCAT: "merge_pairs(w, {A}, {A1})",
    Opcode.LAMBDA: "{A} = Closure(w, w.link({child}), {self}, e, scope, True)",
    Opcode.BLOCK: "{A} = Closure(w, w.link({child}), {self}, e, scope, False)",
    Opcode.METHOD: "{A} = MethodBody(w, {child})",
    Opcode.RANGE_INC: "{A} = new_range(w, {A}, {A1}, False)",
    Opcode.RANGE_EXC: "{A} = new_range(w, {A}, {A1}, True)",
    Opcode.OCLASS: "{A} = w.object",
    Opcode.CLASS: "{A} = open_class(w, scope, {A}, {A1}, {symbol})",
    Opcode.MODULE: "{A} = open_module(w, scope, {A}, {symbol})",
    Opcode.EXEC: "{A} = run_class_body(w, scope, {A}, {child})",
    Opcode.DEF: "{A} = define_from_register(w, scope, {A}, {symbol}, {A1})",
    Opcode.TDEF: "{A} = define_method(w, scope, target_class(w, scope), {symbol}, {child_c})",
    Opcode.SDEF: "{A} = define_method(w, scope, singleton_class(w, {A}), {symbol}, {child_c})",
    Opcode.ALIAS: "alias_method(w, target_class(w, scope), {symbol_a}, {symbol})",
    Opcode.UNDEF: "undefine_method(w, target_class(w, scope), {symbol_a})",
    Opcode.SCLASS: "{A} = singleton_class(w, {A})",
    Opcode.TCLASS: "{A} = target_class(w, scope)",
    Opcode.DEBUG: "w.context.write(w, 'OP_DEBUG {a} {b} {c}\\n')",
    Opcode.ERR: "raise CoreError('LocalJumpError', {text_a})",
}

_FIELDS: dict[str, Callable[[Names, Instruction], object]] = {
    "a": lambda names, at: at.a,
    "b": lambda names, at: at.b,
    "c": lambda names, at: at.c,
    "A": lambda names, at: names.register(at.a),
    "A1": lambda names, at: names.register(at.a + 1),
    "A2": lambda names, at: names.register(at.a + 2),
    "B": lambda names, at: names.register(at.b),
    "self": lambda names, at: names.register(0),
    "run": lambda names, at: names.registers(at.span()),
    "after": lambda names, at: names.registers(at.span()[1:]),
    "keywords": lambda names, at: names.register(names.body.parameters.block_register - 1),
    "upvalue": lambda names, at: names.outer_register(at.c + 1, at.b),
    "symbol": lambda names, at: names.symbol(at.b),
    "symbol_a": lambda names, at: names.symbol(at.a),
    "text": lambda names, at: names.constant(names.body.pool[at.b]),
    "text_a": lambda names, at: names.constant(names.body.pool[at.a]),
    "child": lambda names, at: names.child(at.b),
    "child_c": lambda names, at: names.child(at.c),
}
_FIELDS_USED = {
    opcode: sorted({field for _, field, _, _ in Formatter().parse(template) if field})
    for opcode, template in _TEMPLATES.items()
}

_FIXED_INTEGERS = {Opcode.LOADI__1: -1} | {Opcode[f"LOADI_{number}"]: number for number in range(8)}
_OPERATORS = {
    Opcode.ADD: "+",
    Opcode.SUB: "-",
    Opcode.MUL: "*",
    Opcode.DIV: "/",
    Opcode.EQ: "==",
    Opcode.LT: "<",
    Opcode.LE: "<=",
    Opcode.GT: ">",
    Opcode.GE: ">=",
}
_INCREMENTS = {Opcode.ADDI: "+", Opcode.SUBI: "-", Opcode.ADDILV: "+", Opcode.SUBILV: "-"}


def statement(step: Step) -> str:
    """One or more lines, or none."""
    instruction = step.instruction
    opcode = instruction.opcode
    if opcode in _TEMPLATES:
        fields = {field: _FIELDS[field](step.names, instruction) for field in _FIELDS_USED[opcode]}
        return _TEMPLATES[opcode].format_map(fields)
    if (number := _loaded_integer(instruction)) is not None:
        return f"{step.register()} = {number}"
    if opcode in SENDS:
        return _send(step)
    if opcode in _OPERATORS:
        return _operator(step)
    return _increment(step) if opcode in _INCREMENTS else _OTHERS[opcode](step)


def _loaded_integer(instruction: Instruction) -> int | None:
    match instruction.opcode:
        case Opcode.LOADI8:
            return instruction.b
        case Opcode.LOADINEG:
            return -instruction.b
        case Opcode.LOADI16:
            return (instruction.b ^ 0x8000) - 0x8000
        case Opcode.LOADI32:
            return ((instruction.b ^ 0x8000) - 0x8000 << 16) + instruction.c
    return _FIXED_INTEGERS.get(instruction.opcode)


def _literal(step: Step) -> str:
    value = step.names.body.pool[step.instruction.b]
    is_big = isinstance(value, int) and value.bit_length() > SMALL_BITS
    return f"{step.register()} = {step.names.constant(Big(value) if is_big else value)}"


def _operator(step: Step) -> str:
    """Small integers in line; everything else by a call of the operator's method."""
    symbol = _OPERATORS[step.instruction.opcode]
    left, right = step.register(), step.register(1)
    loader = step.follows(step.instruction.a + 1)
    known = _loaded_integer(loader) if loader else None
    test = f"type({left}) is int" + (f" and type({right}) is int" if known is None else "")
    result = f"{left} {symbol} {right}"
    otherwise = f"operate(w, '{call_key(symbol, 1, False)}', {left}, {right})"
    if symbol in "+-*":
        test, result = f"{test} and (t := {result}).bit_length() <= {SMALL_BITS}", "t"
    elif symbol == "/":
        test, result = f"{test} and {right}", f"{left} // {right}"
    elif symbol == "==":
        otherwise = f"are_equal(w, {left}, {right})"
    return f"{left} = {result} if {test} else {otherwise}"


def _increment(step: Step) -> str:
    """This cannot make an integer long enough to be slow, so it is not checked for size."""
    instruction, target = step.instruction, step.register()
    symbol = _INCREMENTS[instruction.opcode]
    amount = instruction.b if instruction.opcode in (Opcode.ADDI, Opcode.SUBI) else instruction.c
    otherwise = f"operate(w, '{call_key(symbol, 1, False)}', {target}, {amount})"
    return f"{target} = {target} {symbol} {amount} if type({target}) is int else {otherwise}"


def _send(step: Step) -> str:
    names, instruction, target = step.names, step.instruction, step.register()
    home, levels = names.body.home()
    if names.body.asks_for_block(instruction):
        block = names.outer_register(levels, home.parameters.block_register)
        return f"{target} = {block} is not None" if home.kind is Kind.METHOD else f"{target} = False"
    if instruction.opcode is Opcode.SSEND0 and names.body.symbols[instruction.b] in (
        "__method__",
        "__callee__",
    ):
        return f"{target} = scope.method_name"
    register = instruction.call_shape().block
    if register is None:
        return f"{target} = {_call(step, 'None')}"
    block, maker = names.register(register), step.follows(register)
    if maker is None or maker.opcode is not Opcode.BLOCK:
        return f"t = to_block(w, {block})\n{target} = {_call(step, 't')}"
    if not names.body.children[maker.b].breaks:
        return f"{target} = {_call(step, block)}"
    return (
        f"t = {block}; t.can_break = True\n"
        f"try: {target} = {_call(step, 't')}\n"
        "except Escape as signal:\n"
        " if signal.target is not t: raise\n"
        f" {target} = signal.value\n"
        "finally: t.can_break = False"
    )


def _call(step: Step, block: str) -> str:
    names, instruction = step.names, step.instruction
    shape = instruction.call_shape()
    on_self = instruction.opcode in SELF_SENDS or instruction.opcode is Opcode.SUPER
    receiver = names.register(0) if on_self else step.register()
    listed = names.registers(shape.positional)
    arguments = f"to_items({listed})" if shape.positional_packed else f"({listed})"
    keywords = "None"
    if shape.keywords:
        pairs = names.registers(shape.keywords)
        keywords = f"to_table({pairs})" if shape.keywords_packed else f"add_pairs(w, w.hash(), [{pairs}])"
    if instruction.opcode is Opcode.SUPER:
        return f"call_super(w, scope, {receiver}, {arguments}, {keywords}, {block})"
    if shape.keywords or shape.positional_packed:
        name = names.symbol(instruction.b)
        return f"w.dispatch({receiver}, {name}, {arguments}, {keywords}, {block}, {on_self})"
    key = names.constant(call_key(names.body.symbols[instruction.b], len(shape.positional), on_self))
    cls = f"(getattr({receiver}, 'cls', None) or w.plain[type({receiver})])"
    return f"{cls}.calls[{key}](w, {receiver}, {block}, {listed})"


def _block_call(step: Step) -> str:
    target, count = step.register(), step.instruction.b
    arguments = step.names.registers(step.instruction.span()[1:])
    call = f"{('zero', 'one', 'two')[count]}({arguments})" if count <= 2 else f"call(({arguments}))"
    return f"{target} = ({target} if type({target}) is Closure else as_proc({target})).{call}"


def _block_argument(step: Step) -> str:
    area = ArgumentArea.unpack(step.instruction.b)
    has_area = step.names.body.area_owner(area)
    block = step.names.outer_register(area.level, area.block_register) if has_area else "None"
    return f"{step.register()} = given_block({block})"


def _argument_array(step: Step) -> str:
    """For a bare `super`: the positional arguments as an array, any keywords, then the block."""
    area = ArgumentArea.unpack(step.instruction.b)
    if not step.names.body.area_owner(area):
        return "raise CoreError('NoMethodError', 'super called outside of method')"
    sources = [step.names.outer_register(area.level, number) for number in range(1, area.block_register + 1)]
    if area.rest:
        sources[area.leading] = f"*rest_arguments(w, {sources[area.leading]})"
    count = area.leading + area.rest + area.trailing
    array = f"RArray([{', '.join(sources[:count])}])"
    return f"{step.names.registers(step.instruction.span())}= {', '.join([array, *sources[count:]])}"


_OTHERS = {
    Opcode.LOADL: _literal,
    Opcode.BLKCALL: _block_call,
    Opcode.BLKPUSH: _block_argument,
    Opcode.ARGARY: _argument_array,
}
