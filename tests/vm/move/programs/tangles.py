"""Seeded programs aimed at the translator: any flow graph, small callees to inline, numbers near overflow.

`main(a, b, c)` returns its locals, and `run` stores them. `indirect` reaches it through a closure, which
takes the guarded translation; `deep` and `high` with so many frames or operands that it may overflow.
"""

import random
import re

from tests.vm.move.instructions import integers
from tests.vm.move.programs.walks import LOCALS, NUMBERS, Numbers, Walk, move

_RESULTS = f"({', '.join(LOCALS.values())})"
_PASS_ON = "move_loc a; move_loc b; move_loc c"
# A pair's third field decides whether it is flat, large or growing, each of which is handled otherwise.
_RESTS = {
    "u8": "ld_u8 7",
    "Wide": "ld_u64 7; " * 14 + "pack Wide",
    "vector<u64>": f"ld_const<vector<u64>> {[7] * 14}",
    "Some": f"ld_const<vector<vector<u8>>> {[[7], []] * 8}; pack_variant Some, Lists",
}
_LIBRARY = """module 0x66::m
struct Wide has copy+drop+store; {wide}
enum Some has copy+drop+store; Nothing; Lists; lists: vector<vector<u8>>
struct Pair has copy+drop+store; left: T; right: T; rest: {rest}
struct Outcome has key; {outcome}
fun rest(): {rest}; {make_rest}; ret
fun flip<V>(x: V, y: V): (V, V); move_loc y; move_loc x; ret
fun either(x: &mut T, y: &mut T, first: bool): &mut T
    move_loc first; br_false second; move_loc x; ret; second: move_loc y; ret
fun trade(x: &mut T, y: &mut T)
    copy_loc x; read_ref; copy_loc y; read_ref; move_loc x; write_ref; move_loc y; write_ref; ret"""
_INDIRECT = f"""public fun indirect(a: T, b: T, c: T): {_RESULTS}
    {_PASS_ON}; pack_closure main, 4; call_closure <|T, T|{_RESULTS}>; ret"""
_WAYS_IN = f"""
public entry fun run(s: &signer, a: T, b: T, c: T)
    move_loc s; {_PASS_ON}; call main; pack Outcome; move_to Outcome; ret
public fun deep(n: u64, a: T, b: T, c: T): {_RESULTS}
    copy_loc n; ld_u64 0; eq; br_false more; {_PASS_ON}; call main; ret
    more: move_loc n; ld_u64 1; sub; {_PASS_ON}; call deep; ret
"""
_HIGH = f"""public fun high(a: T, b: T, c: T): T
    ld_const<vector<u8>> x"{{zeros}}"; vec_unpack <u8>, {{count}}; {_PASS_ON}; call main
    {"pop; " * (len(LOCALS) - 1)}st_loc a; vec_pack <u8>, {{count}}; pop; move_loc a; ret"""


