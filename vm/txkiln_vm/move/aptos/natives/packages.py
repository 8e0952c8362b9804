"""Publishing through the framework: `0x1::code` checks a package's metadata, then asks for this."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from txkiln_vm.addresses import Address
from txkiln_vm.errors import Abort, Failure, Location
from txkiln_vm.move.aptos.natives.metering import pay
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.publishing import publish_bundle
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Extension, Machine
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.values.layouts import Value

_NAMES, _CODE = "vector<0x1::string::String>", "vector<vector<u8>>"
_PRICE = "aptos_framework.code.request_publish.base"
_ALREADY_REQUESTED = 0x3_0000


@dataclass(frozen=True, slots=True)
class Request:
    owner: Address
    names: frozenset[str]
    allowed: frozenset[ModuleId] | None  # an empty name stands for every module at its address
    codes: Sequence[bytes]

    def check(self, modules: Collection[Module]) -> None:
        """The metadata is the sender's word, and the framework's checks rest on it."""
        for module in modules:
            if module.id.name not in self.names:
                raise _refusal(f"it does not list the module {module.id.name}", module)
            for needed in module.dependencies:
                if self.allowed is not None and self.allowed.isdisjoint([needed, (needed.address, "")]):
                    raise _refusal(
                        f"{module.id} uses {needed}, which is in none of the packages that it lists", module
                    )
        if missing := self.names - {module.id.name for module in modules}:
            raise _refusal(f"it lists the module {min(missing)!r}, whose code was not sent")


def _refusal(cause: str, module: Module | None = None) -> Failure:
    message = f"the package's metadata does not match its code: {cause}"
    return Failure("CONSTRAINT_NOT_SATISFIED", message, [Location(module.label)] if module else [])


class Publication(Extension):
    """Code changes only once the entry function has returned."""

    request: Request | None = None

    def finish(self) -> None:
        if request := self.request:
            publish_bundle(self.machine, request.codes, [request.owner], request.check)


@native("0x1::code::request_publish", f"(address, {_NAMES}, {_CODE}, u8)", _PRICE)
@native(
    "0x1::code::request_publish_with_allowed_deps",
    f"(address, {_NAMES}, vector<0x1::code::AllowedDep>, {_CODE}, u8)",
    _PRICE,
)
def request_publish(machine: Machine, function: Function, *arguments: Value) -> None:
    size = sum(layout.growth(value) for layout, value in zip(function.parameters, arguments, strict=True))
    pay(machine, "code.request_publish.per_byte", size)
    publication = machine.extension(Publication)
    if publication.request:
        raise Abort(_ALREADY_REQUESTED, "a transaction may publish only one package")
    owner, names, *limited, codes, _policy = arguments
    allowed = frozenset(ModuleId(address, _text(name)) for address, name in limited[0]) if limited else None
    if allowed is not None:
        allowed |= {ModuleId(owner, _text(name)) for name in names}
    publication.request = Request(owner, frozenset(map(_text, names)), allowed, list(map(bytes, codes)))


def _text(string: list[bytearray]) -> str:
    return string[0].decode(errors="replace")
