# Collections of one's own that include Enumerable.
class Tree
  include Enumerable
  Node = Struct.new(:value, :left, :right)

  def self.[](*values) = values.inject(new, :<<)
  def <<(value) = tap { @root = insert(@root, value) }
  def height(node = @root) = node ? 1 + [height(node.left), height(node.right)].max : 0

  def each(node = @root, &block)
    return enum_for(:each) unless block
    return unless node
    each(node.left, &block) if node.left
    yield node.value
    each(node.right, &block) if node.right
  end

  private

  def insert(node, value)
    return Node.new(value) if node.nil?
    case value <=> node.value
    when -1 then node.left = insert(node.left, value)
    when 1 then node.right = insert(node.right, value)
    end
    node
  end
end

tree = Tree[50, 30, 70, 20, 40, 60, 80, 30]
p tree.to_a, tree.height, tree.first(2), tree.include?(60), tree.sum, tree.min_by { |n| (n - 44).abs }
p tree.partition { |n| n % 20 == 0 }, tree.each_slice(3).to_a, tree.find_index(70), tree.each.next
p tree.reduce { |a, b| a * b }, tree.grep(35..65) { |n| n / 10 }, tree.drop_while { |n| n < 60 }, tree.zip(1..2).first(3)
p tree.all?(Integer), tree.none?(&:odd?), tree.one? { |n| n > 75 }, tree.sort { |a, b| b <=> a }, tree.lazy.map(&:succ).first(2)
p tree.each_with_object({}) { |n, index| (index[n % 3] ||= []) << n }, tree.filter_map { |n| n.to_s if n > 60 }

class LeastRecentlyUsed
  def initialize(capacity) = (@capacity, @entries = capacity, {})
  def inspect = "LRU#{@entries}"

  def [](key)
    @entries[key] = @entries.delete(key) if @entries.key?(key)
  end

  def []=(key, value)
    @entries.delete(key)
    @entries[key] = value
    @entries.shift while @entries.size > @capacity
  end
end
cache = LeastRecentlyUsed.new(2)
cache[:a], cache[:b] = 1, 2
cache[:a]
cache[:c] = 3
p cache, cache[:b], [cache]

trie = %w[car cart cat dog].each_with_object({}) { |word, root| word.each_char.inject(root) { |node, c| node[c] ||= {} }[:end] = true }
p trie.dig("c", "a").keys, trie.dig("d", "x", "y")
