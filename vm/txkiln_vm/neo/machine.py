"""The virtual machine alone: frames, stacks, reference counts, exceptions and the meter.

Neo bounds the number of references: each stack place, slot, and field of a referenced compound is
one. Here that number is `len(stack) + held`, so pushing or popping a primitive counts nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from txkiln_vm.errors import Abort, Failure, OutOfGas
from txkiln_vm.neo.gas import RELEASED_ITEMS_IN_A_STEP, STEPS_FOR_A_CONVERSION, STEPS_FOR_AN_ITEM, step_limit
from txkiln_vm.neo.limits import MAX_CALL_DEPTH, MAX_REFERENCES
from txkiln_vm.neo.values.items import Array, Compound, Item, as_boolean, as_integer

if TYPE_CHECKING:
    from txkiln_vm.neo.program import Instruction, Program


@dataclass(slots=True, eq=False)
class Context:
    """One loading of a script. The frames that CALL makes share it."""

    program: "Program"
    script_hash: bytes = b""
    stack: list[Item] = field(default_factory=list)
    statics: list[Item] = field(default_factory=list)
    return_count: int | None = None  # None for any number
    on_exit: Callable[[], None] | None = None  # after it returns, or an exception unwinds it


@dataclass(slots=True)
class TryBlock:
    catch: int | None  # None if there is none, or it has been entered
    finally_: int | None
    in_finally: bool = False
    resume: int = -1  # where ENDFINALLY goes on


class Frame:
    """`offset` is the next instruction, and `current` the last that the interpreter began."""

    __slots__ = ("arguments", "context", "current", "instructions", "locals", "offset", "tries")

    def __init__(self, context: Context, offset: int) -> None:
        self.context = context
        self.instructions = context.program.instructions
        self.offset = self.current = offset
        self.locals: list[Item] = []
        self.arguments: list[Item] = []
        self.tries: list[TryBlock] = []


class Machine:
    """`frame` and `stack` are the innermost ones. After the last return, `stack` holds the results."""

    __slots__ = ("frame", "frames", "gas", "held", "stack", "steps", "thrown")
    frame: Frame

    def __init__(self, gas_limit: int) -> None:
        self.gas = gas_limit
        self.steps = step_limit(gas_limit)
        self.frames: list[Frame] = []
        self.stack: list[Item] = []
        self.held = 0
        self.thrown: tuple[Item] | None = None  # an exception in flight; boxed, since Null can be thrown

    def run(
        self, compile_: "Callable[[Program, Instruction], None] | None" = None, once: bool = False
    ) -> None:
        """Interpret to the end, or one instruction. With `compile_`, what runs often becomes a region.

        A region gives False if the interpreter must take the next instruction. All of this is one
        function because a call would cost as much as most instructions do.
        """
        frames = self.frames
        while frames:
            frame = self.frame
            instruction = frame.instructions.get(frame.offset) or frame.context.program.at(frame.offset)
            if compile_:
                if instruction.region:
                    if instruction.region(self, frame):
                        continue
                    frame = self.frame
                    instruction = frame.instructions[frame.offset]
                elif instruction.heat < instruction.hot_at:
                    instruction.heat += 1
                else:
                    compile_(frame.context.program, instruction)
                    continue
            frame.current = instruction.offset
            self.gas -= instruction.price
            self.steps -= instruction.steps
            if self.gas < 0 or self.steps < 0:
                raise self._exhausted()
            if len(self.stack) < instruction.needs:
                self.require(instruction.needs)
            frame.offset = instruction.end
            instruction.run(self, instruction.operand)
            if len(self.stack) + self.held > MAX_REFERENCES:
                raise Failure(
                    "TOO_MANY_REFERENCES", f"stacks and slots hold more than {MAX_REFERENCES} items"
                )
            if once:
                return

    def syscall(self, number: int) -> None:
        raise Failure("UNKNOWN_SYSCALL", f"there is no syscall {number:#010x}")

    def call_token(self, index: int) -> None:
        raise Failure("UNKNOWN_TOKEN", f"the script has no method token {index}")

    def charge(self, gas: int = 0, steps: int = 0) -> None:
        self.gas -= gas
        self.steps -= steps
        if self.gas < 0 or self.steps < 0:
            raise self._exhausted()

    def _exhausted(self) -> OutOfGas:
        error = OutOfGas()
        if self.gas >= 0:
            error.message = "the transaction did more work than its gas allows: it reached the step limit"
        self.gas = 0
        return error

    # The stack. The opcode table has promised each instruction its fixed operands.

    def require(self, count: int) -> None:
        if count > len(self.stack):
            raise Failure("STACK_UNDERFLOW", f"{count} items are needed, and the stack has {len(self.stack)}")

    def push(self, item: Item) -> None:
        self.stack.append(item)
        if isinstance(item, Compound):
            self.retain(item)

    def pop(self) -> Item:
        item = self.stack.pop()
        if isinstance(item, Compound):
            self.release(item)
        return item

    def pop_integer(self) -> int:
        item = self.stack.pop()
        if type(item) is int:
            return item
        self.steps -= STEPS_FOR_A_CONVERSION
        return as_integer(item)

    def pop_boolean(self) -> bool:
        item = self.stack.pop()
        if item is None or isinstance(item, int):
            return bool(item)
        self.steps -= STEPS_FOR_A_CONVERSION
        if isinstance(item, Compound):
            self.release(item)
        return as_boolean(item)

    def pop_count(self) -> int:
        if (count := self.pop_integer()) < 0:
            raise Failure("OUT_OF_RANGE", f"a count or an index cannot be negative, and this is {count}")
        return count

    def take(self, count: int) -> list[Item]:
        """Remove items, top first, and leave their references for the caller to account for."""
        self.require(count)
        start = len(self.stack) - count
        items = self.stack[start:]
        del self.stack[start:]
        items.reverse()
        return items

    # References. A compound's children count while anything holds it, so a cycle counts for ever.

    def retain(self, compound: Compound) -> None:
        compound.references += 1
        if compound.references == 1:
            self._spread(compound, 1)

    def release(self, compound: Compound) -> None:
        compound.references -= 1
        if compound.references == 0:
            self._spread(compound, -1)

    def hold(self, item: Item) -> None:
        """Count a new reference from a referenced compound."""
        self.held += 1
        if isinstance(item, Compound):
            self.retain(item)

    def let_go(self, items: Sequence[Item]) -> None:
        """Drop references that are not on the current stack."""
        self.held -= len(items)
        self.steps -= len(items) // RELEASED_ITEMS_IN_A_STEP
        for item in items:
            if isinstance(item, Compound):
                self.release(item)

    def _spread(self, first: Compound, change: int) -> None:
        turning_point = max(change, 0)
        pending = [first]
        while pending:
            children = pending.pop().children()
            self.held += change * len(children)
            self.steps -= STEPS_FOR_AN_ITEM + len(children) // RELEASED_ITEMS_IN_A_STEP
            for child in children:
                if isinstance(child, Compound):
                    child.references += change
                    if child.references == turning_point:
                        pending.append(child)

    # Frames.

    def load(self, context: Context, offset: int = 0, arguments: Sequence[Item] = ()) -> None:
        """Start a script on a stack of its own, with the first argument on top."""
        self.held += len(self.stack)
        self.stack = context.stack
        for argument in reversed(arguments):
            self.push(argument)
        self.enter(context, offset)

    def enter(self, context: Context, offset: int) -> None:
        if len(self.frames) >= MAX_CALL_DEPTH:
            raise Failure("CALL_STACK_OVERFLOW", f"calls nest more than {MAX_CALL_DEPTH} deep")
        self.frame = Frame(context, offset)
        self.frames.append(self.frame)

    def leave(self, unwinding: bool = False) -> None:
        frames, frame = self.frames, self.frame
        if len(frames) > 1 and frames[-2].context is frame.context:
            frames.pop()
            self.frame = frames[-1]
        else:
            self._unload(frame.context, unwinding)
        if slots := frame.locals + frame.arguments:
            self.let_go(slots)

    def _unload(self, context: Context, unwinding: bool) -> None:
        if unwinding:
            while self.stack:
                self.pop()
        elif context.return_count not in (None, len(self.stack)):
            raise Failure(
                "WRONG_RETURN_COUNT",
                f"the method left {len(self.stack)} items, and its caller expects {context.return_count}",
            )
        self.frames.pop()
        self.let_go(context.statics)
        if self.frames:
            self.frame = self.frames[-1]
            self.stack = self.frame.context.stack
            self.held -= len(self.stack)
            self.stack += context.stack
        if context.on_exit:
            context.on_exit()

    def throw(self, item: Item) -> None:
        """Go on at the innermost catch or finally that is still to run."""
        self.thrown = (item,)
        for depth, frame in enumerate(reversed(self.frames)):
            while frame.tries:
                block = frame.tries[-1]
                target = block.finally_ if block.catch is None else block.catch
                if block.in_finally or target is None:
                    frame.tries.pop()
                    continue
                for _ in range(depth):
                    self.leave(unwinding=True)
                frame.offset = target
                if block.catch is None:
                    block.in_finally = True
                else:
                    block.catch = self.thrown = None
                    self.push(item)
                return
        raise uncaught(item)


def uncaught(item: Item) -> Abort:
    """An exception's message is the item itself, or the first field of an exception object."""
    if isinstance(item, Array) and item.items:
        item = item.items[0]
    if isinstance(item, bytes | bytearray):
        return Abort(None, item.decode(errors="backslashreplace"), "THROW")
    return Abort(None, str(item) if isinstance(item, int) else "an exception was not caught", "THROW")
