"""Alembic's entry point. The caller supplies a connection, inside a transaction that holds the lock."""

from alembic import context

from txkiln_migrations import REVISION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=REVISION_TABLE)
context.run_migrations()
