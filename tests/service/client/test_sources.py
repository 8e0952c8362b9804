import shutil

import pytest

from tests.support.sample_contracts import BANK, BANK_MODULE, line_of
from txkiln.client.sources import Sources
from txkiln_vm.errors import Location

THE_ABORT = Location("0xbe::bank", "balance", 9)


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(BANK, tmp_path / "contracts/my bank")


def locate(root, place=THE_ABORT):
    return Sources([root]).locator(lambda module: [BANK_MODULE.read_bytes()])(place)


def test_a_build_is_found_under_a_folder_by_its_bytes(package, tmp_path):
    line = locate(tmp_path)

    assert (line.path, line.number) == (package / "sources/bank.move", line_of("assert!(exists<Balance>"))
    assert line.text == "assert!(exists<Balance>(owner), E_NO_ACCOUNT);"


def test_a_checkout_with_crlf_gives_the_same_line(package):
    source = package / "sources/bank.move"
    source.write_bytes(source.read_bytes().replace(b"\n", b"\r\n"))

    assert locate(package).number == line_of("assert!(exists<Balance>")


def test_an_edited_source_falls_back_on_the_builds_copy_and_never_gives_a_wrong_line(package):
    source, copy = package / "sources/bank.move", package / "build/Bank/sources/bank.move"
    original = source.read_bytes()
    source.write_bytes(b"// a new first line\n" + original)
    assert locate(package) is None

    copy.parent.mkdir()
    copy.write_bytes(original)

    assert locate(package).path == copy


@pytest.mark.parametrize("length", [0, 1, 40, 500])
def test_a_damaged_source_map_gives_no_line(package, length):
    source_map = package / "build/Bank/source_maps/bank.mvsm"
    source_map.write_bytes(source_map.read_bytes()[:length])

    assert locate(package) is None


def test_an_unknown_function_has_no_line(package):
    assert locate(package, Location("0xbe::bank", "other", 0)) is None
