"""Lets a command take a dataclass of options as one parameter, which Typer alone cannot."""

import dataclasses
import functools
import inspect
from collections.abc import Callable


def with_groups_spread(command: Callable[..., None]) -> Callable[..., None]:
    """The same command, with the fields of each dataclass parameter in that parameter's place."""
    signature = inspect.signature(command)
    parameters: list[inspect.Parameter] = []
    groups: dict[str, type] = {}
    for name, parameter in signature.parameters.items():
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def spread(**values: object) -> None:
        for name, group in groups.items():
            values[name] = group(
                **{field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            )
        command(**values)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    spread.__dict__["__signature__"] = signature.replace(parameters=keywords)
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in keywords}
    return spread
