"""The Neo engine. As on Neo, every transaction is a script: for a call or a publication, a wallet's."""

from collections.abc import Sequence
from functools import partial

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.engine import Engine, EngineOptions, ListingLine, unknown_prices
from txkiln_vm.errors import Failure, Rejection, excerpt
from txkiln_vm.neo.arguments import ArgumentReader
from txkiln_vm.neo.assembly.assembler import assemble
from txkiln_vm.neo.assembly.listing import listing
from txkiln_vm.neo.compiler.regions import Compiler
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.builder import emit_call
from txkiln_vm.neo.format.hashes import hash_text
from txkiln_vm.neo.format.manifest import Manifest, Method
from txkiln_vm.neo.format.manifest_parser import parse_manifest, without_layout
from txkiln_vm.neo.format.nef import Nef, encode_nef, looks_like_nef, parse_nef
from txkiln_vm.neo.format.script import verify
from txkiln_vm.neo.gas import PRICE_LIST
from txkiln_vm.neo.host.accounts import LINK_TYPE, address_of, hash_of, link
from txkiln_vm.neo.host.contracts import Code, CodeCache, Contract, StoredContract
from txkiln_vm.neo.host.host import ENGINE_NAME, Host
from txkiln_vm.neo.host.notifications import EVENT_PREFIX
from txkiln_vm.neo.host.storage_keys import DESTROYED_TYPE, STORAGE_TYPE, row_from_json, row_to_json
from txkiln_vm.neo.host.witnesses import read_scope
from txkiln_vm.neo.limits import MAX_ITEM_BYTES
from txkiln_vm.neo.natives import NATIVES, refuse_absent_native
from txkiln_vm.neo.natives.management import MANAGEMENT
from txkiln_vm.neo.program import Program
from txkiln_vm.neo.results import results_of
from txkiln_vm.neo.tracing import TracedRun
from txkiln_vm.neo.values.display import Display
from txkiln_vm.neo.values.items import Item, as_array, as_bytes
from txkiln_vm.neo.values.serialization import deserialize
from txkiln_vm.outcome import Event, Json, Result
from txkiln_vm.session import Session
from txkiln_vm.stack_room import in_room
from txkiln_vm.state import StateKey, StateView, code_key
from txkiln_vm.transactions import Argument, Call, Publish, Script

_MAX_REQUEST_BYTES = 3 * MAX_ITEM_BYTES  # hex and indentation make a request longer than its script
_BYTES_FOR_A_PART = 64
_MAX_LISTED_METHODS = 30
_MAX_REPORTED_FRAMES = 64


