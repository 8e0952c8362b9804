"""The machine on the ledger: calls between contracts, with their flags, permissions and rollback."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from txkiln_vm.errors import Failure, Location, excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.hashes import hash160, hash_text
from txkiln_vm.neo.format.manifest import Method, ParameterType
from txkiln_vm.neo.gas import BYTES_IN_A_STEP, FEE_FACTOR, STEPS_FOR_A_CODE_BYTE, STEPS_FOR_A_SCAN
from txkiln_vm.neo.host.accounts import address_of, link
from txkiln_vm.neo.host.contracts import Code, CodeCache, Contract, StoredContract
from txkiln_vm.neo.host.notifications import event_of
from txkiln_vm.neo.host.witnesses import Scope
from txkiln_vm.neo.limits import MAX_NOTIFICATIONS
from txkiln_vm.neo.machine import Context, Machine, uncaught
from txkiln_vm.neo.natives import NATIVES, refuse_absent_native
from txkiln_vm.neo.syscalls import SYSCALLS
from txkiln_vm.neo.values.items import Array, Item
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, code_key

ENGINE_NAME = "neo"


@dataclass(frozen=True, slots=True)
class Invocation:
    """One running script or contract. The transaction's own script has no caller, and a depth of 0."""

    code: Code
    script_hash: bytes
    flags: int
    caller: "Invocation | None"
    depth: int


