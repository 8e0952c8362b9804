"""Lists a verified program, one body after another."""

from collections.abc import Iterator

from txkiln_vm.engine import ListingLine
from txkiln_vm.errors import excerpt
from txkiln_vm.mruby.format.opcodes import SENDS, Opcode, Role
from txkiln_vm.mruby.format.program import PACKED, Body, Instruction, Parameters, Program, readable


def disassemble(program: Program) -> Iterator[ListingLine]:
    for body in program.bodies:
        if body is not program.main:
            yield ListingLine("")
        yield ListingLine(f"{body.name}  ; {body.kind.value}, {body.register_count} registers", body.name)
        names = [f"R{number}={_name(name)}" for number, name in enumerate(body.local_names, 1) if name]
        if names:
            yield ListingLine("  ; " + " ".join(names), body.name)
        for handler in body.handlers:
            kind = "ensure" if handler.is_ensure else "rescue"
            yield ListingLine(
                f"  ; {kind} {handler.begin:04}...{handler.end:04} at {handler.target:04}", body.name
            )
        for instruction in body.instructions:
            line = body.line_at(instruction.offset)
            text = f"  {instruction.offset:04}  {instruction_text(body, instruction)}"
            yield ListingLine(f"{text:<52}; line {line}" if line else text, body.name, instruction.offset)


def instruction_text(body: Body, instruction: Instruction) -> str:
    words = [_operand_text(body, role, value) for role, value in instruction.operands()]
    if instruction.opcode is Opcode.ENTER:
        words = _parameter_words(body.parameters)
    elif instruction.opcode in SENDS and instruction.opcode.roles[-1] is Role.NUMBER:
        counts = instruction.operands()[-1][1]
        words[-1] = f"n={_count(counts & 15)}" + (f" nk={_count(counts >> 4)}" if counts >> 4 else "")
    return " ".join([instruction.opcode.name, *words])


def _count(count: int) -> str:
    return "*" if count == PACKED else str(count)


def _parameter_words(parameters: Parameters) -> list[str]:
    return [f"{field}={count}" for field in Parameters.__slots__ if (count := getattr(parameters, field))]


def _name(text: str) -> str:
    name = readable(text)
    return name if name.isprintable() and len(name) <= 60 else excerpt(name)


def _operand_text(body: Body, role: Role, value: int) -> str:
    match role:
        case Role.REGISTER:
            return f"R{value}"
        case Role.SYMBOL:
            return ":" + _name(body.symbols[value])
        case Role.POOL | Role.TEXT:
            literal = body.pool[value]
            return excerpt(readable(literal)) if isinstance(literal, str) else str(literal)
        case Role.CHILD:
            return f"({body.children[value].name[:60]})"
        case Role.JUMP:
            return f"{value:04}"
    return str(value)
