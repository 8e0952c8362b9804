"""How well gas bounds time in Move: the costliest loop of each family, and each limit's refusal."""

import gc
import time

from benchmarks.move_workloads import published_ledger, workloads
from benchmarks.table import Row
from tests.vm.move.runtime.costly_loops import LOOPS
from tests.vm.move.runtime.excesses import EXCESSES
from tests.vm.move.runtime.programs import ledger_with
from txkiln_vm.errors import Rejection
from txkiln_vm.registry import ENGINES

MOST_TIMES_ARITHMETIC = 10
REFUSAL_SECONDS = 2
SURVEY_GAS, TIMED_GAS = 2_500, 10_000


def seconds_per_gas(ledger, target, *arguments, gas):
    start = time.thread_time()
    used = ledger.call(target, *arguments, max_gas=gas, commit=False).gas_used
    return (time.thread_time() - start) / used


def loop_rate(text, gas):
    """What a second run adds, so that neither the translation nor the building of a large value counts."""
    ledger = ledger_with(text)
    setup_gas = TIMED_GAS if "00000; call many" in text else SURVEY_GAS // 5
    ledger.call("0x66::m::f", max_gas=SURVEY_GAS // 5, commit=False)
    short, long = (
        seconds_per_gas(ledger, "0x66::m::f", gas=each) * each for each in (setup_gas, setup_gas + gas)
    )
    return (long - short) / gas


def ending(excess):
    """On a cold engine: its seconds, gas and error."""
    ledger, start = ledger_with(excess.text), time.thread_time()
    try:
        outcome = ledger.call("0x66::m::f", *excess.arguments)
    except Rejection as rejection:
        return time.thread_time() - start, 0, rejection.name
    return time.thread_time() - start, outcome.gas_used, outcome.failure.name


def measure() -> list[Row]:
    gc.set_threshold(50_000, 10, 10)  # as a server does
    ledger, collatz = published_ledger(), next(workloads())
    plain = min(seconds_per_gas(ledger, collatz.target, *collatz.arguments, gas=0) for _ in range(5))
    beside, cap = f"`collatz`, {plain * 1e6:.1f} µs", ENGINES["move"].gas_cap

    def rate_row(work: str, rate: float) -> Row:
        ratio, figure = rate / plain, f"{rate * 1e6:.0f} µs a unit"
        target = f"at most {MOST_TIMES_ARITHMETIC}x"
        return Row(
            f"Move gas: {work}", figure, beside, f"{ratio:.1f}x", target, ratio <= MOST_TIMES_ARITHMETIC
        )

    rows = [
        Row(
            f"Move: plain arithmetic for the cap of {cap:,} units", f"{plain * cap:.2f} s", target="about 1 s"
        )
    ]
    for family, loops in LOOPS.items():
        survey = sorted(loops, key=lambda name: loop_rate(loops[name], SURVEY_GAS))
        rate, name = max((loop_rate(loops[name], TIMED_GAS), name) for name in survey[-2:])
        rows.append(rate_row(f"{family}, {name}", rate))
    endings = {name: ending(excess) for name, excess in EXCESSES.items()}
    for name in ("instantiations", "translation", "number of writes"):
        rows.append(rate_row(f"{name}, on a cold engine", endings[name][0] / endings[name][1]))
    seconds, name = max((each[0], name) for name, each in endings.items() if each[2] != "OUT_OF_GAS")
    met = seconds <= REFUSAL_SECONDS and all(
        endings[name][2] == each.error for name, each in EXCESSES.items()
    )
    return [
        *rows,
        Row(f"Move: the slowest refusal at a limit, {name}", f"{seconds:.2f} s", target="2 s", met=met),
    ]
