"""What the framework's governance asks of the node that it runs on."""

from txkiln_vm.move.aptos.natives.metering import consume, pay
from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine

_JOLTEON, _DAG = 0, 1
_BY_REPUTATION, _BY_ROUND = 2, 3
_REPUTATION_BYTES, _ROUND_PROPOSER_BYTES = 49, 40


@native(
    "0x1::state_storage::get_state_storage_usage_only_at_epoch_beginning",
    "(): 0x1::state_storage::Usage",
    "aptos_framework.state_storage.get_usage.base",
)
def storage_usage(_machine: Machine, _function: Function) -> list[int]:
    """The usage when the epoch began. No block begins one here, so it is what a genesis records: none."""
    return [0, 0]


@native(
    "0x1::consensus_config::validator_txn_enabled_internal",
    "(vector<u8>): bool",
    "aptos_framework.consensus_config.base",
)
def validator_transactions_enabled(machine: Machine, function: Function, config: bytearray) -> bool:
    pay(machine, "util.from_bytes.per_byte", len(config))
    try:
        is_enabled = _read_config(Reader(bytes(config)))
    except DecodeError:
        is_enabled = False  # Aptos falls back on its default configuration, which has them off
    consume(machine, function, config)
    return is_enabled


def _read_config(reader: Reader) -> bool:
    """The switch came with version 3, and stands after the algorithm's settings."""
    version = 1 + reader.uleb(4)
    if version < 3:
        return False
    _skip_algorithm(reader)
    is_enabled = reader.boolean()
    reader.take(16 * is_enabled)  # limits
    if version >= 4:
        reader.take(8 * reader.boolean())  # an optional window
    if version >= 5:
        reader.boolean()
    reader.finish()
    return is_enabled


def _skip_algorithm(reader: Reader) -> None:
    algorithm = reader.uleb(2)
    if algorithm == _DAG:
        reader.take(8)
        if reader.boolean():
            _skip_reputation(reader)
        return
    reader.take(17)
    election = reader.uleb(_BY_ROUND)
    if election == _BY_REPUTATION:
        _skip_reputation(reader)
    else:
        reader.take(reader.uleb() * _ROUND_PROPOSER_BYTES if election == _BY_ROUND else 4)
    reader.take(9 if algorithm == _JOLTEON else 10)


def _skip_reputation(reader: Reader) -> None:
    reader.uleb(1)
    reader.take(_REPUTATION_BYTES)
