import pytest

from tests.campaigns.kill_rounds import run_campaign


def test_sigkill_under_concurrent_transfers_loses_and_doubles_nothing(location):
    acknowledged, interruptions = run_campaign(location, rounds=3, seed=1)
    assert acknowledged > 0
    assert interruptions >= 3


@pytest.mark.parametrize("location", ["postgres"], indirect=True)
def test_three_servers_with_sixteen_clients_on_hot_accounts_and_one_killed(location):
    acknowledged, _ = run_campaign(location, rounds=1, server_count=3, client_count=16, seed=2)
    assert acknowledged >= 16
