"""Makes compiled code assert the range that the translator has worked out for each integer.

A range that is too narrow changes a result only when an overflow happens to follow. This shows it at once.
"""

from unittest import mock

from txkiln_vm.move.compiler.frame import Frame


def checked_ranges():
    push = Frame.push

    def checked_push(frame, operand, layout):
        if known := operand.range:
            error = frame.source.use("OutOfRange", AssertionError)
            test = f"{known.low} <= {operand.text} <= {known.high}"
            frame.emit(f"if not {test}: raise {error}({test!r}, {operand.text})")
        push(frame, operand, layout)

    return mock.patch.object(Frame, "push", checked_push)
