"""Compiler output: the benchmark's workloads, and every function of Aptos's genesis files."""

import pytest

from benchmarks.move_workloads import published_ledger, workloads
from tests.support.outside_data import outside
from txkiln_vm.executor import Executor
from txkiln_vm.move.aptos.genesis import read_genesis
from txkiln_vm.move.compiler.runner import CompiledRunner
from txkiln_vm.move.keys import CODE_TYPE
from txkiln_vm.move.types import U64, ModuleId
from txkiln_vm.state import MemoryState


def uses_dispatch_loop(translation):
    return "block" in translation.__code__.co_varnames


def test_the_workloads_give_their_checksums_in_real_loops():
    ledger = published_ledger()
    for work in workloads():
        assert ledger.call(work.target, *work.arguments, signers=work.signers).failure is None, work.target
    modules = ledger.executor.engine("move").machine.program.modules.values()
    functions = [function for module in modules for function in module.instances.values()]
    assert not [each for each in functions if any(map(uses_dispatch_loop, each.translations.values()))]


@pytest.mark.parametrize("work", list(workloads()), ids=lambda work: work.target)
def test_the_interpreter_reaches_the_same_checksum_for_the_same_gas(work):
    endings = []
    for interpret in (True, False):
        ledger = published_ledger()
        ledger.executor = Executor(interpret=interpret)
        size = {"fib": 9, "matrix": 4}.get(work.target.rpartition(":")[2], 40)
        outcome = ledger.call(work.target, size, 0, signers=work.signers)
        endings.append((outcome.status, outcome.failure.code, outcome.gas_used))
    assert endings[0] == endings[1] and endings[0][0] == "aborted"


@pytest.mark.parametrize("network", ["devnet", "mainnet", "testnet"])
def test_every_function_of_a_genesis_file_translates(network):
    writes = read_genesis(outside(f"genesis/{network}.blob").read_bytes()).writes
    machine = Executor().engine("move").machine
    program, runner = machine.program, CompiledRunner(machine)
    program.attach(MemoryState(writes))
    for module in (
        program.module(ModuleId(key[0], key[2].decode())) for key in writes if key[1] == CODE_TYPE
    ):
        for declaration in map(module.declaration, module.function_names):
            if declaration.code:
                function = program.function(
                    module, declaration.name, (U64,) * len(declaration.type_parameters)
                )
                assert not uses_dispatch_loop(runner.translation(function, guarded=False)), str(function)
