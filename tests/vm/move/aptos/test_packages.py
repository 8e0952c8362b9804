"""Publishing with and without a package, and the definitions that natives rely on."""

import pytest

from tests.support.aptos_ledger import COMPATIBLE, IMMUTABLE, AptosLedger, package_metadata
from tests.support.memory_ledger import MemoryLedger
from tests.vm.move.aptos.tiny_genesis import MODULES, PROBES, SENDER, tiny_genesis
from txkiln_vm.executor import Executor
from txkiln_vm.move.bcs import sequence, sized
from txkiln_vm.move.format.metadata import MarkKind

assemble = Executor().engine("move").assemble


def answering(number, name="answer", uses=""):
    return assemble(f"module 0xaa::{name}\n{uses}\npublic fun get(): u8\n  ld_u8 {number}\n  ret\n")


def marked(name, struct, kind, argument):
    """A module whose one struct is a resource group, or a member of one."""
    marks = (
        b"\0" + sequence([sized("Thing") + sequence([bytes([kind]) + sequence([sized(argument)])])]) + b"\0"
    )
    return assemble(
        f'module {name}\nmetadata b"aptos::metadata_v1" = x"{marks.hex()}"\n{struct}\n  unused: bool\n'
    )


@pytest.mark.parametrize("interpret", [False, True])
def test_a_package_is_published_after_its_call_and_runs_its_initializer(interpret):
    ledger = AptosLedger(tiny_genesis(), interpret)
    ledger.fund(0xBE, 0)
    assert ledger.publish_package(0xBE, package_metadata("Probes", PROBES), PROBES.values()).failure is None
    assert ledger.call("0xbe::probe::count", False, signers=[0xBE]).results[0].json == "1"


@pytest.mark.parametrize(
    ("names", "dependencies", "words"),
    [
        (["other"], [(1, "Any")], "does not list the module answer"),
        (["answer", "other"], [(1, "Any")], "lists the module 'other', whose code was not sent"),
        (["answer"], [], "uses 0x1::signer, which is in none of the packages"),
    ],
)
def test_the_metadata_must_match_the_code(ledger, names, dependencies, words):
    code = answering(1, uses="extern module 0x1::signer")
    failure = ledger.publish_package(
        SENDER, package_metadata("Answer", names, dependencies=dependencies), [code]
    ).failure
    assert failure.name == "CONSTRAINT_NOT_SATISFIED"
    assert words in failure.message
    assert ledger.state.get((SENDER, "0x1::code::PackageRegistry", b"")) is None


def test_a_package_goes_only_to_its_senders_address(ledger):
    failure = ledger.publish_package(0xBE, package_metadata("Answer", ["answer"]), [answering(1)]).failure
    assert failure.name == "MODULE_ADDRESS_DOES_NOT_MATCH_SENDER"


@pytest.mark.parametrize(
    ("policy", "error", "answer"), [(COMPATIBLE, None, 2), (IMMUTABLE, "EUPGRADE_IMMUTABLE", 1)]
)
def test_direct_publishing_obeys_the_policy_of_the_modules_package(ledger, policy, error, answer):
    ledger.publish_package(SENDER, package_metadata("Answer", ["answer"], policy), [answering(1)])
    failure = ledger.publish("move", [answering(2)], signers=[SENDER]).failure
    assert (failure and failure.name) == error
    assert ledger.view("0xaa::answer::get").results[0].json == answer
    assert ledger.publish("move", [answering(3, "beside")], signers=[SENDER]).failure is None


@pytest.mark.parametrize(
    ("scope", "member", "group", "words"),
    [
        ("global", "0xbb::member", "0xaa::group::Thing", None),
        ("address", "0xaa::member", "0xaa::group::Thing", None),
        ("address", "0xbb::member", "0xaa::group::Thing", "its own address only"),
        ("module_", "0xaa::member", "0xaa::group::Thing", "its own module only"),
        ("global", "0xaa::member", "0xaa::group::Other", "no such #[resource_group]"),
        ("global", "0xaa::member", "0xaa::absent::Thing", "no such #[resource_group]"),
        ("global", "0xaa::member", "u8", "not the name of a struct"),
    ],
)
def test_a_struct_joins_only_a_resource_group_that_is_open_to_it(scope, member, group, words):
    ledger = MemoryLedger()
    ledger.publish(
        "move", [marked("0xaa::group", "struct Thing", MarkKind.RESOURCE_GROUP, scope)], signers=[0xAA]
    )
    code = marked(member, "struct Thing has key", MarkKind.RESOURCE_GROUP_MEMBER, group)
    failure = ledger.publish("move", [code], signers=[0xAA, 0xBB]).failure
    assert words in failure.message if words else failure is None


def test_natives_work_on_a_ledger_with_no_genesis():
    ledger = MemoryLedger()
    library = [path.read_bytes() for path in MODULES.glob("*.mv") if path.stem not in PROBES]
    assert ledger.publish("move", library, signers=[1]).failure is None
    assert ledger.publish("move", PROBES.values(), signers=[0xBE]).failure is None
    assert [ledger.call("0xbe::probe::count", False).results[0].json for _ in range(2)] == ["1", "2"]


def test_the_flags_that_guard_natives_start_on_and_a_later_choice_stays():
    ledger, key = MemoryLedger(), (1, "0x1::features::Features", b"")
    features = assemble("module 0x1::features\nstruct Features has key\n  features: vector<u8>\n")
    ledger.publish("move", [features], signers=[1])
    flags = int.from_bytes(ledger.state.get(key)[1:], "little")
    sha_512, dispatch, default_to_fungible_apt = 3, 63, 65
    assert [flags >> each & 1 for each in (sha_512, dispatch, default_to_fungible_apt)] == [1, 1, 0]
    ledger.state.apply({key: b"\0"})
    assert key not in ledger.publish("move", [features], signers=[1]).writes


@pytest.mark.parametrize(
    "option",
    [
        "struct Option<T0> has drop\n  items: vector<T0>",
        "enum Option<T0> has drop\n  None\n  Some\n    item: T0",
    ],
    ids=["struct", "enum"],
)
def test_natives_build_the_option_that_is_loaded(option):
    ledger = MemoryLedger()
    context = """module 0x1::transaction_context
use 0x1::option
extern struct option::Option<T0> has drop
struct MultisigPayload has drop
  account: address
native entry public fun multisig_payload_internal(): option::Option<MultisigPayload>
"""
    ledger.publish("move", [assemble(f"module 0x1::option\n{option}\n"), assemble(context)], signers=[1])
    [result] = ledger.call("0x1::transaction_context::multisig_payload_internal").results
    assert (result.data, result.json) == (b"\0", {"vec": []})


@pytest.mark.parametrize(
    "definition",
    ["struct String has drop\n  bytes: u8", "enum String has drop\n  Only\n    bytes: vector<u8>"],
)
def test_a_native_refuses_a_struct_that_is_defined_another_way(definition):
    ledger = MemoryLedger()
    names = "module 0x1::type_info\nuse 0x1::string\nextern struct string::String has drop\n"
    names += "native public fun type_name<T0>(): string::String\n"
    ledger.publish("move", [assemble(f"module 0x1::string\n{definition}\n"), assemble(names)], signers=[1])
    failure = ledger.view("0x1::type_info::type_name", types=["u8"]).failure
    assert "0x1::string::String is not defined as the standard library defines it" in failure.message
