"""Hypothesis strategies for Pravda's values and instructions."""

from hypothesis import strategies as st

from txkiln_vm.pravda.bytecode import Instruction, Meta
from txkiln_vm.pravda.data.text import to_units
from txkiln_vm.pravda.data.values import (
    ELEMENT_DEFAULTS,
    INTEGER_CLASSES,
    Array,
    BigInt,
    Offset,
    Ref,
    Struct,
    Type,
)
from txkiln_vm.pravda.opcodes import Inline, Opcode

_indexes = st.integers(-(2**31), 2**31 - 1)
BY_TYPE = {
    **{type_: st.integers().map(integer.wrap) for type_, integer in INTEGER_CLASSES.items()},
    Type.BIGINT: st.integers(-(2**600), 2**600).map(BigInt),
    Type.NULL: st.none(),
    Type.NUMBER: st.floats(),
    Type.BOOL: st.booleans(),
    Type.REF: _indexes.map(Ref),
    Type.OFFSET: _indexes.map(Offset),
    Type.UTF8: st.text().map(to_units),
    Type.BYTES: st.binary(max_size=80),
}

primitives = st.one_of(*BY_TYPE.values())
arrays = st.one_of(
    *(st.builds(Array, st.just(type_), st.lists(BY_TYPE[type_])) for type_ in ELEMENT_DEFAULTS)
)
structs = st.lists(st.tuples(primitives, primitives), max_size=6).map(Struct)
values = primitives | arrays | structs

_OPERANDS = {Inline.NOTHING: st.none(), Inline.PRIMITIVE: primitives, Inline.DATA: values}
_names = st.sampled_from(["a", "b", "not a label"]) | BY_TYPE[Type.UTF8]
_records = st.sampled_from(Meta).flatmap(
    lambda meta: st.builds(
        Instruction,
        st.just(Opcode.META),
        structs if meta.record_type is Type.STRUCT else _names,
        st.just(meta),
    )
)
instructions = _records | st.sampled_from([each for each in Opcode if each is not Opcode.META]).flatmap(
    lambda opcode: st.builds(Instruction, st.just(opcode), _OPERANDS[opcode.inline])
)
