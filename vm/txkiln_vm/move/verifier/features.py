"""Proves that a binary uses nothing that the format can hold but that we could not honour.

What a bytecode version lacks has no encoding in it, so the reader has refused that already.
"""

from txkiln_vm.errors import Failure
from txkiln_vm.move.verifier.scope import Scope

_NO_SPECIFIERS = (
    "has access specifiers, which txkiln does not enforce. Remove its `reads` and `writes` clauses"
)


def check_tables(scope: Scope) -> None:
    binary = scope.binary
    if binary.main and binary.main.access_specifiers is not None:
        raise Failure("FEATURE_NOT_ENABLED", f"the script {_NO_SPECIFIERS}")
    for index, handle in enumerate(binary.function_handles):
        if handle.access_specifiers is not None:
            raise Failure("FEATURE_NOT_ENABLED", f"{scope.function_name(index)} {_NO_SPECIFIERS}")
    for struct in binary.structs:
        if struct.fields is None and struct.variants is None:
            message = f"{binary.struct_name(struct)} is a native struct, and there are none: give it fields"
            raise Failure("MISSING_DEPENDENCY", message)
