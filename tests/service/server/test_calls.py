import json
import time

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status

from tests.support.bank_load import BALANCE, PAID, Customer, bank_call, publications, unsigned
from tests.support.ledgers import sequencer_held, with_bank
from txkiln.v1 import dev_pb2, receipt_pb2, trace_pb2
from txkiln.v1 import ledger_pb2 as pb
from txkiln.v1.transaction_pb2 import Call, Transfer
from txkiln_vm.addresses import address_bytes

NOTHING = Transfer(recipient="0xb", amount=0)
LARGEST = 2**64 - 1


def refusal(method, request):
    """The code, and the standard details that any gRPC client can read."""
    with pytest.raises(grpc.RpcError) as error:
        method(request)
    info = error_details_pb2.ErrorInfo()
    rpc_status.from_call(error.value).details[0].Unpack(info)
    return error.value.code(), info.reason, dict(info.metadata)


def pages(method, request, field):
    found = []
    while True:
        response = method(request)
        found.append(list(getattr(response, field)))
        if not response.next_page_token:
            return found
        request.page.token = response.next_page_token


def await_queued(ledger, count):
    while ledger.capacity.count != count:
        time.sleep(0.005)


def test_an_abort_reads_the_same_from_execute_simulate_view_and_history(serve):
    api = serve().api
    for publication in publications():
        assert (
            api.PublishModules(pb.ExecuteRequest(transaction=publication)).status
            == receipt_pb2.STATUS_SUCCESS
        )
    call = bank_call("balance", address_bytes(0xD))
    transaction = unsigned(0xD, call=bank_call("accrue", 1))
    executed = api.ExecuteTransaction(pb.ExecuteRequest(transaction=transaction))
    assert api.GetReceipt(pb.GetReceiptRequest(hash=executed.hash)) == executed
    assert api.Simulate(pb.SimulateRequest(transaction=transaction)).failure == executed.failure
    assert api.Trace(trace_pb2.TraceRequest(version=executed.version)).receipt.failure == executed.failure
    for receipt in (executed, api.View(pb.ViewRequest(call=call))):
        failure, place = receipt.failure, receipt.failure.stack[0]
        assert (receipt.status, failure.code, failure.name) == (
            receipt_pb2.STATUS_ABORTED,
            "2",
            "E_NO_ACCOUNT",
        )
        assert failure.description == "There is no account at this address."
        assert (place.module, place.function, place.offset) == (
            "0xbe::bank",
            "balance",
            executed.failure.stack[0].offset,
        )


def test_refusals_have_a_fitting_code_and_structured_details(serve):
    served, ann = serve(gap_wait_seconds=0), Customer("ann")
    api, execute = served.api, served.api.ExecuteTransaction
    forged = ann.sign(transfer=NOTHING)
    forged.signatures[0].signature = bytes(64)
    early = pb.ExecuteRequest(transaction=ann.sign(transfer=NOTHING))
    assert refusal(execute, early) == (
        StatusCode.FAILED_PRECONDITION,
        "SEQUENCE_NUMBER_TOO_NEW",
        {"expected": "0", "given": "1"},
    )
    assert refusal(execute, pb.ExecuteRequest(transaction=forged))[0] == StatusCode.UNAUTHENTICATED
    missing = [
        (api.GetReceipt, pb.GetReceiptRequest(version=LARGEST)),
        (api.GetReceipt, pb.GetReceiptRequest(hash=b"?" * 100_000)),
        (api.GetAccount, pb.GetAccountRequest(address="0x1", version=LARGEST)),
        (api.GetModule, pb.GetModuleRequest(address="0x1", name="\0é" * 10_000)),
        (
            api.GetResource,
            pb.GetResourceRequest(key={"address": "1", "type": BALANCE, "item": bytes(10_000)}),
        ),
        (api.View, pb.ViewRequest(call=Call(target=f"0x1::{'é' * 1_000}::f"))),
        (served.dev.Revert, dev_pb2.RevertRequest(id=LARGEST)),
    ]
    assert [refusal(*case)[0] for case in missing] == [StatusCode.NOT_FOUND] * len(missing)
    invalid = [
        (api.PublishModules, early),
        (execute, pb.ExecuteRequest()),
        (api.GetReceipt, pb.GetReceiptRequest()),
        (api.Trace, trace_pb2.TraceRequest()),
        (api.Trace, trace_pb2.TraceRequest(version=0)),
        (api.GetResource, pb.GetResourceRequest(key={"address": "1", "type": "move:\0"})),
        (api.ListEvents, pb.ListEventsRequest()),
        (api.ListReceipts, pb.ListReceiptsRequest(page={"token": "é"})),
        (api.ListResources, pb.ListResourcesRequest(address="1", page={"token": "WzFd"})),
        (api.ExecuteBatch, pb.ExecuteBatchRequest(transactions=[{}] * 5_001)),
        (
            served.dev.SetResource,
            dev_pb2.SetResourceRequest(key={"address": "1", "type": BALANCE}, json="[" * 9_999),
        ),
    ]
    assert [refusal(*case)[0] for case in invalid] == [StatusCode.INVALID_ARGUMENT] * len(invalid)
    assert not api.ListReceipts(pb.ListReceiptsRequest(start_version=LARGEST)).receipts
    assert not api.ListEvents(pb.ListEventsRequest(type=PAID, start_version=LARGEST)).events
    assert api.GetLedgerInfo(pb.GetLedgerInfoRequest()).version == 0


