"""Compares our verdict on numbered mutants, and the results of those that pass, with the Rust MoveVM's.

    python -m tests.campaigns.move_mutants --count 20000
    python -m tests.campaigns.move_mutants --modern      mutates a module of version 10, with no oracle
    python -m tests.campaigns.move_mutants --record      rewrites the verdicts that the tests replay

Prints each difference, then a tally. Exits with 1 if a verdict or a result differed.
"""

import argparse
import re
import sys
from collections import Counter
from contextlib import closing
from unittest import mock

from tests.vm.move.verifier import mutants
from tests.vm.move.verifier.mutants import ACCEPTED, ARGUMENTS
from tools.rustvm import RustVM, u64
from txkiln_vm.addresses import address_bytes
from txkiln_vm.move.bcs import Reader
from txkiln_vm.move.format.reader import read_module
from txkiln_vm.move.type_tags import read_struct_tag
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.verifier import operations, recursive_structs
from txkiln_vm.move.verifier.reference_safety import _References

ORACLE_GAS = 200_000  # in its own units: many times what any seed needs
RECORDED_COUNT = 400
AGREEMENTS = ("refused by both", "accepted by both", "same result")
DEAD_REFERENCE = "DEAD_REFERENCE"


class Oracle:
    """For one mutant. The VM caches facts about structs by name, and panics on those of an earlier one."""

    def __init__(self, subject):
        self._subject = subject
        self._vm = RustVM()
        for code in mutants.seeds().values():
            self._vm.put_module(code)
        self._vm.put_module(subject.code, (address_bytes(subject.seed.address), subject.seed.name))
        self._published = dict(self._vm.state)

    def close(self):
        self._vm.close()

    def _run(self, function, *arguments, gas=ORACLE_GAS):
        self._vm.state = dict(self._published)
        target = f"{self._subject.seed}::{function}"
        return self._vm.run(target, list(map(u64, arguments)), [hex(mutants.SIGNER)], gas)

    def verdict(self):
        """It loads and verifies a module before it finds that the function is missing."""
        error = self._run("no_such_function")
        status = re.findall(r"(?:major_status:|status) ([A-Z_0-9]+)", error)[-1]
        return ACCEPTED if status == "FUNCTION_RESOLUTION_FAILURE" else status

    def result(self, argument, ours):
        """Its prices are not ours, so it gets far more gas wherever we did not run out."""
        gas = ORACLE_GAS if ours == "OUT_OF_GAS" else 100 * ORACLE_GAS
        error = self._run("run", argument, gas=gas)
        if error is None:
            return mutants.success(dict(self._resources()))
        if "with dangling references" in error:
            return DEAD_REFERENCE
        place = re.search(r"location=(\w+)::(\w+)(?:, function=(\d+), code_offset=(\d+))?", error)
        module = place and ModuleId(int(place[1], 16), place[2])
        if error.startswith("VM aborted"):
            return f"abort {re.search(r'code=([0-9]+)', error)[1]} in {module}"
        status = found[1] if (found := re.search(r"status ([A-Z_0-9]+)", error)) else error
        if status == "OUT_OF_GAS" or not place:
            return status
        binary = read_module((mutants.seeds() | {self._subject.seed: self._subject.code})[module])
        function = binary.function_name(binary.functions[int(place[3])])
        return f"{status} in {module}::{function} at offset {place[4]}"

    def _resources(self):
        for key in self._vm.state.keys() - self._published.keys():
            reader = Reader(key)
            address, _ = reader.address(), reader.byte()
            yield (address, str(read_struct_tag(reader))), self._vm.state[key]


def _field_by_handle(body, instruction, opcode):
    operation = operations._borrow_field(body, instruction, opcode)
    return operation._replace(subject=body.members[instruction].row)


def _require_readable_unless_a_vector(self, status, *rest, require=_References._require_readable):
    return None if status.startswith("VEC_") else require(self, status, *rest)


# What the oracle lets through, and Aptos has since learned to refuse. Each patch opens that hole in us.
CLOSED_HOLES = {
    "one field borrowed under the names of two variants": mock.patch.dict(
        operations._RESOLVERS, dict.fromkeys(operations.VARIANT_FIELD_BORROWS, _field_by_handle)
    ),
    "an element borrowed while another is borrowed mutably": mock.patch.object(
        _References, "_require_readable", _require_readable_unless_a_vector
    ),
    "an enum that contains itself": mock.patch.object(
        recursive_structs, "all_fields", lambda struct: struct.fields or ()
    ),
}


def _hole_that_explains(subject):
    for hole, patch in CLOSED_HOLES.items():
        with patch:
            if mutants.our_verdict(subject) == ACCEPTED:
                return hole
    return None


def compare(oracle, subject):
    """For the verdict and then for each result: the tally's name for it, and how the two sides differ."""
    ours, theirs = mutants.our_verdict(subject), oracle.verdict()
    if theirs == ACCEPTED != ours and (hole := _hole_that_explains(subject)):
        yield f"refused by us alone: {hole}", ""
    elif ours != theirs:
        kind = "VERDICT DIFFERS" if ACCEPTED in (ours, theirs) else "refused by both, under other names"
        yield kind, f"ours {ours}, theirs {theirs}"
    elif ours != ACCEPTED:
        yield "refused by both, under one name", ""
    else:
        yield "accepted by both", ""
        for argument in ARGUMENTS:
            ours = mutants.our_result(subject, argument)
            theirs = oracle.result(argument, ours)
            if ours == theirs:
                yield f"same result: {ours.split()[0]}", ""
            elif theirs == DEAD_REFERENCE:
                yield "no result from the Rust VM, which trips on a reference that is dead but still held", ""
            else:
                yield "RESULT DIFFERS", f"for {argument}, ours {ours}, theirs {theirs}"


def run_against_oracle(number):
    subject = mutants.mutant(number)
    with closing(Oracle(subject)) as oracle:
        return list(compare(oracle, subject))


def run_modern(number):
    try:
        return [(ending, "") for ending in mutants.modern_endings(number)]
    except Exception as error:
        return [("RESULT DIFFERS", repr(error))]


def record():
    lines = ["# A mutant's number and digest, then the Rust MoveVM's verdict and results."]
    for subject in map(mutants.mutant, range(RECORDED_COUNT)):
        with closing(Oracle(subject)) as oracle:
            if not all(kind.startswith(AGREEMENTS) for kind, _ in compare(oracle, subject)):
                print(f"left out: mutant {subject.number}, on which we differ")
                continue
            verdict = oracle.verdict()
            arguments = ARGUMENTS if verdict == ACCEPTED else ()
            results = [oracle.result(each, mutants.our_result(subject, each)) for each in arguments]
        lines.append("\t".join([str(subject.number), mutants.digest(subject.code), verdict, *results]))
    mutants.RECORDED.write_text("\n".join(lines) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("--modern", action="store_true")
    options, tally = parser.parse_args(), Counter()
    if options.record:
        return record()
    for number in range(options.first, options.first + options.count):
        for kind, difference in run_modern(number) if options.modern else run_against_oracle(number):
            tally[kind] += 1
            if difference:
                print(f"{number}\t{kind}\t{difference}", flush=True)
    for kind, count in sorted(tally.items()):
        print(f"{count:>8} {kind}")
    return any(kind.endswith("DIFFERS") for kind in tally)


if __name__ == "__main__":
    sys.exit(main())
