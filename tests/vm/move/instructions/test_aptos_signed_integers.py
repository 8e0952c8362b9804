"""The assertions of Aptos's signed-integer tests. No compiler at hand takes them, so they are assembled."""

import ast
import re

import pytest

from tests.support.outside_data import outside
from tests.vm.move.assembly.transcripts import read_transcript
from tests.vm.move.instructions.both_paths import BothPaths, status_name
from txkiln_vm.move.assembly.sections import read_sections

SUITE = outside("aptos/signed-int")
OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "div",
    ast.Mod: "mod",
    ast.Eq: "eq",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
}


class Function:
    """A body of `let`s, assertions and bare expressions, as instructions."""

    def __init__(self, body, hides_literals):
        self.code, self.locals, self.assertions = [], {}, 0
        self._hides_literals = hides_literals
        for statement in filter(None, (" ".join(each.split()) for each in body.split(";"))):
            self._statement(statement)

    def text(self, name):
        declared = [f"local {local}: {type_}" for local, type_ in self.locals.items()]
        return "; ".join([f"public fun {name}()", *declared, *self.code, "ret", "wrong: ld_u64 1", "abort"])

    def _statement(self, text):
        if binding := re.fullmatch(r"let (\w+)(?:: \w+)? = (.*)", text):
            self.locals[binding[1]] = self._source(binding[2])
            self.code.append(f"st_loc {binding[1]}")
        elif assertion := re.fullmatch(r"assert!\((.*?)(?:, \d+)?\)", text):
            self._source(assertion[1])
            self.code.append("br_false wrong")
            self.assertions += 1
        else:
            self._source(text)
            self.code.append("pop")

    def _source(self, text):
        """With its literals and casts written as calls, a Move expression is one of Python's."""
        text = re.sub(r"(-?\d+)([iu]\d+)", r"\2('\1')", text)
        return self._expression(ast.parse(re.sub(r"(\w+) as (\w+)", r"cast_\2(\1)", text), mode="eval").body)

    def _expression(self, node, type_=None):
        match node:
            case ast.Name(id=name):
                self.code.append(f"copy_loc {name}")
                return self.locals[name]
            case ast.Constant(value=number):
                # The translator knows nothing of a value that has been in a vector, and cannot fold it.
                hiding = [f"vec_pack <{type_}>, 1", f"vec_unpack <{type_}>, 1"] * self._hides_literals
                self.code += [f"ld_{type_} {number}", *hiding]
            case ast.Call(func=ast.Name(id=name), args=[ast.Constant() as number]):
                return self._expression(number, name)
            case ast.Call(func=ast.Name(id=name), args=[operand]):  # a cast, or the tests' own `negate`
                type_ = self._expression(operand)
                self.code.append(name)
                return type_ if name == "negate" else name.removeprefix("cast_")
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                type_ = self._expression(operand)
                self.code.append("negate")
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                type_ = self._expression(right, self._expression(left))
                self.code.append(OPERATORS[type(operator)])
            case _:
                raise NotImplementedError(ast.dump(node))
        return type_


def bodies(path):
    """The body that each `run` runs, and the status that Aptos gave it."""
    sections = [each for each in read_sections(path.read_text()) if each.directive]
    transcript, known = read_transcript(path.with_suffix(".baseline.exp").read_text()), {}
    for section, expected in zip(sections, transcript, strict=True):
        known.update(re.findall(r"fun (\w+)\(\) *\{(.*?)\}", re.sub("//.*", "", section.text), re.DOTALL))
        if section.directive[0] == "run":
            target = next((word for word in section.directive if "::" in word), "main")
            yield known[target.rpartition("::")[2]], expected.status


@pytest.mark.parametrize("hides_literals", [False, True])
@pytest.mark.parametrize("path", sorted(SUITE.glob("*.move")), ids=lambda path: path.stem)
def test_each_run_ends_as_it_did_on_aptos(path, hides_literals):
    runs = [(Function(body, hides_literals), status) for body, status in bodies(path)]
    assert sum(function.assertions for function, _ in runs) == path.read_text().count("assert!")
    chain = BothPaths("\n".join(function.text(f"f{at}") for at, (function, _) in enumerate(runs)))
    assert [status_name(chain.call(f"f{at}")) for at in range(len(runs))] == [status for _, status in runs]
