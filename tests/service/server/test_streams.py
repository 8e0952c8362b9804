import queue
from itertools import islice

import grpc
import pytest
from grpc import StatusCode

from tests.support.bank_load import PAID, Customer, unsigned
from tests.support.ledgers import with_bank
from txkiln.server import handlers
from txkiln.v1 import ledger_pb2 as pb
from txkiln.v1.transaction_pb2 import Transfer

NOTHING = Transfer(recipient="0xb", amount=0)


def subscribe(api, **fields):
    stream = api.Subscribe(pb.SubscribeRequest(**fields), timeout=120)
    stream.initial_metadata()
    return stream


def versions(stream, count):
    return [update.receipt.version for update in islice(stream, count)]


def ending_code(stream):
    with pytest.raises(grpc.RpcError) as error:
        next(stream)
    return error.value.code()


def test_a_stream_answers_each_batch_in_order_and_slows_a_sender_instead_of_refusing(serve):
    api, ann = serve(queue_size=20).api, Customer("ann")
    batches = [[*(ann.sign(transfer=NOTHING) for _ in range(4)), {}] for _ in range(30)]
    responses = list(
        api.ExecuteStream(pb.ExecuteBatchRequest(transactions=batch) for batch in [*batches, []])
    )
    assert [len(response.endings) for response in responses] == [5] * 30 + [0]
    assert [one.receipt.version for response in responses for one in response.endings[:4]] == list(
        range(1, 121)
    )
    assert {response.endings[4].rejection.name for response in responses[:30]} == {"MALFORMED_TRANSACTION"}


def test_a_stream_reads_ahead_so_that_a_later_request_can_fill_a_gap(serve):
    served, ann, requests = serve(gap_wait_seconds=60), Customer("ann"), queue.SimpleQueue()
    stream = served.api.ExecuteStream(iter(requests.get, None))
    for number in (2, 1, 0):
        requests.put(
            pb.ExecuteBatchRequest(transactions=[ann.sign(transfer=NOTHING, sequence_number=number)])
        )
    assert [response.endings[0].receipt.version for response in islice(stream, 3)] == [3, 2, 1]
    subscription = subscribe(served.api)
    served.host.stop(60)
    assert ending_code(stream) == ending_code(subscription) == StatusCode.UNAVAILABLE
    requests.put(None)


def test_a_subscription_resumes_with_no_gap_or_repeat_on_any_server(serve):
    one, other = serve(), serve()
    one.ledger.submit_batch([unsigned(0xA, transfer=NOTHING)] * 50).wait()
    stream = subscribe(one.api, start_version=1)
    seen = versions(stream, 40)
    stream.cancel()
    submission = one.ledger.submit_batch([unsigned(0xA, transfer=NOTHING)] * 100)
    seen += versions(subscribe(other.api, start_version=seen[-1] + 1), 110)
    assert seen == list(range(1, 151))
    assert submission.wait()[-1].version == 150


def test_a_subscription_picks_a_sender_or_an_event_type_and_tells_of_a_revert(serve):
    served, ann, bob = serve(), Customer("ann"), Customer("bob")
    by_event, by_sender = (
        subscribe(served.api, event_type="00be::bank::Paid"),
        subscribe(served.api, sender=hex(bob.address)),
    )
    ledger = with_bank(served.ledger, ann, bob)
    snapshot = ledger.dev.snapshot().last_snapshot
    ledger.submit_batch([ann.pay(bob, 1), ann.pay(bob, 2**60), bob.pay(ann, 1)]).wait()
    assert [(one.receipt.version, one.receipt.events[0].type) for one in islice(by_event, 2)] == [
        (5, PAID),
        (7, PAID),
    ]
    assert versions(by_sender, 2) == [4, 7]
    ledger.dev.revert(snapshot)
    assert [next(stream).reverted_to for stream in (by_event, by_sender)] == [4, 4]


def test_a_reader_that_does_not_read_stalls_nobody_and_misses_nothing(serve):
    served = serve()
    stalled = subscribe(served.api, options={"request": True})
    padded = unsigned(0xA, transfer=NOTHING)
    padded.body += b"\xfa\x07\x80\x80\x10" + bytes(1 << 18)  # an unknown field, to outgrow every buffer
    assert served.ledger.submit_batch([padded] * 60).wait()[-1].version == 60
    assert versions(subscribe(served.api, start_version=60), 1) == [60]
    assert versions(stalled, 60) == list(range(1, 61))


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_streams_are_bounded(serve, monkeypatch):
    monkeypatch.setattr(handlers, "MAX_STREAMS", 2)
    api = serve().api
    streams = [subscribe(api, start_version=0) for _ in range(3)]
    assert [versions(stream, 1) for stream in streams[:2]] == [[0], [0]]
    assert ending_code(streams[2]) == StatusCode.RESOURCE_EXHAUSTED
