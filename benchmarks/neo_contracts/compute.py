"""Compute workloads. Build with `neo3-boa compile compute.py`."""

from boa3.sc.compiletime import public


@public(safe=True)
def collatz(limit: int) -> int:
    steps = 0
    start = 1
    while start <= limit:
        value = start
        while value != 1:
            if value % 2 == 0:  # noqa: SIM108
                value = value // 2
            else:
                value = 3 * value + 1
            steps += 1
        start += 1
    return steps


@public(safe=True)
def fibonacci(index: int) -> int:
    if index < 2:
        return index
    return fibonacci(index - 1) + fibonacci(index - 2)
