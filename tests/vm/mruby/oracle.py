"""mruby 4.0.0's own compiler and interpreter, where this machine has them."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

TEST_DATA = Path(os.environ.get("TXKILN_TEST_DATA", "~/.cache/txkiln-test-data")).expanduser()


def find_tool(name):
    """None unless it is of version 4.0."""
    path = shutil.which(name, path=os.pathsep.join([str(TEST_DATA / "bin"), os.environ.get("PATH", "")]))
    version = path and subprocess.run([path, "--version"], capture_output=True, text=True).stdout
    return path if version and version.startswith("mruby 4.0") else None


def compile_ruby(mrbc, source, name="program.rb"):
    """With line numbers, and with no path of this machine in the result."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / name).write_bytes(source if isinstance(source, bytes) else source.encode())
        return subprocess.run(
            [mrbc, "-g", "-o", "-", name], cwd=folder, stdout=subprocess.PIPE, check=True
        ).stdout


def printed_lines(mruby, code, timeout_seconds=60, must_succeed=True):
    """What mruby prints for compiled code, as a receipt's logs would hold it."""
    with tempfile.NamedTemporaryFile(suffix=".mrb") as file:
        Path(file.name).write_bytes(code)
        output = subprocess.run(
            [mruby, "-b", file.name], stdout=subprocess.PIPE, timeout=timeout_seconds, check=must_succeed
        ).stdout
    return split_lines(output)


def split_lines(output):
    return output.decode(errors="replace").removesuffix("\n").split("\n") if output else []
