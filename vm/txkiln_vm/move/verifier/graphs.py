"""Walks over directed graphs. Their size is the input's, so none recurses."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
_SHOWN_OF_A_CYCLE = 8


def postorder(root: Node, successors: Callable[[Node], Iterable[Node]], seen: set[Node]) -> Iterator[Node]:
    """The nodes that a depth-first walk reaches without entering `seen`, each after its descendants."""
    if root in seen:
        return
    seen.add(root)
    path = [(root, iter(successors(root)))]
    while path:
        for node in path[-1][1]:
            if node not in seen:
                seen.add(node)
                path.append((node, iter(successors(node))))
                break
        else:
            yield path.pop()[0]


def components(edges: Iterable[tuple[Node, Node]]) -> dict[Node, Node]:
    """A representative for each node, shared by those that reach each other (Kosaraju's algorithm)."""
    forward: dict[Node, list[Node]] = {}
    backward: dict[Node, list[Node]] = {}
    for source, target in edges:
        forward.setdefault(source, []).append(target)
        backward.setdefault(target, []).append(source)
    seen: set[Node] = set()
    order = [node for root in forward for node in postorder(root, lambda each: forward.get(each, ()), seen)]
    seen.clear()
    return {
        node: root
        for root in reversed(order)
        for node in postorder(root, lambda each: backward.get(each, ()), seen)
    }


def spell_cycle(names: Sequence[object]) -> str:
    shown = names if len(names) <= _SHOWN_OF_A_CYCLE else [*names[: _SHOWN_OF_A_CYCLE - 2], "...", names[-1]]
    return " -> ".join(map(str, shown))
