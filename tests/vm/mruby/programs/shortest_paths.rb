# A binary heap, Dijkstra's algorithm, breadth-first search and a topological sort.
class Heap
  def initialize(&key)
    @items, @key = [], key
  end

  def empty? = @items.empty?

  def <<(item)
    @items << item
    child = @items.size - 1
    until child.zero? || before?(parent = (child - 1) / 2, child)
      swap(parent, child)
      child = parent
    end
    self
  end

  def pop
    swap(0, -1)
    top, index = @items.pop, 0
    loop do
      least = [index, 2 * index + 1, 2 * index + 2].select { |i| i < @items.size }.min_by { |i| @key[@items[i]] }
      break top if least.nil? || least == index
      swap(index, least)
      index = least
    end
  end

  private

  def before?(a, b) = @key.(@items[a]) <= @key.(@items[b])

  def swap(a, b)
    @items[a], @items[b] = @items[b], @items[a]
  end
end

roads = Hash.new { |hash, town| hash[town] = {} }
[[:a, :b, 7], [:a, :c, 9], [:a, :f, 14], [:b, :c, 10], [:b, :d, 15], [:c, :d, 11], [:c, :f, 2], [:d, :e, 6], [:f, :e, 9]]
  .each { |from, to, length| roads[from][to] = length }
distance = Hash.new(Float::INFINITY).merge(a: 0)
previous = {}
queue = Heap.new(&:first) << [0, :a]
until queue.empty?
  so_far, town = queue.pop
  next if so_far > distance[town]
  roads[town].each_pair do |neighbour, length|
    next unless so_far + length < distance[neighbour]
    distance[neighbour], previous[neighbour] = so_far + length, town
    queue << [so_far + length, neighbour]
  end
end
p distance, distance[:z]
puts Enumerator.produce(:e) { |town| previous[town] }.take_while(&:itself).reverse.join(" -> ")

order, seen = [], Set.new
visit = ->(town) { seen.add?(town) && roads[town].each_key(&visit) && order.unshift(town) }
roads.keys.each(&visit)
p order

maze = ["S.#.....", ".##.###.", "....#..E"]
steps = { [0, 0] => 0 }
frontier = [[0, 0]]
while (cell = frontier.shift)
  [[0, 1], [1, 0], [0, -1], [-1, 0]].map { |move| cell.zip(move).map(&:sum) }.each do |row, column|
    next if row < 0 || column < 0 || [nil, "#"].include?(maze[row]&.[](column)) || steps.key?([row, column])
    steps[[row, column]] = steps[cell] + 1
    frontier.push [row, column]
  end
end
p steps[[2, 7]], steps.size
