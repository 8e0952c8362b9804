# rescue, retry, ensure, and every way of leaving a block.
def flaky
  attempts = 0
  begin
    attempts += 1
    raise IOError, "try #{attempts}" if attempts < 3
    "done"
  rescue IOError => e
    puts "retrying after #{e.message}"
    retry
  else
    puts "no error"
    "else value"
  ensure
    puts "cleanup"
  end
end
p flaky

def first_even(rows)
  rows.each { |row| row.each { |n| return n if n.even? } }
  :none
ensure
  puts "searched"
end
p first_even([[1, 3], [5, 6, 8]]), first_even([[1]])

def overridden
  yield
ensure
  return :ensure_wins
end
p overridden { raise "lost" }

result = [1, 2, 3, 4].each do |n|
  next if n.odd?
  break n * 100
ensure
  print "[#{n}]"
end
puts result

i = 0
while true
  begin
    i += 1
    next if i < 3
    break
  ensure
    print "w#{i} "
  end
end
puts

redone = false
[1, 2].each do |n|
  print n
  next if redone
  redone = true
  redo
end
puts

p catch(:found) { 10.times { |a| 10.times { |b| throw :found, [a, b] if a * b == 42 } } }
for a, b in { x: 1, y: 2 } do print a, b end
puts " #{a}"
begin
  i -= 1
end until i < 0
p i, (Integer("x") rescue -1)

def orphan = proc { return 1 }
HANDLED = [TypeError, LocalJumpError, FrozenError, NameError, UncaughtThrowError, StopIteration]
[
  -> { orphan.call }, -> { [1] + 1 }, -> { "a".freeze << "b" }, -> { nil.upcase }, -> { Missing },
  -> { throw :away }, -> { [].each.next }, -> { raise 42 }
].each do |failing|
  failing.()
rescue *HANDLED => e
  puts "#{e.class}: #{e.message}"
end

begin
  begin
    raise ArgumentError
  rescue => inner
    raise RuntimeError, "wrapped #{inner.message}"
  ensure
    puts "inner ensure"
  end
rescue => outer
  p outer, outer.backtrace
end
