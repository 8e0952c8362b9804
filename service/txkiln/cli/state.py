"""The commands that read the state."""

import json
from collections.abc import Iterable
from itertools import islice
from typing import Annotated, TypeVar

from txkiln.cli.options import Address, AtVersion, Item, Limit, OutputFile, StoredType, item_bytes
from txkiln.cli.parameters import Argument, usage_error
from txkiln.cli.receipts import value_text
from txkiln.cli.remote import Remote
from txkiln.cli.terminal import Style, print_fields, print_json, say
from txkiln.client.files import write_bytes
from txkiln.client.text import time_text

Listed = TypeVar("Listed")


def first(items: Iterable[Listed], limit: int) -> tuple[list[Listed], bool]:
    """Up to `limit` items, or all for 0, and whether there are more."""
    taken = list(islice(items, min(limit, 2**31) + 1 if limit else None))
    return (taken[:limit], len(taken) > limit) if limit else (taken, False)


def end_list(count: int, more: bool, what: str) -> None:
    if more or not count:
        say((f"... more {what} follow: raise --limit" if more else f"no {what}", Style.DIM))


def print_value(value: object) -> None:
    for line in json.dumps(value, indent=2, ensure_ascii=False).split("\n"):
        say(line)


def info(remote: Remote) -> None:
    """Show the ledger's identity, head and limits."""
    with remote.connect() as client:
        ledger = client.info()
    if remote.as_json:
        return print_json(ledger.to_json())
    return print_fields(
        {
            "server": f"{client.connection.server}, txkiln {ledger.server_version}" + ", dev" * ledger.dev,
            "chain id": ledger.chain_id,
            "version": ledger.version,
            "chain hash": ledger.chain_hash,
            "time": time_text(ledger.timestamp_microseconds),
            "accounts": ledger.account_model,
            "lowest gas price": ledger.min_gas_price,
            "gas caps": ", ".join(f"{engine} {cap:_}" for engine, cap in ledger.gas_caps.items()),
        }
    )


def account(
    remote: Remote,
    address: Annotated[str | None, Argument(metavar="ADDRESS", help="By default the sender.")] = None,
    at: AtVersion = None,
) -> None:
    """Show an account's balance and sequence number."""
    with remote.connect() as client:
        owner = address or client.sender
        if owner is None:
            raise usage_error("whose account? Give an address, or --key FILE")
        found = client.account(owner, at=at)
    if remote.as_json:
        print_json(found.to_json())
    else:
        print_fields(
            {
                "address": found.address,
                "balance": f"{found.balance:,}",
                "sequence number": found.sequence_number,
            }
        )


def resource(
    address: Address, type_: StoredType, remote: Remote, item: Item = "", at: AtVersion = None
) -> None:
    """Show one stored value."""
    with remote.connect() as client:
        found = client.resource(address, type_, item_bytes(item), at=at)
    if remote.as_json:
        print_json(found.to_json())
    else:
        say((str(found.key), Style.NAME), (f"  written at version {found.version}", Style.DIM))
        print_value(found.value)


def resources(
    address: Address,
    remote: Remote,
    type_: Annotated[str, Argument(metavar="TYPE", help="Only values of this type.")] = "",
    at: AtVersion = None,
    limit: Limit = 100,
) -> None:
    """List the stored values at an address."""
    with remote.connect() as client:
        found, more = first(client.resources(address, type_, at=at), limit)
    if remote.as_json:
        return print_json({"resources": [each.to_json() for each in found], "more": more})
    for each in found:
        say((str(each.key).partition(" ")[2], Style.NAME), " ", value_text(each.value))
    return end_list(len(found), more, "values")


def module(
    name: Annotated[str, Argument(metavar="MODULE", help="0xbe::bank, or a contract's address.")],
    remote: Remote,
    at: AtVersion = None,
    output: OutputFile = None,
) -> None:
    """Show the ABI of published code, or save the code with -o."""
    with remote.connect() as client:
        found = client.module(name, at=at)
    if output:
        write_bytes(output, found.code)
    if remote.as_json:
        print_json(found.to_json())
    elif output:
        say(f"wrote {len(found.code):,} bytes to {output}")
    else:
        print_value(found.abi)


def modules(address: Address, remote: Remote, at: AtVersion = None, limit: Limit = 0) -> None:
    """List the code at an address."""
    with remote.connect() as client:
        found, more = first(client.modules(address, at=at, abi=remote.as_json), limit)
    if remote.as_json:
        return print_json({"modules": [each.to_json() for each in found], "more": more})
    for each in found:
        say((each.id, Style.NAME), f"  {each.engine}, {len(each.code):,} bytes, version {each.version}")
    return end_list(len(found), more, "modules")
