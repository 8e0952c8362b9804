import pytest
from hypothesis import given
from hypothesis import strategies as st

from txkiln_storage.entries import StoredEvent, pack_events, pack_writes, unpack_events, unpack_writes
from txkiln_storage.errors import StoreError

ADDRESSES = st.integers(0, 2**256 - 1)
U64 = st.integers(0, 2**64 - 1)
WRITES = st.dictionaries(st.tuples(ADDRESSES, st.text(), st.binary()), st.none() | st.binary(), max_size=4)
EVENTS = st.lists(
    st.builds(StoredEvent, st.text(), ADDRESSES, st.binary(), st.none() | st.tuples(U64, U64)), max_size=4
)


@given(WRITES)
def test_writes_come_back_and_their_bytes_do_not_depend_on_their_order(writes):
    assert unpack_writes(pack_writes(writes)) == writes
    assert pack_writes(dict(reversed(writes.items()))) == pack_writes(writes)


@given(EVENTS)
def test_events_come_back_in_order(events):
    assert unpack_events(pack_events(events)) == events


@pytest.mark.parametrize("length", [1, 43, 45, 49])
def test_bytes_that_are_cut_short_are_called_damaged(length):
    with pytest.raises(StoreError, match="damaged"):
        unpack_writes(pack_writes({(1, "a:b", b""): b"value"})[:length])
    with pytest.raises(StoreError, match="damaged"):
        unpack_events(pack_events([StoredEvent("a:b", 1, b"x" * 50)])[: length + 15])
