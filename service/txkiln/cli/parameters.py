"""Makes a parser of a function's signature, as Typer does. Typer alone takes as long to start as gRPC."""

import argparse
import dataclasses
import inspect
import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from types import NoneType
from typing import Any, NoReturn, get_args, get_origin

from txkiln_vm.errors import Rejection, excerpt

_OPTION = re.compile(r"--?[A-Za-z]")
_NUMBER = re.compile(r"\+?(?:[0-9](?:_?[0-9]){0,40}|0[xX][0-9a-fA-F](?:_?[0-9a-fA-F]){0,40})")


class Argument:
    """Annotates a positional parameter. A `parser` raises `Rejection` for a word that it cannot read."""

    def __init__(
        self, *, metavar: str = "", help: str = "", parser: Callable[[str], object] | None = None
    ) -> None:
        self.metavar, self.help, self.parser = metavar, help, parser


class Option(Argument):
    """Named after its parameter by default. A `bool` is a flag, and a `list` may be repeated."""

    def __init__(
        self,
        *names: str,
        metavar: str = "",
        help: str = "",
        parser: Callable[[str], object] | None = None,
        envvar: str = "",
        panel: str = "options",
    ) -> None:
        super().__init__(metavar=metavar, help=help, parser=parser)
        self.names, self.envvar, self.panel = names, envvar, panel


def number(word: str) -> int:
    """A u64 as people write it: 1000000, 1_000_000 or 0xf4240."""
    text = word.strip()
    value = int(text, 16 if "x" in text.lower() else 10) if _NUMBER.fullmatch(text) else -1
    if not 0 <= value < 2**64:
        raise usage_error(f"{excerpt(text)} is not a whole number from 0 to 2^64-1, such as 1000 or 1_000")
    return value


def seconds(word: str) -> float:
    if not re.fullmatch(r"(?=.*[1-9])[0-9]{0,6}(?:\.[0-9]+)?", word.strip()):
        raise usage_error(f"{excerpt(word)} is not a number of seconds, such as 30 or 0.5")
    return float(word)


def usage_error(message: str) -> Rejection:
    return Rejection("BAD_USAGE", message)


def suggestion(word: str, choices: Collection[str]) -> str:
    import difflib

    return "".join(f" Did you mean `{near}`?" for near in difflib.get_close_matches(word, choices, n=1))


def _yes_or_no(word: str) -> bool:
    """For a flag's environment variable. A typing mistake must not switch on something like --dev."""
    answer = word.strip().lower()
    if answer not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise usage_error(f"{excerpt(word)} is neither 1 nor 0")
    return answer in ("1", "true", "yes", "on")


_PARSERS: dict[object, Callable[[str], object]] = {
    str: str,
    Path: Path,
    int: number,
    float: float,
    bool: _yes_or_no,
}