class Tangle:
    def __init__(self, seed, is_modern=True):
        """Only a modern one has closures and signed integers."""
        self.chance = chance = random.Random(seed)
        self.type = chance.choice(
            [*integers.UNSIGNED, "u8", "u16", "u64", *[*integers.SIGNED, "i8"] * is_modern]
        )
        self._calls = []
        self._numbers = Numbers(chance, self.type, integers.TYPES if is_modern else integers.UNSIGNED)
        functions = [self._callee(f"f{number}") for number in range(chance.randint(1, 4))]
        waiting = chance.randint(1006, 1018)
        high = _HIGH.format(zeros="00" * waiting, count=waiting)
        rest = chance.choice(list(_RESTS))
        library = _LIBRARY.format(
            wide="; ".join(f"w{at}: u64" for at in range(14)),
            outcome="; ".join(map(": ".join, LOCALS.items())),
            rest=rest,
            make_rest=_RESTS[rest],
        )
        text = "\n".join([library, *functions, self._main(), _WAYS_IN, high, _INDIRECT * is_modern])
        self.text = re.sub(r"(?<![A-Za-z])T\b", self.type, text)

    def arguments(self):
        return [integers.encoded(self.type, self._numbers.draw()) for _ in NUMBERS]

    def _callee(self, name):
        chance = self.chance
        types = chance.choices(["T", "&T", "Pair", "vector<T>"], [4, 4, 1, 1], k=chance.randint(1, 3))
        parameters = {f"p{at}": type_ for at, type_ in enumerate(types)}
        values = {name: type_ for name, type_ in parameters.items() if type_ != "&T"}
        walk = Walk(
            chance, self._numbers, self._calls, values, [each for each in parameters if each not in values]
        )
        results = chance.choices(list(parameters), k=chance.randint(0, min(2, len(types))))
        results = list(dict.fromkeys(results))
        ending = [*(f"move_loc {each}" for each in results), "ret"]
        code = self._flow(walk, chance.choice([1, 1, 2, 4]), chance.choice([0, 0, 0, 0.3]), ending)
        gives = [parameters[each] for each in results]
        self._calls.append(move(" ".join(types), f"call {name}", " ".join(gives), 8))
        declared = ", ".join(f"{each}: {type_}" for each, type_ in parameters.items())
        return "; ".join([f"fun {name}({declared}): ({', '.join(gives)})".replace("&", "&mut "), *code])

    def _main(self):
        chance = self.chance
        walk = Walk(chance, self._numbers, self._calls, LOCALS)
        start = [
            *(f"local {name}: {type_}" for name, type_ in LOCALS.items() if name not in NUMBERS),
            "ld_true; st_loc flag; copy_loc a; ld_T 1; call rest; pack Pair; st_loc pair",
            "copy_loc b; copy_loc c; ld_T 2; vec_pack <T>, 3; st_loc items",
            *(f"ld_T {self._numbers.draw()}; st_loc {name}" for name in NUMBERS if chance.random() < 0.3),
        ]
        ending = [*(f"move_loc {name}" for name in LOCALS), "ret"]
        code = self._flow(walk, chance.choice([1, 3, 6, 12, 60]), chance.choice([0, 0.2, 0.4]), ending, start)
        return "; ".join([f"public fun main(a: T, b: T, c: T): {_RESULTS}", *code])

    def _flow(self, walk, count, looping, ending, start=()):
        """Each block falls into the next, and may jump. A jump backwards spends fuel, so loops end."""
        chance, blocks, edges = self.chance, [], {at: {at + 1} for at in range(count)}
        is_sparse = count > 12
        for at in range(count):
            length = chance.choice([0, 0, 0, 4] if is_sparse else [1, 4, 8, 14])
            blocks.append([f"b{at}: nop", *walk.block(length)])
            if chance.random() < 0.8 and chance.random() > looping:
                target = min(count, at + chance.randint(1, chance.choice([2, 4, count])))
                edges[at].add(target)
                blocks[at] += [*walk.condition(), f"{chance.choice(['br_true', 'br_false'])} b{target}"]
        heads = _dominators(edges, count)
        for at in chance.sample(range(count), min(5, round(looping * count + looping))):
            # A jump to a block that does not dominate this one makes a loop that the verifier must refuse.
            head = chance.choice(sorted(heads[at]) if chance.random() < 0.97 else range(at + 1))
            spend = f"copy_loc fuel; ld_u8 0; eq; br_true b{at + 1}; copy_loc fuel; ld_u8 1; sub; st_loc fuel"
            again = [*walk.condition(), f"br_true b{head}"] if chance.random() < 0.5 else [f"branch b{head}"]
            blocks[at] += [spend, *again]
        for at in range(count):
            if chance.random() < 0.1:
                way_out = ending if chance.random() < 0.7 else [f"ld_u64 {at}; abort"]
                blocks[at] += [*walk.condition(), f"br_false b{at + 1}", *way_out]
        blocks.append([f"b{count}: nop", *ending])
        if looping and chance.random() < 0.3:
            blocks = [
                [*block, f"branch b{at + 1}"] if at < count else block for at, block in enumerate(blocks)
            ]
            blocks = [["branch b0"], *chance.sample(blocks, len(blocks))]
        fuel = [f"ld_u8 {chance.choice([3, 10, 40])}; st_loc fuel"]
        return ["local fuel: u8", *start, *fuel, *(line for block in blocks for line in block)]


def _dominators(edges, count):
    """Of a graph whose edges all lead forwards."""
    found = {0: {0}}
    for at in range(count):
        for target in edges[at]:
            found[target] = found.get(target, found[at]) & found[at] | {target}
    return found
