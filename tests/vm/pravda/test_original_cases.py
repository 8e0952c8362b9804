"""The original's own test files, read from outside the repository: they are AGPL.

`expload-pravda/` in the test data folder is a checkout of expload/pravda at f355e25.
"""

import re

import pytest
import yaml

from tests.support.outside_data import outside
from txkiln_vm.accounts import add_balance
from txkiln_vm.addresses import address_bytes
from txkiln_vm.errors import Abort, Failure
from txkiln_vm.pravda import interpreter
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.assembly.disassembler import disassemble
from txkiln_vm.pravda.data.binary import decode, encode
from txkiln_vm.pravda.data.json_form import from_json, to_json
from txkiln_vm.pravda.host import SCRIPT_ADDRESS, STORAGE_TYPE, Host
from txkiln_vm.pravda.loader import Loader
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.verifier import verify
from txkiln_vm.pravda.watts import Meter, prices_named
from txkiln_vm.session import Session
from txkiln_vm.state import MemoryState, Workspace, code_key
from txkiln_vm.transactions import Block, Script, Transaction

ROOT = outside("expload-pravda")
MACHINE_CASES = sorted(ROOT.glob("vm/src/test/resources/*/*.sbox"))
TRANSLATIONS = sorted(ROOT.glob("dotnet/src/test/resources/translation/*.trs"))

# The original runs a program under test at the zero address, which here means a script.
PROGRAM = 0x5EED << 240
DEFAULT_SENDER = bytes(range(1, 33)).hex()
# 701 is an exception that escaped the original's error handling: a cast of null, in its one case.
ERROR_NAMES = {104: "WRONG_TYPE", 107: "INVALID_ARGUMENT", 701: "WRONG_TYPE"}


def documents(path):
    return list(yaml.load_all(path.read_text(), yaml.BaseLoader))


def sources(path):
    return frozenset(re.findall(r"resources/(\w+)\.cs", path.read_text()))


TRANSLATIONS_BY_SOURCES = {sources(path): path for path in TRANSLATIONS}
PAIRED_CASES = [
    path
    for path in sorted(ROOT.glob("testkit/src/test/resources/**/*.sbox"))
    if sources(path) in TRANSLATIONS_BY_SOURCES
]


def shown(address):
    return address_bytes(0 if address == PROGRAM else address).hex()