class CommandParser(argparse.ArgumentParser):
    """The function's docstring is its help. A dataclass parameter stands for all of its fields."""

    def __init__(self, name: str, function: Callable[..., None]) -> None:
        super().__init__(name, description=inspect.getdoc(function), allow_abbrev=False)
        self._function = function
        self._panels: dict[str, argparse._ActionsContainer] = {"options": self}
        self._takes_value = {"-h": False, "--help": False}
        self._from_environment: dict[str, tuple[str, Callable[[str], object]]] = {}
        usage = [word for parameter in _flattened(function) for word in self._add(parameter)]
        self.usage = " ".join([name, *usage, "[OPTIONS]"])

    def run(self, words: Sequence[str]) -> None:
        parsed, left_over = self.parse_known_args(self._options_first(words))
        if left_over:
            self.error(f"unexpected argument {excerpt(left_over[-1])}")
        values = vars(parsed)
        for name, (variable, parser) in self._from_environment.items():
            try:
                values[name] = values[name] if name in values else parser(os.environ[variable])
            except argparse.ArgumentTypeError as error:
                self.error(f"{variable}: {error}")
        _call(self._function, values)

    def error(self, message: str) -> NoReturn:
        raise usage_error(f"{message}\nSee `{self.prog} --help`.")

    def _add(self, parameter: inspect.Parameter) -> Iterator[str]:
        """Yields what the usage line says of it."""
        kind, about = get_args(parameter.annotation)
        if NoneType in get_args(kind):
            kind = get_args(kind)[0]
        is_list, is_required = get_origin(kind) is list, parameter.default is parameter.empty
        metavar = about.metavar or parameter.name.strip("_").upper()
        settings: dict[str, Any] = {"default": argparse.SUPPRESS, "help": _help(about, parameter.default)}
        parser = _naming(about.parser or _PARSERS[get_args(kind)[0] if is_list else kind])
        if kind is not bool:
            settings.update(metavar=metavar, type=parser)
        if not isinstance(about, Option):
            count = ("+" if is_list else None) if is_required else ("*" if is_list else "?")
            self.add_argument(parameter.name, nargs=count, **{**settings, "default": [] if is_list else None})
            yield (metavar if is_required else f"[{metavar}]") + "..." * is_list
            return
        names = about.names or ("--" + parameter.name.strip("_").replace("_", "-"),)
        self._takes_value.update(dict.fromkeys(names, kind is not bool))
        if os.environ.get(about.envvar):
            is_required = False
            self._from_environment[parameter.name] = about.envvar, _for_each(parser) if is_list else parser
        if about.panel not in self._panels:
            self._panels[about.panel] = self.add_argument_group(about.panel)
        action = "store_true" if kind is bool else "append" if is_list else "store"
        self._panels[about.panel].add_argument(
            *names, dest=parameter.name, action=action, required=is_required, **settings
        )
        if is_required:
            yield f"{names[0]} {metavar}"

    def _options_first(self, words: Sequence[str]) -> list[str]:
        """Options may stand anywhere, and `-5` is an argument."""
        options: list[str] = []
        arguments: list[str] = []
        remaining = iter(words)
        for word in remaining:
            name = word.partition("=")[0]
            if word == "--":
                arguments += remaining
            elif not _OPTION.match(word):
                arguments.append(word)
            elif name not in self._takes_value:
                self.error(f"there is no option {excerpt(name)}.{suggestion(name, self._takes_value)}")
            elif self._takes_value[name] and word == name:
                value = next(remaining, None)
                options += [name, value] if value == "" else [name if value is None else f"{name}={value}"]
            else:
                options.append(word)
        return [*options, "--", *arguments] if arguments else options


def _flattened(function: Callable[..., object]) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        yield from _flattened(parameter.annotation) if _is_group(parameter) else [parameter]


def _call(function: Callable[..., object], values: dict[str, object]) -> object:
    """What the command line left out keeps the function's default."""
    given = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if _is_group(parameter):
            given[name] = _call(parameter.annotation, values)
        elif values.get(name) not in (None, []):
            given[name] = values[name]
    return function(**given)


def _is_group(parameter: inspect.Parameter) -> bool:
    return dataclasses.is_dataclass(parameter.annotation) and isinstance(parameter.annotation, type)


def _help(about: Argument, default: object) -> str:
    notes = [f"${about.envvar}"] if isinstance(about, Option) and about.envvar else []
    notes += [str(default)] if default and default is not inspect.Parameter.empty else []
    return (about.help + (f" [default: {', or '.join(notes)}]" if notes else "")).strip().replace("%", "%%")


def _naming(parser: Callable[[str], object]) -> Callable[[str], object]:
    """So that argparse names the option whose value is wrong."""

    def parse(word: str) -> object:
        try:
            return parser(word)
        except Rejection as error:
            raise argparse.ArgumentTypeError(error.message) from None
        except ValueError:
            raise argparse.ArgumentTypeError(f"cannot read {excerpt(word)}") from None

    return parse


def _for_each(parser: Callable[[str], object]) -> Callable[[str], object]:
    return lambda text: [parser(word) for word in text.split(",")]
