# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"all?", Point.new([1, 2], {a: 3})) { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"any?") { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"none?") { |a| see(a); nil } }
show(Point.new("a")) { |it| it.__send__(:"one?") { |a, b| see([a, b]) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"count") { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"include?", Point.new(1, 2))  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"member?", [])  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"detect")  }
show(Point.new("a")) { |it| it.__send__(:"find")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"find_index")  }
show(Point.new("a")) { |it| it.__send__(:"first", 2.5) { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"take", 10)  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"inject") { |a, b| see(0); b.to_s <=> a.to_s } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"reduce") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"sum") { |a| break see(a) } }
show(Point.new(1, 2)) { |it| it.__send__(:"min")  }
show(Point.new(1, 2)) { |it| it.__send__(:"min_by") { |a, b| see(0); b.to_s <=> a.to_s } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"max") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"max_by") { |a| break see(a) } }
show(Point.new("a")) { |it| it.__send__(:"minmax") { |*a| see(a).size } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"minmax_by") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"each_with_index") { |*a| see(a).size } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"each_with_object", Point.new("a"))  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"each_entry") { |a, b| see(0); b.to_s <=> a.to_s } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"reverse_each") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"cycle", 3)  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"entries") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"to_a") { |*a| see(a).size } }
show(Point.new(1, 2)) { |it| it.__send__(:"collect") { |a, b| see([a, b]) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"map")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"flat_map")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"collect_concat")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"find_all")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"select") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"filter") { |a, b| see([a, b]) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"reject")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"filter_map")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"partition")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"grep", :x) { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"grep_v", Point.new("a")) { |a| see(a) } }
show(Point.new("a")) { |it| it.__send__(:"drop", 1)  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"take_while") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"drop_while") { |a| see(a); $seen.size.odd? } }
show(Point.new(1, 2)) { |it| it.__send__(:"sort") { |*a| see(a).size } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"sort_by")  }
show(Point.new("a")) { |it| it.__send__(:"group_by") { |a, b| see([a, b]) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"tally") { |a| see(a); $seen.size.odd? } }
show(Point.new("a")) { |it| it.__send__(:"uniq") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"to_h")  }
show(Point.new(1, 2)) { |it| it.__send__(:"zip", Point.new("a")) { |a, b| see([a, b]) } }
show(Point.new("a")) { |it| it.__send__(:"each_slice", 5)  }
show(Point.new("a")) { |it| it.__send__(:"each_cons", 2) { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"chunk_while") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"chunk") { |a| see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"chain", Point.new([1, 2], {a: 3})) { |a| see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"lazy") { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"dig", "y")  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"members") { |a| break see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"inspect") { |a| see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"to_s") { |a| see(a); $seen.size.odd? } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"==", true)  }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"eql?", {}) { |a| see(a) } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"each") { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"each_pair") { |a| see(a); $seen.size.odd? } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"values") { |a| see(a); nil } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"values_at") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"size") { |a, b| see(0); b.to_s <=> a.to_s } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"length") { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"[]", :x) { |a| see(a).to_s.size > 1 } }
show(Point.new([1, 2], {a: 3})) { |it| it.__send__(:"[]=", -2, Point.new([1, 2], {a: 3}))  }
