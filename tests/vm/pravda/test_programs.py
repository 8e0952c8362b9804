"""Programs on the ledger: who may change them, and what they may touch."""

import pytest
from nacl.signing import SigningKey

from tests.support.outside_data import REPOSITORY
from tests.vm.pravda.scripts import SENDER, address, error, results, shown
from txkiln_vm.accounts import add_balance, read_account
from txkiln_vm.errors import Status
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.state import Workspace, code_key

OUTER, INNER, OTHER = 0xB, 0xC, 0xD
KEY, STRANGER = SigningKey(bytes([1]) * 32), SigningKey(bytes([2]) * 32)
KEY_ADDRESS = int.from_bytes(bytes(KEY.verify_key))
OLD, NEW = assemble("push 1"), assemble("push 2")
COUNTER = 'push "n" sexist jumpi @add push 0 push "n" sput @add: push "n" sget push 1 add dup push "n" sput'


def signed(instruction, key, message, code=None):
    pushed = "" if code is None else f"push x{code.hex()}"
    return f"push {address(KEY_ADDRESS)} {pushed} push x{key.sign(message).signature.hex()} {instruction}"


def calling(program, count=0, instruction="pcall"):
    return f"push {address(program)} push {count} {instruction}"


def fund(ledger, owner, amount):
    state = Workspace(ledger.state)
    add_balance(state, owner, amount)
    ledger.state.apply(state.writes)


def balances(ledger, *owners):
    return [read_account(ledger.state, owner).balance for owner in owners]


class TestAProgramAtItsKey:
    @pytest.fixture(autouse=True)
    def created(self, ledger):
        assert results(ledger.run(f"push {address(KEY_ADDRESS)} pexist")) == ["bool.false"]
        results(ledger.run(signed("pcreate", KEY, OLD, OLD)))

    def test_it_exists_and_runs(self, ledger):
        outcome = ledger.run(f"push {address(KEY_ADDRESS)} dup pexist swap code {calling(KEY_ADDRESS)}")
        assert results(outcome) == ["bool.true", f"bytes.{OLD.hex()}", "int8.1"]
        assert results(ledger.call(hex(KEY_ADDRESS))) == ["int8.1"]

    def test_it_cannot_be_created_twice(self, ledger):
        assert error(ledger.run(signed("pcreate", KEY, NEW, NEW))) == "PROGRAM_EXISTS"

    def test_an_update_takes_effect_within_its_transaction(self, ledger):
        call = calling(KEY_ADDRESS)
        outcome = ledger.run(f"{call} {signed('pupdate', KEY, OLD + NEW, NEW)} {call}")
        assert results(outcome) == ["int8.1", "int8.2"]

    @pytest.mark.parametrize(
        ("key", "message"), [(STRANGER, OLD + NEW), (KEY, NEW), (KEY, NEW + OLD), (KEY, OLD + OLD)]
    )
    def test_a_forged_update_is_refused(self, ledger, key, message):
        assert error(ledger.run(signed("pupdate", key, message, NEW))) == "INVALID_SIGNATURE"
        assert ledger.state.get(code_key("pravda", KEY_ADDRESS)) == OLD

    def test_an_empty_signature_is_no_way_around_the_key(self, ledger):
        assert error(ledger.run(f"push {address(KEY_ADDRESS)} push x00 push x pupdate")) == "OPERATION_DENIED"

    @pytest.mark.parametrize(("key", "message"), [(STRANGER, b"Seal" + OLD), (KEY, OLD)])
    def test_a_forged_seal_is_refused(self, ledger, key, message):
        assert error(ledger.run(signed("seal", key, message))) == "INVALID_SIGNATURE"

    def test_an_update_after_seal_is_refused(self, ledger):
        results(ledger.run(signed("seal", KEY, b"Seal" + OLD)))
        assert error(ledger.run(signed("pupdate", KEY, OLD + NEW, NEW))) == "PROGRAM_IS_SEALED"
        assert results(ledger.call(hex(KEY_ADDRESS))) == ["int8.1"]


def test_a_forged_creation_is_refused(ledger):
    assert error(ledger.run(signed("pcreate", STRANGER, OLD, OLD))) == "INVALID_SIGNATURE"


def test_malformed_code_is_refused_however_it_is_signed(ledger):
    assert error(ledger.run(signed("pcreate", KEY, b"\xff", b"\xff"))) == "UNKNOWN_OPCODE"
    assert error(ledger.deploy(OUTER, "push offset(1) jump")) == "INVALID_JUMP"


