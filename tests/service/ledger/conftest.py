from tests.support.ledgers import location, open_ledger  # noqa: F401
