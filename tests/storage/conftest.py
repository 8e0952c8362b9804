from tests.support.ledgers import location  # noqa: F401
