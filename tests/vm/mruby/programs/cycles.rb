# Values that contain themselves.
first, second, table = [1], [1], {}
first << first
second << second
table[:self] = table
p first, table, first == first, first == second, first.hash == second.hash, (first.join rescue "no join")
