"""Where transactions wait that came before their sender's earlier ones."""

import time

from txkiln.ledger.submissions import Job
from txkiln_vm.addresses import Address


class GapRoom:
    def __init__(self, wait_seconds: float, capacity: int) -> None:
        self._wait_seconds = wait_seconds
        self._capacity = capacity
        self._count = 0
        self._jobs: dict[Address, dict[int, list[Job]]] = {}

    def __bool__(self) -> bool:
        return bool(self._jobs)

    def hold(self, job: Job) -> bool:
        """False if it has waited long enough, or there is no room."""
        now = time.monotonic()
        job.wait_until = job.wait_until or now + self._wait_seconds
        if now >= job.wait_until or self._count >= self._capacity:
            return False
        transaction = job.envelope.transaction
        self._jobs.setdefault(transaction.sender, {}).setdefault(transaction.sequence_number, []).append(job)
        self._count += 1
        return True

    def senders(self) -> list[Address]:
        return list(self._jobs)

    def release(self, sender: Address, sequence_number: int) -> list[Job]:
        """The jobs whose turn it is, now that this is their sender's next number."""
        waiting = self._jobs.get(sender)
        if waiting is None:
            return []
        jobs = waiting.pop(sequence_number, [])
        self._count -= len(jobs)
        if not waiting:
            del self._jobs[sender]
        return jobs

    def release_stale(self, sender: Address, next_number: int) -> list[Job]:
        """The jobs that have no more reason to wait: their turn has come or gone, or their time is up."""
        now = time.monotonic()
        due = [
            number
            for number, jobs in self._jobs[sender].items()
            if number <= next_number
            or any(job.submission.abandoned or now >= (job.wait_until or 0) for job in jobs)
        ]
        return [job for number in sorted(due) for job in self.release(sender, number)]

    def release_all(self) -> list[Job]:
        jobs = [job for waiting in self._jobs.values() for same in waiting.values() for job in same]
        self._jobs, self._count = {}, 0
        return jobs
