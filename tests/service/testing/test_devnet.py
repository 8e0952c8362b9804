import pytest

from tests.support.sample_contracts import line_of, publish_samples
from txkiln.client import Rejection, TransactionFailed, Unavailable
from txkiln.testing import start_devnet


@pytest.fixture(scope="module", autouse=True)
def samples(module_devnet):
    publish_samples(module_devnet)


def overdraw(devnet):
    devnet.call("0xbe::bank::transfer", "0xb", 101, sender="0xa")


def test_a_failure_that_is_not_expected_raises_with_source_lines(devnet):
    with pytest.raises(TransactionFailed) as failure:
        overdraw(devnet)

    assert f"bank.move:{line_of('assert!(held >= amount')})" in str(failure.value)


@pytest.mark.parametrize("reason", [1, "E_INSUFFICIENT", None])
def test_an_abort_is_expected_by_code_or_by_name(devnet, reason):
    with devnet.aborts(reason, match="holds less") as expected:
        overdraw(devnet)

    assert expected.receipt.failure.stack[0].function == "withdraw"


@pytest.mark.parametrize("wish", [{"reason": 2}, {"reason": "E_NO_ACCOUNT"}, {"match": "no account"}])
def test_another_abort_fails_the_test(devnet, wish):
    with pytest.raises(AssertionError, match="but got aborted: E_INSUFFICIENT"), devnet.aborts(**wish):
        overdraw(devnet)


def test_a_success_or_an_error_is_no_abort(devnet):
    with pytest.raises(AssertionError, match="nothing failed"), devnet.aborts():
        devnet.call("0xbe::bank::transfer", "0xb", 1, sender="0xa")
    with pytest.raises(AssertionError, match="OUT_OF_GAS"), devnet.aborts():
        devnet.call("0xbe::bank::spin", max_gas=5)
    with pytest.raises(Rejection), devnet.aborts():
        devnet.call("0xbe::bank::no_such_function")


def test_a_test_cannot_undo_what_later_tests_stand_on(devnet):
    before = devnet.snapshot()
    with devnet.reverting():
        for go_back in (devnet.reset, lambda: devnet.revert(before)):
            with pytest.raises(Rejection, match="before the test began"):
                go_back()

    assert devnet.view("0xbe::bank::balance", "0xa") == "100"


def test_a_devnet_that_cannot_start_says_why(tmp_path):
    with pytest.raises(Unavailable, match="--no-such-option"), start_devnet(options=["--no-such-option"]):
        pass
    with pytest.raises(Rejection, match=r"missing\.db"), start_devnet(str(tmp_path / "missing.db")):
        pass


def test_a_misspelt_struct_is_not_taken_for_a_missing_value(devnet):
    assert devnet.resource("0xf00", "0xbe::bank::Balance") is None
    assert devnet.events("0xbe::bank::Paid") == []
    with pytest.raises(Rejection, match="has no struct Ballance"):
        devnet.resource("0xa", "0xbe::bank::Ballance")
    with pytest.raises(Rejection, match="has no struct Payed"):
        devnet.events("0xbe::bank::Payed")
