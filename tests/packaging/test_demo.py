import subprocess
import sys

from tests.support.sample_contracts import EXAMPLES


def test_the_demo_shows_a_transfer_an_abort_rolled_back_and_a_loop_stopped(tmp_path):
    ended = subprocess.run(
        [sys.executable, EXAMPLES / "demo.py"], cwd=tmp_path, capture_output=True, text=True
    )

    assert (ended.returncode, ended.stderr) == (0, "")
    for sign in ('amount: "100" -> "70"', "E_NO_ACCOUNT", '"amount": "30"\n}', "out of gas"):
        assert sign in ended.stdout
    assert list(tmp_path.iterdir()) == []
