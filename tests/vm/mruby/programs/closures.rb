# Procs, lambdas, methods as values, currying and composition.
def counter(step = 1)
  count = 0
  [-> { count += step }, -> { count }, proc { count = 0 }]
end
bump, read, reset = counter(5)
3.times { bump.() }
p read[], reset.call, read.yield, counter.first.call

adders = (1..3).map { |n| ->(x) { x + n } }
p adders.map { |adder| adder[10] }, adders.inject(:>>).call(0), (adders[0] << ->(x) { x * 10 }).call(2)
volume = ->(a, b, c) { a * b * c }
p volume.curry[2][3][4], volume.curry.(2, 3).(5), volume.lambda?, proc {}.lambda?

def double(n) = n * 2
p [1, 2].map(&method(:double)), (method(:double) >> :to_s.to_proc).call(21), 5.method(:+).unbind.bind(6).call(1)
p %i[a c].map(&{ a: 1, b: 2 })

def memoize(function)
  cache = {}
  ->(*arguments) { cache.fetch(arguments) { cache[arguments] = function.(*arguments) } }
end
calls = 0
paths = nil
paths = memoize(->(rows, columns) { calls += 1; rows * columns == 0 ? 1 : paths.(rows - 1, columns) + paths.(rows, columns - 1) })
p paths.(16, 16), calls

fix = ->(f) { ->(x) { x.(x) }.(->(x) { f.(->(v) { x.(x).(v) }) }) }
p fix.(->(again) { ->(n) { n.zero? ? 1 : n * again.(n - 1) } }).(10)

shadowed = :outer
[1].each { |n; shadowed| shadowed = n }
total = 0
[[1, 2], [3]].each { |row| row.each { |n| 2.times { total += n } } }
p shadowed, total, 5.then { |n| n + 1 }, [3, 1].tap(&:sort!)

class Emitter
  def initialize = @listeners = Hash.new { |hash, name| hash[name] = [] }
  def on(name, &listener) = tap { @listeners[name] << listener }
  def emit(name, *values) = @listeners[name].map { |listener| listener.call(*values) }
end
p Emitter.new.on(:sum) { |a, b| a + b }.on(:sum) { |*all| all }.emit(:sum, 1, 2)
