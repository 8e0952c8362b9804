# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(:[]=) { |it| it.__send__(:"<", :a) { |a, b| see(0); b.to_s <=> a.to_s } }
show(:[]=) { |it| it.__send__(:">", :a)  }
show(:"two words") { |it| it.__send__(:"==", :a) { |a| see(a).to_s.size > 1 } }
show(:"two words") { |it| it.__send__(:"to_sym") { |a, b| see([a, b]) } }
show(:"two words") { |it| it.__send__(:"intern") { |a, b| see([a, b]) } }
show(:"two words") { |it| it.__send__(:"to_s") { |a| see(a).to_s.size > 1 } }
show(:"two words") { |it| it.__send__(:"name")  }
show(:"two words") { |it| it.__send__(:"inspect") { |a| see(a); nil } }
show(:"two words") { |it| it.__send__(:"size") { |a, b| see([a, b]) } }
show(:"two words") { |it| it.__send__(:"length") { |a| see(a); $seen.size.odd? } }
show(:"two words") { |it| it.__send__(:"empty?") { |a| see(a).to_s.size > 1 } }
show(:"two words") { |it| it.__send__(:"<=>", [1]) { |a, b| see([a, b]) } }
show(:"two words") { |it| it.__send__(:"casecmp", (1..3)) { |a, b| see([a, b]) } }
show(:"two words") { |it| it.__send__(:"casecmp?", [3, 1, 2]) { |*a| see(a).size } }
show(:"two words") { |it| it.__send__(:"upcase") { |a, b| see(0); b.to_s <=> a.to_s } }
show(:"two words") { |it| it.__send__(:"downcase") { |a| break see(a) } }
show(:"two words") { |it| it.__send__(:"capitalize") { |a, b| see([a, b]) } }
