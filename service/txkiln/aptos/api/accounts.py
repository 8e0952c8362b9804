"""An account, and what it holds: balances, resources and modules."""

import hashlib
from collections.abc import Callable, Iterator
from itertools import takewhile

from starlette.responses import Response

from txkiln.aptos.api.errors import invalid_input, not_found
from txkiln.aptos.api.exchange import CURSOR_HEADER, MAX_PAGE_BYTES, Exchange
from txkiln.aptos.api.move_state import MoveState, hex_text, is_move_type
from txkiln.ledger.reader import Reader, StoredValue
from txkiln_vm.addresses import ADDRESS_BYTES, Address, address_bytes
from txkiln_vm.errors import excerpt
from txkiln_vm.move import bcs
from txkiln_vm.move.aptos.rows import derived_address, read_identity
from txkiln_vm.move.keys import CODE_TYPE, module_key, resource_key
from txkiln_vm.move.type_tags import encode_module_id, encode_struct_tag, parse_type
from txkiln_vm.move.types import ModuleId, StructTag
from txkiln_vm.outcome import Json

MAX_LISTED = 9_999  # Aptos's page of resources or of modules, by default and at most
_APT, _APT_METADATA = "0x1::aptos_coin::AptosCoin", 0xA
_NAMED_OBJECT_SCHEME = b"\xfe"


def account(exchange: Exchange) -> Response:
    """An address that nothing is known of has a fresh account."""
    address = exchange.address()
    with exchange.state() as state:
        sequence_number = state.reader.account(address).sequence_number
        key = read_identity(state.reader.state, address).authentication_key
        stored = state.reader.state.get((address, "0x1::account::Account", b""))
    value = {"sequence_number": str(sequence_number), "authentication_key": hex_text(key)}
    return exchange.reply(value, stored or _fresh_account(address, sequence_number))


def balance(exchange: Exchange) -> Response:
    """Of a coin with its paired fungible asset, or of a fungible asset alone."""
    owner, asset = exchange.address(), exchange.required("asset_type")
    with exchange.state() as state:
        if "::" not in asset:
            amount = _in_primary_store(state.reader, owner, exchange.address("asset_type"))
        elif (coin := str(struct_named(asset))) == _APT:
            amount = state.reader.account(owner).balance
        else:
            seed = address_bytes(_APT_METADATA) + coin.encode() + _NAMED_OBJECT_SCHEME
            amount = _in_primary_store(state.reader, owner, int.from_bytes(hashlib.sha3_256(seed).digest()))
            amount += _u64_in(state.reader, owner, f"0x1::coin::CoinStore<{coin}>")
    return exchange.reply(amount, min(amount, 2**64 - 1).to_bytes(8, "little"))


def resource(exchange: Exchange) -> Response:
    with exchange.state() as state:
        found = find_resource(state, exchange.address(), exchange.required("resource_type"))
        return exchange.reply(state.resource_json(found.key[1], found.data), found.data)


def resources(exchange: Exchange) -> Response:
    address, start = exchange.address(), _read_cursor(exchange)
    with exchange.state() as state:
        stored = state.reader.resources(address, start=(start, b""))
        # A struct's name starts with a digit, so all come before the rows of tables and of other engines.
        structs = takewhile(lambda each: is_move_type(each.key[1]), stored)
        page, headers = _page(exchange, structs, lambda each: each.key[1].encode())
        if exchange.wants_bcs:
            pairs = {encode_struct_tag(struct_named(each.key[1])): each.data for each in page}
            return exchange.reply(None, _encode_map(pairs), headers=headers)
        shown = [state.resource_json(each.key[1], each.data) for each in page]
    return exchange.reply(shown, headers=headers)


def module(exchange: Exchange) -> Response:
    id_ = ModuleId(exchange.address(), exchange.required("module_name"))
    with exchange.state() as state:
        code = state.reader.state.get(module_key(id_))
        if code is None:
            place = f"Module name({id_.name}) and Ledger version({state.reader.version})"
            raise not_found("Module", f"Address({hex(id_.address)}), {place}")
        return exchange.reply(state.module_json(id_, code), code)


def modules(exchange: Exchange) -> Response:
    address, start = exchange.address(), _read_cursor(exchange)
    with exchange.state() as state:
        stored = state.reader.resources(address, CODE_TYPE, (CODE_TYPE, start.encode()))
        page, headers = _page(exchange, stored, lambda each: each.key[2])
        codes = {ModuleId(address, each.key[2].decode()): each.data for each in page}
        if exchange.wants_bcs:
            pairs = {encode_module_id(id_): code for id_, code in codes.items()}
            return exchange.reply(None, _encode_map(pairs), headers=headers)
        shown: Json = [state.module_json(id_, code) for id_, code in codes.items()]
    return exchange.reply(shown, headers=headers)


def struct_named(text: str) -> StructTag:
    tag = parse_type(text)
    if not isinstance(tag, StructTag):
        raise invalid_input(f"{excerpt(text)} is not a struct: expected ADDRESS::MODULE::NAME")
    return tag


def find_resource(state: MoveState, address: Address, type_text: str) -> StoredValue:
    tag = struct_named(type_text)
    if found := state.reader.resource(resource_key(address, tag)):
        return found
    raise not_found(
        "Resource", f"Address({hex(address)}), Struct tag({tag}) and Ledger version({state.reader.version})"
    )


def _fresh_account(address: Address, sequence_number: int) -> bytes:
    """The `0x1::account::Account` that the framework would make: two empty streams, and no offers."""
    streams = (bytes(8) + number.to_bytes(8, "little") + address_bytes(address) for number in range(2))
    counters = sequence_number.to_bytes(8, "little") + (2).to_bytes(8, "little")
    return bcs.sized(address_bytes(address)) + counters + b"".join(streams) + bytes(2)


def _in_primary_store(reader: Reader, owner: Address, metadata: Address) -> int:
    store = derived_address(owner, metadata)
    plain = _u64_in(reader, store, "0x1::fungible_asset::FungibleStore", offset=ADDRESS_BYTES)
    return plain or _u64_in(reader, store, "0x1::fungible_asset::ConcurrentFungibleBalance")


def _u64_in(reader: Reader, address: Address, type_: str, offset: int = 0) -> int:
    return int.from_bytes((reader.state.get((address, type_, b"")) or b"")[offset : offset + 8], "little")


def _page(
    exchange: Exchange, stored: Iterator[StoredValue], name: Callable[[StoredValue], bytes]
) -> tuple[list[StoredValue], dict[str, str]]:
    """A cursor is the name of the next page's first item, in hex."""
    limit, size_bytes = exchange.limit(MAX_LISTED, MAX_LISTED), 0
    page: list[StoredValue] = []
    for each in stored:
        if len(page) == limit or size_bytes > MAX_PAGE_BYTES:
            return page, {CURSOR_HEADER: name(each).hex()}
        page.append(each)
        size_bytes += len(each.data)
    return page, {}


def _read_cursor(exchange: Exchange) -> str:
    try:
        name = bytes.fromhex(exchange.text("start") or "").decode("ascii")
    except ValueError:
        name = "\0"
    if not name.isprintable():
        raise invalid_input(f"`start` is not a cursor: give the value of the last page's {CURSOR_HEADER}")
    return name


def _encode_map(pairs: dict[bytes, bytes]) -> bytes:
    return bcs.sequence(key + bcs.sized(pairs[key]) for key in sorted(pairs))
