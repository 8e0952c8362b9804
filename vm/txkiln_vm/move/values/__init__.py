"""Run-time values, which the interpreter, the compiled path and natives share.

| Move | Python |
|---|---|
| integers, `address`; `bool` | `int`; `bool` |
| `signer` | `(address,)`, or `(address, permissions address)` |
| `vector<u8>`; other vectors | `bytearray`; `list` |
| struct; enum | `[field, ...]`; `[variant, field, ...]` |
| function | `Closure` |
| `&T` | the value itself: the verifier proves that it cannot change while it is borrowed |
| `&mut T` | the list or bytearray itself; for any other `T`, a `(container, index)` pair |

So Python's `==` is Move's equality.
"""
