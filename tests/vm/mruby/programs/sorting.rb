# Sorting by hand, and the editing methods of Array and Hash.
seed = 42
numbers = Array.new(24) { (seed = (seed * 1_103_515_245 + 12_345) % 2**31) % 100 }

def quicksort(list)
  return list if list.size < 2
  pivot, *rest = list
  smaller, larger = rest.partition { |n| n < pivot }
  [*quicksort(smaller), pivot, *quicksort(larger)]
end

def merge_sort(list)
  return list.dup if list.length <= 1
  left, right = merge_sort(list[0...list.length / 2]), merge_sort(list[list.length / 2..])
  merged = []
  merged << (left.first <= right.first ? left : right).shift until left.empty? || right.empty?
  merged.concat(left).concat(right)
end
p quicksort(numbers), merge_sort(numbers) == numbers.sort, numbers.sort { |a, b| b <=> a }.first(3)
p %w[pear fig Apple kiwi].sort, %w[pear fig Apple kiwi].sort_by { |word| [word.size, word.downcase] }

list = [*1..8]
list[1..2] = :x
list[10] = :far
list.insert(-2, :near).delete_at(0)
p list, list.compact.rotate(2), list.slice!(1, 2), list.values_at(0, -1, 20), list.index(nil), list[20..], list.dig(0)
p [1, [2, [3, [4]]]].flatten(1), [1, 2] * 2, [1, 2] * ", ", [1, 2, 2] | [3], [1, 2] <=> [1, 3], [1, 2, 3].permutation(2).count
p [1, 2, 3].combination(2).to_a, [[1, :a], [2, :b]].assoc(2), [3, 4].reverse_each.to_a, [1, 2, 3, 4].delete_if(&:even?)
cycle = [1]
cycle << cycle
p cycle, cycle == cycle

stock = { apples: 3, pears: 0, figs: nil }
p stock.compact.reject { |_, n| n.zero? }, stock.merge({ apples: 4 }) { |_, old, new| old + new }, stock.invert
p stock.slice(:figs), stock.except(:figs), stock.transform_keys(&:to_s), stock.any? { |_, n| n.nil? }, stock.to_a.flatten
stock.delete_if { |_, n| n.nil? }.update(plums: 9)
p stock, stock.sort_by { |_, n| -n }.to_h, stock.sum { |_, n| n }, stock >= { plums: 9 }, stock.fetch(:kiwis, 0)
