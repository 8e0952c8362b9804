"""Changes to a module's declarations. Each takes a random source and a `Binary`, and edits the binary."""

from dataclasses import replace

from txkiln_vm.move import types
from txkiln_vm.move.format.binary import Constant, ModuleHandle, Visibility
from txkiln_vm.move.format.tables import Table
from txkiln_vm.move.types import Ability, Reference, StructUse, TypeParameter, Vector

LEAVES = [
    types.BOOL,
    types.U8,
    types.U64,
    types.U256,
    types.ADDRESS,
    types.SIGNER,
    TypeParameter(0),
    TypeParameter(1),
]
TABLES = [table.name.lower() for table in Table if table is not Table.METADATA]
INDEX_COLUMNS = ["address", "name", "module", "parameters", "results", "generic", "type_arguments"]
INDEX_COLUMNS += ["handle", "struct", "field", "variant"]


def edit(random, rows, change):
    """A list or tuple with one row changed."""
    if not rows:
        return rows
    index = random.randrange(len(rows))
    return type(rows)([*rows[:index], change(rows[index]), *rows[index + 1 :]])


def flip(random, abilities):
    return abilities ^ Ability(1 << random.randrange(4))


def change_type(random, binary, type_):
    if types.children(type_) and random.random() < 0.6:
        chosen = random.choice(types.children(type_))
        return types.map_children(
            type_, lambda each: change_type(random, binary, each) if each is chosen else each
        )
    choices = [random.choice(LEAVES), Vector(type_), Reference(type_, random.random() < 0.5)]
    if isinstance(type_, types.FunctionType):
        choices += [replace(type_, abilities=flip(random, type_.abilities))] * 6
    if isinstance(type_, Reference):
        choices += [type_.target, Reference(type_.target, not type_.mutable)]
    if binary.struct_handles:
        handle = random.randrange(len(binary.struct_handles))
        count = len(binary.struct_handles[handle].type_parameters) + (random.random() < 0.05)
        choices += [StructUse(handle, tuple(random.choices([*LEAVES, type_], k=count)))] * 2
    return random.choice(choices)


def change_signature(random, binary):
    def change(signature):
        if random.random() < 0.15:
            return random.choice([signature[:-1], (*signature, random.choice(LEAVES))])
        return edit(random, signature, lambda type_: change_type(random, binary, type_))

    binary.signatures = edit(random, binary.signatures, change)


def change_fields(random, binary):
    def change(owner):
        if owner.fields is None:
            return owner._replace(variants=edit(random, owner.variants, change))
        if random.random() < 0.15:
            return owner._replace(
                fields=random.choice([owner.fields[1:], owner.fields[::-1], owner.fields * 2])
            )
        fields = edit(
            random, owner.fields, lambda each: each._replace(type=change_type(random, binary, each.type))
        )
        return owner._replace(fields=fields)

    binary.structs = edit(random, binary.structs, change)


def change_struct_handle(random, binary):
    def change_parameter(parameter):
        if random.random() < 0.5:
            return parameter._replace(is_phantom=not parameter.is_phantom)
        return parameter._replace(constraints=flip(random, parameter.constraints))

    def change(handle):
        if handle.type_parameters and random.random() < 0.5:
            return handle._replace(type_parameters=edit(random, handle.type_parameters, change_parameter))
        return handle._replace(abilities=flip(random, handle.abilities))

    binary.struct_handles = edit(random, binary.struct_handles, change)


def change_constraints(random, binary):
    def change(handle):
        if not handle.type_parameters or random.random() < 0.1:
            return handle._replace(
                type_parameters=handle.type_parameters + (Ability.NONE,) * random.choice([1, 33])
            )
        return handle._replace(
            type_parameters=edit(random, handle.type_parameters, lambda each: flip(random, each))
        )

    binary.function_handles = edit(random, binary.function_handles, change)


def change_function(random, binary):
    def change(function):
        more = (*function.acquires, random.randrange(len(binary.structs) + 1))
        changes = [{"acquires": more}, {"acquires": function.acquires[1:]}]
        return function._replace(**random.choice([*changes, {"visibility": random.choice(list(Visibility))}]))

    binary.functions = edit(random, binary.functions, change)


def change_index(random, binary):
    def change(row):
        if columns := [column for column in INDEX_COLUMNS if column in getattr(row, "_fields", ())]:
            column = random.choice(columns)
            return row._replace(**{column: abs(getattr(row, column) + random.choice([-2, -1, 1, 2, 40]))})
        return row

    table = random.choice(TABLES)
    setattr(binary, table, edit(random, getattr(binary, table), change))


def change_row_count(random, binary):
    rows = getattr(binary, random.choice(TABLES))
    if rows:
        rows[:] = random.choice([rows[:-1], [*rows, random.choice(rows)]])


def change_variant_list(random, binary):
    def change(handle):
        return handle._replace(variants=tuple(random.choices(range(4), k=random.randrange(3))))

    binary.variant_field_handles = edit(random, binary.variant_field_handles, change)


def add_constant(random, binary):
    type_ = change_type(random, binary, random.choice([types.BYTES, Vector(types.BOOL), types.BOOL]))
    binary.constants.append(
        Constant(type_, bytes(random.choices([0, 1, 1, 2], k=random.choice([1, 2, 3, 8]))))
    )


def add_friend(random, binary):
    anything = ModuleHandle(
        random.randrange(len(binary.addresses)), random.randrange(len(binary.identifiers))
    )
    binary.friends.append(random.choice([anything, *binary.module_handles]))


def change_version(random, binary):
    binary.version = random.choice([5, 5, 6])


TABLE_MUTATIONS = [
    *[change_signature, change_struct_handle, change_index] * 3,
    *[change_fields, change_constraints, change_function] * 2,
    change_row_count,
    change_variant_list,
    add_constant,
    add_friend,
    change_version,
]
