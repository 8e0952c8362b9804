# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(("08".."11")) { |it| it.__send__(:"all?") { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"any?") { |a| see(a); $seen.size.odd? } }
show(("08".."11")) { |it| it.__send__(:"none?", (2...2))  }
show(("y".."ab")) { |it| it.__send__(:"one?", 16)  }
show((1..4)) { |it| it.__send__(:"count") { |a, b| see([a, b]) } }
show(("08".."11")) { |it| it.__send__(:"include?", 3)  }
show(("08".."11")) { |it| it.__send__(:"member?", :+) { |a| see(a); $seen.size.odd? } }
show((1..4)) { |it| it.__send__(:"detect", (5..9))  }
show(("08".."11")) { |it| it.__send__(:"find")  }
show(("y".."ab")) { |it| it.__send__(:"find_index")  }
show(("08".."11")) { |it| it.__send__(:"first") { |a| see(a).to_s.size > 1 } }
show(("a".."e")) { |it| it.__send__(:"take", 5)  }
show(("08".."11")) { |it| it.__send__(:"inject") { |a, b| see([a, b]) } }
show((1..4)) { |it| it.__send__(:"reduce") { |*a| see(a).size } }
show(("08".."11")) { |it| it.__send__(:"sum") { |*a| see(a).size } }
show(("08".."11")) { |it| it.__send__(:"min")  }
show(("y".."ab")) { |it| it.__send__(:"min_by")  }
show(("y".."ab")) { |it| it.__send__(:"max")  }
show((3..1)) { |it| it.__send__(:"max_by")  }
show(("a".."e")) { |it| it.__send__(:"minmax") { |a, b| see(0); b.to_s <=> a.to_s } }
show(("y".."ab")) { |it| it.__send__(:"minmax_by") { |a, b| see([a, b]) } }
show(("08".."11")) { |it| it.__send__(:"each_with_index")  }
show(("08".."11")) { |it| it.__send__(:"each_with_object", (2...2))  }
show(("a".."e")) { |it| it.__send__(:"each_entry") { |a, b| see([a, b]) } }
show(("08".."11")) { |it| it.__send__(:"reverse_each")  }
show(("08".."11")) { |it| it.__send__(:"cycle", 5)  }
show(("08".."11")) { |it| it.__send__(:"entries") { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"to_a") { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"collect") { |a, b| see([a, b]) } }
show(("a".."e")) { |it| it.__send__(:"map") { |a| see(a); $seen.size.odd? } }
show(("a".."e")) { |it| it.__send__(:"flat_map") { |*a| see(a).size } }
show(("08".."11")) { |it| it.__send__(:"collect_concat") { |a| see(a); nil } }
show(("a".."e")) { |it| it.__send__(:"find_all") { |a| see(a); nil } }
show((1..4)) { |it| it.__send__(:"select")  }
show((1..4)) { |it| it.__send__(:"filter") { |a, b| see([a, b]) } }
show(("a".."e")) { |it| it.__send__(:"reject") { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"filter_map")  }
show((1..4)) { |it| it.__send__(:"partition")  }
show(("y".."ab")) { |it| it.__send__(:"grep", -1)  }
show(("a".."e")) { |it| it.__send__(:"grep_v", 16) { |a, b| see([a, b]) } }
show(("a".."e")) { |it| it.__send__(:"drop", 1) { |a| see(a); nil } }
show((1..3.5)) { |it| it.__send__(:"take_while") { |a, b| see([a, b]) } }
show(("a".."e")) { |it| it.__send__(:"drop_while")  }
show(("08".."11")) { |it| it.__send__(:"sort")  }
show(("a".."e")) { |it| it.__send__(:"sort_by")  }
show((1..4)) { |it| it.__send__(:"group_by") { |a| see(a).to_s.size > 1 } }
show(("a".."e")) { |it| it.__send__(:"tally") { |a| see(a).to_s.size > 1 } }
show((1..3.5)) { |it| it.__send__(:"uniq")  }
show(("a".."e")) { |it| it.__send__(:"to_h") { |a, b| see([a, b]) } }
show((1...4)) { |it| it.__send__(:"zip", (1..-1), (2...2))  }
show((1..4)) { |it| it.__send__(:"each_slice", 5)  }
show(("a".."e")) { |it| it.__send__(:"each_cons", 1) { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"chunk_while") { |a, b| see(0); b.to_s <=> a.to_s } }
show(("a".."e")) { |it| it.__send__(:"chunk") { |a| see(a); $seen.size.odd? } }
show(("y".."ab")) { |it| it.__send__(:"chain", -1, (0...2)) { |a| see(a); $seen.size.odd? } }
show((1..4)) { |it| it.__send__(:"lazy")  }
show(("08".."11")) { |it| it.__send__(:"each")  }
show((1.0..2.5)) { |it| it.__send__(:"begin") { |a, b| see([a, b]) } }
show(("y".."ab")) { |it| it.__send__(:"end")  }
show(("08".."11")) { |it| it.__send__(:"exclude_end?")  }
show(("08".."11")) { |it| it.__send__(:"last", 2)  }
show(("08".."11")) { |it| it.__send__(:"===", -7) { |a| see(a) } }
show(("08".."11")) { |it| it.__send__(:"cover?", 3)  }
show(("08".."11")) { |it| it.__send__(:"overlap?", (3..1)) { |*a| see(a).size } }
show(("08".."11")) { |it| it.__send__(:"size") { |a| see(a).to_s.size > 1 } }
show(("08".."11")) { |it| it.__send__(:"==", 10)  }
show(("08".."11")) { |it| it.__send__(:"eql?", (2...2)) { |*a| see(a).size } }
show((1.0..2.5)) { |it| it.__send__(:"to_s") { |a| see(a); nil } }
show(("08".."11")) { |it| it.__send__(:"inspect") { |a| break see(a) } }
