"""From the words of a command line to a command, and from however it ends to an exit code."""

import io
import os
import re
import sys
from collections.abc import Collection, Sequence

import typer

from txkiln.cli.commands import COMMANDS, DEVELOP, GROUPS, Command
from txkiln.cli.terminal import ExitCode, report_error
from txkiln_vm.errors import Failure, Rejection, TxkilnError, excerpt

_OPTION = re.compile(r"--?[A-Za-z]")
_SETTINGS = {"help_option_names": ["-h", "--help"]}


def run(words: Sequence[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a contract may print what a terminal cannot
    as_json = "--json" in (words[: words.index("--")] if "--" in words else words)
    try:
        code = _dispatch(list(words) or ["--help"])
        sys.stdout.flush()
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        hint = f"\nSee `{context.command_path} --help`." if context else ""
        report_error(Rejection("BAD_USAGE", error.format_message() + hint), as_json)
        return ExitCode.REJECTED
    except TxkilnError as error:
        report_error(error, as_json)
        return _exit_code(error)
    except UnicodeEncodeError as error:
        report_error(Rejection("BAD_USAGE", f"{excerpt(error.object)} is not valid UTF-8"), as_json)
        return ExitCode.REJECTED
    except BrokenPipeError:  # as in `txkiln trace ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitCode.FAILED
    return code


def _exit_code(error: TxkilnError) -> ExitCode:
    if isinstance(error, Rejection):
        return ExitCode.REJECTED
    return ExitCode.FAILED if isinstance(error, Failure) else ExitCode.NO_SERVER


def _dispatch(words: list[str]) -> int:
    for command in COMMANDS:
        name = command.name.split()
        if words[: len(name)] == name:
            return _run_command(command, words[len(name) :])
    if words == ["--version"]:
        from importlib.metadata import version

        print("txkiln", version("txkiln"))
        return ExitCode.SUCCESS
    return _whole_program()(words, prog_name="txkiln", standalone_mode=False) or ExitCode.SUCCESS


def _run_command(command: Command, words: list[str]) -> int:
    app = typer.Typer(add_completion=False)
    app.command(context_settings=_SETTINGS)(command.load())
    parser = typer.main.get_command(app)
    valued = {
        name for option in parser.params if not getattr(option, "is_flag", True) for name in option.opts
    }
    ordered = options_first(words, valued)
    return parser.main(ordered, f"txkiln {command.name}", standalone_mode=False) or ExitCode.SUCCESS


def options_first(words: Sequence[str], options_with_values: Collection[str]) -> list[str]:
    """Put the arguments behind `--`, so that the parser does not take `-5` for an option."""
    options: list[str] = []
    arguments: list[str] = []
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            arguments += remaining
        elif word in options_with_values:
            value = next(remaining, None)
            if value is None:
                return [*options, word]  # the parser reports the missing value
            options += [word, value]
        else:
            (options if _OPTION.match(word) else arguments).append(word)
    return [*options, "--", *arguments]


def _whole_program() -> typer.Typer:
    """Every command at once, which only the help and a mistyped name need."""
    summary = "A transaction execution service and devnet for Move, NeoVM, Pravda and mruby bytecode."
    app = typer.Typer(add_completion=False, help=summary, context_settings=_SETTINGS)
    groups = {"": app}
    for name, help_text in GROUPS.items():
        groups[name] = typer.Typer(help=help_text)
        app.add_typer(groups[name], name=name, rich_help_panel=DEVELOP)
    for command in COMMANDS:
        group, _, name = command.name.rpartition(" ")
        groups[group].command(name, rich_help_panel=command.panel or None)(command.load())
    return app
