"""The commands there are. A run imports the module of its own command only, because start-up time counts."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from txkiln.cli.option_groups import with_groups_spread


@dataclass(frozen=True, slots=True)
class Command:
    """A function with Typer annotations, whose docstring is its help."""

    name: str  # two words for a member of a group
    module: str
    function: str
    panel: str = ""

    def load(self) -> Callable[..., None]:
        module = importlib.import_module(f"txkiln.cli.{self.module}")
        return with_groups_spread(getattr(module, self.function))


TRANSACT, READ, CODE, DEVELOP, OPERATE = "Transact", "Read", "Code, with no server", "Develop", "Operate"

GROUPS = {
    "dev": "Control a dev server: snapshots, state, funds and time.",
    "key": "Make and inspect signing keys.",
}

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
    Command("check", "code", "check", CODE),
    Command("asm", "code", "assemble", CODE),
    Command("disasm", "code", "disassemble", CODE),
    Command("trace", "trace", "trace", DEVELOP),
    Command("fund", "dev", "fund", DEVELOP),
    Command("dev snapshot", "dev", "snapshot"),
    Command("dev revert", "dev", "revert"),
    Command("dev reset", "dev", "reset"),
    Command("dev accounts", "dev", "accounts"),
    Command("dev fund", "dev", "fund"),
    Command("dev set", "dev", "set_resource"),
    Command("dev delete", "dev", "delete_resource"),
    Command("dev time", "dev", "time"),
    Command("key new", "keys", "new"),
    Command("key show", "keys", "show"),
    Command("serve", "operate", "serve", OPERATE),
    Command("verify", "operate", "verify", OPERATE),
    Command("export", "operate", "export", OPERATE),
    Command("import", "operate", "import_", OPERATE),
)
