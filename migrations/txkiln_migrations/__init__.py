"""The Alembic revisions of the store."""

# Not Alembic's default, so that a ledger can share a database with an application that has its own.
REVISION_TABLE = "txkiln_revision"
