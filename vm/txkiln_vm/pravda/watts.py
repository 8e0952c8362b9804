"""Gas, which Pravda calls watts: the original's prices, and a surcharge for what it left unpriced."""

from collections.abc import Mapping
from dataclasses import dataclass

from txkiln_vm.engine import unknown_prices
from txkiln_vm.errors import Failure, OutOfGas
from txkiln_vm.pravda.limits import MAX_MEMORY_BYTES
from txkiln_vm.pravda.opcodes import Opcode

TICKS_PER_WATT = 16


@dataclass(frozen=True, slots=True)
class Prices:
    """A surcharge is in ticks. Enough are free that an ordinary transaction pays the original's watts."""

    extra_watts: Mapping[Opcode, int]  # charged with the instruction, before it looks at its operands
    instruction_watts: int = 1
    memory_watts: int = 100  # once, for the first value that is made
    storage_watts: int = 20
    stored_byte_watts: int = 8
    released_byte_watts: int = 2
    power_watts: int = 10
    digested_byte_watts: int = 10
    signature_watts: int = 860

    free_ticks: int = 250_000 * TICKS_PER_WATT
    memory_byte_ticks: int = 1
    converted_byte_ticks: int = TICKS_PER_WATT
    word_product_ticks: int = 2  # for each pair of 64-bit words, one from each of two big integers
    code_byte_ticks: int = 6 * TICKS_PER_WATT
    state_key_ticks: int = 1000 * TICKS_PER_WATT
    library_call_ticks: int = 50 * TICKS_PER_WATT


def _each(watts: int, *opcodes: Opcode) -> dict[Opcode, int]:
    return dict.fromkeys(opcodes, watts)


# A ledger replays under the list that it recorded, so a list never changes: add another.
_PRICE_LISTS = {
    "watts-1": Prices(
        _each(5, Opcode.JUMP, Opcode.JUMPI, Opcode.CALL)
        | _each(5, Opcode.NOT, Opcode.AND, Opcode.OR, Opcode.XOR, Opcode.EQ, Opcode.LT, Opcode.GT)
        | _each(10, Opcode.ADD, Opcode.MUL, Opcode.DIV, Opcode.MOD, Opcode.CAST, Opcode.SCALL)
        | _each(20, Opcode.SGET, Opcode.SDROP, Opcode.SEXIST)
        | _each(20, Opcode.TRANSFER, Opcode.PTRANSFER, Opcode.BALANCE, Opcode.VUPDATE)
        | _each(20, Opcode.PCREATE, Opcode.PUPDATE, Opcode.SEAL, Opcode.CODE, Opcode.PEXIST)
        | _each(20, Opcode.CALLERS, Opcode.HEIGHT, Opcode.HASH, Opcode.TIME)
        | _each(30, Opcode.PCALL, Opcode.LCALL)
    )
}

# These do not set off the flat price of memory. The original exempts the three that read the block, too.
FREE_OF_MEMORY = frozenset((Opcode.STOP, Opcode.META, Opcode.POP, Opcode.HEIGHT, Opcode.HASH, Opcode.TIME))


def prices_named(name: str) -> Prices:
    if name not in _PRICE_LISTS:
        raise unknown_prices("pravda", name)
    return _PRICE_LISTS[name]


class Meter:
    __slots__ = ("_free_ticks", "_memory_bytes", "_refund", "limit", "prices", "spent")

    def __init__(self, prices: Prices, limit: int) -> None:
        self.prices = prices
        self.limit = limit
        self.spent = 0
        self._refund = 0
        self._free_ticks = prices.free_ticks
        self._memory_bytes = 0

    @property
    def spent_after_refund(self) -> int:
        return self.spent - min(self._refund, self.spent // 2)

    def charge(self, watts: int) -> None:
        self.spent += watts
        if self.spent > self.limit:
            raise OutOfGas

    def store(self, stored_bytes: int, released_bytes: int) -> None:
        self.charge(stored_bytes * self.prices.stored_byte_watts)
        self._refund += released_bytes * self.prices.released_byte_watts

    def surcharge(self, ticks: int) -> None:
        self._free_ticks -= ticks
        if self._free_ticks < 0:
            watts, self._free_ticks = divmod(self._free_ticks, TICKS_PER_WATT)
            self.charge(-watts)

    def allocate(self, size_bytes: int) -> None:
        self._memory_bytes += size_bytes
        if self._memory_bytes > MAX_MEMORY_BYTES:
            raise Failure(
                "MEMORY_LIMIT", f"the transaction would allocate more than {MAX_MEMORY_BYTES} bytes"
            )
        self.scan(size_bytes)

    def scan(self, size_bytes: int) -> None:
        """For comparing or copying at the speed of memory."""
        self.surcharge(size_bytes * self.prices.memory_byte_ticks)

    def convert(self, size_bytes: int) -> None:
        """For encoding or decoding, which goes item by item."""
        self.surcharge(size_bytes * self.prices.converted_byte_ticks)

    def multiply(self, left_bits: int, right_bits: int) -> None:
        """For work that is quadratic in the size of big integers."""
        self.surcharge((left_bits // 64 + 1) * (right_bits // 64 + 1) * self.prices.word_product_ticks)
