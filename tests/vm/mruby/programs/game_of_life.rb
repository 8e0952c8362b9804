# Nested arrays, while loops and backtracking.
grid = Array.new(6) { Array.new(6, 0) }
[[0, 1], [1, 2], [2, 0], [2, 1], [2, 2]].each { |row, column| grid[row][column] = 1 }
AROUND = [-1, 0, 1].product([-1, 0, 1]) - [[0, 0]]
8.times do
  grid = grid.each_with_index.map do |cells, row|
    cells.each_with_index.map do |alive, column|
      near = AROUND.sum { |down, across| grid[(row + down) % 6][(column + across) % 6] }
      near == 3 || (near == 2 && alive == 1) ? 1 : 0
    end
  end
end
puts grid.map { |cells| cells.join.tr("01", ".#") }

def queens(size, placed = [], &found)
  return found.call(placed) if placed.size == size
  size.times do |column|
    next if placed.each_with_index.any? { |other, row| other == column || (other - column).abs == placed.size - row }
    queens(size, placed + [column], &found)
  end
end
solutions = []
queens(6) { |solution| solutions << solution }
p solutions

def multiply(a, b) = a.map { |row| b.transpose.map { |column| row.zip(column).sum { |x, y| x * y } } }
p Array.new(10, [[1, 1], [1, 0]]).reduce { |a, b| multiply(a, b) }

def edit_distance(a, b)
  row = (0..b.size).to_a
  i = 0
  while i < a.size
    diagonal, row[0] = row[0], i + 1
    for j in 1..b.size
      diagonal, row[j] = row[j], [row[j] + 1, row[j - 1] + 1, diagonal + (a[i] == b[j - 1] ? 0 : 1)].min
    end
    i += 1
  end
  row.last
end
p edit_distance("kitten", "sitting")
puts (1..4).inject([[1]]) { |rows, _| rows << [0, *rows.last, 0].each_cons(2).map(&:sum) }.map { |row| row.join(" ").center(11).rstrip }
