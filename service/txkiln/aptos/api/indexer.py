"""There is no indexer, but the TypeScript SDK asks one how far it has come after each funding."""

import json
import re
from datetime import UTC, datetime

from starlette.responses import Response

from txkiln.aptos.api.exchange import Exchange, json_response
from txkiln_vm.outcome import Json

_OPERATION = re.compile(r"\bquery\b")  # fragments may come before it
_FIRST_TABLE = re.compile(r"\{\s*+(\w{1,100})")
_PROCESSOR = re.compile(r'"processor":\s*\{"_eq":\s*"(\w{1,100})"')


def query(exchange: Exchange) -> Response:
    """GraphQL reports an error under the status 200."""
    fields = exchange.fields()
    match = _FIRST_TABLE.search(_OPERATION.split(fields["query"].text(), maxsplit=1)[-1])
    table = match[1] if match else "this query"
    if table != "processor_status":
        message = (
            f"txkiln has no indexer, and {table} needs one: read the resources, "
            "call a view function, or look at the transaction's events"
        )
        return json_response({"errors": [{"message": message, "extensions": {"code": "no-indexer"}}]})
    asked = _PROCESSOR.search(json.dumps(fields["variables"].value))
    time = datetime.fromtimestamp(exchange.head.timestamp_microseconds / 1e6, UTC)
    status: Json = {
        "processor": asked[1] if asked else "default_processor",
        "last_success_version": exchange.head.version,
        "last_updated": time.replace(tzinfo=None).isoformat(),
    }
    return json_response({"data": {"processor_status": [status]}})
