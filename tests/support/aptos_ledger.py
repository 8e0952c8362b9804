"""A ledger in memory that begins from an Aptos genesis file."""

from tests.support.memory_ledger import MemoryLedger
from tests.support.outside_data import outside
from txkiln_vm.addresses import address_bytes
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.move.aptos.genesis import adapt_to_ledger, read_genesis
from txkiln_vm.move.bcs import sequence, sized
from txkiln_vm.transactions import Block

COMPATIBLE, IMMUTABLE = 1, 2


def genesis_file(network="devnet"):
    """Skips the test if the file is not there."""
    return outside(f"genesis/{network}.blob")


class AptosLedger(MemoryLedger):
    def __init__(self, data, interpret=False):
        super().__init__(Executor(Rules(account_model="aptos"), interpret))
        genesis = read_genesis(data)
        adapt_to_ledger(genesis, Block().chain_id)
        self.state.apply(genesis.writes)

    def fund(self, address, amount):
        self.state.apply(self.executor.fund(address, amount, self.state, Block()).writes)

    def account(self, address):
        return self.executor.accounts.read(self.state, address)

    def publish_package(self, owner, metadata, codes):
        arguments = sized(metadata), sequence(map(sized, codes))
        return self.call("0x1::code::publish_package_txn", *arguments, signers=[owner])


def package_metadata(name, module_names, policy=COMPATIBLE, dependencies=((1, "AptosFramework"),)):
    """The BCS of a `0x1::code::PackageMetadata`, with no sources, as the Aptos CLI would write it."""
    none = b"\0"
    modules = sequence(sized(module) + sized("") + sized("") + none for module in module_names)
    needed = sequence(address_bytes(address) + sized(package) for address, package in dependencies)
    return sized(name) + bytes([policy]) + bytes(8) + sized("") + sized("") + modules + needed + none
