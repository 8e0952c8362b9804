"""Struct and Data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from txkiln_vm.mruby import gas
from txkiln_vm.mruby.library import modules
from txkiln_vm.mruby.library.array import dig, values_at
from txkiln_vm.mruby.library.reflection import constant_name
from txkiln_vm.mruby.library.walking import each_of
from txkiln_vm.mruby.runtime import classes, constants, hashing
from txkiln_vm.mruby.runtime.comparing import all_match, eql, equal
from txkiln_vm.mruby.runtime.conversions import display, inspect, joined, to_index, to_symbol
from txkiln_vm.mruby.runtime.core import Builtin, CoreClass, builtin
from txkiln_vm.mruby.runtime.modules import Method, RModule
from txkiln_vm.mruby.runtime.procs import Block, RProc, with_keywords
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, arity_error, name_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, Heap, RArray, RHash, RString, Value, truthy
from txkiln_vm.mruby.runtime.world import World

STRUCT = CoreClass("Struct", includes=("Enumerable",), is_instantiable=False)
DATA = CoreClass("Data", is_instantiable=False)

STRUCT.method("dig")(dig)


@dataclass(frozen=True, slots=True)
class Layout:
    """The allocator of a class that `Struct.new` or `Data.define` made."""

    kind: str
    positions: dict[str, int]
    by_keywords: bool | None  # None takes either form

    def __call__(self, world: World, cls: RModule) -> "RRecord":
        world.charge(len(self.positions))
        return RRecord(cls, self)


class RRecord(Heap):
    __slots__ = ("layout", "values")

    def __init__(self, cls: RModule, layout: Layout) -> None:
        super().__init__(cls)
        self.layout = layout
        self.values: list[Value] = [None] * len(layout.positions)


def _accessors(name: str, position: int) -> tuple[Method, Method]:
    def read(world: World, record: RRecord, block: Block) -> Value:
        return record.values[position]

    def write(world: World, record: RRecord, block: Block, value: Value) -> Value:
        record.check_mutable()
        record.values[position] = value
        return value

    return Method(name, read), Method(name + "=", write, 1, 1)


def _define(
    world: World, parent: RModule, kind: str, names: Sequence[Value], by_keywords: bool | None
) -> RModule:
    positions: dict[str, int] = {}
    if parent.allocate:
        raise type_error(f"{parent.title()} has its members already")
    cls = classes.new_module(world, classes.inheritable(world, parent))
    for position, name in enumerate(to_symbol(world, name) for name in names):
        if positions.setdefault(name, position) != position:
            raise argument_error(f"duplicate member: {name}")
        for method in _accessors(name, position)[: 2 if kind == "struct" else 1]:
            classes.put_method(world, cls, method.name, method)
    cls.allocate = Layout(kind, positions, by_keywords)
    classes.singleton_class(world, cls).methods.update(_CLASS_METHODS[kind])
    classes.hook(world, parent, "inherited", cls)
    return cls


@STRUCT.singleton("new")
def new_struct(
    world: World, parent: RModule, block: Block, *names: Value, keywords: RHash | None = None
) -> RModule:
    if not names:
        raise arity_error(0, "1+")
    option = hashing.get(world, keywords, "keyword_init") if keywords else None
    has_title = names[0] is None or type(names[0]) is RString
    title = constant_name(world, names[0]) if type(names[0]) is RString else None
    cls = _define(world, parent, "struct", names[has_title:], None if option is None else truthy(option))
    if title:
        constants.set_constant(world, parent, title, cls)
    modules.initialize(world, cls, block)
    return cls


@DATA.singleton("define")
def define_data(world: World, parent: RModule, block: Block, *names: Value) -> RModule:
    cls = _define(world, parent, "data", names, None)
    modules.initialize(world, cls, block)
    return cls


def _class_members(world: World, cls: RModule, block: Block) -> RArray:
    return world.array(list(cls.allocate.positions) if isinstance(cls.allocate, Layout) else [])


def _new_data(
    world: World, cls: RModule, block: Block, *values: Value, keywords: RHash | None = None
) -> Value:
    """`initialize` always gets keywords."""
    if values:
        names, given = _class_members(world, cls, None).items, with_keywords(values, keywords)
        if len(given) != len(names):
            raise argument_error("wrong number of arguments")
        keywords = hashing.from_pairs(world, zip(names, given, strict=True))
    record = classes.instantiate(world, cls, block, keywords=keywords)
    record.frozen = True
    return record


_NEW = builtin("new", classes.instantiate)
_MEMBERS = builtin("members", _class_members)
_CLASS_METHODS: dict[str, dict[str, Method | None]] = {
    "struct": {"members": _MEMBERS, "new": _NEW, "[]": _NEW},
    "data": {"members": _MEMBERS, "new": builtin("new", _new_data), "define": None},
}


def _fill_from(world: World, record: RRecord, table: RHash, complaint: str) -> None:
    pairs = hashing.pairs(world, table)
    positions = record.layout.positions
    if unknown := [display(world, key) for key, _ in pairs if type(key) is not str or key not in positions]:
        raise argument_error(f"{complaint}: {joined(world, ', ', unknown)}")
    for key, value in pairs:
        record.values[positions[str(key)]] = value


@STRUCT.private("initialize")
def initialize_struct(world: World, record: RRecord, block: Block, *values: Value) -> None:
    record.check_mutable()
    world.charge(len(record.values))
    by_keywords = record.layout.by_keywords
    if len(values) == 1 and type(values[0]) is RHash and by_keywords is not False:
        record.values[:] = [None] * len(record.values)
        _fill_from(world, record, values[0], "unknown keywords")
    elif by_keywords and values:
        raise argument_error("wrong arguments, expected keyword arguments")
    elif len(values) > len(record.values):
        raise argument_error("struct size differs")
    else:
        record.values[:] = [*values, *[None] * (len(record.values) - len(values))]


@DATA.private("initialize")
def initialize_data(world: World, record: RRecord, block: Block, *, keywords: RHash | None = None) -> None:
    record.check_mutable()
    table = keywords or world.hash()
    for name in record.layout.positions:
        if hashing.fetch(world, table, name) is MISSING:
            raise argument_error(f"missing keyword: {name}")
    _fill_from(world, record, table, "unknown keyword")


def _shared(*names: str) -> Callable[[Builtin], Builtin]:
    return lambda function: STRUCT.method(*names)(DATA.method(*names)(function))


@STRUCT.private("initialize_copy")
@DATA.private("initialize_copy")
def initialize_copy(world: World, record: RRecord, block: Block, original: Value) -> None:
    if not isinstance(original, RRecord) or original.layout is not record.layout:
        raise type_error("wrong argument class")
    record.check_mutable()
    world.charge(len(record.values))
    record.values[:] = original.values


@_shared("members")
def members(world: World, record: RRecord, block: Block) -> RArray:
    return world.array(list(record.layout.positions))


@_shared("to_h")
def to_hash(world: World, record: RRecord, block: Block) -> RHash:
    return hashing.from_pairs(world, zip(record.layout.positions, record.values, strict=True))


@_shared("inspect", "to_s")
def inspect_record(world: World, record: RRecord, block: Block) -> RString:
    name = world.class_of(record).real_class().name
    lead = f"#<{record.layout.kind} {name}{' ' * bool(name)}"
    with world.visit(("inspect", record)) as is_first:
        if not is_first:
            return world.string(lead + "...>")
        pairs = zip(record.layout.positions, record.values, strict=True)
        fields = [world.string(f"{member}={inspect(world, value)}").text for member, value in pairs]
    return world.string(f"{lead}{joined(world, ', ', fields)}>")


def _define_equality(name: str, same: Callable[[World, Value, Value], bool]) -> None:
    @_shared(name)
    def test(world: World, record: RRecord, block: Block, other: Value) -> bool:
        if world.class_of(record).real_class() is not world.class_of(other).real_class():
            return False
        return isinstance(other, RRecord) and all_match(
            world, record, other, record.values, other.values, same
        )


_define_equality("==", equal)
_define_equality("eql?", eql)


@each_of(STRUCT)
def _elements(world: World, record: RRecord) -> Iterator[Value]:
    return iter(record.values)


@STRUCT.iterator("each_pair")
def each_pair(world: World, record: RRecord, block: RProc) -> RRecord:
    for name, value in zip(record.layout.positions, record.values, strict=True):
        block.two(name, value)
    return record


@STRUCT.method("to_a", "values")
def to_array(world: World, record: RRecord, block: Block) -> RArray:
    return world.array(record.values.copy())


@STRUCT.method("values_at")
def elements_at(world: World, record: RRecord, block: Block, *selectors: Value) -> RArray:
    checked = [_position(world, record, each) if type(each) is int else each for each in selectors]
    return values_at(world, record.values, checked)


@STRUCT.method("size", "length")
def size(world: World, record: RRecord, block: Block) -> int:
    return len(record.values)


def _position(world: World, record: RRecord, member: Value) -> int:
    world.charge(gas.STEP)
    if type(member) is str or type(member) is RString:
        if (name := to_symbol(world, member)) not in record.layout.positions:
            raise name_error(f"no member '{name}' in struct", name)
        return record.layout.positions[name]
    index, count = to_index(member), len(record.values)
    if not -count <= index < count:
        raise CoreError(
            "IndexError", f"offset {index} too {'small' if index < 0 else 'large'} for struct(size:{count})"
        )
    return index


@STRUCT.method("[]")
def get(world: World, record: RRecord, block: Block, member: Value) -> Value:
    return record.values[_position(world, record, member)]


@STRUCT.method("[]=")
def store(world: World, record: RRecord, block: Block, member: Value, value: Value) -> Value:
    record.check_mutable()
    record.values[_position(world, record, member)] = value
    return value
