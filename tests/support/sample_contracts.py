"""The contracts that the tests of the client, the command line and the explorer run."""

from pathlib import Path

from txkiln_vm.registry import ENGINES

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BANK = EXAMPLES / "bank"
BANK_BUILD = BANK / "build/Bank"
BANK_MODULE = BANK_BUILD / "bytecode_modules/bank.mv"
INTEREST_MODULE = BANK_BUILD / "bytecode_modules/interest.mv"
TRADE_SCRIPT = BANK_BUILD / "bytecode_scripts/trade_0.mv"
BALANCE = "0xbe::bank::Balance"
NOTES = Path(__file__).with_name("notes")
STRING = "0x1::string::String"


def publish_samples(devnet):
    """The bank, in which 0xa holds 100 and 0xb nothing, and 0x7e::notes."""
    devnet.publish(BANK)
    devnet.call("0xbe::bank::open", 100, sender="0xa")
    devnet.call("0xbe::bank::open", 0, sender="0xb")
    devnet.publish(NOTES / "string.masm", NOTES / "option.masm")
    devnet.publish(NOTES / "notes.masm")


def line_of(text, source=BANK / "sources/bank.move"):
    return next(number for number, line in enumerate(source.read_text().splitlines(), 1) if text in line)


def assembled(source):
    return ENGINES["move"].load().assemble(source)
