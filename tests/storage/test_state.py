"""The store against a list of dictionaries, one for each version."""

import random
from contextlib import closing

import pytest

from txkiln_storage import lookups
from txkiln_storage.entries import Entry, pack_writes
from txkiln_storage.journal import entries_from, entry_with_hash
from txkiln_storage.location import Location
from txkiln_storage.state import StoredState
from txkiln_storage.upgrade import open_database
from txkiln_storage.writer import Appendix, Snapshot, Writer

ITEMS = [
    b"",
    b"\0",
    b"\0\0",
    b"\xff",
    b"\xff\xff",
    b"a",
    b"a\0",
    b"a\xff",
    b"b",
    *(bytes([7, n]) for n in range(20)),
]
KEYS = [
    (address, type_, item)
    for address in (1, 2**256 - 1)
    for type_ in ("x:A", "x:a", "x:a'; --")
    for item in ITEMS
]


@pytest.fixture
def database(location):
    with closing(open_database(Location.parse(location))) as opened:
        yield opened


@pytest.fixture
def writer(database):
    with closing(Writer(database)) as opened:
        yield opened


def append(writer, writes_by_version):
    appendix = Appendix()
    for version, writes in writes_by_version.items():
        identity = version, version.to_bytes(32), hex(version % 2), 0, 0
        appendix.add(
            Entry(*identity, "", "success", 0, 0, 0, b"", "{}", pack_writes(writes), b"", b""), writes, ()
        )
    with writer.locked() as head:
        writer.append(appendix, head.after(appendix.entries[-1]))


@pytest.mark.parametrize("seed", range(2))
def test_every_version_reads_as_it_was_through_writes_deletions_and_reverts(database, writer, seed):
    choices, states = random.Random(seed), [{}]
    append(writer, {0: {}})
    for _ in range(25):
        group = {}
        for _ in range(choices.randint(1, 4)):
            writes = {
                key: choices.choice([None, b"", choices.randbytes(3)]) for key in choices.sample(KEYS, 25)
            }
            group[len(states)] = writes
            states.append({key: value for key, value in (states[-1] | writes).items() if value is not None})
        append(writer, group)
        if choices.random() < 0.3:
            del states[choices.randint(max(1, len(states) - 6), len(states)) :]
            with writer.locked() as head:
                writer.revert(head, Snapshot(0, len(states) - 1, 0, False))
        for version in (choices.randrange(len(states)), len(states) - 1):
            check(StoredState(database, version), states[version], choices)


def check(stored, expected, choices):
    for key in choices.sample(KEYS, 8):
        assert stored.get(key) == expected.get(key)
    address, type_, _ = choices.choice(KEYS)
    prefix, reverse = choices.choice([b"", b"", b"a", b"\xff", b"\7"]), choices.random() < 0.5
    under = [
        (key[2], value)
        for key, value in expected.items()
        if key[:2] == (address, type_) and key[2].startswith(prefix)
    ]
    assert list(stored.scan(address, type_, prefix, reverse)) == sorted(under, reverse=reverse)
    if choices.random() < 0.2:
        listed = [(key, value) for key, value, _ in stored.values_from((address, "", b""))]
        assert listed == sorted(pair for pair in expected.items() if pair[0][0] == address)


def test_searches_cross_the_eras_of_a_long_ledger(database, writer):
    era, span = 1 << lookups.ERA_BITS, lookups.ERAS_IN_QUERY << lookups.ERA_BITS
    versions = [0, 1, era - 1, era, era + 1, span - 1, span, span + 1, 3 * span + 5, 3 * span + 6]
    append(writer, {version: {KEYS[0]: b"%d" % version} for version in versions})
    last = versions[-1]
    for version in versions:
        assert entry_with_hash(database, version.to_bytes(32), last).version == version
        assert StoredState(database, version).get(KEYS[0]) == b"%d" % version
    assert StoredState(database, 3 * span).get(KEYS[0]) == b"%d" % (span + 1)
    odd = [version for version in versions if version % 2]
    assert [entry.version for entry in entries_from(database, 1, 2, last, newest_first=False)] == odd[1:]
    assert [entry.version for entry in entries_from(database, 1, 0, span, newest_first=True)] == odd[3::-1]


def test_keys_whose_checksums_collide_keep_their_own_history(database, writer):
    one, other = (1, "x:a", b""), (1 + lookups.ADDRESS_MODULUS, "x:a", b"")
    assert lookups.key_topic(one) == lookups.key_topic(other)
    append(writer, {0: {one: b"first"}, 1: {other: b"other"}, 2: {one: b"second"}})
    assert StoredState(database, 1).get(one) == b"first"
    assert StoredState(database, 0).get(other) is None
