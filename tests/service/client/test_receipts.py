from txkiln.client.receipts import MAX_DIFFERENCES, Change, StateKey


def differences(before, after):
    return Change(StateKey("0x1", "0x1::m::S"), after, before, "changed").differences()


def test_only_the_fields_that_differ_are_listed_in_their_order():
    before = {"coin": {"value": "1"}, "frozen": False, "owners": ["0xa", "0xb"]}
    after = {"coin": {"value": "2"}, "frozen": False, "owners": ["0xa", "0xc"]}

    assert differences(before, after) == [("coin.value", "1", "2"), ("owners[1]", "0xb", "0xc")]


def test_a_value_that_changed_its_shape_is_listed_whole():
    assert differences({"items": [1]}, {"items": [1, 2]}) == [("items", [1], [1, 2])]
    assert differences({"left": 1}, {"right": 1}) == [("", {"left": 1}, {"right": 1})]


def test_many_differences_are_one():
    before, after = [0] * (MAX_DIFFERENCES + 1), [1] * (MAX_DIFFERENCES + 1)

    assert differences(before, after) == [("", before, after)]
