import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.support.sample_contracts import assembled
from tests.support.servers import Server
from txkiln.client import Unavailable

ENDLESS = "script\nfun main()\nagain:\n  branch again"


def test_long_traces_give_way_to_a_stop():
    with Server(http=True) as server, ThreadPoolExecutor(2) as threads:
        version = server.client.script(assembled(ENDLESS), max_gas=20_000).version
        page = threads.submit(httpx.get, f"{server.http}/tx/{version}?wait=1", timeout=60)
        trace = threads.submit(server.client.trace, version)
        time.sleep(1)  # for both to reach the server

        assert server.stop() == 0

        assert page.result().status_code == 503
        assert "server is stopping" in page.result().text
        with pytest.raises(Unavailable, match="the server is stopping"):
            trace.result()
        assert "Traceback" not in server.log