class TestAProgramAtItsAccount:
    def test_publishing_again_replaces_the_code_and_keeps_the_storage(self, ledger):
        assert results(ledger.deploy(OUTER, COUNTER)) == ["0xb"]
        assert results(ledger.call("0xb")) == ["int8.1"]
        ledger.deploy(OUTER, 'push "n" sget push 10 mul')
        assert results(ledger.call("0xb")) == ["int8.10"]

    def test_its_owner_creates_updates_and_seals_it_from_a_script(self, ledger):
        results(ledger.run(f"from push x{OLD.hex()} push x pcreate from push x{NEW.hex()} push x pupdate"))
        results(ledger.run("from push x seal"))
        assert error(ledger.deploy(SENDER, "push 3")) == "PROGRAM_IS_SEALED"
        assert results(ledger.call("0xa")) == ["int8.2"]

    @pytest.mark.parametrize("change", ["push x00 push x pupdate", "push x seal"])
    def test_neither_a_stranger_nor_a_program_that_the_owner_calls_can_change_it(self, ledger, change):
        ledger.deploy(SENDER, "push 1")
        ledger.deploy(OUTER, f"from {change}")
        assert error(ledger.run(f"push {address(SENDER)} {change}", signers=(OTHER,))) == "OPERATION_DENIED"
        assert error(ledger.call("0xb")) == "OPERATION_DENIED"
        assert error(ledger.run(calling(OUTER, instruction="lcall"))) == "OPERATION_DENIED"

    def test_it_does_not_hide_the_contract_of_another_engine(self, ledger):
        ledger.state.values[code_key("mruby", OUTER)] = b"RITE"
        assert error(ledger.deploy(OUTER, "stop")) == "ADDRESS_IN_USE"

    def test_the_address_of_scripts_holds_none(self, ledger):
        assert error(ledger.deploy(0, "stop")) == "OPERATION_DENIED"


class TestCalls:
    @pytest.mark.parametrize("instruction", ["pcall", "lcall"])
    def test_a_callee_gets_its_arguments_in_order_and_returns_its_stack(self, ledger, instruction):
        ledger.deploy(INNER, "div push 9 stop push 0")
        outcome = ledger.run(f"push 1 push 2 push 8 {calling(INNER, 2, instruction)} push 5")
        assert results(outcome) == ["int8.1", "int8.4", "int8.9", "int8.5"]

    @pytest.mark.parametrize("reach", ["pop pop", "push 2 dupn", "push 2 swapn"])
    def test_a_callee_cannot_reach_below_its_arguments(self, ledger, reach):
        ledger.deploy(INNER, reach)
        assert error(ledger.run(f"push 1 push 2 {calling(INNER, 1)}")) == "STACK_UNDERFLOW"

    def test_a_callee_cannot_return_into_a_call_of_its_caller(self, ledger):
        ledger.deploy(INNER, "ret")
        assert error(ledger.run(f"call @f @f: {calling(INNER)}")) == "CALL_STACK_UNDERFLOW"

    def test_a_callee_knows_the_sender_itself_and_its_callers(self, ledger):
        ledger.deploy(OUTER, calling(INNER))
        ledger.deploy(INNER, "from paddr callers")
        chain = ["bytes", f"{OUTER:064x}", f"{INNER:064x}"]
        assert results(ledger.call("0xb")) == [shown(SENDER), shown(INNER), chain]
        assert results(ledger.view("0xb"))[0] == shown(0)

    def test_a_library_cannot_use_pcall(self, ledger):
        ledger.deploy(OUTER, calling(INNER))
        ledger.deploy(INNER, "stop")
        assert error(ledger.run(calling(OUTER, instruction="lcall"))) == "OPERATION_DENIED"

    def test_a_throw_in_a_callee_takes_back_every_write_transfer_and_event(self, ledger):
        fund(ledger, OUTER, 10)
        ledger.deploy(OUTER, f'{COUNTER} push "e" event from push 3 ptransfer {calling(INNER)}')
        ledger.deploy(INNER, 'push "no" throw')
        outcome = ledger.call("0xb")
        assert (outcome.status, outcome.events) == (Status.ABORTED, [])
        assert [place.module for place in outcome.failure.stack] == ["0xc", "0xb"]
        assert list(outcome.writes) == [(SENDER, "ledger:account", b"")]
        assert balances(ledger, SENDER, OUTER) == [0, 10]


