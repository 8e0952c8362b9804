import pytest

from tests.support.sample_contracts import BANK, publish_samples
from txkiln.testing import start_devnet


@pytest.fixture(scope="package")
def explored():
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(BANK)  # where the server looks for source lines
        with start_devnet(http=True) as devnet:
            patch.undo()
            publish_samples(devnet)
            yield devnet


@pytest.fixture
def devnet(explored):
    with explored.reverting():
        yield explored
