"""Where a database is: a path or a URL, as a person gave it."""

import re
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from txkiln_storage.errors import StoreError

_FORMS = "expected a file's path, or postgresql://USER:PASSWORD@HOST:PORT/DATABASE"


@dataclass(frozen=True, slots=True, repr=False)
class Location:
    url: URL

    @classmethod
    def parse(cls, text: str) -> "Location":
        if "://" not in text:
            return cls._file(text)
        if text.count("@") > 1:  # the rest of the password would be taken for the host, and shown
            raise _invalid("write an @ inside a user name or password as %40")
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise _invalid(_FORMS) from None
        if url.get_backend_name() == "sqlite":
            return cls._file(url.database or "")
        if url.get_backend_name() not in ("postgres", "postgresql"):
            raise _invalid(_FORMS)
        return cls(url.set(drivername="postgresql+psycopg"))

    @classmethod
    def _file(cls, path: str) -> "Location":
        if not path or path == ":memory:" or "password=" in path or re.match("postgres(ql)?:", path):
            raise _invalid(_FORMS)
        return cls(URL.create("sqlite", database=str(Path(path).expanduser())))

    @property
    def path(self) -> Path | None:
        """None unless it is SQLite."""
        return Path(str(self.url.database)) if self.url.drivername == "sqlite" else None

    def __repr__(self) -> str:
        """Without the password, and without the options, which may hold one."""
        if self.path:
            return str(self.path)
        return self.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)


def _invalid(advice: str) -> StoreError:
    return StoreError("INVALID_DATABASE", f"the database's location cannot be read: {advice}")
