"""Move divides toward zero, where Python floors."""

from txkiln_vm.move.runtime.failures import Trap


def divide_toward_zero(dividend: int, divisor: int) -> int:
    quotient = abs(dividend) // abs(divisor)
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def remainder_toward_zero(dividend: int, divisor: int, minimum: int) -> int:
    """Fails where the quotient would overflow, as the division does."""
    if divisor == -1 and dividend == minimum:
        raise Trap
    remainder = abs(dividend) % abs(divisor)
    return -remainder if dividend < 0 else remainder
