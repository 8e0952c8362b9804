"""Past transactions, and the blocks that they stand in: one each."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice, takewhile

from starlette.responses import Response

from txkiln.aptos.api.errors import invalid_input, not_found
from txkiln.aptos.api.exchange import MAX_PAGE_BYTES, Exchange
from txkiln.aptos.api.move_state import hex_text
from txkiln.aptos.api.transaction_json import committed_json, pending_json
from txkiln.ledger.records import Record
from txkiln_vm.outcome import Json

LONG_POLL_SECONDS = 1


def transactions(exchange: Exchange) -> Response:
    versions = _versions(exchange, "start")
    return _page(exchange, islice(exchange.ledger.history.records(versions.start), len(versions)))


def auxiliary_information(exchange: Exchange) -> Response:
    return exchange.reply([{"transaction_index": 0} for _ in _versions(exchange, "start_version")])


def of_account(exchange: Exchange) -> Response:
    """`start` is a sequence number. Without one, the last page."""
    sender, limit, start = exchange.address(), exchange.limit(), exchange.optional_number("start")
    history, latest = exchange.ledger.history, exchange.head.version
    last = next(history.records(latest, sender, newest_first=True), None)
    if last is None or (start or 0) > last.sequence_number:
        return exchange.reply([])
    wanted = max(0, last.sequence_number + 1 - limit) if start is None else start

    def next_sequence_number(version: int) -> int:
        return next(history.records(version, sender), last).sequence_number

    first = bisect_left(range(last.version), wanted, key=next_sequence_number)
    return _page(exchange, islice(history.records(first, sender), limit))


def summaries(exchange: Exchange) -> Response:
    """From `start_version` on, or else the last ones up to `end_version`."""
    sender, limit, history = exchange.address(), exchange.limit(), exchange.ledger.history
    start, end = exchange.optional_number("start_version"), exchange.optional_number("end_version")
    last = exchange.head.version if end is None else min(end, exchange.head.version)
    if start is None:
        records = history.records(last, sender, newest_first=True)
    else:
        records = takewhile(lambda each: each.version <= last, history.records(min(start, last + 1), sender))
    page = [_summary(record) for record in islice(records, limit)]
    return exchange.reply(page[::-1] if start is None else page)


def by_hash(exchange: Exchange) -> Response:
    hash_ = exchange.hash("txn_hash")
    waiting = exchange.waiting_room.find(hash_)  # first, since it leaves there only once it is committed
    record = exchange.ledger.history.by_hash(hash_)
    with exchange.state() as state:
        if record:
            return exchange.reply(committed_json(state, record))
        if waiting:
            return exchange.reply({"type": "pending_transaction", **pending_json(state, waiting)})
    raise not_found("Transaction", f"Transaction hash({hex_text(hash_)})")


def wait_by_hash(exchange: Exchange) -> Response:
    exchange.waiting_room.wait_for(exchange.hash("txn_hash"), LONG_POLL_SECONDS)
    return by_hash(exchange)


def by_version(exchange: Exchange) -> Response:
    record = _record(exchange, "txn_version", "Transaction", "Ledger version")
    with exchange.state() as state:
        return exchange.reply(committed_json(state, record))


def block_by_height(exchange: Exchange) -> Response:
    return _block(exchange, _record(exchange, "block_height", "Block", "Block height"))


def block_by_version(exchange: Exchange) -> Response:
    return _block(exchange, _record(exchange, "version", "Block", "Ledger version"))


def _record(exchange: Exchange, parameter: str, what: str, by: str) -> Record:
    version = exchange.number(parameter)
    if record := exchange.ledger.history.record(version):
        return record
    raise not_found(what, f"{by}({version})")


def _block(exchange: Exchange, record: Record) -> Response:
    block: dict[str, Json] = {
        "block_height": str(record.version),
        "block_hash": hex_text(record.chain_hash),
        "block_timestamp": str(record.timestamp_microseconds),
        "first_version": str(record.version),
        "last_version": str(record.version),
    }
    if exchange.flag("with_transactions"):
        with exchange.state() as state:
            block["transactions"] = [committed_json(state, record)]
    return exchange.reply(block)


def _versions(exchange: Exchange, parameter: str) -> range:
    """Without a start, the last page."""
    limit, start, latest = exchange.limit(), exchange.optional_number(parameter), exchange.head.version
    start = max(0, latest + 1 - limit) if start is None else start
    if start > latest:
        raise invalid_input(
            f"Given start value ({start}) is higher than the current ledger version, which is {latest}"
        )
    return range(start, min(start + limit, latest + 1))


def _page(exchange: Exchange, records: Iterator[Record]) -> Response:
    page, size_bytes = [], 0
    with exchange.state() as state:
        for record in records:
            page.append(committed_json(state, record))
            outcome = record.outcome
            size_bytes += len(record.request_bytes) + sum(len(each.data) for each in outcome.events)
            size_bytes += sum(map(len, filter(None, outcome.writes.values())))
            if size_bytes > MAX_PAGE_BYTES:
                break
    return exchange.reply(page)


def _summary(record: Record) -> Json:
    return {
        "sender": hex(record.sender or 0),
        "version": str(record.version),
        "transaction_hash": hex_text(record.hash),
        "replay_protector": {"type": "sequence_number", "value": str(record.sequence_number)},
    }
