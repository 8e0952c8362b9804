"""neo-project/neo-vm's own test vectors: every step, with its stacks, slots and reference count."""

import json

import pytest

from tests.support.outside_data import outside
from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import BY_CODE, Op
from txkiln_vm.neo.machine import Context, Machine
from txkiln_vm.neo.program import Program
from txkiln_vm.neo.values.items import Array, Interop, Map, Pointer, as_bytes, type_of

FILES = sorted(outside("neo/vectors").rglob("*.json"))


class Debugger(Machine):
    """The machine as the vectors drive it, with their two syscalls."""

    def __init__(self, script):
        super().__init__(10**15)
        self.failure = None
        self.started = False
        if script:
            self.load(Context(Program(script)))

    def syscall(self, number):
        if number == 0x77777777:
            self.push(Interop())
        elif number == 0xADDEADDE:
            self.throw(b"error")
        else:
            super().syscall(number)

    def act(self, action):
        self.started = True
        depth = len(self.frames)
        stop_at = {"execute": 0, "stepinto": 10**6, "stepover": depth, "stepout": depth - 1}[action.lower()]
        try:
            while self.frames and not self.failure:
                self.run(once=True)
                if len(self.frames) <= stop_at:
                    break
        except Failure as failure:
            self.failure = failure

    @property
    def state(self):
        return "FAULT" if self.failure else "BREAK" if self.frames or not self.started else "HALT"


def hex_bytes(text):
    return bytes.fromhex(text.removeprefix("0x"))


def expected_item(item):
    kind, value = item["type"].lower(), item.get("value")
    match kind:
        case "null":
            return "any", None
        case "interop":
            return "interopinterface", None
        case "string":
            return "bytestring", value.encode()
        case "bytestring" | "buffer":
            return kind, hex_bytes(value)
        case "integer" | "pointer":
            return kind, int(value)
        case "array" | "struct":
            return kind, [expected_item(child) for child in value]
        case "map":
            return kind, [(hex_bytes(key), expected_item(child)) for key, child in value.items()]
    return kind, value


def actual_item(item):
    kind = type_of(item).name.lower()
    match item:
        case Array():
            return kind, [actual_item(child) for child in item.items]
        case Map():
            return kind, [(as_bytes(key), actual_item(child)) for key, child in item.entries.values()]
        case Pointer():
            return kind, item.offset
        case Interop():
            return kind, None
    return kind, item


def check_items(expected, actual):
    assert [actual_item(item) for item in actual] == [expected_item(item) for item in expected]


def check_frame(expected, frame):
    script = frame.context.program.script
    assert frame.offset == expected.get("instructionPointer", 0)
    following = BY_CODE[script[frame.offset]] if frame.offset < len(script) else Op.RET
    assert following.name == expected["nextInstruction"]
    if "evaluationStack" in expected:
        check_items(expected["evaluationStack"], reversed(frame.context.stack))
    check_items(expected.get("arguments", []), frame.arguments)
    check_items(expected.get("localVariables", []), frame.locals)
    check_items(expected.get("staticFields", []), frame.context.statics)


def check_step(expected, machine):
    assert machine.state == expected["state"].upper(), machine.failure
    if machine.failure:
        if "exceptionMessage" in expected:
            assert machine.failure.message == expected["exceptionMessage"].partition("Reason: ")[2]
        return
    for expected_frame, frame in zip(expected.get("invocationStack", []), machine.frames[::-1], strict=True):
        check_frame(expected_frame, frame)
    if "resultStack" in expected:
        check_items(expected["resultStack"], [] if machine.frames else reversed(machine.stack))
    if "refs" in expected:
        assert len(machine.stack) + machine.held == expected["refs"]


def cases_in(path):
    return json.loads(path.read_text(encoding="utf-8-sig"))["tests"]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_step_of_every_case_matches(path):
    for case in cases_in(path):
        words = (
            bytes([Op[word].code]) if word in Op.__members__ else hex_bytes(word) for word in case["script"]
        )
        machine = Debugger(b"".join(words))
        for number, step in enumerate(case["steps"]):
            for action in step.get("actions", []):
                machine.act(action)
            try:
                check_step(step["result"], machine)
            except AssertionError as error:
                error.add_note(f"in {case['name']!r}, step {number}")
                raise


def test_the_whole_set_is_there():
    cases = [case for path in FILES for case in cases_in(path)]
    assert (len(cases), sum(len(case["steps"]) for case in cases)) == (782, 1521)
