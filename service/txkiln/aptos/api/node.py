"""What the node says about itself."""

from starlette.responses import Response

from txkiln.aptos.api.errors import ApiError
from txkiln.aptos.api.exchange import Exchange, json_response
from txkiln.ledger.ledger import Ledger
from txkiln_storage.errors import StoreError

_USUAL_PRICE, _PRIORITIZED_PRICE = 100, 150  # what an idle Aptos network estimates


def index(exchange: Exchange) -> Response:
    return exchange.reply({**exchange.ledger_facts, "node_role": "validator"})


def information(exchange: Exchange) -> Response:
    ledger = exchange.ledger
    return json_response(
        {"implementation": "txkiln", "account_model": ledger.rules.account_model, "dev": ledger.settings.dev}
    )


def health(exchange: Exchange) -> Response:
    try:
        exchange.ledger.check_health()
    except StoreError as error:
        raise ApiError(503, "health_check_failed", error.message) from None
    return exchange.reply({"message": "aptos-node:ok"})


def gas_price(exchange: Exchange) -> Response:
    usual = estimated_price(exchange.ledger)
    return exchange.reply(
        {
            "deprioritized_gas_estimate": usual,
            "gas_estimate": usual,
            "prioritized_gas_estimate": estimated_price(exchange.ledger, prioritized=True),
        }
    )


def estimated_price(ledger: Ledger, prioritized: bool = False) -> int:
    return max(_PRIORITIZED_PRICE if prioritized else _USUAL_PRICE, ledger.settings.min_gas_price)
