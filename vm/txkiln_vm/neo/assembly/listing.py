"""Lists a script in the syntax that the assembler reads."""

import json
from collections.abc import Iterator, Sequence

from txkiln_vm.engine import ListingLine
from txkiln_vm.neo.format.hashes import hash_text
from txkiln_vm.neo.format.manifest import Manifest
from txkiln_vm.neo.format.nef import MethodToken, Nef
from txkiln_vm.neo.format.opcodes import Form, Op
from txkiln_vm.neo.format.routines import Routines
from txkiln_vm.neo.format.script import Operand, decode
from txkiln_vm.neo.natives.table import ABSENT_NATIVES, NATIVES
from txkiln_vm.neo.syscalls import SYSCALLS
from txkiln_vm.neo.values.items import ItemType

_TYPE_NAMES = {kind.value: kind.name for kind in ItemType}


def listing(nef: Nef, manifest: Manifest | None = None) -> Iterator[ListingLine]:
    """Each instruction has its offset for a label."""
    if nef.compiler:
        yield ListingLine(f"; compiled by {json.dumps(nef.compiler)}")
    for token in nef.tokens:
        fields = (token.parameter_count, int(token.returns), token.flags)
        yield ListingLine(
            f".token {hash_text(token.script_hash)} {json.dumps(token.method)} {' '.join(map(str, fields))}"
        )
    instructions = decode(nef.script)
    routines = Routines(instructions, manifest)
    signatures = {method.offset: str(method) for method in manifest.methods.values()} if manifest else {}
    for each in instructions:
        if each.offset in routines.names:
            yield ListingLine(f"; {signatures.get(each.offset, routines.names[each.offset])}")
        text = instruction_text(each.op, each.operand, nef.tokens)
        yield ListingLine(f"{each.offset:6}: {text}", routines.name_at(each.offset), each.offset)


def instruction_text(op: Op, operand: Operand, tokens: Sequence[MethodToken]) -> str:
    match op.form, operand:
        case (Form.NONE, _):
            return op.name
        case (_, bytes(data)):
            text = data.decode("ascii", errors="surrogateescape")
            shown = json.dumps(text) if text.isprintable() else "0x" + data.hex()
        case (_, (first, second)):
            shown = f"{first} {second}"
        case (Form.SYSCALL, int(number)):
            shown = SYSCALLS[number].name if number in SYSCALLS else f"{number:#010x}"
        case (Form.TYPE, int(code)):
            shown = _TYPE_NAMES.get(code, str(code))
        case (_, int(index)) if op is Op.CALLT and index < len(tokens):
            shown = (
                f"{index}  ; {_contract_name(tokens[index].script_hash)} {json.dumps(tokens[index].method)}"
            )
        case _:
            shown = str(operand)
    return f"{op.name} {shown}"


def _contract_name(script_hash: bytes) -> str:
    if script_hash in NATIVES:
        return NATIVES[script_hash].name
    return ABSENT_NATIVES.get(script_hash) or hash_text(script_hash)
