"""Logs to stderr: a line for each record, with whatever was passed as `extra` as named fields."""

import json
import logging
import re
from datetime import UTC, datetime

_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_PASSWORD = re.compile(r"(://[^:/@\s]*:)[^@\s]+(?=@)|(password=)[^&\s]+")


def log_to_stderr(level: str, as_json: bool) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("txkiln").setLevel(level.upper())
    logging.captureWarnings(True)


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        fields = {name: _plain(value) for name, value in vars(record).items() if name not in _STANDARD_FIELDS}
        level, message = record.levelname.lower(), _plain(record.getMessage())
        if record.exc_info:
            fields["traceback"] = _plain(self.formatException(record.exc_info))
        if self._as_json:
            return json.dumps({"time": time, "level": level, "message": message, **fields})
        named = (f"{name}={json.dumps(value)}" for name, value in fields.items())
        return " ".join((time, level, json.dumps(message)[1:-1], *named))


def _plain(value: object) -> object:
    """Our own messages hold no password, but a library's might."""
    return value if isinstance(value, int | float) else _PASSWORD.sub(r"\1\2***", str(value))
