"""Each limit at its edge, and the meter that bounds the verifier's own work."""

import tracemalloc

import pytest

from benchmarks.move_verifier_shapes import SHAPES, build, full_stacks, references_through_calls
from tests.vm.move.verifier.verdicts import accept, listed, module, replace_instruction, status
from txkiln_vm.errors import Failure, OutOfGas
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.verifier.verify import verify


def loops(depth):
    tails = "".join(f"; ld_true; br_true h{level}" for level in reversed(range(depth)))
    return "fun f()" + listed("\nh{n}: nop", depth, "") + tails + "; ret"


def blocks(count):
    return "fun f()" + listed("\nb{n}: branch b{next}", count - 1, "") + f"\nb{count - 1}: ret"


EDGES = {
    "type depth": (
        20,
        lambda n: f"fun f(x: {'vector<' * (n - 1)}u8{'>' * (n - 1)}); ret",
        "TOO_MANY_TYPE_NODES",
    ),
    "type nodes": (128, lambda n: f"struct S; x: |{listed('u8', n - 1)}|", "TOO_MANY_TYPE_NODES"),
    "named type nodes": (31, lambda n: f"struct S<T>; x: |{listed('T', n)}|", "TOO_MANY_TYPE_NODES"),
    "type parameters": (32, lambda n: f"fun f<{listed('T{n}', n)}>(); ret", "TOO_MANY_TYPE_PARAMETERS"),
    "a struct's": (32, lambda n: f"struct S<{listed('T{n}', n)}>; x: u8", "TOO_MANY_TYPE_PARAMETERS"),
    "parameters": (128, lambda n: f"fun f({listed('p{n}: u8', n)}); ret", "TOO_MANY_PARAMETERS"),
    "results": (128, lambda n: f"fun f(): ({listed('u8', n)}); call f; ret", "TOO_MANY_PARAMETERS"),
    "blocks": (1024, blocks, "TOO_MANY_BASIC_BLOCKS"),
    "loop depth": (5, loops, "LOOP_MAX_DEPTH_REACHED"),
    "stack height": (1024, lambda n: f"fun f(){'; ld_true' * n}{'; pop' * n}; ret", "VALUE_STACK_OVERFLOW"),
    "pushes": (
        10_000,
        lambda n: (
            "fun f(); vec_pack <u8>, 0"
            + "; vec_unpack <u8>, 1000; vec_pack <u8>, 1000" * 9
            + f"; vec_unpack <u8>, {n - 9011}; vec_pack <u8>, {n - 9011}; pop; ret"
        ),
        "VALUE_STACK_PUSH_OVERFLOW",
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_a_limit_is_reached_but_not_passed(name):
    limit, text, expected = EDGES[name]
    assert accept(text(limit))
    assert status(text(limit + 1)) == expected


def test_parameters_and_locals_are_255_together():
    binary = module(f"fun f(x: bool){listed('; local l{n}: u8', 254, '')}; ret")
    assert accept(binary)
    binary.signatures[binary.function_handles[0].parameters] *= 2
    assert status(binary) == "TOO_MANY_LOCALS"


@pytest.mark.parametrize("count", [2**16, 2**64 - 1])
def test_a_huge_vector_count_is_refused_before_anything_is_built(count):
    binary = module("fun f(); vec_pack <u8>, 0; pop; ret")
    assert status(replace_instruction(binary, 0, extra=count)) == "CONSTRAINT_NOT_SATISFIED"


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.__name__)
def test_ten_times_the_code_is_about_ten_times_the_work_at_most(shape):
    small, large = (verify(read_module(build(shape, count))) for count in (2, 20))
    assert small < large < 11 * small


def test_the_work_depends_on_the_code_alone_and_stops_at_the_budget():
    code = build(references_through_calls, 3)
    units = verify(read_module(code))
    assert verify(read_module(code), budget=units) == units
    with pytest.raises(OutOfGas):
        verify(read_module(code), budget=units - 1)


def test_code_that_needs_more_than_any_budget_is_refused_in_little_memory():
    binary = read_module(build(full_stacks, 1))
    function = binary.functions[0]
    unpack = function.code.instructions[1]
    code = (
        *(unpack._replace(extra=count) for count in range(60_000, 65_000)),
        function.code.instructions[-1],
    )
    binary.functions[0] = function._replace(code=function.code._replace(instructions=code))
    tracemalloc.start()
    try:
        with pytest.raises(Failure, match="PROGRAM_TOO_COMPLEX"):
            verify(binary, budget=10**12)
        assert tracemalloc.get_traced_memory()[1] < 64 << 20
    finally:
        tracemalloc.stop()


def test_counts_that_could_be_chosen_to_collide_pay_for_it():
    binary = module("fun f()" + "; vec_pack <u8>, 0" * 4000 + "; ret")
    function = binary.functions[0]
    code = tuple(each._replace(extra=at << 40) for at, each in enumerate(function.code.instructions))
    binary.functions[0] = function._replace(code=function.code._replace(instructions=code))
    assert status(binary) == "PROGRAM_TOO_COMPLEX"
