"""The commands that work on code files alone, with no server."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

from txkiln.cli.options import AsJson, EngineName, OutputFile
from txkiln.cli.parameters import Argument, usage_error
from txkiln.cli.terminal import ExitCode, Style, print_json, say
from txkiln.client.code_files import read_code
from txkiln.client.files import read_text, write_bytes
from txkiln.client.packages import code_files
from txkiln_vm.engine import Engine
from txkiln_vm.errors import Rejection, TxkilnError
from txkiln_vm.registry import ENGINES, EngineEntry, engine_named


@dataclass(frozen=True, slots=True)
class Verdict:
    path: str
    ok: bool = True
    error: str | None = None


def check(
    files: Annotated[list[Path], Argument(metavar="FILE", help="Code files, or folders of them.")],
    engine: EngineName = None,
    as_json: AsJson = False,
) -> None:
    """Verify each file alone."""
    if engine:
        engine_named(engine)
    engines: dict[str, Engine] = {}
    verdicts = [verdict for path in files for verdict in _check(path, engine, engines)]
    if as_json:
        print_json({"files": [asdict(verdict) for verdict in verdicts]})
    else:
        for verdict in verdicts:
            say(("ok      ", Style.GOOD) if verdict.ok else ("refused ", Style.BAD), verdict.path)
            if verdict.error:
                say("        ", verdict.error)
    if not all(verdict.ok for verdict in verdicts):
        raise SystemExit(ExitCode.FAILED)


def _check(given: Path, engine: str | None, engines: dict[str, Engine]) -> Iterator[Verdict]:
    try:
        paths = code_files(given, engine)
    except Rejection as error:
        yield Verdict(str(given), False, str(error))
        return
    for path in paths:
        try:
            file = read_code(path, engine)
            if file.engine.name not in engines:
                engines[file.engine.name] = file.engine.load()
            engines[file.engine.name].check(file.code)
            yield Verdict(str(path))
        except TxkilnError as error:
            yield Verdict(str(path), False, str(error))


def assemble(
    file: Annotated[Path, Argument(metavar="FILE", help="Assembly text.")],
    output: OutputFile = None,
    engine: EngineName = None,
    as_json: AsJson = False,
) -> None:
    """Assemble text into bytecode, by default beside the text."""
    entry = engine_named(engine) if engine else _assembler_for(file, output)
    output = output or file.with_suffix(entry.suffix)
    if output.resolve() == file.resolve():
        raise usage_error(f"the bytecode would replace {file}: name another file with -o")
    code = entry.load().assemble(read_text(file))
    write_bytes(output, code)
    if as_json:
        print_json({"path": str(output), "engine": entry.name, "size": len(code)})
    else:
        say(f"wrote {len(code):,} bytes to {output}")


def _assembler_for(source: Path, output: Path | None) -> EngineEntry:
    """By either file's suffix, or else the main engine."""
    for entry in ENGINES.values():
        if source.suffix == entry.assembly_suffix != "" or (output and output.suffix == entry.suffix):
            return entry
    return next(iter(ENGINES.values()))


def disassemble(
    file: Annotated[Path, Argument(metavar="FILE", help="Bytecode, as binary or as hex.")],
    output: OutputFile = None,
    engine: EngineName = None,
    as_json: AsJson = False,
) -> None:
    """List the instructions of a code file."""
    code_file = read_code(file, engine)
    lines = [line.text for line in code_file.engine.load().disassemble(code_file.code)]
    if output:
        write_bytes(output, "".join(line + "\n" for line in lines).encode(errors="backslashreplace"))
    if as_json:
        print_json({"path": str(file), "engine": code_file.engine.name, "lines": lines})
    elif not output:
        for line in lines:
            say(line.expandtabs())
