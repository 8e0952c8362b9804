"""The lines of a Python function being written, and the Move instruction that each stands for."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import CellType, CodeType, FunctionType
from typing import Any, NamedTuple

from txkiln_vm.move.runtime.functions import Function, Step

SITES = "<sites>"  # the key of the line table in a translation's globals, which no code can name
_MAX_INDENT = 80  # CPython allows 100
_PRELUDE_LINES = 5


class TooTangled(Exception):
    """The function's branches do not fit Python's nesting well, so it needs the dispatch loop."""


class Site(NamedTuple):
    places: tuple[tuple[Function, Step], ...] = ()  # innermost first, through inlined calls
    owed: int = 0  # gas that has been spent here but not yet subtracted


@dataclass(slots=True)
class Line:
    indent: int
    text: str
    site: Site


class Source:
    def __init__(self) -> None:
        self.lines: list[Line] = []
        self.namespace: dict[str, Any] = {"__builtins__": {}}
        self.uses_memory = False
        self._indent = 0
        self._names: dict[int, str] = {}

    def add(self, text: str, site: Site) -> Line:
        self.lines.append(Line(self._indent, text, site))
        return self.lines[-1]

    @contextmanager
    def indented(self) -> Iterator[None]:
        self._indent += 1
        if self._indent > _MAX_INDENT:
            raise TooTangled
        yield
        self._indent -= 1

    def constant(self, value: object) -> str:
        """A global name for an object."""
        if id(value) not in self._names:
            self._names[id(value)] = name = f"c{len(self._names)}"
            self.namespace[name] = value
        return self._names[id(value)]

    def use(self, name: str, value: object) -> str:
        """A global under a name of our choosing."""
        self.namespace[name] = value
        return name

    def text(self, parameters: list[str]) -> str:
        """`gas` and `memory` are declared in a wrapper only so that they compile as cells."""
        shared = "gas, memory" if self.uses_memory else "gas"
        prelude = (
            f"def wrapper():\n gas = memory = 0\n def move({', '.join(parameters)}):\n  nonlocal {shared}\n"
        )
        return prelude + "".join(f"  {' ' * line.indent}{line.text}\n" for line in self.lines)

    def build(self, parameters: list[str], cells: Mapping[str, CellType]) -> FunctionType:
        code = compile(self.text(parameters), "<move>", "exec")
        for _ in ("wrapper", "move"):
            code = next(each for each in code.co_consts if isinstance(each, CodeType))
        self.namespace[SITES] = [Site()] * _PRELUDE_LINES + [line.site for line in self.lines]
        return FunctionType(code, self.namespace, closure=tuple(cells[name] for name in code.co_freevars))
