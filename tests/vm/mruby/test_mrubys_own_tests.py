"""mruby's test/t, where this machine has it and mrbc."""

import pytest

from tests.campaigns.mruby_test_suite import run_file
from tests.support.outside_data import outside
from tests.vm.mruby.oracle import find_tool


def test_all_pass_but_those_that_the_docs_list():
    release = outside("mruby-4.0.0")
    mrbc = find_tool("mrbc") or pytest.skip("there is no mrbc 4.0")
    counts = [run_file(mrbc, release, path)[:2] for path in (release / "test/t").glob("*.rb")]
    passed, total = map(sum, zip(*counts, strict=True))
    assert total == 699
    assert passed >= 686
