"""The names that translated code uses. No text of the program ever enters its source.

In that code `w` is the world, `r0`, `r1`... are registers, `e` is the frame's own environment and
`u` the one around it, `p` is the running block, and `k0`, `k1`... are symbols, literals and bodies.
"""

from typing import Any

from txkiln_vm.errors import OutOfGas
from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.runtime import classes, constants, conversions, operations, signals, unwinding, values
from txkiln_vm.mruby.runtime.procs import FIRST_CAPTURED, Closure

_HELPERS: tuple[Any, ...] = (
    *(type, int, float, len, getattr, OutOfGas, Closure),
    *(values.RArray, values.RObject, values.RString),
    *(signals.CoreError, signals.Escape, signals.LocalJump, signals.LocalReturn, signals.Unwind),
    *(unwinding.break_from, unwinding.rescues, unwinding.resume, unwinding.return_from, unwinding.route),
    *(classes.alias_method, classes.define_method, classes.singleton_class, classes.undefine_method),
    *(constants.ConstantMissing, constants.lexical_module, constants.set_constant),
    *(constants.get_class_variable, constants.set_class_variable),
    *(constants.get_instance_variable, constants.set_instance_variable),
    *(
        conversions.splat,
        conversions.to_block,
        conversions.to_items,
        conversions.to_symbol,
        conversions.to_table,
    ),
    *(
        helper
        for name, helper in vars(operations).items()
        if getattr(helper, "__module__", "") == operations.__name__ and not name.startswith("_")
    ),
)

# All that translated code sees in place of Python's builtins.
RUNTIME = {helper.__name__: helper for helper in _HELPERS}


class Names:
    """Spells the registers and constants of one body."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.constants: dict[str, object] = {}
        self._slots = {body: self._slots_of(body)}

    @staticmethod
    def _slots_of(body: Body) -> dict[int, int]:
        return {register: slot for slot, register in enumerate(sorted(body.captured), FIRST_CAPTURED)}

    def constant(self, value: object) -> str:
        name = f"k{len(self.constants)}"
        self.constants[name] = value
        return name

    def symbol(self, index: int) -> str:
        return self.constant(self.body.symbols[index])

    def child(self, index: int) -> str:
        return self.constant(self.body.children[index])

    def register(self, number: int) -> str:
        return f"e[{self._slots[self.body][number]}]" if number in self.body.captured else f"r{number}"

    def registers(self, numbers: range) -> str:
        """As a list of expressions, each with its comma."""
        return "".join(f"{self.register(number)}, " for number in numbers)

    def outer_register(self, levels: int, number: int) -> str:
        owner = self.body.outer(levels)
        if owner is None:
            return "None"
        if owner is self.body:
            return self.register(number)
        if owner not in self._slots:
            self._slots[owner] = self._slots_of(owner)
        return f"u{'[0]' * (levels - 1)}[{self._slots[owner][number]}]"
