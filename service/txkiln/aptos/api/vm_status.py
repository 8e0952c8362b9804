"""An ending in Aptos's words and numbers."""

from txkiln.aptos.api.move_state import MoveState
from txkiln_vm.addresses import parse_address
from txkiln_vm.errors import Abort, Failure, Location, OutOfGas, TxkilnError
from txkiln_vm.move.limits import LAST_RESERVED_ADDRESS
from txkiln_vm.move.types import ModuleId

# The statuses for which Aptos names a place in the code, rather than the status.
_AT_AN_INSTRUCTION = {
    "RESOURCE_ALREADY_EXISTS": 4004,
    "MISSING_DATA": 4008,
    "ARITHMETIC_ERROR": 4017,
    "VECTOR_OPERATION_ERROR": 4018,
    "EXECUTION_STACK_OVERFLOW": 4020,
    "CALL_STACK_OVERFLOW": 4021,
    "VM_MAX_VALUE_DEPTH_REACHED": 4025,
    "MEMORY_LIMIT_EXCEEDED": 4028,
    "RUNTIME_DISPATCH_ERROR": 4037,
    "STRUCT_VARIANT_MISMATCH": 4038,
}
# Those that can refuse a transaction or end a view.
STATUS_NUMBERS = {
    "INVALID_SIGNATURE": 1,
    "INVALID_AUTH_KEY": 2,
    "SEQUENCE_NUMBER_TOO_OLD": 3,
    "SEQUENCE_NUMBER_TOO_NEW": 4,
    "INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE": 5,
    "TRANSACTION_EXPIRED": 6,
    "SENDING_ACCOUNT_DOES_NOT_EXIST": 7,
    "EXCEEDED_MAX_TRANSACTION_SIZE": 10,
    "MAX_GAS_UNITS_BELOW_MIN_TRANSACTION_GAS_UNITS": 14,
    "GAS_UNIT_PRICE_BELOW_MIN_BOUND": 15,
    "GAS_UNIT_PRICE_ABOVE_MAX_BOUND": 16,
    "BAD_CHAIN_ID": 23,
    "SEQUENCE_NUMBER_TOO_BIG": 24,
    "FEATURE_UNDER_GATING": 26,
    "SECONDARY_KEYS_ADDRESSES_COUNT_MISMATCH": 27,
    "SIGNERS_CONTAIN_DUPLICATES": 28,
    "EMPTY_PAYLOAD_PROVIDED": 43,
    "INVALID_MAIN_FUNCTION_SIGNATURE": 1011,
    "CONSTRAINT_NOT_SATISFIED": 1075,
    "NUMBER_OF_TYPE_ARGUMENTS_MISMATCH": 1076,
    "LINKER_ERROR": 1081,
    "FUNCTION_RESOLUTION_FAILURE": 1091,
    "NUMBER_OF_ARGUMENTS_MISMATCH": 1098,
    "FAILED_TO_DESERIALIZE_ARGUMENT": 1100,
    "NUMBER_OF_SIGNER_ARGUMENTS_MISMATCH": 1101,
    "EXECUTE_ENTRY_FUNCTION_CALLED_ON_NON_ENTRY_FUNCTION": 1103,
    "TOO_MANY_TYPE_NODES": 1116,
    "UNEXPECTED_ERROR_FROM_KNOWN_MOVE_FUNCTION": 2015,
    "TYPE_RESOLUTION_FAILURE": 2021,
    "OUT_OF_GAS": 4002,
    "ABORTED": 4016,
    **_AT_AN_INSTRUCTION,
}
_RENAMED = {
    "MODULE_NOT_FOUND": "LINKER_ERROR",
    "SIGNATURE_REQUIRED": "INVALID_SIGNATURE",
    "TRANSACTION_TOO_LARGE": "EXCEEDED_MAX_TRANSACTION_SIZE",
}


def aptos_name(error: TxkilnError) -> str:
    return "ABORTED" if isinstance(error, Abort) else _RENAMED.get(error.name, error.name)


def vm_status(error: TxkilnError | None, code: MoveState, with_cause: bool = False) -> str:
    """`code` is the state in which it ran. Aptos adds the cause for a simulation only."""
    if error is None:
        return "Executed successfully"
    if isinstance(error, OutOfGas):
        return "Out of gas"
    if isinstance(error, Abort):
        return _abort(error)
    text, place = aptos_name(error), error.location if isinstance(error, Failure) else None
    if text in _AT_AN_INSTRUCTION and place and place.offset is not None:
        text = f"Execution failed in {_instruction(place, code)} at code offset {place.offset}"
    return f"{text}\nExecution failed with message: {error.message}" if with_cause else text


def _abort(abort: Abort) -> str:
    code, module = hex(abort.code or 0), abort.location.module if abort.location else "script"
    if module == "script":
        text = f"Move abort: code {code}"
    elif abort.name:
        return f"Move abort in {module}: {abort.name}({code}): {abort.description}"
    else:
        text = f"Move abort in {module}: {code}"
    # A message from the framework is txkiln's own gloss on a native's abort. Any other is the contract's.
    id_ = _module_id(module)
    is_framework = id_ is not None and id_.address <= LAST_RESERVED_ADDRESS
    return f"{text}: {abort.message}" if abort.message and not is_framework else text


def _instruction(place: Location, code: MoveState) -> str:
    id_ = _module_id(place.module)
    if id_ is None:
        return place.module
    module = code.module(id_)
    declaration = module and module.declaration(place.function)
    instructions = declaration.code.instructions if declaration and declaration.code else ()
    text = f"{id_}::{place.function}"
    if place.offset is None or place.offset >= len(instructions):
        return text
    return f"{text} (on instruction {instructions[place.offset].opcode.name.title().replace('_', '')})"


def _module_id(text: str) -> ModuleId | None:
    address, _, name = text.partition("::")
    return ModuleId(parse_address(address), name) if name else None
