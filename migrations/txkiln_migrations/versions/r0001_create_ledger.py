"""Create the ledger's tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ROW_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
ORDERED_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    head = op.create_table(
        "ledger_head",
        _row_id("id"),
        _number("version"),
        _bytes("chain_hash"),
        _number("timestamp_microseconds"),
        *_clock(),
        _number("generation"),
        _number("last_snapshot"),
    )
    op.execute(head.insert().values((1, -1, bytes(32), 0, 0, False, 0, 0)))
    op.create_table(
        "transactions",
        _row_id("version"),
        _bytes("hash"),
        _text("sender"),
        _number("sequence_number"),
        _number("timestamp_microseconds"),
        *map(_text, ("engine", "status")),
        *map(_number, ("gas_used", "gas_limit", "gas_price")),
        _bytes("request"),
        _text("details"),
        *map(_bytes, ("writes", "events", "chain_hash")),
    )
    op.create_table("resources", *_key(), _bytes("value"), _number("version"))
    op.create_table("deletions", *_key(), _number("version"))
    op.create_table(
        "lookups",
        sa.Column("slot", sa.BigInteger, primary_key=True),
        sa.Column("version", sa.BigInteger, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table("snapshots", _row_id("id"), _number("version"), *_clock())
    op.create_table("reverts", _row_id("generation"), _number("version"))
    if op.get_bind().dialect.name == "postgresql":
        # Spare room lets a row be updated within its page, which leaves the index alone.
        op.execute("ALTER TABLE resources SET (fillfactor = 70)")


def _row_id(name: str) -> sa.Column[int]:
    return sa.Column(name, ROW_ID, primary_key=True, autoincrement=False)


def _number(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, nullable=False)


def _text(name: str) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=False)


def _bytes(name: str) -> sa.Column[bytes]:
    return sa.Column(name, sa.LargeBinary, nullable=False)


def _clock() -> tuple[sa.Column[int], sa.Column[bool]]:
    return _number("clock_microseconds"), sa.Column("clock_frozen", sa.Boolean, nullable=False)


def _key() -> tuple[sa.Column[str], sa.Column[str], sa.Column[bytes]]:
    return (
        sa.Column("address", ORDERED_TEXT, primary_key=True),
        sa.Column("type", ORDERED_TEXT, primary_key=True),
        sa.Column("item", sa.LargeBinary, primary_key=True),
    )
