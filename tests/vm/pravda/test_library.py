"""`scall`. The digests and the signature are the published test vectors of their algorithms."""

import pytest

from tests.vm.pravda.scripts import error, results, run

# RFC 8032, section 7.1, test 2.
KEY = "x3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c"
SIGNATURE = (
    "x92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da"
    "085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00"
)
NEUTRAL_POINT = "01" + "00" * 31

RESULTS = {
    f"push {KEY} push x72 push {SIGNATURE} push 1": "bool.true",
    f'push {KEY} push "r" push {SIGNATURE} push 1': "bool.true",
    f"push {KEY} push x73 push {SIGNATURE} push 1": "bool.false",
    f"push x01 push x72 push {SIGNATURE} push 1": "bool.false",
    f"push {KEY} push x72 push x push 1": "bool.false",
    f"push x{NEUTRAL_POINT} push x72 push x{NEUTRAL_POINT}{'00' * 32} push 1": "bool.false",
    'push "abc" push 2': "bytes.8eb208f7e05d987a9b044a8e98c6b087f15a0bfc",
    "push x push 2": "bytes.9c1185a5c5e9fc54612808977ee8f548b2258d31",
    "push 3 push 2 push 3": "int8.8",
    "push int32(7) push 2 push 3": "int8.-128",
    "push 3 push int16(-3) push 3": "int16.-27",
    "push 0 push 0 push 3": "int8.1",
    "push 100 push bigint(2) push 3": f"bigint.{2**100}",
    "push 0xffffffffffffffffffff push bigint(-1) push 3": "bigint.-1",
    "push 0.5 push 9 push 3": "number.3.0",
    "push -1 push 2.0 push 3": "number.0.5",
    "push 0.5 push -1.0 push 3": "number.NaN",
    "push 1001 push -10.0 push 3": "number.-Infinity",
    "push -1 push 0.0 push 3": "number.Infinity",
    'push "00fF" push 4': "bytes.00ff",
    "push x00FF push 5": "utf8.00ff",
    "push 2 push 1 new int8[1, -2, 3, 4] push 6": "bytes.fe03",
    "push x0102 push 8": "bytes.0102" + "00" * 30,
    "push x push 9": "bytes.c5d2460186f7233c927e7db2dcc703c0e500b653ca82273b7bfad8045d85a470",
    'push "abc" push 9': "bytes.4e03657aea45a94fc7d47ba826c8d667c0d1e6e33a64a036ec44f58fa12d6c45",
}

ERRORS = {
    "push 0": "INVALID_ARGUMENT",
    "push 10": "INVALID_ARGUMENT",
    "push x push x push 1": "STACK_UNDERFLOW",
    "push 1 push 2": "WRONG_TYPE",
    'push 1 push "2" push 3': "WRONG_TYPE",
    "push -1 push 2 push 3": "INVALID_ARGUMENT",
    'push "abc" push 4': "INVALID_ARGUMENT",
    'push "a b " push 4': "INVALID_ARGUMENT",
    'push "a" push 5': "WRONG_TYPE",
    "push 2 push 1 new int8[1, 2] push 6": "INVALID_ARGUMENT",
    "push -1 push 1 new int8[1, 2] push 6": "INVALID_ARGUMENT",
    "push 1 push 0 new int16[1] push 6": "WRONG_TYPE",
    "push x0102 push 1 new int8[1, 2] push 7": "INVALID_ARGUMENT",
    f"push x{'00' * 33} push 8": "INVALID_ARGUMENT",
}


@pytest.mark.parametrize("source", RESULTS, ids=lambda source: source[-60:])
def test_the_result(source):
    assert results(run(f"{source} scall")) == [RESULTS[source]]


@pytest.mark.parametrize("source", ERRORS)
def test_the_error(source):
    assert error(run(f"{source} scall")) == ERRORS[source]


def test_writing_a_slice_changes_the_array_and_returns_it():
    outcome = run("push xFF07 push 1 new int8[1, 2, 3, 4] push 7 scall")
    assert results(outcome) == [["int8", "1", "-1", "7", "4"]]
