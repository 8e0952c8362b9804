# Each workload prints a checksum. ARGV names one, and says how many rounds to run.
def fibonacci(n) = n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)

class Vector
  attr_reader :x, :y
  def initialize(x, y)
    @x = x
    @y = y
  end

  def plus(other) = Vector.new(x + other.x, y + other.y)
end

WORKLOADS = {
  "arithmetic" => lambda do
    total = i = 0
    while i < 300_000
      total = (total + i * i) % 1_000_003
      i += 1
    end
    total
  end,
  "calls" => -> { fibonacci(25) },
  "objects" => lambda do
    sum, step = Vector.new(0, 0), Vector.new(1, 2)
    50_000.times { sum = sum.plus(step) }
    sum.x + sum.y
  end,
  "blocks" => lambda do
    numbers = (1..1000).to_a
    total = 0
    50.times do |round|
      numbers.each { |n| total += n }
      total += numbers.map { |n| n * round }.select { |n| n % 3 == 0 }.inject(0) { |sum, n| sum + n }
    end
    total
  end,
  "strings" => lambda do
    text = ""
    10_000.times { |i| text << "item #{i}:#{i.to_s.reverse}," }
    text.split(",").sum { |field| field.upcase.sub("ITEM", "x").size + (field.end_with?("1") ? 1 : field[5].to_i) }
  end,
  "hashes" => lambda do
    counts, squares = Hash.new(0), {}
    30_000.times do |i|
      counts["key#{i % 1000}"] += i
      squares[i] = i * i
    end
    squares.each { |key, square| counts[:all] += square - key if squares.key?(key + 1) }
    counts.values.sum
  end
}

checksum = nil
ARGV[1].to_i.times { checksum = WORKLOADS.fetch(ARGV[0]).call }
p checksum
