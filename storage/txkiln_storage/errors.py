"""What can go wrong with a database. No message holds a password."""


class StoreError(Exception):
    """This database cannot be used as asked, and trying again will not help."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name
        self.message = message


class Unavailable(StoreError):
    """The database failed, and has changed nothing. It may come back."""

    def __init__(self, message: str) -> None:
        super().__init__("DATABASE_UNAVAILABLE", message)


class CommitUncertain(Unavailable):
    """COMMIT itself failed, so only the database knows whether it took effect."""
