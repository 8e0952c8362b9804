"""Talks HTTP to a server. Where the OpenAPI file is at hand, every reply is checked against it."""

import httpx

from tests.service.aptos.openapi import check_response
from tests.service.aptos.signing import GIVE, hash_of, signed

SIGNED_BCS = {"Content-Type": "application/x.aptos.signed_transaction+bcs"}
WANTS_BCS = {"Accept": "application/x-bcs"}


class Node(httpx.Client):
    def __init__(self, server):
        hooks = {"response": [self._check]}
        super().__init__(
            base_url=f"{server.http}/v1", event_hooks=hooks, trust_env=False, timeout=60, verify=False
        )
        self.server = server
        self.succeeded = set()  # the operations that gave a valid reply

    def _check(self, response):
        response.read()
        operation = check_response(response)
        if response.is_success:
            self.succeeded.add(operation)

    def read(self, path, **parameters):
        response = self.get(path, params=parameters)
        assert response.status_code == 200, response.text
        return response.json()

    def send_bcs(self, data, path="/transactions", **parameters):
        return self.post(path, content=data, headers=SIGNED_BCS, params=parameters)

    def commit(self, sender, payload=GIVE, **options):
        """Returns the committed transaction."""
        number = int(self.read(f"/accounts/{sender.text}")["sequence_number"])
        data = signed(sender, payload, number=number, **options)
        response = self.send_bcs(data)
        assert response.status_code == 202, response.text
        return self.read(f"/transactions/by_hash/{hash_of(data)}")


def error_of(response):
    return response.status_code, response.json()["error_code"]
