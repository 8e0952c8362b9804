"""Writes calls of the core library's methods, with arguments that fit and arguments that do not."""

from txkiln_vm.mruby import library  # noqa: F401
from txkiln_vm.mruby.runtime.core import CORE_CLASSES
from txkiln_vm.mruby.runtime.modules import Visibility

PRELUDE = """
Point = Struct.new(:x, :y)
Coin = Data.define(:unit, :cents)
class Pairs
  include Enumerable
  def each; yield 1, 2; yield 3; yield [4, 5]; self; end
  def inspect = "pairs"
end
def show(receiver)
  $seen = []
  result = yield receiver
  result = [:enumerator, result.first(4)] if result.is_a?(Enumerator)
  p [result, receiver, $seen.first(12)]
rescue Exception => error
  puts "! #{error.class} #{error.message.inspect}"
end
def see(value); $seen << value; raise "enough" if $seen.size > 40; value; end
"""

INTEGERS = ["0", "1", "2", "3", "-1", "-2", "5", "-7", "10", "16"]
FLOATS = ["0.0", "2.5", "-2.5", "0.1", "3.0", "1234.5678", "-0.004", "1e-7", "1e17"]
STRINGS = [
    '""',
    '"a"',
    '"l"',
    '"lo"',
    '" "',
    '"a-z"',
    '"^l"',
    '","',
    '"\\n"',
    '"Hello World"',
    '"12"',
    '"\\\\0!"',
]
ARRAYS = [
    "[]",
    "[1]",
    "[3, 1, 2]",
    "[1, 2, 2, nil, 3]",
    "[[1, 2], [3, 4]]",
    '["b", "a", "cc"]',
    "[1, [2, [3]], 2.0]",
]
HASHES = ["{}", "{a: 1}", "{a: 1, b: 2, c: nil}", '{"x" => 2, 3 => [4], a: {b: 5}}']
RANGES = ["(1..3)", "(0...2)", "(1..-1)", "(-2..)", "(..2)", "(3..1)", "(2...2)", "(5..9)"]
OTHERS = ["nil", "true", ":a", ":b", ":+", "Integer", "Rational(3, 2)"]

RECEIVERS = {
    "Integer": [*INTEGERS, "255", "-1234", "(2**64)", "(-3**45)"],
    "Float": [*FLOATS, "0.5", "-0.0", "2.675", "Float::INFINITY", "Float::NAN"],
    "Rational": ["Rational(7, 2)", "Rational(-1, 3)", "Rational(0)"],
    "String": [
        *STRINGS,
        '"  a b\\t c \\n"',
        '"a,b,,c,,"',
        '"one\\ntwo\\r\\n\\n\\nx"',
        '"Az9"',
        '"-1.5e2x"',
        '"é\\0"',
    ],
    "Symbol": [":a", ":Abc", ':"two words"', ":[]=", ':""'],
    "Array": [*ARRAYS, "[5, 3, 8, 1, 9, 2]", "[1, 2, 3, 4]"],
    "Hash": [*HASHES, "Hash.new(0)", "Hash.new { |hash, key| hash[key] = [key] }"],
    "Range": [
        "(1..4)",
        "(1...4)",
        "(3..1)",
        '("a".."e")',
        '("08".."11")',
        '("y".."ab")',
        "(1.0..2.5)",
        "(1..3.5)",
    ],
    "Struct": ["Point.new(1, 2)", 'Point.new("a")', "Point.new([1, 2], {a: 3})"],
    "Data": ["Coin.new(:eur, 5)"],
    "Set": ["Set[]", "Set[1]", "Set[1, 2]"],
    "Enumerable": ["Pairs.new"],
    "Enumerator": ["[4, 5, 6].each", "%w[a b].each_with_index", "{a: 1}.each", "[1, 2].map", "3.times"],
    "Enumerator::Lazy": ["[1, 2, 2, 5].lazy"],
    "NilClass": ["nil"],
    "TrueClass": ["true"],
}
_FITTING = {
    "Integer": INTEGERS * 2 + FLOATS,
    "Float": INTEGERS + FLOATS,
    "Rational": INTEGERS + FLOATS + RECEIVERS["Rational"],
    "String": STRINGS * 2 + INTEGERS + RANGES,
    "Array": INTEGERS * 2 + ARRAYS * 2 + RANGES,
    "Hash": [*HASHES, ":a", ":b", '"x"', "1", "3", "nil"],
    "Range": INTEGERS + RANGES + ['"c"', "2.5"],
    "Set": RECEIVERS["Set"] + ["1", "2", "[1]", "[2, 1]"],
    "Struct": [*INTEGERS, ":x", '"y"', *RECEIVERS["Struct"]],
}
_ANY = INTEGERS + FLOATS[:3] + STRINGS[:3] + ARRAYS[:3] + HASHES[:2] + RANGES[:2] + OTHERS
_BLOCKS = [
    "{ |a| see(a) }",
    "{ |a, b| see([a, b]) }",
    "{ |*a| see(a).size }",
    "{ |a| see(a).to_s.size > 1 }",
    "{ |a| see(a); $seen.size.odd? }",
    "{ |a| see(a); nil }",
    "{ |a, b| see(0); b.to_s <=> a.to_s }",
    "{ |a| break see(a) }",
]
_UNREPEATABLE = {"hash", "__pat_values", "__except"}


def methods_of(cls):
    """Its own, and those that it has from core classes below Object."""
    description = CORE_CLASSES[cls]
    inherited = [*description.includes, *({description.superclass} - {"Object", None})]
    return {
        name: method for other in inherited for name, method in methods_of(other).items()
    } | description.methods


def method_names(cls):
    methods = methods_of(cls)
    return [
        name
        for name in methods
        if methods[name].visibility is Visibility.PUBLIC and name not in _UNREPEATABLE
    ]


def sample_call(generator, cls, name):
    method = methods_of(cls)[name]
    count = generator.randint(method.minimum, min(method.maximum, method.minimum + 2))
    pool = _FITTING.get(cls, _ANY) if generator.random() < 0.85 else _ANY
    arguments = "".join(f", {generator.choice(pool)}" for _ in range(count))
    block = generator.choice(_BLOCKS) if generator.random() < 0.6 else ""
    return f'show({generator.choice(RECEIVERS[cls])}) {{ |it| it.__send__(:"{name}"{arguments}) {block} }}'
