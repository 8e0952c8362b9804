"""Writes the Python code of the API: `python proto/generate.py [FOLDER]`, by default into service/."""

import subprocess
import sys
from pathlib import Path

PROTO = Path(__file__).resolve().parent
SERVICES = ("txkiln/v1/ledger.proto", "txkiln/v1/dev.proto")


def generate(folder: Path) -> None:
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I."]
    files = sorted(path.relative_to(PROTO).as_posix() for path in PROTO.rglob("*.proto"))
    scripts = Path(sys.executable).parent
    for name, built_in, inputs in (("mypy", "python", files), ("mypy_grpc", "grpc_python", SERVICES)):
        plugin = [f"--plugin={scripts / f'protoc-gen-{name}'}", f"--{name}_out=quiet:{folder}"]
        subprocess.run([*protoc, f"--{built_in}_out={folder}", *plugin, *inputs], cwd=PROTO, check=True)


if __name__ == "__main__":
    generate(Path(sys.argv[1]).resolve() if sys.argv[1:] else PROTO.parent / "service")
