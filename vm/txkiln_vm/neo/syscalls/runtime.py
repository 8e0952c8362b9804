"""System.Runtime: the transaction and its surroundings, witnesses, logs and notifications."""

import hashlib
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.call_flags import ALLOW_NOTIFY
from txkiln_vm.neo.gas import STEPS_FOR_AN_ITEM
from txkiln_vm.neo.host.accounts import ADDRESS_VERSION, address_of, hash_of
from txkiln_vm.neo.host.notifications import EVENT_PREFIX, check_declared
from txkiln_vm.neo.limits import HASH_BYTES, MAX_EVENT_NAME_BYTES, MAX_NOTIFICATION_BYTES
from txkiln_vm.neo.syscalls.crypto import standard_account
from txkiln_vm.neo.syscalls.table import syscall
from txkiln_vm.neo.values.items import Array, Item, as_array, as_bytes, as_hash, as_integer, as_text, at_most
from txkiln_vm.neo.values.serialization import deserialization_steps, deserialize

if TYPE_CHECKING:
    from txkiln_vm.neo.host.host import Host

_APPLICATION_TRIGGER = 0x40
_COMPRESSED_KEY_BYTES = 33


@syscall("System.Runtime.Platform", 1 << 3)
def platform(host: "Host") -> bytes:
    return b"NEO"


@syscall("System.Runtime.GetNetwork", 1 << 3)
def network(host: "Host") -> int:
    return host.session.block.chain_id


@syscall("System.Runtime.GetAddressVersion", 1 << 3)
def address_version(host: "Host") -> int:
    return ADDRESS_VERSION


@syscall("System.Runtime.GetTrigger", 1 << 3)
def trigger(host: "Host") -> int:
    return _APPLICATION_TRIGGER


@syscall("System.Runtime.GetTime", 1 << 3)
def time_milliseconds(host: "Host") -> int:
    return host.session.block.timestamp_microseconds // 1000


@syscall("System.Runtime.GetScriptContainer", 1 << 3)
def transaction_item(host: "Host") -> Array:
    """Hash, version, nonce, sender, system fee, network fee, last valid block, and script."""
    session = host.session
    transaction = session.transaction
    sender = host.signers[0] if host.signers else bytes(HASH_BYTES)
    identity: list[Item] = [transaction.hash[::-1], 0, transaction.sequence_number % 2**32, sender]
    return Array([*identity, session.gas_limit, 0, session.block.version, host.entry.code.nef.script])


@syscall("System.Runtime.CurrentSigners", 1 << 4)
def signers(host: "Host") -> Array:
    host.charge(steps=len(host.signers) * STEPS_FOR_AN_ITEM)
    return Array([host.scope.signer_item(account) for account in host.signers])


@syscall("System.Runtime.GetExecutingScriptHash", 1 << 4)
def executing_hash(host: "Host") -> bytes:
    return host.invocation.script_hash


@syscall("System.Runtime.GetCallingScriptHash", 1 << 4)
def calling_hash(host: "Host") -> bytes | None:
    caller = host.invocation.caller
    return caller.script_hash if caller else None


@syscall("System.Runtime.GetEntryScriptHash", 1 << 4)
def entry_hash(host: "Host") -> bytes:
    return host.entry.script_hash


@syscall("System.Runtime.GetInvocationCounter", 1 << 4)
def invocation_count(host: "Host") -> int:
    return host.invocation_counts[host.invocation.script_hash] or 1


@syscall("System.Runtime.CheckWitness", 1 << 10)
def check_witness(host: "Host", account: Item) -> bool:
    is_key = len(as_bytes(account)) == _COMPRESSED_KEY_BYTES
    return host.is_witnessed(standard_account(host, account) if is_key else as_hash(account))


@syscall("System.Runtime.GetRandom", 1 << 13)
def random_integer(host: "Host") -> int:
    """128 bits, which a replay draws again."""
    host.random_count += 1
    seed = host.session.block.previous_hash + host.session.transaction.hash + host.random_count.to_bytes(8)
    return int.from_bytes(hashlib.sha256(seed).digest()[:16])


@syscall("System.Runtime.GasLeft", 1 << 4)
def gas_left(host: "Host") -> int:
    return host.gas


@syscall("System.Runtime.BurnGas", 1 << 4)
def burn_gas(host: "Host", amount: Item) -> None:
    if not 0 < (gas := as_integer(amount)) < 2**63:
        raise Failure("INVALID_ARGUMENT", f"the gas to burn is positive and has 63 bits, unlike {gas}")
    host.charge(gas)


@syscall("System.Runtime.Log", 1 << 15, ALLOW_NOTIFY)
def log(host: "Host", line: Item) -> None:
    host.session.log(as_text(at_most(line, MAX_NOTIFICATION_BYTES, "a logged line")))


@syscall("System.Runtime.Notify", 1 << 15, ALLOW_NOTIFY)
def notify(host: "Host", name_item: Item, state: Item) -> None:
    name = as_text(at_most(name_item, MAX_EVENT_NAME_BYTES, "an event's name"))
    manifest = host.invocation.code.manifest
    if manifest is None:
        raise Failure("INVALID_NOTIFICATION", "only a published contract can notify, and this is a script")
    host.charge(steps=MAX_NOTIFICATION_BYTES * STEPS_FOR_AN_ITEM)
    check_declared(manifest, name, as_array(state).items)
    host.notify(name, as_array(state))


@syscall("System.Runtime.GetNotifications", 1 << 12)
def notifications(host: "Host", sender: Item) -> Array:
    """Of one contract, or of all for Null."""
    address = None if sender is None else address_of(as_hash(sender))
    events = host.session.events[host.first_event :]
    chosen = [event for event in events if address in (None, event.address)]
    host.charge(steps=len(events) + sum(deserialization_steps(event.data) for event in chosen))
    return Array(
        [
            Array(
                [
                    hash_of(event.address),
                    event.type.removeprefix(EVENT_PREFIX).encode(),
                    deserialize(event.data),
                ]
            )
            for event in chosen
        ]
    )
