"""Table items. The caller names their types."""

from starlette.responses import Response

from txkiln.aptos.api.errors import invalid_input, not_found
from txkiln.aptos.api.exchange import Exchange
from txkiln.aptos.api.move_state import MoveState, encode_value, hex_text
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Failure
from txkiln_vm.move.keys import table_key


def item(exchange: Exchange) -> Response:
    handle, fields = exchange.address("table_handle"), exchange.fields()
    key_type, value_type, key = fields["key_type"].text(), fields["value_type"].text(), fields["key"].value
    with exchange.state() as state:
        data = _find(state, handle, encode_value(state.layout(key_type), key, "the key"))
        try:
            return exchange.reply(state.value_json(value_type, data), data)
        except Failure as failure:
            raise invalid_input(f"the item is not a {value_type}: {failure.message}") from None


def raw_item(exchange: Exchange) -> Response:
    with exchange.state() as state:
        data = _find(state, exchange.address("table_handle"), exchange.fields()["key"].data())
    return exchange.reply(hex_text(data), data)


def _find(state: MoveState, handle: Address, key: bytes) -> bytes:
    data = state.reader.state.get(table_key(handle, key))
    if data is None:
        place = f"Table key({hex_text(key[:256])}) and Ledger version({state.reader.version})"
        raise not_found("Table Item", f"Table handle({hex(handle)}), {place}")
    return data
