"""From the words of a command line to a command, and from however it ends to an exit code."""

import io
import os
import sys
from collections.abc import Sequence

from txkiln.cli.commands import COMMANDS, Command
from txkiln.cli.parameters import CommandParser, suggestion, usage_error
from txkiln.cli.terminal import ExitCode, Style, report_error, say
from txkiln_vm.errors import Failure, Rejection, TxkilnError, excerpt

SUMMARY = "A transaction execution service and devnet for Move, NeoVM, Pravda and mruby bytecode."


def run(words: Sequence[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a contract may print what a terminal cannot
    try:
        code = _run_reporting_errors(list(words))
        sys.stdout.flush()
    except BrokenPipeError:  # as in `txkiln trace ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitCode.PIPE_CLOSED
    except KeyboardInterrupt:
        return ExitCode.INTERRUPTED
    return code


def _run_reporting_errors(words: list[str]) -> int:
    as_json = "--json" in (words[: words.index("--")] if "--" in words else words)
    try:
        _dispatch(words)
    except SystemExit as ending:
        return int(ending.code or ExitCode.SUCCESS)
    except UnicodeEncodeError as error:
        report_error(usage_error(f"{excerpt(error.object)} is not valid UTF-8"), as_json)
        return ExitCode.REJECTED
    except TxkilnError as error:
        report_error(error, as_json)
        if isinstance(error, Rejection):
            return ExitCode.REJECTED
        return ExitCode.FAILED if isinstance(error, Failure) else ExitCode.NO_SERVER
    return ExitCode.SUCCESS


def _dispatch(words: list[str]) -> None:
    for command in COMMANDS:
        name = command.name.split()
        if words[: len(name)] == name:
            return CommandParser(f"txkiln {command.name}", command.load()).run(words[len(name) :])
    if words == ["--version"]:
        from importlib.metadata import version

        return print("txkiln", version("txkiln"))
    if words[:1] == ["help"]:
        return _dispatch([*words[1:], "--help"])
    named = [word for word in words if word not in ("-h", "--help")]
    group = [command for command in COMMANDS if command.name.split()[: len(named)] == named]
    if not group:
        raise _unknown_command(named)
    return _print_commands(group)


def _unknown_command(words: Sequence[str]) -> Rejection:
    names = [command.name for command in COMMANDS]
    if words[0].startswith("-"):
        return usage_error("options follow the command's name, as in `txkiln info --json`")
    is_group = any(name.startswith(words[0] + " ") for name in names)
    given = " ".join(words[: 1 + is_group])
    return usage_error(
        f"there is no command {excerpt(given)}.{suggestion(given, names)}\nSee `txkiln --help`."
    )


def _print_commands(commands: Sequence[Command]) -> None:
    say("usage: txkiln COMMAND [ARGUMENTS] [OPTIONS]")
    say()
    say(SUMMARY)
    for panel in dict.fromkeys(command.panel for command in commands):
        say()
        say((f"{panel}:", Style.BOLD))
        for command in (command for command in commands if command.panel == panel):
            summary = (command.load().__doc__ or "").partition("\n")[0]
            say((f"  {command.name:<14}", Style.NAME), summary)
    say()
    say("`txkiln COMMAND --help` lists a command's options.")
