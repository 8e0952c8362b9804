from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from txkiln.client.traces import Trace
from txkiln.traces import recorder as bounds
from txkiln.traces.flame_graph import flame_graph
from txkiln.traces.recorder import Recorder
from txkiln.v1.receipt_pb2 import STATUS_ABORTED, STATUS_OUT_OF_GAS, STATUS_SUCCESS, Receipt
from txkiln.v1.trace_pb2 import TraceRequest
from txkiln_vm.errors import Rejection

SVG = "{http://www.w3.org/2000/svg}"


def finish(recorder, gas_used, scale=1, status=STATUS_SUCCESS):
    return Trace.from_message(recorder.finish(Receipt(status=status, gas_used=gas_used), scale))


def own_gas(trace):
    return {frame.name: frame.own_gas for frame in trace.profile}


def test_gas_goes_to_whoever_was_running():
    recorder = Recorder(TraceRequest())
    recorder.enter("0x1::m", "outer", [], 10)
    for start in (15, 30):
        recorder.enter("0x1::m", "inner", [], start)
        recorder.leave([], start + 7)
    recorder.leave([], 40)

    trace = finish(recorder, 5, scale=10)

    assert own_gas(trace) == {
        bounds.BEFORE_CALLS: 10,
        "0x1::m::outer": 16,
        "0x1::m::inner": 14,
        bounds.AFTER_CALLS: 10,
    }
    assert [trace.gas_text(call.gas_used) for call in trace.calls] == ["3", "0.7", "0.7"]


@pytest.mark.parametrize(("status", "charged"), [(STATUS_ABORTED, 120), (STATUS_OUT_OF_GAS, 200)])
def test_a_call_that_aborts_is_not_blamed_for_the_rounding(status, charged):
    recorder = Recorder(TraceRequest())
    recorder.enter("0x1::m", "f", [], 0)
    recorder.step(0, "abort", 120)

    assert own_gas(finish(recorder, 2, 100, status))["0x1::m::f"] == charged


@given(
    st.lists(st.tuples(st.none() | st.text(st.characters(), max_size=5), st.integers(0, 1000)), max_size=30),
    st.integers(0, 500),
    st.sampled_from([1, 10, 1000]),
)
def test_any_calls_with_any_names_draw_as_valid_svg_whose_total_is_the_receipts(moves, gas_used, scale):
    recorder, gas = Recorder(TraceRequest(max_calls=3)), 0
    for name, cost in moves:
        gas += cost
        if name is None:
            recorder.leave([], gas)
        else:
            recorder.enter("<m>", name, [name], gas)

    trace = finish(recorder, gas_used, scale)

    assert sum(frame.own_gas for frame in trace.profile) == gas_used * scale
    assert ElementTree.fromstring(flame_graph(trace)).find(f"{SVG}g").get("data-gas") == str(gas_used)


def test_memory_is_bounded_and_the_counts_stay_true(monkeypatch):
    monkeypatch.setattr(bounds, "MAX_PROFILE_FRAMES", 10)
    recorder = Recorder(TraceRequest(steps=True, max_calls=5, max_steps=7))
    for index in range(100):
        recorder.enter("0x1::m", f"f{index}", ["x" * 10_000], index)
        recorder.step(0, "ret", index)
        recorder.leave([], index + 1)

    trace = finish(recorder, 100)

    assert (len(trace.calls), trace.call_count, len(trace.steps), trace.step_count) == (5, 100, 7, 100)
    assert len(trace.calls[0].arguments[0]) <= bounds.MAX_VALUE_CHARACTERS + 3
    assert own_gas(trace)[bounds.OTHER_CALLS] == 90


def test_a_trace_that_nobody_waits_for_is_abandoned():
    recorder = Recorder(TraceRequest(), is_wanted=lambda: False)

    with pytest.raises(Rejection, match="TRACE_ABANDONED"):
        for _ in range(bounds.STEPS_BETWEEN_CHECKS):
            recorder.step(0, "nop", 0)
