"""Executors for everything that does not commit: reads, views, simulations and traces."""

import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from txkiln_vm.errors import Rejection, TxkilnError
from txkiln_vm.executor import Executor

POOL_SIZE = 5
MAX_RUNNING = 3  # fewer than the pool holds, so that long simulations leave some for reads
WAIT_SECONDS = 30


class ExecutorPool:
    def __init__(self, new_executor: Callable[[], Executor]) -> None:
        self._running = threading.Semaphore(MAX_RUNNING)
        self._idle: queue.LifoQueue[Executor] = queue.LifoQueue()  # so that most work meets warm caches
        for _ in range(POOL_SIZE):
            self._idle.put(new_executor())

    @contextmanager
    def borrow(self, to_run_code: bool) -> Iterator[Executor]:
        with ExitStack() as borrowed:
            if to_run_code:
                if not self._running.acquire(timeout=WAIT_SECONDS):
                    raise _busy()
                borrowed.callback(self._running.release)
            try:
                executor = self._idle.get(timeout=WAIT_SECONDS)
            except queue.Empty:
                raise _busy() from None
            borrowed.callback(self._idle.put, executor)
            try:
                yield executor
            except TxkilnError:
                raise
            except Exception:
                executor.forget_engines()
                raise


def _busy() -> Rejection:
    return Rejection("SERVER_BUSY", "too many views and simulations are running: try again shortly")
