"""Reads a request's JSON. An error names the field that is wrong."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Self, TypeVar

from txkiln.aptos.api.errors import ApiError
from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.errors import Rejection
from txkiln_vm.outcome import Json

T = TypeVar("T")

_DIGITS = re.compile(r"[0-9]{1,20}")


def parse_u64(text: str) -> int | None:
    return int(text) if _DIGITS.fullmatch(text) and int(text) < 2**64 else None


class Fields:
    """A JSON value, and the way that led to it. A missing field is null."""

    def __init__(self, value: Json, path: str = "") -> None:
        self.value = value
        self._path = path

    def __getitem__(self, name: str) -> "Fields":
        if not isinstance(self.value, Mapping):
            raise self.error("an object")
        return Fields(self.value.get(name), f"{self._path}.{name}".removeprefix("."))

    @property
    def is_given(self) -> bool:
        return self.value is not None

    def each(self, read: Callable[[Self], T]) -> list[T]:
        return [read(type(self)(item, f"{self._path}[{index}]")) for index, item in enumerate(self.items())]

    def items(self) -> Sequence[Json]:
        if not isinstance(self.value, list):
            raise self.error("an array")
        return self.value

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error("a string")
        return self.value

    def choice(self, choices: Mapping[str, T]) -> T:
        if self.text() not in choices:
            raise self.error("one of " + ", ".join(choices))
        return choices[self.text()]

    def number(self, most: int = 2**64 - 1) -> int:
        """Aptos writes a u64 as a string, and its faucet as a number."""
        number = parse_u64(str(self.value))
        if number is None or number > most:
            raise self.error(f"a whole number from 0 to {most}")
        return number

    def address(self) -> Address:
        try:
            return parse_address(self.text())
        except Rejection:
            raise self.error("an address of 1 to 64 hex digits") from None

    def data(self) -> bytes:
        try:
            return bytes.fromhex(self.text().removeprefix("0x"))
        except ValueError:
            raise self.error("bytes in hex") from None

    def error(self, expected: str) -> ApiError:
        place = f"`{self._path}`" if self._path else "the body"
        return ApiError(
            400, "web_framework_error", f"parse request payload error: {place} must be {expected}"
        )
