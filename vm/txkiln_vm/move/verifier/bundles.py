"""Proves that modules published together fit with each other and with those that the ledger holds."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.format.binary import Binary
from txkiln_vm.move.limits import LAST_RESERVED_ADDRESS
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier.graphs import spell_cycle
from txkiln_vm.move.verifier.linking import Lookup, link
from txkiln_vm.move.verifier.upgrades import INCOMPATIBLE, check_upgrade


def check_bundle(modules: Iterable[Binary], published: Lookup) -> list[ModuleId]:
    """For verified modules with distinct names. Returns the names, each after those that it depends on."""
    bundle = {module.id: module for module in modules}

    def lookup(name: ModuleId) -> Binary | None:
        return bundle.get(name) or published(name)

    old_friends: set[ModuleId] = set()
    for name, module in bundle.items():
        link(module, lookup)
        _check_friends(module, lookup)
        if old := published(name):
            check_upgrade(old, module)
            old_friends |= old.friend_ids
    for friend in filter(None, map(published, sorted(old_friends - bundle.keys()))):
        _check_left_behind(friend, lookup)
    return [name for name in _dependency_order(sorted(bundle), lookup) if name in bundle]


def _check_friends(module: Binary, lookup: Lookup) -> None:
    """Aptos's rule. Reserved addresses are spared it, so that a dev server can take part of a framework."""
    if module.id.address <= LAST_RESERVED_ADDRESS:
        return
    for name in map(module.module_id, module.friends):
        if lookup(name) is None:
            message = f"its friend {name} is not published. Publish the two together"
            raise Failure("LINKER_ERROR", message, [Location(module.label)])


def _check_left_behind(friend: Binary, lookup: Lookup) -> None:
    """Aptos lets an upgrade strand a friend. Here, whatever is published can always be linked."""
    try:
        link(friend, lookup)
    except Failure as failure:
        cause = failure.message.partition(". ")[0]
        message = f"the upgrade would break its friend {friend.id}: {cause}. Upgrade the two together"
        raise Failure(INCOMPATIBLE, message, failure.stack) from None


def _dependency_order(roots: list[ModuleId], lookup: Lookup) -> list[ModuleId]:
    """One walk for the whole bundle: a walk for each module would take the square of its size."""
    needs: dict[ModuleId, list[ModuleId]] = {}
    pending = roots[::-1]
    while pending:
        name = pending.pop()
        if name not in needs and (module := lookup(name)):
            needs[name] = module.dependencies()
            pending += needs[name]
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"it depends on itself ({spell_cycle(cycle)}). Move the shared part to a new module"
        raise Failure("CYCLIC_MODULE_DEPENDENCY", message, [Location(str(cycle[0]))]) from None
