"""A Move module in several editions, whose function `get` returns the edition's number."""

from tests.support.bank_load import unsigned
from txkiln.v1.transaction_pb2 import Call, Publish
from txkiln_vm.executor import Executor

SOURCE = """
module 0xc::edition
entry public fun get(): u64
    ld_u64 {number}
    ret
"""
GET = unsigned(0xA, call=Call(target="0xc::edition::get"))


def edition(number):
    code = Executor().engine("move").assemble(SOURCE.format(number=number))
    return unsigned(0xC, publish=Publish(code=[code]))


def edition_that_runs(ledger):
    """The sequencer and the readers keep their compiled code apart, so both are asked."""
    [number] = {int(run(GET).outcome.results[0].json) for run in (ledger.simulate, ledger.submit)}
    return number
