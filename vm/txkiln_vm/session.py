"""One execution in progress: what an engine is given, and where it leaves its effects."""

from dataclasses import dataclass, field

from txkiln_vm.outcome import Event
from txkiln_vm.state import Workspace
from txkiln_vm.tracing import Tracer
from txkiln_vm.transactions import Block, Transaction

MAX_LOG_LINES = 10_000
MAX_LOG_CHARACTERS = 1 << 20


@dataclass(slots=True)
class Session:
    """An engine keeps `gas_used` true on every way out, failures included, and at most `gas_limit`."""

    transaction: Transaction
    block: Block
    state: Workspace
    gas_limit: int
    is_view: bool = False  # the call has no signer, and its writes are dropped
    tracer: Tracer | None = None
    gas_used: int = 0
    events: list[Event] = field(default_factory=list)
    logs: list[str] = field(default_factory=list)
    _log_characters: int = 0

    def log(self, line: str) -> None:
        """Add a printed line. Logs survive a failure; past their bound they are cut, with a notice."""
        if self._log_characters > MAX_LOG_CHARACTERS:
            return
        self._log_characters += len(line)
        if self._log_characters > MAX_LOG_CHARACTERS or len(self.logs) >= MAX_LOG_LINES:
            self._log_characters = MAX_LOG_CHARACTERS + 1
            line = "[further output was dropped]"
        self.logs.append(line)
