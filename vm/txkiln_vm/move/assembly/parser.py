"""Reads the declarations of a module or script. Instructions wait until every name is known."""

from collections import deque
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from txkiln_vm.move.assembly.lines import AssemblyError, Line
from txkiln_vm.move.assembly.syntax import (
    Declaration,
    Function,
    FunctionHeader,
    Scope,
    Struct,
    StructHeader,
    Unit,
)
from txkiln_vm.move.assembly.type_parser import TypeParser
from txkiln_vm.move.format.binary import (
    NEWEST_VERSION,
    OLDEST_VERSION,
    Attribute,
    Metadata,
    StructParameter,
    Visibility,
)
from txkiln_vm.move.format.rows import MAX_COUNT, MAX_INDEX, MAX_VARIANTS

_MAX_METADATA_KEY_BYTES = 1023
_ATTRIBUTES = {attribute.name.lower(): attribute for attribute in Attribute}
_MODIFIERS = ("entry", "public", "friend", "native")


def parse_units(lines: Iterable[Line]) -> Iterator[Unit]:
    pending = deque(lines)
    while pending:
        yield _UnitParser(pending).unit()


class _UnitParser:
    def __init__(self, lines: deque[Line]) -> None:
        self._lines = lines
        self._scope = Scope()
        self._unit = Unit(lines[0], self._scope)

    def unit(self) -> Unit:
        while len(self._lines) > 1 and self._lines[0].peek() == "address":
            with self._lines.popleft() as line:
                self._address_alias(line)
        with self._lines.popleft() as line:
            self._header(line)
        while self._lines and self._lines[0].peek() not in ("address", "module", "script"):
            with self._lines.popleft() as line:
                self._statement(line)
                line.finish()
        return self._unit

    def _address_alias(self, line: Line) -> None:
        line.expect("address")
        alias = _unique(line.name("a name for the address"), self._scope.addresses, "address")
        line.expect("=")
        self._scope.addresses[alias] = line.integer("an address")
        line.finish()

    def _header(self, line: Line) -> None:
        self._unit.line = line
        if line.accept("module"):
            self._scope.module = TypeParser(line, self._scope).module()
        elif not line.accept("script"):
            raise line.unexpected("`module ADDRESS::NAME` or `script`")
        if line.peek() == "{":
            raise AssemblyError("this is Move source, not assembly: build it with the Move compiler")
        line.finish()

    def _statement(self, line: Line) -> None:
        unit, names = self._unit, TypeParser(line, self._scope)
        if line.accept("use"):
            module = names.module()
            alias = line.name("a name for the module") if line.accept("as") else module.name
            self._scope.modules[_unique(alias, self._scope.modules, "module")] = module
        elif line.peek(2) == "::" and line.accept("friend"):
            unit.friends.append(names.module())
        elif line.accept("version"):
            unit.version = line.integer("a bytecode version", OLDEST_VERSION, NEWEST_VERSION)
        elif line.accept("metadata"):
            unit.metadata.append(_metadata(line))
        elif line.accept("extern"):
            self._external(line)
        elif line.peek(line.peek() == "native") in ("struct", "enum"):
            self._struct(line)
        else:
            self._function(line)

    def _external(self, line: Line) -> None:
        external = self._unit.external
        if line.accept("module"):
            self._unit.external_modules.append(TypeParser(line, self._scope).module())
        elif line.accept("struct") or line.accept("enum"):
            struct, _ = self._struct_header(line)
            external.structs[struct.member] = struct.header
        else:
            function = self._function_header(line)
            external.functions[function.member] = function.header

    def _body(self) -> Iterator[Line]:
        while self._lines and (self._lines[0].is_indented or self._lines[0].peek(1) == ":"):
            yield self._lines.popleft()

    def _own_name(self, declared: Struct | Function, others: Container[str], kind: str) -> str:
        if self._scope.module not in (None, declared.member.module):
            raise AssemblyError(f"{declared.member} is in another module: declare it with `extern`")
        return _unique(declared.member.name, others, kind)

    def _type_parameters(self, line: Line) -> tuple[Scope, tuple[StructParameter, ...]]:
        names: list[str] = []

        def parameter() -> StructParameter:
            is_phantom = line.peek(1) not in (":", ",", ">") and line.accept("phantom")
            names.append(_unique(line.name("a type parameter"), names, "type parameter"))
            return StructParameter(TypeParser(line, self._scope).abilities(":"), is_phantom)

        if not line.accept("<"):
            return self._scope, ()
        parameters = line.separated(parameter, "type parameters", MAX_COUNT)
        line.expect(">")
        return replace(self._scope, type_parameters=tuple(names)), parameters

    def _struct_header(self, line: Line) -> tuple[Struct, Scope]:
        names = TypeParser(line, self._scope)
        member = names.member("a struct's name")
        scope, parameters = self._type_parameters(line)
        return Struct(line, member, StructHeader(names.abilities("has"), parameters)), scope

    def _struct(self, line: Line) -> None:
        is_native, is_enum = line.accept("native"), line.take() == "enum"
        struct, scope = self._struct_header(line)
        self._unit.structs[self._own_name(struct, self._unit.structs, "struct")] = struct
        if is_native:
            return
        struct.fields, struct.variants = (None, {}) if is_enum else ([], None)
        fields = struct.fields
        for member in self._body():
            with member:
                if struct.variants is not None and not member.peek(1):
                    name = _unique(member.identifier("a variant's name"), struct.variants, "variant")
                    fields = struct.variants[name] = []
                    _check_room(len(struct.variants), MAX_VARIANTS, "variants")
                elif fields is None:
                    raise AssemblyError("a field of an enum comes after its variant's name")
                else:
                    fields.append(_declaration(member, scope, member.identifier("a field's name")))
                    _check_room(len(fields), MAX_COUNT, "fields")
                member.finish()
        if is_enum and not struct.variants:
            raise AssemblyError(f"the enum {struct.member.name} needs a variant")

    def _function_header(self, line: Line) -> Function:
        attributes, modifiers = self._attributes(line), set()
        while line.peek() in _MODIFIERS:
            modifiers.add(line.take())
        if not line.accept("fun"):
            raise line.unexpected("`fun`, `struct` or `enum` (fields and instructions are indented)")
        if {"public", "friend"} <= modifiers:
            raise AssemblyError("a function is `public` or `friend`, not both")
        visibility = next((each for each in Visibility if each.name.lower() in modifiers), Visibility.PRIVATE)
        member = TypeParser(line, self._scope).member("a function's name")
        scope, type_parameters = self._type_parameters(line)
        if any(each.is_phantom for each in type_parameters):
            raise AssemblyError("only a struct's type parameter can be phantom")
        parameters = _parameters(line, scope)
        results = TypeParser(line, scope).results() if line.accept(":") else ()
        acquires: tuple[str, ...] = ()
        if line.accept("acquires"):
            acquires = line.separated(lambda: line.name("a struct's name"), "acquired structs", MAX_COUNT)
        constraints = tuple(each.constraints for each in type_parameters)
        header = FunctionHeader(constraints, tuple(each.type for each in parameters), results, attributes)
        return Function(line, member, header, scope, visibility, "entry" in modifiers, acquires, parameters)

    def _attributes(self, line: Line) -> tuple[Attribute, ...]:
        def attribute() -> Attribute:
            if line.peek() not in _ATTRIBUTES:
                raise line.unexpected(" or ".join(_ATTRIBUTES))
            return _ATTRIBUTES[line.take()]

        if not line.accept("#"):
            return ()
        line.expect("[")
        attributes = line.separated(attribute, "attributes", 16)
        line.expect("]")
        return attributes

    def _function(self, header: Line) -> None:
        function = self._function_header(header)
        self._unit.functions[self._own_name(function, self._unit.functions, "function")] = function
        for line in self._body():
            with line:
                _add_to_body(function, line)
        for label, offset in function.labels.items():
            if offset == len(function.instructions):
                raise AssemblyError(f"no instruction follows the label {label} in {function.member.name}")


