"""Binds the methods of a service in the .proto files to Python methods of the same names."""

import inspect
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import grpc
from google.protobuf.descriptor import MethodDescriptor, ServiceDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from txkiln.ledger.statistics import Statistics
from txkiln.server.statuses import abort, status_of
from txkiln_vm.errors import Rejection

MAX_STREAMS = 256

Behaviour: TypeAlias = Callable[[Any, grpc.ServicerContext], Any]


class Handlers:
    """A method takes the request, and the context too if it has a parameter of that name."""

    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics
        self._open_streams = threading.Semaphore(MAX_STREAMS)
        # A stream keeps its thread for life. The spare ones are there to refuse a stream too many.
        self._stream_threads = ThreadPoolExecutor(MAX_STREAMS + 8, "stream")

    def of_service(
        self, service: ServiceDescriptor, threads_by_owner: Mapping[object, ThreadPoolExecutor]
    ) -> "grpc.GenericRpcHandler[Any, Any]":
        """Each method is found in one of the owners, and runs on that owner's threads."""
        handlers = {}
        for method in service.methods:
            name = re.sub("(?<=.)(?=[A-Z])", "_", method.name).lower()
            [owner] = (owner for owner in threads_by_owner if hasattr(owner, name))
            handlers[method.name] = self._handler(method, getattr(owner, name), threads_by_owner[owner])
        return grpc.method_handlers_generic_handler(service.full_name, handlers)

    def _handler(
        self, method: MethodDescriptor, function: Callable[..., Any], threads: ThreadPoolExecutor
    ) -> "grpc.RpcMethodHandler[Any, Any]":
        takes_context = "context" in inspect.signature(function).parameters
        call = function if takes_context else lambda request, context: function(request)
        behaviour = (self._streaming if method.server_streaming else self._unary)(method.name, call)
        behaviour.__dict__["experimental_thread_pool"] = (
            self._stream_threads if method.server_streaming else threads
        )
        codecs = (
            GetMessageClass(method.input_type).FromString,
            GetMessageClass(method.output_type).SerializeToString,
        )
        if method.client_streaming:
            return grpc.stream_stream_rpc_method_handler(behaviour, *codecs)
        if method.server_streaming:
            return grpc.unary_stream_rpc_method_handler(behaviour, *codecs)
        return grpc.unary_unary_rpc_method_handler(behaviour, *codecs)

    def _unary(self, name: str, call: Behaviour) -> Behaviour:
        def answer(request: Message, context: grpc.ServicerContext) -> object:
            try:
                response = call(request, context)
            except Exception as error:
                self._fail(name, context, error)
            self._statistics.answered(name, "OK")
            return response

        return answer

    def _streaming(self, name: str, call: Behaviour) -> Behaviour:
        def answer(request: object, context: grpc.ServicerContext) -> Iterator[Message]:
            if not self._open_streams.acquire(blocking=False):
                self._fail(name, context, Rejection("SERVER_BUSY", f"{MAX_STREAMS} streams are open already"))
            if not context.add_callback(self._open_streams.release):
                self._open_streams.release()
            try:
                yield from call(request, context)
            except grpc.RpcError:
                return  # the caller has gone
            except Exception as error:
                self._fail(name, context, error)
            self._statistics.answered(name, "OK")

        return answer

    def _fail(self, name: str, context: grpc.ServicerContext, error: Exception) -> None:
        code, message = status_of(error)
        self._statistics.answered(name, code.name)
        abort(context, error, code, message)
