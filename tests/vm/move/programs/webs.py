"""Seeded modules that call each other, directly and through closures, under locks and around resources.

The compiled path keeps track of re-entry only where it has to, and the interpreter does so always.
"""

import random

MODULES = ("0x66::m0", "0x66::m1", "0x66::m2")
_CALLBACK = "||u64 has copy+drop"
_TOUCH = "ld_const<address> 0xa; exists Cell; pop"
_COUNT = "copy_loc n; ld_u64 1; add; st_loc n"
_SPIN = "again: ld_false; br_true again"  # a function with a loop is not short, so it is never inlined


def weave(seed):
    """The text, and its entry points. `plain` functions take a number, and `host` ones a callback too."""
    chance, plain, hosts, lines = random.Random(seed), [], [], []
    for module in MODULES:
        lines += [f"module {module}", "struct Cell has key; value: u8"]
        for number in range(4):
            is_host = number % 2
            name = f"{'host' if is_host else 'plain'}{number}"
            body = [_action(chance, plain, hosts, is_host) for _ in range(chance.randint(1, 3))]
            lock = "#[module_lock] " * (chance.random() < 0.1)
            header = f"{lock}public fun {name}(n: u64{f', back: {_CALLBACK}' * is_host}): u64"
            lines.append("; ".join([header, *[_SPIN] * (chance.random() < 0.4), *body, "move_loc n; ret"]))
            (hosts if is_host else plain).append(f"{module}::{name}")
    return "\n".join(lines), plain[2:]


def _action(chance, plain, hosts, is_host):
    choices = [_TOUCH, _COUNT]
    if plain:
        closure = f"copy_loc n; pack_closure {chance.choice(plain)}, 1"
        choices.append(f"copy_loc n; call {chance.choice(plain)}; st_loc n")
        choices.append(f"{closure}; call_closure <{_CALLBACK}>; st_loc n")
        if hosts:
            callback = "copy_loc back" if is_host and chance.random() < 0.5 else closure
            choices += [f"copy_loc n; {callback}; call {chance.choice(hosts)}; st_loc n"] * 2
    if is_host:
        choices += [f"copy_loc back; call_closure <{_CALLBACK}>; st_loc n"] * 2
    return chance.choice(choices)
