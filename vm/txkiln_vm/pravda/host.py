"""All that a program can see or change outside the machine, priced and traced. Callers check consent."""

from collections.abc import Callable

from txkiln_vm.accounts import ACCOUNT_TYPE, read_account, transfer_balance
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure
from txkiln_vm.outcome import Event
from txkiln_vm.pravda.bytecode import check_code_size
from txkiln_vm.pravda.limits import MAX_EVENTS, MAX_LOADED_CODE_BYTES
from txkiln_vm.pravda.program import Program
from txkiln_vm.pravda.verifier import verify
from txkiln_vm.pravda.watts import Meter
from txkiln_vm.registry import ENGINES
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, code_key

ENGINE_NAME = "pravda"
STORAGE_TYPE = "pravda:storage"
SEAL_TYPE = "pravda:seal"
# What a script has for an address. No program can stand there, so `callers` tells the two apart.
SCRIPT_ADDRESS = 0
_ENTRY_BYTES = 512  # what the workspace keeps for each read and each write


class Host:
    def __init__(self, session: Session, meter: Meter, load: Callable[[bytes, str], Program]) -> None:
        self.session = session
        self._meter = meter
        self._load = load
        self._touched: set[StateKey] = set()
        self._programs: dict[Address, Program] = {}
        self._loaded_bytes = 0
        # Kept anywhere that lasts, a script's records would be some program's, and bypass its code.
        self._script_storage: dict[bytes, bytes | None] = {}

    def read_storage(self, owner: Address, key: bytes) -> bytes | None:
        if owner == SCRIPT_ADDRESS:
            return self._script_storage.get(key)
        return self._access((owner, STORAGE_TYPE, key))

    def write_storage(self, owner: Address, key: bytes, value: bytes | None) -> None:
        if owner == SCRIPT_ADDRESS:
            previous = self._script_storage.get(key)
            self._meter.allocate(len(key) + len(value or b""))
            self._script_storage[key] = value
            self._charge_replacement(key, previous, value)
        else:
            self._replace((owner, STORAGE_TYPE, key), value)

    def balance(self, address: Address) -> int:
        self._access((address, ACCOUNT_TYPE, b""))
        return read_account(self.session.state, address).balance

    def transfer(self, source: Address, recipient: Address, amount: int) -> None:
        for address in (source, recipient):
            self._access((address, ACCOUNT_TYPE, b""), write=True)
        self._meter.allocate(_ENTRY_BYTES)
        transfer_balance(self.session.state, source, recipient, amount)

    def emit(self, emitter: Address, name: str, data: bytes) -> None:
        if len(self.session.events) >= MAX_EVENTS:
            raise Failure("TOO_MANY_EVENTS", f"a transaction can emit at most {MAX_EVENTS} events")
        self.session.events.append(Event(f"{ENGINE_NAME}:{name}", emitter, data))

    def code(self, address: Address) -> bytes | None:
        return self._access(code_key(ENGINE_NAME, address))

    def existing_code(self, address: Address) -> bytes:
        if (code := self.code(address)) is None:
            raise Failure("NO_SUCH_PROGRAM", f"there is no Pravda program at {hex(address)}")
        return code

    def program(self, address: Address) -> Program:
        if address not in self._programs:
            self._programs[address] = self.load(self.existing_code(address), hex(address))
        return self._programs[address]

    def load(self, code: bytes, module: str) -> Program:
        self._charge_decoding(code)
        return self._load(code, module)

    def install(self, address: Address, code: bytes) -> None:
        """Create a program, or replace its code and keep its storage."""
        if address == SCRIPT_ADDRESS:
            raise Failure("OPERATION_DENIED", "0x0 stands for a script, and cannot hold a program")
        self._check_unsealed(address)
        for engine in ENGINES:
            if engine != ENGINE_NAME and self._access(code_key(engine, address)) is not None:
                raise Failure(
                    "ADDRESS_IN_USE", f"{hex(address)} holds a {engine} contract: use another account"
                )
        self._charge_decoding(code)
        verify(code, hex(address))
        self._replace(code_key(ENGINE_NAME, address), code)
        self._programs.pop(address, None)

    def seal(self, address: Address) -> None:
        self._check_unsealed(address)
        self._replace((address, SEAL_TYPE, b""), b"\x01")

    def _check_unsealed(self, address: Address) -> None:
        if self._access((address, SEAL_TYPE, b"")) is not None:
            raise Failure(
                "PROGRAM_IS_SEALED", f"the program at {hex(address)} is sealed, and can never change"
            )

    def _charge_decoding(self, code: bytes) -> None:
        check_code_size(code)
        self._loaded_bytes += len(code)
        if self._loaded_bytes > MAX_LOADED_CODE_BYTES:
            raise Failure(
                "CODE_TOO_LARGE", f"a transaction can load {MAX_LOADED_CODE_BYTES} bytes of code in all"
            )
        self._meter.surcharge(len(code) * self._meter.prices.code_byte_ticks)

    def _replace(self, key: StateKey, value: bytes | None) -> None:
        previous = self._access(key, write=True)
        self._charge_replacement(key[2], previous, value)
        if value is not None or previous is not None:
            self._meter.allocate(_ENTRY_BYTES + len(value or b""))
            self.session.state.put(key, value)

    def _charge_replacement(self, item: bytes, previous: bytes | None, value: bytes | None) -> None:
        self._meter.store(
            0 if value is None else len(item) + len(value),
            0 if previous is None else len(item) + len(previous),
        )

    def _access(self, key: StateKey, write: bool = False) -> bytes | None:
        """The first use of a key may reach the database, and the workspace then keeps what it found."""
        is_first = key not in self._touched
        if is_first:
            self._meter.surcharge(self._meter.prices.state_key_ticks)
            self._touched.add(key)
        if self.session.tracer:
            self.session.tracer.access(key, write)
        value = self.session.state.get(key)
        if is_first:
            self._meter.allocate(_ENTRY_BYTES + len(key[2]) + len(value or b""))
        return value
