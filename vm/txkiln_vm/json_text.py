"""Reads JSON from strangers: nesting is bounded before the parser can recurse into it."""

import json
import math
import re
from collections.abc import Callable
from itertools import accumulate

from txkiln_vm.outcome import Json

_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', re.DOTALL)


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"the number {text[:40]} is too large")
    return number


def nests_deeper(text: str, max_depth: int) -> bool:
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    return any(depth > max_depth for depth in depths)


def parse_json(data: bytes, max_depth: int, parse_float: Callable[[str], object] = _finite) -> Json:
    """Raises `ValueError`, with the cause."""
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        raise ValueError(f"byte {error.start} is not UTF-8") from None
    if nests_deeper(text, max_depth):
        raise ValueError(f"it nests more than {max_depth} deep")
    value: Json = json.loads(text, parse_float=parse_float, parse_constant=_refuse_constant)
    return value


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a JSON value")
