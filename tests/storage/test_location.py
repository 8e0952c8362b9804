from pathlib import Path

import pytest

from txkiln_storage.errors import StoreError
from txkiln_storage.location import Location


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("a b/ledger?.db", "a b/ledger?.db"),
        ("sqlite:///x.db", "x.db"),
        ("sqlite:////data/x.db", "/data/x.db"),
    ],
)
def test_a_file_is_named_by_path_or_url(text, path):
    assert Location.parse(text).path == Path(path)


@pytest.mark.parametrize(
    "text",
    [
        "postgres://ann:hunter2@db.test:5432/ledger",
        "postgresql+psycopg2://ann:hunter2@db.test:5432/ledger",
        "postgresql://ann@db.test:5432/ledger?password=hunter2",
    ],
)
def test_a_postgres_url_is_shown_without_its_password(text):
    location = Location.parse(text)
    assert location.url.drivername == "postgresql+psycopg"
    assert "db.test:5432/ledger" in str(location)
    assert "hunter2" not in str(location)


@pytest.mark.parametrize(
    "text",
    [
        "",
        ":memory:",
        "mysql://ann:hunter2@db.test/ledger",
        "postgresql://ann:x@hunter2@db.test/ledger",
        "postgresql://ann:hunter2/ledger",
        "host=db.test password=hunter2",
        "postgresql:/ann:hunter2@db.test/ledger",
    ],
)
def test_an_unusable_location_is_refused_without_repeating_it(text):
    with pytest.raises(StoreError) as refusal:
        Location.parse(text)
    assert refusal.value.name == "INVALID_DATABASE"
    assert "hunter2" not in refusal.value.message