class TestStorage:
    def test_a_record_is_written_read_and_dropped(self, ledger):
        look = 'push "k" sexist push "k" sget'
        ledger.deploy(OUTER, f'{look} push 7 push "k" sput {look} push "k" sdrop {look}')
        assert results(ledger.call("0xb")) == [
            "bool.false",
            "null",
            "bool.true",
            "int8.7",
            "bool.false",
            "null",
        ]

    def test_a_stored_object_is_a_copy(self, ledger):
        outcome = ledger.run(
            "new int8[1] dup push 0 sput push 9 push 0 array_mut push 0 sget push 0 array_get"
        )
        assert results(outcome) == ["int8.1"]

    def test_references_are_not_stored(self, ledger):
        assert error(ledger.run("new {} dup new 1 struct_mut 0 push 0 sput")) == "WRONG_TYPE"
        assert error(ledger.run("push 1 push 10 new_array push 0 sput")) == "WRONG_TYPE"

    @pytest.mark.parametrize("instruction", ["pcall", "lcall"])
    def test_a_callee_has_its_own(self, ledger, instruction):
        ledger.deploy(OUTER, f'push 50 push "n" sput {calling(INNER, 0, instruction)} push "n" sget')
        ledger.deploy(INNER, COUNTER)
        assert results(ledger.call("0xb")) == ["int8.1", "int8.50"]

    def test_a_script_cannot_write_even_the_program_of_its_sender(self, ledger):
        ledger.deploy(SENDER, COUNTER)
        assert results(ledger.run(f'push 50 push "n" sput {calling(SENDER)}')) == ["int8.1"]
        assert results(ledger.run('push "n" sget')) == ["null"]

    def test_a_view_writes_nothing(self, ledger):
        ledger.deploy(OUTER, COUNTER)
        outcome = ledger.view("0xb")
        assert (results(outcome), outcome.writes) == (["int8.1"], {})


class TestCoins:
    PAY = f"push {address(OTHER)} push 30"

    @pytest.fixture(autouse=True)
    def funded(self, ledger):
        for owner in (SENDER, OUTER, INNER):
            fund(ledger, owner, 100)

    def test_a_script_and_the_programs_that_the_sender_calls_spend_its_coins(self, ledger):
        ledger.deploy(OUTER, f"{self.PAY} transfer")
        assert results(ledger.run(f"{self.PAY} transfer {calling(OUTER)} from balance")) == ["int64.40"]
        results(ledger.call("0xb"))
        assert balances(ledger, SENDER, OUTER, OTHER) == [10, 100, 90]

    @pytest.mark.parametrize("instruction", ["pcall", "lcall"])
    def test_a_program_further_down_spends_only_its_own(self, ledger, instruction):
        ledger.deploy(OUTER, calling(INNER, 0, instruction))
        ledger.deploy(INNER, f"{self.PAY} transfer")
        assert error(ledger.call("0xb")) == "OPERATION_DENIED"
        ledger.deploy(INNER, f"{self.PAY} ptransfer")
        results(ledger.call("0xb"))
        assert balances(ledger, SENDER, OUTER, INNER, OTHER) == [100, 100, 70, 30]

    @pytest.mark.parametrize(
        ("ending", "name"),
        [
            ("push 101 transfer", "INSUFFICIENT_BALANCE"),
            ("push -1 transfer", "NEGATIVE_AMOUNT"),
            ("push 1.0 transfer", "WRONG_TYPE"),
            ("push 1 ptransfer", "OPERATION_DENIED"),
        ],
    )
    def test_a_refused_transfer_moves_nothing(self, ledger, ending, name):
        outcome = ledger.run(f"push {address(OUTER)} {ending}")
        assert (error(outcome), outcome.failure.location.module) == (name, "script")
        assert balances(ledger, SENDER, OUTER) == [100, 100]

    def test_a_view_has_no_coins_to_give(self, ledger):
        ledger.deploy(OUTER, f"{self.PAY} transfer")
        assert error(ledger.view("0xb")) == "OPERATION_DENIED"

    def test_a_balance_beyond_int64_is_a_bigint(self, ledger):
        fund(ledger, OTHER, 2**63)
        assert results(ledger.run(f"push {address(OTHER)} balance")) == [f"bigint.{2**63}"]


class TestTheExampleToken:
    FOLDER = REPOSITORY / "examples/pravda_token"

    def test_its_bytecode_is_that_of_its_source(self):
        assert (self.FOLDER / "token.pravda").read_bytes() == assemble(
            (self.FOLDER / "token.asm").read_text()
        )

    def test_a_holders_script_spends_its_tokens_and_a_program_that_it_calls_does_not(self, ledger):
        ledger.deploy(INNER, (self.FOLDER / "token.asm").read_text())
        results(ledger.call("0xc::mint", "0xa", 100, signers=(INNER,)))
        spend = f'push {address(OTHER)} push 30 push "transfer" {calling(INNER, 3)}'
        ledger.deploy(OUTER, spend)
        results(ledger.run(spend))
        assert ledger.call("0xb").failure.message == "insufficient balance"
        assert results(ledger.view("0xc::balance_of", "0xa")) == ["bigint.70"]
