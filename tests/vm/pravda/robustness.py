"""What must hold for any input. Hypothesis checks it in CI, and a fuzzer in tests/campaigns."""

import json
from contextlib import suppress

from tests.vm.pravda.scripts import SENDER, PravdaLedger
from txkiln_vm.accounts import ACCOUNT_TYPE, add_balance, read_account
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.pravda.arguments import read_arguments
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.pravda.assembly.disassembler import disassemble
from txkiln_vm.pravda.data.binary import decode, encode
from txkiln_vm.pravda.data.json_form import from_json, to_json
from txkiln_vm.pravda.data.literals import format_literal, parse_literal
from txkiln_vm.pravda.data.values import DataError, Type
from txkiln_vm.state import Workspace, code_key
from txkiln_vm.transactions import Argument, Encoding

PROGRAM, BYSTANDER = 0xB, 0xC
COINS = 100
MAX_GAS = 3000
EXECUTOR = Executor()


def check_data(data):
    try:
        value = decode(data)
    except DataError:
        return
    canonical = encode(value)
    assert encode(decode(canonical)) == canonical
    assert encode(parse_literal(format_literal(value))) == canonical
    assert encode(from_json(to_json(value))) == canonical


def check_argument(data):
    for encoding in Encoding:
        for declared in (None, *Type):
            with suppress(Rejection):
                encode(*read_arguments([Argument(encoding, data)], [declared]))


def check_source(data):
    try:
        code = assemble(data.decode(errors="surrogateescape"))
    except Failure:
        return
    check_code(code)


def check_code(code):
    try:
        listing = "\n".join(line.text for line in disassemble(code))
    except Failure:
        return
    assert assemble(listing) == code
    check_execution(code)


def check_execution(code):
    """It ends in a receipt, makes no coins, and changes nothing of a bystander but to pay it."""
    ledger = PravdaLedger(EXECUTOR)
    state = Workspace(ledger.state)
    for owner in (SENDER, PROGRAM, BYSTANDER):
        add_balance(state, owner, COINS)
    state.put(code_key("pravda", PROGRAM), code)
    state.put(code_key("pravda", BYSTANDER), b"\0")
    ledger.state.apply(state.writes)

    outcome = ledger.call(hex(PROGRAM), hex(BYSTANDER), 1, max_gas=MAX_GAS)

    assert outcome.gas_used <= MAX_GAS
    events = [EXECUTOR.engine("pravda").event_to_json(ledger.state, event) for event in outcome.events]
    shown = [events, [result.json for result in outcome.results], outcome.logs, str(outcome.failure)]
    json.dumps(shown, allow_nan=False, ensure_ascii=False).encode()
    assert all(type_ == ACCOUNT_TYPE or owner == PROGRAM for owner, type_, _ in outcome.writes)
    accounts = {owner for owner, type_, _ in ledger.state.values if type_ == ACCOUNT_TYPE}
    assert sum(read_account(ledger.state, owner).balance for owner in accounts) == 3 * COINS
    assert read_account(ledger.state, BYSTANDER).balance >= COINS


CHECKS = (check_data, check_argument, check_source, check_code)
