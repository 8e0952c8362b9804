"""The page of published code: its interface and its disassembly."""

from collections.abc import Sequence
from itertools import groupby

from starlette.responses import Response

from txkiln.explorer.visit import Visit
from txkiln.ledger.reader import PublishedCode, Reader
from txkiln_vm.addresses import parse_address
from txkiln_vm.engine import ListingLine
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.transactions import Target


def code(visit: Visit) -> Response:
    at = visit.number("at")
    with visit.ledger.reading(at) as reader:
        module = find_code(reader, visit.text("name"))
        if module is None:
            raise Rejection("MODULE_NOT_FOUND", f"nothing is published at {excerpt(visit.text('name'), 200)}")
        abi = reader.abi(module)
        lines = reader.executor.engine(module.engine).disassemble(module.code)
    return visit.render(
        "code.html",
        name=str(Target(module.address, module.name, "")),
        address=hex(module.address),
        module=module,
        at=at,
        abi=abi,
        functions=sorted({line.function for line in lines} - {""}),
        sections=_by_function(lines),
    )


def find_code(reader: Reader, name: str) -> PublishedCode | None:
    """`name` is `0xbe::bank`, or the address of a nameless contract."""
    address, _, module = name.partition("::")
    return reader.module(parse_address(address), module.strip())


def _by_function(lines: Sequence[ListingLine]) -> list[tuple[str, list[ListingLine]]]:
    """Runs of lines, each with the function whose first line it holds, if it does."""
    sections, seen = [], set()
    for function, run in groupby(lines, lambda line: line.function):
        sections.append(("" if function in seen else function, list(run)))
        seen.add(function)
    return sections