def test_every_read_goes_back_in_time_and_every_list_is_paged(serve):
    served, ann, bob = serve(), Customer("ann"), Customer("bob")
    api, ledger = served.api, with_bank(served.ledger, ann, bob)
    ledger.submit(ann.pay(bob, 5))
    ledger.submit(bob.sign(call=bank_call("pay_all", b"\3" + address_bytes(ann.address) * 3, 1)))
    key = {"address": f"{ann.address:X}", "type": " 0x00be :: bank::Balance "}
    for version, amount, sequence_number in ((4, 1_000_000, 1), (5, 999_995, 2), (None, 999_998, 2)):
        resource = api.GetResource(pb.GetResourceRequest(key=key, version=version, json=True))
        assert (json.loads(resource.value.json), resource.value.data) == (
            {"amount": str(amount)},
            amount.to_bytes(8, "little"),
        )
        viewed = api.View(
            pb.ViewRequest(call=bank_call("balance", address_bytes(ann.address)), version=version)
        )
        assert viewed.results[0].json == f'"{amount}"'
        assert (
            api.GetAccount(pb.GetAccountRequest(address=key["address"], version=version)).sequence_number
            == sequence_number
        )
    assert refusal(api.GetResource, pb.GetResourceRequest(key=key, version=2))[1] == "RESOURCE_NOT_FOUND"
    assert (
        refusal(api.GetModule, pb.GetModuleRequest(address="be", name="bank", version=1))[1]
        == "MODULE_NOT_FOUND"
    )
    assert "transfer" in api.GetModule(pb.GetModuleRequest(address="be", name="bank")).abi_json

    two = {"size": 2}
    modules = pages(api.ListModules, pb.ListModulesRequest(address="0x1", page=two), "modules")
    assert [[module.name for module in page] for page in modules] == [["event", "signer"], ["vector"]]
    code = pages(
        api.ListResources, pb.ListResourcesRequest(address="1", type="move:code", page=two), "resources"
    )
    assert [[one.key.item for one in page] for page in code] == [[b"event", b"signer"], [b"vector"]]
    events = pages(api.ListEvents, pb.ListEventsRequest(type=PAID, page=two, json=True), "events")
    assert [[(event.version, event.index) for event in page] for page in events] == [
        [(5, 0), (6, 0)],
        [(6, 1), (6, 2)],
    ]
    assert json.loads(events[0][0].json)["amount"] == "5"
    for fields, versions in (
        ({}, [[0, 1], [2, 3], [4, 5], [6]]),
        ({"newest_first": True, "start_version": 2}, [[2, 1], [0]]),
        ({"sender": hex(bob.address), "newest_first": True}, [[6, 4]]),
    ):
        receipts = pages(api.ListReceipts, pb.ListReceiptsRequest(page=two, **fields), "receipts")
        assert [[receipt.version for receipt in page] for page in receipts] == versions


def test_a_full_queue_is_resource_exhausted_and_reads_go_on_meanwhile(serve):
    served = serve(queue_size=2)
    request = pb.ExecuteRequest(transaction=unsigned(0xA, transfer=NOTHING))
    with sequencer_held(served.ledger):
        calls = [served.api.ExecuteTransaction.future(request) for _ in range(2)]
        await_queued(served.ledger, 2)
        assert refusal(served.api.ExecuteTransaction, request)[:2] == (
            StatusCode.RESOURCE_EXHAUSTED,
            "QUEUE_FULL",
        )
        assert served.api.GetAccount(pb.GetAccountRequest(address="0xa")).sequence_number == 0
        health = health_pb2_grpc.HealthStub(served.channel).Check(health_pb2.HealthCheckRequest())
        assert health.status == health.SERVING
    assert sorted(call.result().version for call in calls) == [1, 2]


def test_a_call_that_is_cancelled_or_past_its_deadline_does_not_run(serve):
    served, ann = serve(gap_wait_seconds=60), Customer("ann")
    first, *later = (pb.ExecuteRequest(transaction=ann.sign(transfer=NOTHING)) for _ in range(3))
    cancelled = served.api.ExecuteTransaction.future(later[0])
    await_queued(served.ledger, 1)
    late = served.api.ExecuteTransaction.future(later[1], timeout=0.2)
    cancelled.cancel()
    assert late.code() == StatusCode.DEADLINE_EXCEEDED
    await_queued(served.ledger, 0)
    served.api.ExecuteTransaction(first)
    assert served.ledger.head().version == 1


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
@pytest.mark.parametrize("dev", [False, True])
def test_reflection_describes_the_services_and_only_a_devnet_has_dev(serve, dev):
    served = serve(dev=dev)
    reflected = ProtoReflectionDescriptorDatabase(served.channel)
    assert ("txkiln.v1.Dev" in reflected.get_services()) == dev
    assert reflected.FindFileContainingSymbol("txkiln.v1.Ledger").name == "txkiln/v1/ledger.proto"
    assert served.dev.Snapshot.future(dev_pb2.SnapshotRequest()).code() == (
        StatusCode.OK if dev else StatusCode.UNIMPLEMENTED
    )
