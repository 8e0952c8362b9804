"""A native contract is a real one, as on Neo: each method is three instructions around a syscall."""

import json
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.builder import emit, emit_syscall
from txkiln_vm.neo.format.manifest import Manifest, Method, Parameter, ParameterType, Permission
from txkiln_vm.neo.format.nef import Nef, encode_nef
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import FEE_FACTOR
from txkiln_vm.neo.host.accounts import contract_hash
from txkiln_vm.neo.host.contracts import Contract, StoredContract, contract_code
from txkiln_vm.neo.limits import HASH_BYTES
from txkiln_vm.neo.values.items import Item

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

# A method that calls contracts is a generator: it yields a contract, a method and the arguments.
Calling: TypeAlias = Generator[tuple[bytes, str, Sequence[Item]], None, Item]
Function = TypeVar("Function", bound=Callable[..., "Item | Calling"])

_STUB = emit(Op.PUSH0) + emit_syscall("System.Contract.CallNative") + emit(Op.RET)


def native_hash(name: str) -> bytes:
    return contract_hash(bytes(HASH_BYTES), 0, name)


def parameters_of(types: Mapping[str, ParameterType]) -> tuple[Parameter, ...]:
    return tuple(Parameter(*pair) for pair in types.items())


@dataclass(frozen=True, slots=True)
class NativeMethod:
    name: str
    parameters: tuple[Parameter, ...]
    returns: ParameterType
    price: int  # before the fee factor
    flags: int
    function: Callable[..., "Item | Calling"]


@dataclass(eq=False)
class Native:
    """`absent` says why each of Neo's other methods is refused."""

    name: str
    id: int
    events: Mapping[str, tuple[Parameter, ...]] = field(default_factory=dict)
    standards: tuple[str, ...] = ()
    absent: Mapping[str, str] = field(default_factory=dict)
    methods: list[NativeMethod] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.script_hash = native_hash(self.name)
        NATIVES[self.script_hash] = self

    def method(
        self,
        name: str,
        price: int,
        returns: ParameterType,
        flags: int = call_flags.NONE,
        /,
        **types: ParameterType,
    ) -> Callable[[Function], Function]:
        """The function takes the host and then items. For an overload, register it again."""

        def register(function: Function) -> Function:
            self.methods.append(NativeMethod(name, parameters_of(types), returns, price, flags, function))
            self.methods.sort(key=lambda method: (method.name, len(method.parameters)))
            return function

        return register

    @cached_property
    def contract(self) -> Contract:
        methods = {
            (each.name, len(each.parameters)): Method(
                each.name,
                each.parameters,
                each.returns,
                index * len(_STUB),
                not each.flags & ~call_flags.READ_ONLY,
            )
            for index, each in enumerate(self.methods)
        }
        manifest = Manifest(self.name, methods, self.events, (), self.standards, (Permission(None, None),))
        nef = Nef(_STUB * len(methods), compiler="neo-core-v3.0")
        stored = StoredContract(self.id, 0, encode_nef(nef), json.dumps(manifest.to_json()).encode())
        return Contract(self.script_hash, stored, contract_code(nef, manifest), manifest)

    def invoke(self, host: "Host") -> None:
        method = self.methods[host.frame.current // len(_STUB)]
        call_flags.require(host.invocation.flags, method.flags, f"{self.name}.{method.name}")
        host.charge(method.price * FEE_FACTOR)
        result = method.function(host, *reversed(host.stack))
        if isinstance(result, Generator):
            _resume(host, method, result)
        else:
            _finish(host, method, result)


def _resume(host: "Host", method: NativeMethod, work: Calling) -> None:
    try:
        contract, name, arguments = next(work)
    except StopIteration as end:
        _finish(host, method, end.value)
    else:
        host.call(contract, name, arguments, call_flags.ALL, False, lambda: _resume(host, method, work))


def _finish(host: "Host", method: NativeMethod, result: Item) -> None:
    while host.stack:
        host.pop()
    if method.returns is not ParameterType.Void:
        host.push(result)


NATIVES: dict[bytes, Native] = {}
ABSENT_NATIVES = {
    native_hash(name): name
    for name in (
        *("LedgerContract", "NeoToken", "PolicyContract", "RoleManagement"),
        *("OracleContract", "Notary", "Treasury"),
    )
}


def refuse_absent_native(script_hash: bytes, method: str) -> None:
    if script_hash in ABSENT_NATIVES:
        raise Failure(
            "UNSUPPORTED_NATIVE",
            f"cannot call {excerpt(method)}: this ledger lacks the native contract "
            f"{ABSENT_NATIVES[script_hash]}. "
            f"It has {', '.join(sorted(native.name for native in NATIVES.values()))}",
        )
    if (native := NATIVES.get(script_hash)) and method in native.absent:
        raise Failure(
            "UNSUPPORTED_NATIVE", f"this ledger lacks {native.name}.{method}: {native.absent[method]}"
        )
