# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(%w[a b].each_with_index) { |it| it.__send__(:"all?") { |a| see(a).to_s.size > 1 } }
show(%w[a b].each_with_index) { |it| it.__send__(:"any?", [1]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(%w[a b].each_with_index) { |it| it.__send__(:"none?") { |a| see(a); $seen.size.odd? } }
show(%w[a b].each_with_index) { |it| it.__send__(:"one?") { |*a| see(a).size } }
show({a: 1}.each) { |it| it.__send__(:"count", -1) { |a| break see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"include?", 16) { |a| see(a); nil } }
show(%w[a b].each_with_index) { |it| it.__send__(:"member?", 16) { |a, b| see(0); b.to_s <=> a.to_s } }
show(%w[a b].each_with_index) { |it| it.__send__(:"detect")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"find")  }
show([4, 5, 6].each) { |it| it.__send__(:"find_index")  }
show([4, 5, 6].each) { |it| it.__send__(:"first", 10)  }
show({a: 1}.each) { |it| it.__send__(:"take", 2) { |a| see(a); nil } }
show(%w[a b].each_with_index) { |it| it.__send__(:"inject") { |a, b| see([a, b]) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"reduce") { |a, b| see([a, b]) } }
show({a: 1}.each) { |it| it.__send__(:"sum", [1]) { |a| see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"min")  }
show({a: 1}.each) { |it| it.__send__(:"min_by")  }
show([4, 5, 6].each) { |it| it.__send__(:"max") { |a| see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"max_by") { |a| see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"minmax")  }
show({a: 1}.each) { |it| it.__send__(:"minmax_by") { |a, b| see([a, b]) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"each_with_index") { |a| see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"each_with_object", Rational(3, 2))  }
show(%w[a b].each_with_index) { |it| it.__send__(:"each_entry") { |*a| see(a).size } }
show(%w[a b].each_with_index) { |it| it.__send__(:"reverse_each") { |a, b| see([a, b]) } }
show([4, 5, 6].each) { |it| it.__send__(:"cycle")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"entries") { |a| see(a); $seen.size.odd? } }
show(%w[a b].each_with_index) { |it| it.__send__(:"to_a") { |a| see(a).to_s.size > 1 } }
show(%w[a b].each_with_index) { |it| it.__send__(:"collect")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"map") { |a| see(a); nil } }
show(%w[a b].each_with_index) { |it| it.__send__(:"flat_map")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"collect_concat")  }
show([4, 5, 6].each) { |it| it.__send__(:"find_all")  }
show([4, 5, 6].each) { |it| it.__send__(:"select")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"filter")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"reject")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"filter_map")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"partition")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"grep", [3, 1, 2]) { |*a| see(a).size } }
show(%w[a b].each_with_index) { |it| it.__send__(:"grep_v", "l")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"drop", 2) { |a, b| see([a, b]) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"take_while")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"drop_while")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"sort")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"sort_by") { |a| see(a).to_s.size > 1 } }
show(%w[a b].each_with_index) { |it| it.__send__(:"group_by") { |a| see(a); nil } }
show(%w[a b].each_with_index) { |it| it.__send__(:"tally") { |a| see(a); $seen.size.odd? } }
show(%w[a b].each_with_index) { |it| it.__send__(:"uniq")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"to_h")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"zip")  }
show([4, 5, 6].each) { |it| it.__send__(:"each_slice", 16) { |*a| see(a).size } }
show(%w[a b].each_with_index) { |it| it.__send__(:"each_cons", 1) { |a| see(a); nil } }
show([4, 5, 6].each) { |it| it.__send__(:"chunk_while") { |a| see(a); nil } }
show(3.times) { |it| it.__send__(:"chunk") { |a, b| see([a, b]) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"chain", "l", Integer) { |a| see(a); nil } }
show([4, 5, 6].each) { |it| it.__send__(:"lazy") { |a| see(a); $seen.size.odd? } }
show([4, 5, 6].each) { |it| it.__send__(:"each")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"with_index", -1) { |a| see(a); nil } }
show([4, 5, 6].each) { |it| it.__send__(:"with_object", 16)  }
show(%w[a b].each_with_index) { |it| it.__send__(:"size")  }
show(%w[a b].each_with_index) { |it| it.__send__(:"inspect") { |a| see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"peek_values")  }
show({a: 1}.each) { |it| it.__send__(:"next_values") { |a| see(a); nil } }
show(%w[a b].each_with_index) { |it| it.__send__(:"peek") { |a| break see(a) } }
show(%w[a b].each_with_index) { |it| it.__send__(:"next") { |a, b| see(0); b.to_s <=> a.to_s } }
show(%w[a b].each_with_index) { |it| it.__send__(:"feed", true)  }
show(%w[a b].each_with_index) { |it| it.__send__(:"rewind") { |*a| see(a).size } }
show(%w[a b].each_with_index) { |it| it.__send__(:"+", "a")  }
