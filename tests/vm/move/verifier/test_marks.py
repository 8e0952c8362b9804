"""The view, randomness, event and resource-group marks in a module's metadata."""

import pytest

from tests.vm.move.verifier.verdicts import accept, module, refusal, status
from txkiln_vm.errors import Failure
from txkiln_vm.move.bcs import sequence, sized
from txkiln_vm.move.format.binary import Metadata
from txkiln_vm.move.format.metadata import MarkKind
from txkiln_vm.move.verifier.upgrades import check_upgrade

DECLARATIONS = """struct Group; dummy: bool
struct Member has key; x: u8
struct Paid has drop+store; x: u8
public fun look(): u8; ld_u8 1; ret
entry fun roll(); ret
extern fun 0x1::event::emit<T: drop+store>(event: T)
"""
EVENT = {"Paid": (MarkKind.EVENT,)}
MEMBER = {"Member": (MarkKind.RESOURCE_GROUP_MEMBER, "0x66::m::Group")}


def group(scope):
    return {"Group": (MarkKind.RESOURCE_GROUP, scope)}


def marked(structs=None, functions=None, code=""):
    """Each name is given one mark: its kind, then its arguments."""

    def encoded(marks):
        rows = (marks or {}).items()
        return sequence(
            sized(name) + bytes([1, kind]) + sequence(map(sized, rest)) for name, (kind, *rest) in rows
        )

    binary = module(DECLARATIONS + code)
    binary.metadata = [Metadata(b"aptos::metadata_v1", b"\0" + encoded(structs) + encoded(functions))]
    return binary


def test_marks_that_suit_their_members_pass():
    functions = {"look": (MarkKind.VIEW,), "roll": (MarkKind.RANDOMNESS,)}
    assert accept(marked(EVENT | MEMBER | group("global"), functions))


@pytest.mark.parametrize(
    ("structs", "functions", "cause"),
    [
        ({}, {"absent": (MarkKind.VIEW,)}, "no such function"),
        ({}, {"roll": (MarkKind.VIEW,)}, "must return a value"),
        ({}, {"look": (MarkKind.RANDOMNESS,)}, "must be an entry function that is not public"),
        ({}, {"look": (MarkKind.EVENT,)}, "not a mark for a function"),
        ({"Absent": (MarkKind.RESOURCE_GROUP, "global")}, {}, "no such struct"),
        ({"Paid": (MarkKind.VIEW,)}, {}, "not a mark for a struct"),
        (group("world"), {}, "the scope"),
        ({"Member": (MarkKind.RESOURCE_GROUP, "global")}, {}, "has no abilities"),
        ({"Paid": MEMBER["Member"]}, {}, "must have key"),
    ],
)
def test_a_mark_that_does_not_suit_is_refused(structs, functions, cause):
    failure = refusal(marked(structs, functions))
    assert failure.name == "CONSTRAINT_NOT_SATISFIED"
    assert cause in failure.message


def test_the_metadata_is_whole_and_given_once():
    binary = marked(EVENT)
    [(key, value)] = binary.metadata
    binary.metadata = [Metadata(key, value[:-2])]
    assert status(binary) == "CONSTRAINT_NOT_SATISFIED"
    binary.metadata = [Metadata(key, value), Metadata(b"aptos::metadata_v0", b"\0")]
    assert status(binary) == "CONSTRAINT_NOT_SATISFIED"


def test_a_module_emits_only_its_own_marked_structs():
    emit = "fun f(event: Paid); move_loc event; call 0x1::event::emit<Paid>; ret"
    assert accept(marked(EVENT, code=emit))
    assert "not marked #[event]" in refusal(marked(code=emit)).message
    for code in (
        "fun f<T: drop+store>(event: T); move_loc event; call 0x1::event::emit<T>; ret",
        "fun f<T: drop+store>(); pack_closure 0x1::event::emit<T>, 0; pop; ret",
        "extern struct 0x7::far::Paid has drop+store\n" + emit.replace("Paid", "0x7::far::Paid"),
    ):
        assert status(marked(EVENT, code=code)) == "EVENT_METADATA_VALIDATION_ERROR"


def test_a_script_emits_nothing():
    script = "script\nextern fun 0x1::event::emit<T: drop+store>(event: T)\nfun main(); ret"
    assert status(script) == "INVALID_OPERATION_IN_SCRIPT"


@pytest.mark.parametrize(("before", "after"), [({}, EVENT), (group("module_"), group("global"))])
def test_an_upgrade_may_mark_an_event_or_widen_a_group(before, after):
    assert check_upgrade(marked(before), marked(after)) is None


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        (EVENT, {}, "struct Paid is no longer marked"),
        ({}, MEMBER, "struct Member joined, left or changed"),
        (MEMBER, {}, "struct Member joined, left or changed"),
        (group("global"), group("address"), "struct Group became or ceased"),
        ({}, group("global"), "struct Group became or ceased"),
    ],
)
def test_an_upgrade_keeps_the_marks_that_stored_data_depends_on(before, after, change):
    with pytest.raises(Failure, match=change):
        check_upgrade(marked(before), marked(after))
