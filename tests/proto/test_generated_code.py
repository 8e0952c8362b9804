import re
import subprocess
import sys

from tests.support.outside_data import REPOSITORY

PROTO_FILES = sorted((REPOSITORY / "proto").rglob("*.proto"))


def without_tool_versions(path):
    return re.sub(
        r"ValidateProtobufRuntimeVersion\(.*?\)|\d+\.\d+\.\d+", "", path.read_text(), flags=re.DOTALL
    )


def test_the_generated_code_is_current(tmp_path):
    subprocess.run([sys.executable, REPOSITORY / "proto/generate.py", tmp_path], check=True)
    fresh = sorted(tmp_path.glob("txkiln/v1/*"))
    committed = sorted(REPOSITORY.glob("service/txkiln/v1/*_pb2*"))
    assert [path.name for path in fresh] == [path.name for path in committed]
    for new, old in zip(fresh, committed, strict=True):
        assert without_tool_versions(new) == without_tool_versions(old), "run python proto/generate.py"


def test_every_service_method_message_and_field_is_documented():
    declaration = re.compile(r"\s*((service|rpc|message|enum|oneof) |[^/]* = \d+;)")
    for path in PROTO_FILES:
        lines = path.read_text().splitlines()
        for previous, line in zip(["", *lines], lines, strict=False):
            assert not declaration.match(line) or previous.strip().startswith("//"), f"{path.name}: {line}"
