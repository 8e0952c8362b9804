"""The faucet of a dev server, in the three dialects that Aptos's clients speak.

Each client waits for a user transaction. So the ledger mints to the faucet's own account, which then
sends an ordinary transfer.
"""

import hashlib
import secrets
import threading

from nacl.signing import SigningKey
from starlette.responses import PlainTextResponse, Response

from txkiln.aptos.api.errors import ApiError, invalid_input
from txkiln.aptos.api.exchange import Exchange, json_response
from txkiln.aptos.api.fields import Fields
from txkiln.aptos.api.vm_status import vm_status
from txkiln.aptos.payloads import encode_call
from txkiln.aptos.proofs import Curve, OnCurve, Proof, Scheme
from txkiln.aptos.signed import RawTransaction
from txkiln.ledger.dev_controls import DevControls
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.records import Record
from txkiln.v1.transaction_pb2 import SignedTransaction, TransactionBody, Transfer
from txkiln_vm.accounts import MAX_BALANCE
from txkiln_vm.addresses import Address, address_bytes, address_of_key
from txkiln_vm.errors import Rejection
from txkiln_vm.move import bcs
from txkiln_vm.transactions import Target

DEFAULT_AMOUNT = 100_000_000  # 1 APT
RESERVE = 10**15  # so that one minting serves many requests
MAX_GAS = 10_000
LIFETIME_SECONDS = 3_600
ATTEMPTS = 5  # another server's faucet may take the same sequence number
_KEY = SigningKey(hashlib.sha3_256(b"txkiln faucet").digest())
_ADDRESS = address_of_key(bytes(_KEY.verify_key))


class Faucet:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._is_aptos = ledger.rules.account_model == "aptos"
        self._one_at_a_time = threading.Lock()

    def fund(self, exchange: Exchange) -> Response:
        controls = self._controls()
        record = self._give(controls, exchange, exchange.fields())
        return json_response({"txn_hashes": [record.hash.hex()]})

    def mint(self, exchange: Exchange) -> Response:
        controls, wants_transactions = self._controls(), exchange.flag("return_txns")
        if wants_transactions and not self._is_aptos:
            raise invalid_input("return_txns needs a ledger that was founded with --genesis")
        query = {name: exchange.text(name) for name in ("amount", "address", "auth_key", "pub_key")}
        record = self._give(controls, exchange, Fields(query))
        if wants_transactions:
            return PlainTextResponse(bcs.sequence([record.request.transaction.aptos]).hex())
        return json_response([record.hash.hex()])

    def _controls(self) -> DevControls:
        if self._ledger.dev is None:
            raise ApiError(403, "api_disabled", "only a server that was started with --dev has a faucet")
        return self._ledger.dev

    def _give(self, controls: DevControls, exchange: Exchange, fields: Fields) -> Record:
        recipient = _recipient(fields)
        amount = fields["amount"].number() if fields["amount"].is_given else DEFAULT_AMOUNT
        with self._one_at_a_time:
            record = self._transfer(controls, recipient, amount)
        if record.outcome.failure:
            with exchange.state() as state:
                status = vm_status(record.outcome.failure, state, with_cause=True)
            raise invalid_input(f"{hex(recipient)} cannot be funded: {status}")
        return record

    def _transfer(
        self, controls: DevControls, recipient: Address, amount: int, attempts: int = ATTEMPTS
    ) -> Record:
        with self._ledger.reading() as reader:
            account = reader.account(_ADDRESS)
        needed = amount + MAX_GAS * self._ledger.settings.min_gas_price
        if account.balance <= needed and account.balance < MAX_BALANCE:
            controls.fund(_ADDRESS, min(needed + RESERVE, MAX_BALANCE) - account.balance)
        try:
            return self._ledger.submit(self._signed(account.sequence_number, recipient, amount))
        except Rejection as rejection:
            if attempts == 1 or rejection.name != "SEQUENCE_NUMBER_TOO_OLD":
                raise
        return self._transfer(controls, recipient, amount, attempts - 1)

    def _signed(self, sequence_number: int, recipient: Address, amount: int) -> SignedTransaction:
        price = self._ledger.settings.min_gas_price
        if not self._is_aptos:  # there is no framework to call
            transfer = Transfer(recipient=hex(recipient), amount=amount)
            body = TransactionBody(sender=hex(_ADDRESS), gas_price=price, transfer=transfer)
            return SignedTransaction(body=body.SerializeToString())
        arguments = address_bytes(recipient), amount.to_bytes(8, "little")
        call = encode_call(Target(1, "aptos_account", "transfer"), (), arguments)
        # Two servers that fund alike must not make one and the same transaction.
        expiry = self._ledger.settings.wall_clock() // 1_000_000 + LIFETIME_SECONDS + secrets.randbits(20)
        raw = RawTransaction(_ADDRESS, sequence_number, call, MAX_GAS, price, expiry, self._ledger.chain_id)
        key, signature = bytes(_KEY.verify_key), _KEY.sign(raw.signing_message()).signature
        proof = Proof(Scheme.ED25519, [OnCurve(Curve.ED25519, key)], {0: OnCurve(Curve.ED25519, signature)})
        return SignedTransaction(aptos=raw.encode() + proof.encode())


def _recipient(fields: Fields) -> Address:
    if fields["auth_key"].is_given:
        return fields["auth_key"].address()
    if fields["pub_key"].is_given:
        return address_of_key(fields["pub_key"].data())
    return fields["address"].address()