def _add_to_body(function: Function, line: Line) -> None:
    while line.peek(1) == ":":
        label = _unique(line.name("a label"), function.labels, "label")
        function.labels[label] = len(function.instructions)
        line.expect(":")
    if line.accept("local"):
        if function.instructions:
            raise AssemblyError("locals are declared before the first instruction")
        name = _unique(line.name("a local's name"), [each.name for each in function.locals], "local")
        function.locals.append(_declaration(line, function.scope, name))
        _check_room(len(function.locals), MAX_COUNT, "locals and parameters")
        line.finish()
    elif line.peek():
        function.instructions.append(line)
        _check_room(len(function.instructions), MAX_INDEX, "instructions in a function")


def _parameters(line: Line, scope: Scope) -> list[Declaration]:
    names: list[str] = []

    def parameter() -> Declaration:
        names.append(_unique(line.name("a parameter's name"), names, "parameter"))
        return _declaration(line, scope, names[-1])

    line.expect("(")
    parameters = () if line.peek() == ")" else line.separated(parameter, "parameters", MAX_COUNT)
    line.expect(")")
    return list(parameters)


def _declaration(line: Line, scope: Scope, name: str) -> Declaration:
    line.expect(":")
    return Declaration(line, name, TypeParser(line, scope).type())


def _metadata(line: Line) -> Metadata:
    key = line.byte_string()
    line.expect("=")
    value = line.byte_string()
    _check_room(len(key), _MAX_METADATA_KEY_BYTES, "bytes in a metadata key")
    _check_room(len(value), MAX_INDEX, "bytes in a metadata value")
    return Metadata(key, value)


def _unique(name: str, taken: Container[str], kind: str) -> str:
    if name in taken:
        raise AssemblyError(f"the {kind} {name} is declared twice")
    return name


def _check_room(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise AssemblyError(f"the format has room for only {limit} {what}")
