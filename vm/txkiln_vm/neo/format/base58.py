"""Base58, in which Neo writes addresses. Decoding raises `ValueError`."""

from txkiln_vm.neo.format.binary import checksum

_DIGITS = b"123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"


def encode(data: bytes) -> bytes:
    number, digits = int.from_bytes(data), bytearray()
    while number:
        number, digit = divmod(number, len(_DIGITS))
        digits.append(_DIGITS[digit])
    return b"1" * (len(data) - len(data.lstrip(b"\0"))) + digits[::-1]


def decode(text: bytes) -> bytes:
    if text.translate(None, _DIGITS):
        raise ValueError("it holds a character that is not a Base58 digit")
    number = 0
    for digit in text:
        number = number * len(_DIGITS) + _DIGITS.index(digit)
    return bytes(len(text) - len(text.lstrip(b"1"))) + number.to_bytes((number.bit_length() + 7) // 8)


def encode_checked(data: bytes) -> bytes:
    return encode(data + checksum(data))


def decode_checked(text: bytes) -> bytes:
    data = decode(text)
    if data[-4:] != checksum(data[:-4]):
        raise ValueError("its checksum is wrong")
    return data[:-4]
