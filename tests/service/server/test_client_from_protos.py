import os
import re
import shutil
import subprocess
import sys

from tests.support.outside_data import REPOSITORY
from tests.support.servers import Server


def test_the_manuals_client_signs_and_executes_with_nothing_of_txkiln(tmp_path):
    [sample] = re.findall(r"```sh\n(.*?)```", (REPOSITORY / "docs/api.md").read_text(), re.DOTALL)
    shutil.copytree(REPOSITORY / "proto", tmp_path / "proto")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    with Server() as server:
        environment = os.environ | {"PATH": path, "TXKILN_SERVER": server.address, "PYTHONVERBOSE": "1"}
        ended = subprocess.run(
            ["sh", "-ec", sample], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert ended.stdout == "STATUS_SUCCESS at version 2\n", ended.stderr[-2000:]
        assert server.client.account("0xb").balance == 250
    assert str(REPOSITORY / "service/txkiln") not in ended.stderr
