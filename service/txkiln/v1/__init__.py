"""The gRPC API. The `_pb2` modules come from proto/, through proto/generate.py."""
