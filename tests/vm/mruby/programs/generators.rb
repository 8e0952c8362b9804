# Enumerators, lazy pipelines and fibers.
fibonacci = Enumerator.new do |out|
  a, b = 0, 1
  loop do
    out << a
    a, b = b, a + b
  end
end
p fibonacci.take(8), fibonacci.lazy.select(&:even?).map { |n| n / 2 }.first(5), fibonacci.each_with_index.find { |n, _| n > 1000 }
p fibonacci.next, fibonacci.next, fibonacci.peek, fibonacci.next, fibonacci.rewind.next
p (1..).lazy.map { |n| n * n }.reject(&:odd?).drop(1).take_while { |n| n < 150 }.to_a
p %w[a b c].each.with_index(1).map { |letter, n| letter * n }, [4, 5].map.with_index { |n, i| n * i }
p %w[a b].cycle.first(5), [1, 2].zip(%i[x y z].cycle), ([1].each + [2, 3]).to_a, [1, 2].each.with_object([]).to_a
p [1, 2, 4, 5, 7].chunk_while { |a, b| b == a + 1 }.to_a, [1, 3, 2, 4, 5].chunk(&:even?).to_a, [1].each_slice(2)

def merge(left, right)
  return to_enum(:merge, left, right) unless block_given?
  loop { yield((left.peek <= right.peek ? left : right).next) }
  [left, right].each { |rest| loop { yield rest.next } }
end
p merge([1, 4, 9].each, [2, 3, 10, 11].each).to_a

averager = Fiber.new do |first|
  total, count = first, 1
  while (value = Fiber.yield(total.fdiv(count)))
    total, count = total + value, count + 1
  end
  :finished
end
p averager.resume(10), averager.resume(20), averager.resume(0), averager.resume, averager.alive?
begin
  averager.resume
rescue FiberError => e
  puts e.message
end

tasks = { a: 2, b: 3 }.map { |name, turns| Fiber.new { turns.times { |turn| Fiber.yield print(name, turn, " ") } } }
tasks.each(&:resume).select!(&:alive?) until tasks.empty?
puts
failing = Fiber.new { raise KeyError, "inside" }
p((failing.resume rescue "caught"), failing.alive?)