class NeoEngine(Engine):
    name = ENGINE_NAME

    def __init__(self, options: EngineOptions) -> None:
        super().__init__(options)
        if options.prices != PRICE_LIST:
            raise unknown_prices(self.name, options.prices)
        self._cache = CodeCache()

    def check(self, code: bytes) -> None:
        verify(_nef_of(code).script)

    def disassemble(self, code: bytes) -> Sequence[ListingLine]:
        if stored := StoredContract.decode(code):
            return list(listing(parse_nef(stored.nef_file), parse_manifest(stored.manifest_file)))
        return list(listing(_nef_of(code)))

    def assemble(self, source: str) -> bytes:
        self.check(code := encode_nef(assemble(source)[0]))
        return code

    def publish(self, session: Session, payload: Publish) -> Sequence[Result]:
        """NEFs, and then a manifest for each. An argument is the `data` of `_deploy`."""
        _check_request(payload.arguments, payload.code)
        count, odd = divmod(len(payload.code), 2)
        if odd or not count:
            reason = f"a contract is a NEF and its manifest, and {len(payload.code)} files were given"
            raise Rejection("INVALID_PAYLOAD", reason)
        if len(payload.arguments) > 1:
            raise Rejection(
                "NUMBER_OF_ARGUMENTS_MISMATCH", "_deploy takes one argument: put several in an array"
            )
        data = _reader(session).read_all(payload.arguments) or [None]
        calls = [
            emit_call(
                MANAGEMENT.script_hash, "deploy", [nef, without_layout(manifest), *data], call_flags.ALL
            )
            for nef, manifest in zip(payload.code[:count], payload.code[count:], strict=True)
        ]
        states = self._run(session, _wallet_script(b"".join(calls)), hidden_frames=1)
        addresses = [address_of(as_bytes(as_array(state).items[2])) for state in states]
        return [Result("address", address_bytes(address), hex(address)) for address in addresses]

    def call(self, session: Session, payload: Call) -> Sequence[Result]:
        _check_request(payload.arguments)
        target = payload.target
        try:
            refuse_absent_native(hash_of(target.address), target.function)
        except Failure as failure:
            raise Rejection(failure.name, failure.message) from None
        contract = self._contract(session.state, target.address)
        method = _method(contract.manifest, target.function, len(payload.arguments))
        arguments = _reader(session).read_all(payload.arguments, method.parameters)
        script = emit_call(contract.script_hash, method.name, arguments, call_flags.ALL)
        return results_of(self._run(session, _wallet_script(script), payload.type_arguments, hidden_frames=1))

    def script(self, session: Session, payload: Script) -> Sequence[Result]:
        _check_request(payload.arguments)
        _check_size(len(payload.code), MAX_ITEM_BYTES)
        arguments = _reader(session).read_all(payload.arguments)
        return results_of(
            self._run(session, self._cache.script(payload.code), payload.type_arguments, arguments)
        )

    def _run(
        self,
        session: Session,
        code: Code,
        scopes: Sequence[str] = (),
        arguments: Sequence[Item] = (),
        hidden_frames: int = 0,
    ) -> Sequence[Item]:
        host, compiler = Host(session, self._cache, read_scope(scopes)), Compiler()
        try:
            host.start(code, arguments)
            if session.tracer:
                TracedRun(host, session.tracer, hidden_frames).run()
            else:
                in_room(host.run, None if self.options.interpret else compiler.compile)
        except Failure as failure:
            frames = host.frames[hidden_frames:][-_MAX_REPORTED_FRAMES:]
            failure.stack = tuple(host.location(frame.context, frame.current) for frame in reversed(frames))
            raise
        finally:
            session.gas_used = session.gas_limit - host.gas
            self._cache.count_compiled(compiler.instruction_count)
        return host.stack

    def _contract(self, state: StateView, address: Address) -> Contract:
        script_hash = hash_of(address)
        if script_hash in NATIVES:
            return NATIVES[script_hash].contract
        if stored := StoredContract.decode(state.get(code_key(self.name, address)) or b""):
            return self._cache.contract(script_hash, stored)
        raise Rejection("MODULE_NOT_FOUND", f"there is no Neo contract at {hex(address)}")

    def describe(self, state: StateView, address: Address, name: str) -> Json:
        contract = self._contract(state, address)
        return _summary(contract) | contract.manifest.to_json()

    def value_to_json(self, state: StateView, key: StateKey, value: bytes) -> Json:
        if key[1] == LINK_TYPE:
            return {"address": hex(int.from_bytes(value))}
        if key[1] == DESTROYED_TYPE:
            return {"destroyed": True}
        if key[1] != STORAGE_TYPE and (stored := StoredContract.decode(value)):
            return _summary(self._cache.contract(hash_of(key[0]), stored))
        return row_to_json(value)

    def value_from_json(self, state: StateView, key: StateKey, value: Json) -> bytes:
        if key[1] != STORAGE_TYPE:
            raise Rejection("INVALID_VALUE", f"{excerpt(key[1])} cannot be edited: only {STORAGE_TYPE} can")
        return row_from_json(value)

    def event_to_json(self, state: StateView, event: Event) -> Json:
        """As Neo's RPC shows a notification."""
        return {
            "contract": hash_text(hash_of(event.address)),
            "eventname": event.type.removeprefix(EVENT_PREFIX),
            "state": Display().show(deserialize(event.data)),
        }


def _nef_of(code: bytes) -> Nef:
    return parse_nef(code) if looks_like_nef(code) or not code else Nef(code)


def _check_request(arguments: Sequence[Argument], files: Sequence[bytes] = ()) -> None:
    """Bounds what is read before any gas is charged."""
    parts = (*files, *(argument.data for argument in arguments))
    _check_size(sum(map(len, parts)) + len(parts) * _BYTES_FOR_A_PART, _MAX_REQUEST_BYTES)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Rejection(
            "TRANSACTION_TOO_LARGE",
            f"the code and arguments come to {size} bytes, and a Neo script holds at most {MAX_ITEM_BYTES}",
        )


def _wallet_script(script: bytes) -> Code:
    """It runs once, from top to bottom, so it is decoded as it goes."""
    _check_size(len(script), MAX_ITEM_BYTES)
    return Code(Nef(script), Program(script))


def _reader(session: Session) -> ArgumentReader:
    return ArgumentReader(partial(link, session.state))


def _method(manifest: Manifest, name: str, argument_count: int) -> Method:
    if name.startswith("_"):
        raise Rejection("FUNCTION_NOT_FOUND", f"only the ledger calls {excerpt(name)}, as it begins with `_`")
    if method := manifest.methods.get((name, argument_count)):
        return method
    if overloads := manifest.overloads(name):
        raise Rejection(
            "NUMBER_OF_ARGUMENTS_MISMATCH",
            f"{argument_count} arguments do not fit {' or '.join(map(str, overloads[:_MAX_LISTED_METHODS]))}",
        )
    names = [each for each in dict.fromkeys(each for each, _ in manifest.methods) if not each.startswith("_")]
    raise Rejection(
        "FUNCTION_NOT_FOUND",
        f"{excerpt(manifest.name)} has no method {excerpt(name)}: "
        f"it has {', '.join(names[:_MAX_LISTED_METHODS])}",
    )


def _summary(contract: Contract) -> dict[str, Json]:
    return {
        "name": contract.manifest.name,
        "hash": hash_text(contract.script_hash),
        "id": contract.stored.id,
        "updatecounter": contract.stored.update_counter,
        "compiler": contract.code.nef.compiler,
    }
