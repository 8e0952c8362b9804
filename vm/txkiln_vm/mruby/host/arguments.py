"""A transaction's arguments. Ruby declares no types, so each argument's own form decides."""

import json
import re
from collections.abc import Sequence

from txkiln_vm.errors import Rejection
from txkiln_vm.mruby import limits
from txkiln_vm.mruby.host import json_form
from txkiln_vm.outcome import Json
from txkiln_vm.transactions import Argument, Call, Encoding, Publish, Script

# A typed word that looks like this is JSON, whose numbers may have underscores. Any
# other is a string as it stands.
_JSON_WORD = re.compile(
    r'[\[{"].*|true|false|null|-?(?:0|[1-9](?:_?\d)*+)(?:\.\d+(?:[eE][-+]?\d+)?)?', re.ASCII | re.DOTALL
)
_STRING_OR_SEPARATOR = re.compile(r'("(?:[^"\\]++|\\.)*+"?)|(?<=\d)_(?=\d)', re.ASCII | re.DOTALL)


def read_argument(argument: Argument) -> Json:
    """In the exact form. Raises ValueError."""
    if argument.encoding is not Encoding.TEXT:
        return json_form.parse(argument.data)
    word = argument.data.decode()
    is_json = _JSON_WORD.fullmatch(word)
    text = _STRING_OR_SEPARATOR.sub(r"\1", word) if is_json else json.dumps(word, ensure_ascii=False)
    return json_form.parse(text.encode())


def read_arguments(payload: Call | Publish | Script) -> Sequence[Json]:
    if not isinstance(payload, Publish) and payload.type_arguments:
        raise Rejection("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", "Ruby has no type arguments")
    if sum(1 + len(argument.data) for argument in payload.arguments) > limits.MAX_ARGUMENT_BYTES:
        raise Rejection("INVALID_ARGUMENT", f"the arguments take more than {limits.MAX_ARGUMENT_BYTES} bytes")
    forms = []
    for number, argument in enumerate(payload.arguments, 1):
        try:
            forms.append(read_argument(argument))
        except ValueError as error:
            raise Rejection(
                "INVALID_ARGUMENT", f"argument {number} is not a value in JSON: {error}"
            ) from None
    return forms


def show_argument(argument: Argument) -> Json:
    try:
        return json_form.plain(read_argument(argument))
    except ValueError:
        return argument.show()