class Host(Machine):
    invocation: Invocation

    def __init__(self, session: Session, cache: CodeCache, scope: Scope) -> None:
        super().__init__(session.gas_limit)
        self.session = session
        self.state = session.state
        self.cache = cache
        self.scope = scope
        self.signers = [link(self.state, signer) for signer in session.transaction.signers]
        self.invocation_counts: Counter[bytes] = Counter()
        self.random_count = 0
        self.first_event = len(session.events)
        self._codes: dict[Context, Code] = {}  # of the contexts that are loaded
        self._contracts: dict[tuple[bytes, bytes], Contract] = {}  # each is paid for once, cached or not

    def start(self, code: Code, arguments: Sequence[Item] = ()) -> None:
        """Load the transaction's script."""
        self.entry = self.invocation = Invocation(code, hash160(code.nef.script), call_flags.ALL, None, 0)
        context = Context(code.program, self.entry.script_hash)
        self._codes[context] = code
        self.charge(steps=len(code.nef.script) * STEPS_FOR_A_CODE_BYTE)
        self.load(context, 0, arguments)

    def location(self, context: Context, offset: int) -> Location:
        code = self._codes[context]
        module = hex(address_of(context.script_hash)) if code.manifest else "script"
        return Location(module, code.routines.name_at(offset), offset)

    def code_of(self, context: Context) -> Code:
        return self._codes[context]

    def syscall(self, number: int) -> None:
        if (syscall := SYSCALLS.get(number)) is None:
            return super().syscall(number)
        call_flags.require(self.invocation.flags, syscall.flags, syscall.name)
        self.charge(syscall.price * FEE_FACTOR)
        self.require(syscall.argument_count)
        result = syscall.function(self, *[self.pop() for _ in range(syscall.argument_count)])
        return self.push(result) if syscall.returns else None

    def call_token(self, index: int) -> None:
        call_flags.require(self.invocation.flags, call_flags.READ_ONLY, "CALLT")
        tokens = self.invocation.code.nef.tokens
        if index >= len(tokens):
            return super().call_token(index)
        token = tokens[index]
        self.require(token.parameter_count)
        arguments = [self.pop() for _ in range(token.parameter_count)]
        return self.call(token.script_hash, token.method, arguments, token.flags, token.returns)

    # The store.

    def report(self, key: StateKey, is_write: bool) -> None:
        if self.session.tracer:
            self.session.tracer.access(key, is_write)

    def read(self, key: StateKey) -> bytes | None:
        self.report(key, False)
        return self.state.get(key)

    def write(self, key: StateKey, value: bytes | None) -> None:
        self.report(key, True)
        self.state.put(key, value)

    def scan(self, prefix: StateKey, reverse: bool = False) -> Iterator[tuple[bytes, bytes]]:
        self.charge(steps=STEPS_FOR_A_SCAN + len(self.state.writes))
        self.report(prefix, False)
        return self.state.scan(*prefix, reverse)

    def find_contract(self, script_hash: bytes) -> Contract | None:
        if native := NATIVES.get(script_hash):
            return native.contract
        data = self.state.get(code_key(ENGINE_NAME, address_of(script_hash)))
        if data is None:
            return None
        self.steps -= len(data) // BYTES_IN_A_STEP
        contract = self._contracts.get((script_hash, data))
        if contract is None and (stored := StoredContract.decode(data)):
            contract = self._contracts[script_hash, data] = self.verified(script_hash, stored)
        return contract

    def verified(self, script_hash: bytes, stored: StoredContract) -> Contract:
        self.charge(steps=(len(stored.nef_file) + len(stored.manifest_file)) * STEPS_FOR_A_CODE_BYTE)
        return self.cache.contract(script_hash, stored)

    def store_contract(self, script_hash: bytes, stored: StoredContract | None) -> None:
        self.write(code_key(ENGINE_NAME, address_of(script_hash)), stored.encode() if stored else None)

    # Witnesses and events.

    def is_witnessed(self, account: bytes) -> bool:
        current = self.invocation
        if current.caller and current.caller.script_hash == account:
            return True
        return account in self.signers and self.scope.covers(current.script_hash, current.depth)

    def notify(self, name: str, state: Array) -> None:
        if len(self.session.events) - self.first_event >= MAX_NOTIFICATIONS:
            raise Failure("TOO_MANY_NOTIFICATIONS", f"a transaction sends at most {MAX_NOTIFICATIONS}")
        self.session.events.append(event_of(self.invocation.script_hash, name, state))

    # Calls.

    def call(
        self,
        script_hash: bytes,
        name: str,
        arguments: Sequence[Item],
        flags: int,
        returns: bool | None = None,
        resume: Callable[[], None] | None = None,
    ) -> None:
        """Without `returns`, a method that gives nothing gives Null. `resume` is a waiting native method."""
        contract, method = self._method(script_hash, name, len(arguments))
        caller = self.invocation.code.manifest
        if method.safe:
            flags &= call_flags.READ_ONLY
        elif caller and not caller.may_call(script_hash, contract.manifest, name):
            raise Failure(
                "CALL_NOT_PERMITTED",
                f"the manifest of {excerpt(caller.name)} has no permission to call {excerpt(name)} "
                f"of {hash_text(script_hash)}",
            )
        gives = method.returns is not ParameterType.Void
        if returns not in (None, gives):
            expected = "a result" if returns else "none"
            raise Failure(
                "WRONG_RETURN_COUNT",
                f"{method} gives {method.returns.name}, and its caller expects {expected}",
            )
        self.invocation_counts[script_hash] += 1
        context = self._context(contract.code, script_hash, flags, returns is None, resume)
        context.return_count = int(gives)
        self.load(context, method.offset, arguments)
        if initializer := contract.manifest.methods.get(("_initialize", 0)):
            self.enter(context, initializer.offset)

    def call_script(self, code: Code, arguments: Sequence[Item], flags: int) -> None:
        self.load(self._context(code, hash160(code.nef.script), flags, True, None), 0, arguments)

    def _method(self, script_hash: bytes, name: str, argument_count: int) -> tuple[Contract, Method]:
        refuse_absent_native(script_hash, name)
        contract = self.find_contract(script_hash)
        if contract is None:
            raise Failure(
                "CONTRACT_NOT_FOUND",
                f"there is no contract {hash_text(script_hash)} to call {excerpt(name)} of",
            )
        method = contract.manifest.methods.get((name, argument_count))
        if method is None:
            raise Failure(
                "METHOD_NOT_FOUND",
                f"{excerpt(contract.manifest.name)} at {hash_text(script_hash)} has no method "
                f"{excerpt(name)} with {argument_count} parameters",
            )
        return contract, method

    def _context(
        self, code: Code, script_hash: bytes, flags: int, is_dynamic: bool, resume: Callable[[], None] | None
    ) -> Context:
        """An exception that leaves a contract takes back its writes and its events."""
        caller, events = self.invocation, self.session.events
        checkpoint, event_count = self.state.checkpoint(), len(events)

        def on_exit() -> None:
            self.invocation = caller
            del self._codes[context]
            if self.thrown:
                self.state.restore(checkpoint)
                del events[event_count:]
                if resume:
                    raise uncaught(*self.thrown)
            elif resume:
                resume()
            elif is_dynamic and not context.stack:
                self.stack.append(None)
            elif len(context.stack) > 1:
                raise Failure(
                    "WRONG_RETURN_COUNT", f"a loaded script left {len(context.stack)} items, not one"
                )

        context = Context(code.program, script_hash, on_exit=on_exit)
        self._codes[context] = code
        self.invocation = Invocation(code, script_hash, flags & caller.flags, caller, caller.depth + 1)
        return context
