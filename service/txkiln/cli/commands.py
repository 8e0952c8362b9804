"""The commands there are. A run imports the module of its own command only, because start-up time counts."""

import importlib
from collections.abc import Callable
from typing import NamedTuple


class Command(NamedTuple):
    """A function with the annotations of `parameters`, whose docstring is its help."""

    name: str  # two words for a member of a group
    module: str
    function: str
    panel: str

    def load(self) -> Callable[..., None]:
        module = importlib.import_module(f"txkiln.cli.{self.module}")
        function: Callable[..., None] = getattr(module, self.function)
        return function


TRANSACT, READ, LOCAL = "transact", "read", "with no server"
DEVELOP, OPERATE = "control a dev server", "operate"

COMMANDS = (
    Command("publish", "transact", "publish", TRANSACT),
    Command("run", "transact", "run", TRANSACT),
    Command("script", "transact", "script", TRANSACT),
    Command("transfer", "transact", "transfer", TRANSACT),
    Command("view", "transact", "view", READ),
    Command("resource", "state", "resource", READ),
    Command("resources", "state", "resources", READ),
    Command("account", "state", "account", READ),
    Command("module", "state", "module", READ),
    Command("modules", "state", "modules", READ),
    Command("info", "state", "info", READ),
    Command("receipt", "history", "receipt", READ),
    Command("receipts", "history", "receipts", READ),
    Command("events", "history", "events", READ),
    Command("watch", "history", "watch", READ),
    Command("trace", "trace", "trace", READ),
    Command("check", "code", "check", LOCAL),
    Command("asm", "code", "assemble", LOCAL),
    Command("disasm", "code", "disassemble", LOCAL),
    Command("dev snapshot", "dev", "snapshot", DEVELOP),
    Command("dev revert", "dev", "revert", DEVELOP),
    Command("dev reset", "dev", "reset", DEVELOP),
    Command("dev accounts", "dev", "accounts", DEVELOP),
    Command("dev fund", "dev", "fund", DEVELOP),
    Command("dev set", "dev", "set_resource", DEVELOP),
    Command("dev delete", "dev", "delete_resource", DEVELOP),
    Command("dev time", "dev", "time", DEVELOP),
    Command("key new", "keys", "new", LOCAL),
    Command("key show", "keys", "show", LOCAL),
    Command("serve", "serve", "serve", OPERATE),
    Command("verify", "operate", "verify", OPERATE),
    Command("export", "operate", "export", OPERATE),
    Command("import", "operate", "import_", OPERATE),
)
