"""Keeps the health status in step with the database."""

import logging
import threading

from grpc_health.v1 import health, health_pb2

from txkiln.ledger.faults import Fault
from txkiln.ledger.ledger import Ledger
from txkiln_storage.errors import StoreError

CHECK_SECONDS = 0.5

log = logging.getLogger(__name__)


class HealthMonitor:
    """Checks on a thread of its own, so that an answer never waits for the database."""

    def __init__(self, ledger: Ledger, services: list[str], stopping: threading.Event) -> None:
        self.servicer = health.HealthServicer()
        self._ledger = ledger
        self._services = ["", *services]
        self._stopping = stopping
        self._is_sound = False
        self._set(True)
        threading.Thread(target=self._watch, name="health", daemon=True).start()

    @property
    def is_serving(self) -> bool:
        return self._is_sound and not self._stopping.is_set()

    def _watch(self) -> None:
        while not self._stopping.wait(CHECK_SECONDS):
            try:
                self._ledger.check_health()
            except (StoreError, Fault) as error:
                if self.is_serving:
                    log.error("not serving", extra={"error": error.message})
                self._set(False)
            else:
                if not self._is_sound:
                    log.info("serving again")
                self._set(True)

    def _set(self, is_sound: bool) -> None:
        if is_sound == self._is_sound:
            return
        self._is_sound = is_sound
        statuses = health_pb2.HealthCheckResponse
        for service in self._services:
            self.servicer.set(service, statuses.SERVING if is_sound else statuses.NOT_SERVING)
