# Every kind of parameter, splats and destructuring.
def all(a, b = a * 2, *rest, z, key:, other: a.to_s, **more, &block) = [a, b, rest, z, key, other, more, block&.call]
p all(1, 9, key: :k), all(1, 2, 3, 4, 5, key: 0, other: 1, extra: 2) { :block }
options = { key: 1, "text" => 2 }
p all(*[1, 2], *3..4, **options), options

def options_hash(first, options = {}) = [first, options]
p options_hash(1, a: 2), options_hash(b: 3), options_hash(1, **{})

def forward(...) = all(...)
def anonymous(*, **, &) = all(*, **, &)
p forward(1, 2, key: 3), anonymous(1, 2, key: 3) { 4 }

[-> { all(1, 2) }, -> { options_hash }, -> { ->(a:) { a }.(a: 1, b: 2) }, -> { ->(a, b) {}.(1) }].each do |bad|
  bad.call
rescue ArgumentError => e
  puts e.message
end

first, (second, *inner), *middle, last = 1, [2, 3, 4], 5, 6, 7
head, = [8, 9]
*most, final = "solo"
p [first, second, inner, middle, last, head, most, final]

def yielding
  yield [1, 2]
  yield 3, 4, 5
  yield
end
yielding { |a| p a }
yielding { |a, b| p [a, b] }
yielding { |a, b = :default, *c| p [a, b, c] }
{ a: [1, 2] }.each_with_index { |(key, (x, y)), index| p [key, x, y, index] }
p [[1, 2], [3, 4]].map { _1 * _2 }, proc { |a, b| }.arity, lambda { |a, b = 1| }.arity, method(:options_hash).parameters

class Base
  def greet(name, mark = "!", *rest) = "#{name}#{mark}#{rest}#{yield if block_given?}"
end

class Child < Base
  def greet(name, mark = "?", *rest)
    name = name.upcase
    [1].map { super }.first + super(name)
  end
end
puts Child.new.greet("ann"), Child.new.greet("bob", ".", 1, 2) { "+" }

def many(*values) = values.size
p many(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17)
counts = { hits: 0 }
counts[:hits] += 1
counts[:list] ||= []
counts[:hits] &&= "set"
p counts