class RecordingHost(Host):
    """Lists effects in the shape of the original's."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.effects = []

    def _record_storage(self, kind, owner, key, **values):
        found = {name: to_json(decode(value)) for name, value in values.items() if value is not None}
        self.effects.append(
            {"eventType": kind, "program": shown(owner), "key": to_json(decode(key)), **found}
        )

    def read_storage(self, owner, key):
        value = super().read_storage(owner, key)
        self._record_storage("StorageRead", owner, key, value=value)
        return value

    def write_storage(self, owner, key, value):
        previous = super().read_storage(owner, key)
        super().write_storage(owner, key, value)
        self._record_storage("StorageWrite", owner, key, previous=previous, value=value)

    def balance(self, address):
        amount = super().balance(address)
        self.effects.append({"eventType": "ShowBalance", "address": shown(address), "amount": str(amount)})
        return amount

    def transfer(self, source, recipient, amount):
        super().transfer(source, recipient, amount)
        self.effects.append(
            {"eventType": "Transfer", "from": shown(source), "to": shown(recipient), "amount": str(amount)}
        )

    def emit(self, emitter, name, data):
        super().emit(emitter, name, data)
        simple = {"simple": {"data": to_json(decode(data))}}
        self.effects.append({"eventType": "Event", "program": shown(emitter), "name": name, "data": simple})


def session_for(setup, sender):
    state = Workspace(MemoryState())
    for owner, records in {
        hex(PROGRAM): setup.get("storage", {}),
        **setup.get("program-storage", {}),
    }.items():
        for key, value in records.items():
            state.put((int(owner, 16), STORAGE_TYPE, encode(from_json(key))), encode(from_json(value)))
    for owner, code in setup.get("programs", {}).items():
        state.put(code_key("pravda", int(owner, 16)), from_json(code))
    # The original's sandbox lets a case spend coins that it never gave to anyone.
    balances = setup.get("balances", {hex(sender): "int64.1000", hex(PROGRAM): "int64.1000"})
    for owner, amount in balances.items():
        add_balance(state, int(owner, 16), from_json(amount))
    info = setup.get("app-state-info", {"height": 1, "timestamp": 0, "app-hash": ""})
    block = Block(int(info["height"]), int(info["timestamp"]) * 1000, bytes.fromhex(info["app-hash"]))
    transaction = Transaction(Script("pravda", b""), (sender,))
    return Session(transaction, block, state, int(setup.get("watts-limit", 100_000)))


def run_case(setup, code, address):
    session = session_for(setup, int(setup.get("executor", DEFAULT_SENDER), 16))
    prices = prices_named("watts-1")
    meter = Meter(prices, session.gas_limit)
    host = RecordingHost(session, meter, Loader(prices).load)
    machine = Machine(host, meter)
    machine.enter_program(
        host.load(code, "case"), address, [from_json(each) for each in setup.get("stack", [])]
    )
    error = None
    try:
        interpreter.run(machine)
    except Failure as failure:
        error = failure.message if isinstance(failure, Abort) else failure.name
    return {
        "stack": [to_json(value) for value in machine.stack],
        "heap": {f"ref.{index}": to_json(value) for index, value in enumerate(machine.heap.objects)},
        "effects": host.effects,
        "error": error,
        "watts": meter.spent_after_refund,
    }


def normalized(value):
    """Hex in lower case, and the program under test at the original's address."""
    if isinstance(value, dict):
        return {normalized(key): normalized(item) for key, item in value.items()}
    if isinstance(value, list):
        return [normalized(item) for item in value]
    if isinstance(value, str):
        value = value.replace(address_bytes(PROGRAM).hex(), shown(PROGRAM))
        return value.lower() if value.startswith("bytes.") else value
    return value


def expectation(expected):
    error = expected.get("error")
    return {
        "stack": expected.get("stack", []),
        "heap": expected.get("heap", {}),
        "effects": expected.get("effects", []),
        "error": error and ERROR_NAMES.get(int(error["code"]), error["message"]),
    }


def test_every_case_is_present():
    assert (len(MACHINE_CASES), len(TRANSLATIONS), len(PAIRED_CASES)) == (31, 25, 30)


@pytest.mark.parametrize("path", MACHINE_CASES, ids=lambda path: path.stem)
def test_a_machine_case_gives_its_stack_heap_effects_and_watts(path):
    case, expected = documents(path)
    outcome = run_case(case["vm"], assemble(case["code"]), SCRIPT_ADDRESS)
    assert normalized(outcome) == normalized(expectation(expected) | {"watts": int(expected["watts-spent"])})


@pytest.mark.parametrize("path", TRANSLATIONS, ids=lambda path: path.stem)
def test_a_translation_assembles_verifies_and_round_trips(path):
    code = assemble(documents(path)[1]["translation"])
    verify(code)
    assert assemble("\n".join(line.text for line in disassemble(code))) == code


@pytest.mark.parametrize("path", PAIRED_CASES, ids=lambda path: path.stem)
def test_a_translation_gives_the_result_of_its_testkit_case(path):
    case, expected = documents(path)
    source = documents(TRANSLATIONS_BY_SOURCES[sources(path)])[1]["translation"]
    outcome = run_case(case["vm"], assemble(source), PROGRAM)
    del outcome["watts"]
    assert normalized(outcome) == normalized(expectation(expected))


@pytest.mark.parametrize("name", ["Pcall", "ExternalStaticMethods", "ReturnObject"])
def test_bytecode_from_the_original_assembler_is_what_ours_would_write(name):
    case, _ = documents(ROOT / f"testkit/src/test/resources/Vm/{name}.sbox")
    (code,) = map(from_json, case["vm"]["programs"].values())
    listing = "\n".join(line.text for line in disassemble(code))
    assert assemble(listing) == code
    assert not re.search(r"raw x|offset\(|label_(def|use)", listing)
