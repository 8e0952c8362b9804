# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(Set[1, 2]) { |it| it.__send__(:"all?") { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"any?", [1]) { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"none?", 2)  }
show(Set[1, 2]) { |it| it.__send__(:"one?") { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"count", Set[]) { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"include?", [2, 1]) { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"member?", [2, 1]) { |a| break see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"detect", 1) { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"find")  }
show(Set[1]) { |it| it.__send__(:"find_index")  }
show(Set[1, 2]) { |it| it.__send__(:"first") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"take", 2)  }
show(Set[1, 2]) { |it| it.__send__(:"inject", [2, 1]) { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"reduce", 3, 0) { |a| see(a); nil } }
show(Set[]) { |it| it.__send__(:"sum", Set[1]) { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"min") { |*a| see(a).size } }
show(Set[1]) { |it| it.__send__(:"min_by")  }
show(Set[1, 2]) { |it| it.__send__(:"max") { |a| see(a) } }
show(Set[1]) { |it| it.__send__(:"max_by")  }
show(Set[]) { |it| it.__send__(:"minmax") { |a| see(a).to_s.size > 1 } }
show(Set[1]) { |it| it.__send__(:"minmax_by")  }
show(Set[1, 2]) { |it| it.__send__(:"each_with_index")  }
show(Set[1, 2]) { |it| it.__send__(:"each_with_object", Set[1, 2]) { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"each_entry")  }
show(Set[1, 2]) { |it| it.__send__(:"reverse_each")  }
show(Set[1]) { |it| it.__send__(:"cycle")  }
show(Set[1, 2]) { |it| it.__send__(:"entries") { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"to_a") { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"collect") { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"map")  }
show(Set[1, 2]) { |it| it.__send__(:"flat_map")  }
show(Set[1, 2]) { |it| it.__send__(:"collect_concat")  }
show(Set[1, 2]) { |it| it.__send__(:"find_all")  }
show(Set[1, 2]) { |it| it.__send__(:"select") { |a, b| see([a, b]) } }
show(Set[1]) { |it| it.__send__(:"filter")  }
show(Set[1, 2]) { |it| it.__send__(:"reject")  }
show(Set[1]) { |it| it.__send__(:"filter_map")  }
show(Set[1, 2]) { |it| it.__send__(:"partition")  }
show(Set[1]) { |it| it.__send__(:"grep", Set[1, 2]) { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"grep_v", [2, 1])  }
show(Set[1, 2]) { |it| it.__send__(:"drop", 1)  }
show(Set[1, 2]) { |it| it.__send__(:"take_while") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"drop_while")  }
show(Set[1, 2]) { |it| it.__send__(:"sort") { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"sort_by")  }
show(Set[1, 2]) { |it| it.__send__(:"group_by") { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"tally") { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"uniq")  }
show(Set[1, 2]) { |it| it.__send__(:"to_h") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"zip", Set[1], [2, 1]) { |*a| see(a).size } }
show(Set[1]) { |it| it.__send__(:"each_slice", 10)  }
show(Set[]) { |it| it.__send__(:"each_cons", 1)  }
show(Set[1, 2]) { |it| it.__send__(:"chunk_while") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"chunk") { |a, b| see([a, b]) } }
show(Set[1]) { |it| it.__send__(:"chain", Set[1], Set[1])  }
show(Set[1, 2]) { |it| it.__send__(:"lazy") { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"each")  }
show(Set[1, 2]) { |it| it.__send__(:"add", Set[1, 2]) { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"<<", [3, 1, 2])  }
show(Set[1]) { |it| it.__send__(:"add_all", Set[], 2) { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"add?", Set[1])  }
show(Set[1, 2]) { |it| it.__send__(:"delete?", [2, 1]) { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"delete", Set[])  }
show(Set[1, 2]) { |it| it.__send__(:"delete_all", [2, 1]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"===", [1])  }
show(Set[1, 2]) { |it| it.__send__(:"include_all?", 2, [1]) { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"include_any?", [2, 1])  }
show(Set[1, 2]) { |it| it.__send__(:"size") { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"length") { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"empty?") { |a| see(a); nil } }
show(Set[]) { |it| it.__send__(:"clear") { |a| see(a).to_s.size > 1 } }
show(Set[]) { |it| it.__send__(:"merge", [2, 1]) { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"subtract", Set[]) { |a| see(a).to_s.size > 1 } }
show(Set[1]) { |it| it.__send__(:"replace", [2, 1]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"union", [1]) { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"|", [2, 1])  }
show(Set[1, 2]) { |it| it.__send__(:"+", [2, 1]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"difference", Set[1, 2]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"-", Set[1, 2]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1, 2]) { |it| it.__send__(:"intersection", [2, 1]) { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"&", [2, 1]) { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"^", Set[])  }
show(Set[1]) { |it| it.__send__(:"intersect?", Set[]) { |*a| see(a).size } }
show(Set[1]) { |it| it.__send__(:"disjoint?", Set[1]) { |a| see(a).to_s.size > 1 } }
show(Set[1, 2]) { |it| it.__send__(:"<=>", Set[1])  }
show(Set[1, 2]) { |it| it.__send__(:"==", 1)  }
show(Set[1, 2]) { |it| it.__send__(:"eql?", Set[1]) { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"subset?", Set[1]) { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"<=", Set[1, 2])  }
show(Set[1]) { |it| it.__send__(:"proper_subset?", Set[1]) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Set[1]) { |it| it.__send__(:"<", Set[]) { |a| break see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"superset?", Set[1])  }
show(Set[1, 2]) { |it| it.__send__(:">=", Set[1, 2]) { |a| see(a).to_s.size > 1 } }
show(Set[]) { |it| it.__send__(:"proper_superset?", Set[1])  }
show(Set[1, 2]) { |it| it.__send__(:">", Set[1]) { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"select!") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"filter!") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"keep_if")  }
show(Set[1, 2]) { |it| it.__send__(:"reject!")  }
show(Set[1, 2]) { |it| it.__send__(:"delete_if")  }
show(Set[1, 2]) { |it| it.__send__(:"collect!")  }
show(Set[1, 2]) { |it| it.__send__(:"map!") { |a, b| see([a, b]) } }
show(Set[1, 2]) { |it| it.__send__(:"classify") { |*a| see(a).size } }
show(Set[1, 2]) { |it| it.__send__(:"divide") { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"flatten") { |a| see(a) } }
show(Set[1, 2]) { |it| it.__send__(:"flatten!") { |a| see(a).to_s.size > 1 } }
show(Set[1]) { |it| it.__send__(:"join") { |a| see(a); $seen.size.odd? } }
show(Set[1, 2]) { |it| it.__send__(:"inspect") { |a| see(a); nil } }
show(Set[1, 2]) { |it| it.__send__(:"to_s") { |a| see(a); nil } }
