"""An event's data: its value, and then each heap object that the value refers to, after its reference."""

from txkiln_vm.outcome import Json
from txkiln_vm.pravda.data.binary import Reader, encode
from txkiln_vm.pravda.data.json_form import primitive_to_json
from txkiln_vm.pravda.data.plain_json import to_plain_json
from txkiln_vm.pravda.data.values import Data
from txkiln_vm.pravda.heap import Exporter


def encode_event(exporter: Exporter, value: Data) -> bytes:
    head = exporter.encode(value)
    return head + b"".join(
        encode(reference) + data for reference, data in exporter.reachable([value]).items()
    )


def event_data_to_json(data: bytes) -> Json:
    reader = Reader(data)
    value = to_plain_json(reader.data())
    heap = {}
    while not reader.at_end:
        reference = primitive_to_json(reader.primitive())
        heap[reference] = to_plain_json(reader.data())
    return {"data": value, "heap": heap} if heap else value
