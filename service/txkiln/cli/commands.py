"""The commands there are. A run imports the module of its own command only, because start-up time counts."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Command:
    """A function with Typer annotations, whose docstring is its help."""

    name: str  # two words for a member of a group
    module: str
    function: str
    panel: str = ""

    def load(self) -> Callable[..., None]:
        module = importlib.import_module(f"txkiln.cli.{self.module}")
        function: Callable[..., None] = getattr(module, self.function)
        return function


TRANSACT, READ, CODE, DEVELOP, OPERATE = "Transact", "Read", "Code, with no server", "Develop", "Operate"

GROUPS = {
    "dev": "Control a dev server: snapshots, state, funds and time.",
    "key": "Make and inspect signing keys.",
}

COMMANDS = (
    Command("serve", "operate", "serve", OPERATE),
    Command("verify", "operate", "verify", OPERATE),
    Command("export", "operate", "export_ledger", OPERATE),
    Command("import", "operate", "import_ledger", OPERATE),
)
