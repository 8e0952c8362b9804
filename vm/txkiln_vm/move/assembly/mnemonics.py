"""The name of each instruction. A generic opcode shares its twin's, and type arguments tell them apart."""

from txkiln_vm.move.format.opcodes import PLAIN, Opcode

MNEMONICS: dict[Opcode, str] = {opcode: PLAIN[opcode].name.lower().replace("imm_", "") for opcode in Opcode}
GENERIC: dict[Opcode, Opcode] = {plain: opcode for opcode, plain in PLAIN.items() if opcode is not plain}
# The reference's own names, such as `imm_borrow_loc`, are accepted too.
OPCODES: dict[str, Opcode] = {
    name: opcode for opcode in PLAIN.values() for name in (MNEMONICS[opcode], opcode.name.lower())
}
