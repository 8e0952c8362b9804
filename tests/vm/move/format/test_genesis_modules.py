"""Every module that Aptos's three networks began with."""

import pytest

from tests.support.outside_data import outside
from txkiln_vm.move.aptos.genesis import read_genesis
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.format.writer import write_binary
from txkiln_vm.move.keys import CODE_TYPE
from txkiln_vm.move.verifier.bundles import check_bundle
from txkiln_vm.move.verifier.verify import verify


@pytest.mark.parametrize(("network", "count"), [("devnet", 160), ("mainnet", 70), ("testnet", 63)])
def test_each_is_written_back_verified_linked_and_a_valid_upgrade_of_itself(network, count):
    writes = read_genesis(outside(f"genesis/{network}.blob").read_bytes()).writes
    modules = {}
    for code in (code for key, code in writes.items() if key[1] == CODE_TYPE):
        binary = read_module(code)
        assert write_binary(binary) == code, binary.id
        verify(binary)
        modules[binary.id] = binary
    assert len(check_bundle(modules.values(), modules.get)) == count
