"""A ledger in memory that begins from an Aptos genesis file."""

from tests.support.memory_ledger import MemoryLedger
from tests.support.outside_data import outside
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.move.aptos.genesis import adapt_to_ledger, read_genesis
from txkiln_vm.transactions import Block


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
