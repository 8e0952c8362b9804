"""What neo-go 0.120.0 gave for the same scripts. tests/campaigns/neo_differential.py records it."""

import json

import pytest

from tests.support.outside_data import outside
from tests.vm.neo import csharp_artifacts
from tests.vm.neo.contracts import FIXTURES, Files, fingerprint, observe, rich_ledger
from tests.vm.neo.fuzzing import TOKEN
from tests.vm.neo.host_cases import CASES
from tests.vm.neo.random_scripts import RECORDED_SEEDS, random_script


def recorded(name):
    return [json.loads(line) for line in (FIXTURES / f"{name}.neo-go.jsonl").read_text().splitlines()]


HOST_RESULTS = {case.pop("name"): case for case in recorded("host")}
# Here neo-go departs from Neo's C# node, which the engine follows: each with the C# node's stack.
DEPARTURES = {
    "StdLib.jsonSerialize 1": [
        {"type": "ByteString", "value": "Ilx1MDBFOVx1MDAyQlx1MDAyMlx1MDAzQ1xuXHVEODNEXHVERTAwXFwi"}
    ],  # "\u00E9\u002B\u0022\u003C\n\uD83D\uDE00\\"
    "StdLib.jsonSerialize 2": None,  # 2**53 is not a safe integer
    "StdLib.jsonDeserialize 2": [{"type": "Integer", "value": "1000"}],
    "ContractManagement.destroy 0": [{"type": "Any"}],
    "get of a long key": [{"type": "Any"}],
}


def test_arithmetic_gives_the_same_state_stack_and_gas(ledger):
    cases = recorded("arithmetic")
    assert len(cases) == 400
    for case in cases:
        seen = observe(ledger, ledger.script("neo", bytes.fromhex(case["script"])))
        assert [seen.get(field) for field in ("state", "gas", "stack")] == [
            case.get(field) for field in ("state", "gas", "stack")
        ], case["asm"]


def test_random_scripts_give_the_same_state_stack_and_gas():
    ledger = rich_ledger()
    lines = [
        f"{seed} {fingerprint(observe(ledger, ledger.script('neo', random_script(seed))))}"
        for seed in RECORDED_SEEDS
    ]
    assert lines == (FIXTURES / "random.neo-go.txt").read_text().splitlines()


@pytest.mark.parametrize("name", CASES)
def test_host_calls_give_the_same_stack_notifications_and_gas(name):
    ledger = rich_ledger()
    seen = observe(ledger, ledger.script("neo", CASES[name]))
    if name in DEPARTURES:
        assert seen.get("stack") == DEPARTURES[name]
    else:
        assert seen == HOST_RESULTS[name]


def as_logged(step):
    log = step["log"]
    seen = {"state": log["vmstate"], "gas": int(log["gasconsumed"])}
    return seen | ({key: log[key] for key in ("stack", "notifications")} if seen["state"] == "HALT" else {})


@pytest.mark.parametrize("build", ["token_boa_1_3", "token_boa_1_5"])
@pytest.mark.parametrize("by_name", [False, True], ids=["scripts", "calls"])
def test_a_token_gives_the_same_results_notifications_and_gas(ledger, build, by_name):
    files = TOKEN if build.endswith("5") else Files.read(FIXTURES / f"{build}.nef")
    deployment, *steps = recorded(build)
    owner, other = "0x56c989e76f9a2ca05bb5caa6c96f524d905accd8", "0x" + "07" * 20
    signers = [int(owner, 16)]
    calls = [("transfer", owner, other, amount, None) for amount in (250, 250, 10**9)]
    calls += [("transfer", other, owner, 1, None), ("transfer", owner, other, -1, None)]
    calls += [("balanceOf", other), ("totalSupply",)]

    published = ledger.publish("neo", [files.nef, files.manifest], signers=signers)

    address = published.results[0].json
    assert int(address, 16) == int(deployment["contract"], 16)
    assert observe(ledger, published) == as_logged(deployment) | {"stack": [address]}
    for step, (method, *arguments) in zip(steps, calls, strict=True):
        if by_name:
            outcome = ledger.call(f"{address}::{method}", *arguments, signers=signers)
        else:
            outcome = ledger.script("neo", bytes.fromhex(step["script"]), signers=signers)
        assert observe(ledger, outcome) == as_logged(step), step["step"]


def test_every_contract_of_the_csharp_compiler_loads(ledger):
    artifacts = list(csharp_artifacts.artifacts(outside(csharp_artifacts.FOLDER)))
    assert (len(artifacts), sum(not csharp_artifacts.needs_host(files) for _, files in artifacts)) == (
        149,
        72,
    )
    for name, files in artifacts:
        failure = ledger.publish("neo", [files.nef, files.manifest], commit=False).failure
        assert failure is None or "_deploy" in [frame.function for frame in failure.stack], name
