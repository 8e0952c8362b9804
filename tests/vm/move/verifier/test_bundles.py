"""Linking, visibility, friends and cycles: whether modules fit with each other."""

import pytest

from tests.vm.move.verifier.verdicts import listed, module, units
from txkiln_vm.errors import Failure
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.linking import link
from txkiln_vm.move.verifier.verify import verify

LIBRARY = """module 0x66::library
friend 0x66::partner
struct Coin<phantom Kind, T: store> has store+drop; x: T
public fun open<T: drop>(coin: &Coin<T, u8>): u8; ld_u8 1; ret
public fun calls(f: || has drop); ret
friend fun shared(); ret
entry fun own(); ret
"""
PARTNER = "module 0x66::partner\nextern fun 0x66::library::shared()\n"
COIN = "extern struct 0x66::library::Coin<phantom Kind, T: store> has store\n"


def publish(bundle, published=()):
    """Each text is assembled alone, so that an `extern` line may say what is not true."""
    modules, ledger = ([module(text) for text in texts] for texts in (bundle, published))
    for each in modules + ledger:
        verify(each)
    return [name.name for name in check_bundle(modules, {each.id: each for each in ledger}.get)]


def refused(bundle, published=()):
    with pytest.raises(Failure) as caught:
        publish(bundle, published)
    return caught.value


def test_a_bundle_comes_back_with_each_module_after_its_dependencies():
    client = "module 0x66::a\nextern module 0x66::partner"
    assert publish([client, PARTNER, LIBRARY]) == ["library", "partner", "a"]


@pytest.mark.parametrize(
    "imports",
    [
        "extern struct 0x66::library::Coin<Kind: copy, T: store+drop>",
        COIN + "extern fun 0x66::library::open<T: copy+drop>(coin: &0x66::library::Coin<T, u8>): u8",
        "extern #[persistent] fun 0x66::library::calls(f: || has drop)",
    ],
)
def test_an_import_may_claim_less_than_is_true(imports):
    assert publish([imports], [LIBRARY, PARTNER]) == ["m"]


@pytest.mark.parametrize(
    ("imported", "expected", "cause"),
    [
        ("module 0x66::absent", "LINKER_ERROR", "0x66::absent, which is not published"),
        ("struct 0x66::library::Note", "LOOKUP_FAILED", "has no struct Note"),
        ("fun 0x66::library::close()", "LOOKUP_FAILED", "has no function close"),
        ("fun 0x66::library::own()", "LOOKUP_FAILED", "private"),
        ("fun 0x66::library::shared()", "LOOKUP_FAILED", "only for the friends"),
        ("struct 0x66::library::Coin<K, T: store> has copy", "TYPE_MISMATCH", "the abilities"),
        ("struct 0x66::library::Coin<K>", "TYPE_MISMATCH", "the number of type parameters"),
        ("struct 0x66::library::Coin<K, T>", "TYPE_MISMATCH", "the constraint on T1"),
        ("struct 0x66::library::Coin<K, phantom T: store>", "TYPE_MISMATCH", "not phantom"),
        ("fun 0x66::library::calls()", "TYPE_MISMATCH", "the number of parameters"),
        ("fun 0x66::library::calls(f: ||)", "TYPE_MISMATCH", "parameter 1"),
        ("fun 0x66::library::calls(f: || has drop): signer", "TYPE_MISMATCH", "the number of results"),
        ("fun 0x66::library::open<T>(c: u8): u8", "TYPE_MISMATCH", "the constraint on T0"),
    ],
)
def test_an_import_may_not_claim_more(imported, expected, cause):
    failure = refused([f"extern {imported}"], [LIBRARY, PARTNER])
    assert (failure.name, failure.location.module) == (expected, "0x66::m")
    assert cause in failure.message


def test_a_struct_of_the_same_name_is_not_the_same_struct():
    forged = """struct Coin<phantom Kind, T: store> has store+drop; x: T
extern fun 0x66::library::open<T: drop>(coin: &Coin<T, u8>): u8"""
    failure = refused([forged], [LIBRARY, PARTNER])
    assert "expected &0x66::m::Coin<T0, u8> but found &0x66::library::Coin<T0, u8>" in failure.message


def test_a_friend_function_that_may_go_is_not_imported_as_persistent():
    failure = refused([PARTNER.replace("extern", "extern #[persistent]"), LIBRARY])
    assert failure.name == "LINKER_ERROR"


def test_a_script_is_nobodys_friend():
    library, script = units(LIBRARY + "script\nfun main(); call 0x66::library::shared; ret")
    with pytest.raises(Failure, match="only for the friends"):
        link(script, {library.id: library}.get)


def test_a_friend_must_exist_except_at_a_reserved_address():
    assert "its friend 0x66::partner is not published" in refused([LIBRARY]).message
    assert publish([LIBRARY.replace("0x66", "0x1")]) == ["library"]


def importing(name, *needs):
    return f"module 0x66::{name}" + "".join(f"\nextern module 0x66::{need}" for need in needs)


def test_no_cycle_is_published_at_once_or_closed_by_an_upgrade():
    assert refused([importing("a", "b"), importing("b", "a")]).name == "CYCLIC_MODULE_DEPENDENCY"
    failure = refused([importing("a", "c")], [importing("a"), importing("b", "a"), importing("c", "b")])
    assert "0x66::a -> 0x66::c -> 0x66::b -> 0x66::a" in failure.message


def test_a_long_chain_is_walked_once_and_without_recursion():
    chain = units(listed("module 0x66::m{next}\nextern module 0x66::m{n}", 1200, "\n"))
    first, lookups = module(importing("m0")), []

    def published(name):
        lookups.append(name)
        return first if name == ModuleId(0x66, "m0") else None

    assert check_bundle(chain[::-1], published) == [each.id for each in chain]
    assert len(lookups) < 2 * len(chain)


def test_a_friend_function_changes_only_together_with_the_friends_that_use_it():
    without = LIBRARY.replace("friend fun shared(); ret\n", "")
    for upgrade in (without, LIBRARY.replace("friend 0x66::partner\n", "")):
        failure = refused([upgrade], [LIBRARY, PARTNER])
        assert failure.name == "BACKWARD_INCOMPATIBLE_MODULE_UPDATE"
        assert "would break its friend 0x66::partner" in failure.message
        assert "shared" in failure.message
    assert publish([without, importing("partner")], [LIBRARY, PARTNER]) == ["library", "partner"]
