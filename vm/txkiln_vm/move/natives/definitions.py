"""The structs that natives build or look into. A ledger defines them, so each is checked before use."""

from collections.abc import Callable, Iterable

from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import ModuleId, StructTag, Type, join, walk

_STRING, _BYTES = "0x1::string::String", "vector<u8>"
_EXTENSION = "0x1::option::Option<0x1::copyable_any::Any>"

# The types of each struct's fields, in every form that is known. A bar separates an enum's variants.
_FIELDS: dict[str, tuple[str, ...]] = {
    "0x1::aggregator::Aggregator": ("address, address, u128",),
    "0x1::aggregator_factory::AggregatorFactory": ("0x1::table::Table<address, u128>",),
    "0x1::aggregator_v2::Aggregator": ("T0, T0",),
    "0x1::aggregator_v2::AggregatorSnapshot": ("T0",),
    "0x1::aggregator_v2::DerivedStringSnapshot": (f"{_STRING}, {_BYTES}",),
    "0x1::cmp::Ordering": ("||",),
    "0x1::code::AllowedDep": (f"address, {_STRING}",),
    "0x1::code::ModuleMetadata": (f"{_STRING}, {_BYTES}, {_BYTES}, {_EXTENSION}",),
    "0x1::code::PackageMetadata": (
        f"{_STRING}, 0x1::code::UpgradePolicy, u64, {_STRING}, {_BYTES}, vector<0x1::code::ModuleMetadata>, "
        f"vector<0x1::code::PackageDep>, {_EXTENSION}",
    ),
    "0x1::code::PackageRegistry": ("vector<0x1::code::PackageMetadata>",),
    "0x1::code::UpgradePolicy": ("u8",),
    "0x1::coin::MintCapability": ("bool",),
    "0x1::features::Features": (_BYTES,),
    "0x1::function_info::FunctionInfo": (f"address, {_STRING}, {_STRING}",),
    "0x1::option::Option": ("vector<T0>", "|T0"),
    "0x1::state_storage::Usage": ("u64, u64",),
    "0x1::string::String": (_BYTES,),
    "0x1::table::Box": ("T0",),
    "0x1::table::Table": ("address",),
    "0x1::transaction_context::EntryFunctionPayload": (
        f"address, {_STRING}, {_STRING}, vector<{_STRING}>, vector<{_BYTES}>",
    ),
    "0x1::transaction_fee::FeeStatement": ("u64, u64, u64, u64, u64",),
    "0x1::type_info::TypeInfo": (f"address, {_BYTES}, {_BYTES}",),
}


def find_misdefined(types: Iterable[Type], load: Callable[[ModuleId], Module]) -> str | None:
    """Why natives cannot work on these types, if one of them, or a field of one, has other fields."""
    for tag in (node for each in types for node, _ in walk(each) if isinstance(node, StructTag)):
        name = f"{tag.module}::{tag.name}"
        if name not in _FIELDS:
            continue
        module = load(tag.module)
        struct = module.structs[tag.name]
        shapes = [each.fields for each in struct.variants] if struct.variants else [struct.fields or ()]
        fields = [[module.binary.resolve(field.type) for field in shape] for shape in shapes]
        if "|".join(map(join, fields)) not in _FIELDS[name] or (struct.variants and len(shapes) == 1):
            return f"{name} is not defined as the standard library defines it"
        if cause := find_misdefined((field for shape in fields for field in shape), load):
            return cause
    return None
