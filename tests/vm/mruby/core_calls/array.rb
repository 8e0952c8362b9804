# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"all?") { |a| see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"any?") { |a| see(a); nil } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"none?") { |a, b| see([a, b]) } }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"one?") { |a, b| see([a, b]) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"count") { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"include?", [[1, 2], [3, 4]])  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"member?", 10)  }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"detect")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"find", 3)  }
show([3, 1, 2]) { |it| it.__send__(:"find_index")  }
show(["b", "a", "cc"]) { |it| it.__send__(:"first", 2) { |a| see(a) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"take", 16)  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"inject", 16, 2) { |*a| see(a).size } }
show(["b", "a", "cc"]) { |it| it.__send__(:"reduce") { |a| see(a); nil } }
show([3, 1, 2]) { |it| it.__send__(:"sum")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"min") { |a, b| see(0); b.to_s <=> a.to_s } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"min_by") { |*a| see(a).size } }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"max")  }
show(["b", "a", "cc"]) { |it| it.__send__(:"max_by") { |a, b| see(0); b.to_s <=> a.to_s } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"minmax")  }
show([]) { |it| it.__send__(:"minmax_by")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"each_with_index") { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"each_with_object", 3) { |*a| see(a).size } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"each_entry") { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"reverse_each") { |*a| see(a).size } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"cycle")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"entries") { |a| see(a); $seen.size.odd? } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"to_a") { |a, b| see(0); b.to_s <=> a.to_s } }
show(["b", "a", "cc"]) { |it| it.__send__(:"collect") { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"map") { |a| see(a).to_s.size > 1 } }
show(["b", "a", "cc"]) { |it| it.__send__(:"flat_map") { |a| see(a); $seen.size.odd? } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"collect_concat")  }
show(["b", "a", "cc"]) { |it| it.__send__(:"find_all") { |*a| see(a).size } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"select") { |a, b| see([a, b]) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"filter")  }
show([1, 2, 3, 4]) { |it| it.__send__(:"reject")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"filter_map")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"partition") { |a, b| see([a, b]) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"grep", (..2)) { |*a| see(a).size } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"grep_v", (3..1)) { |a| see(a) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"drop", 3) { |a| see(a); $seen.size.odd? } }
show(["b", "a", "cc"]) { |it| it.__send__(:"take_while") { |a| see(a) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"drop_while") { |a, b| see([a, b]) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"sort") { |*a| see(a).size } }
show([1, 2, 3, 4]) { |it| it.__send__(:"sort_by") { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"group_by") { |*a| see(a).size } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"tally")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"uniq") { |a| see(a); $seen.size.odd? } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"to_h") { |a, b| see([a, b]) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"zip", [3, 1, 2]) { |a| see(a).to_s.size > 1 } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"each_slice", 3) { |a, b| see(0); b.to_s <=> a.to_s } }
show([1, 2, 3, 4]) { |it| it.__send__(:"each_cons", 10) { |a, b| see([a, b]) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"chunk_while") { |a| see(a); nil } }
show([1, 2, 3, 4]) { |it| it.__send__(:"chunk") { |a, b| see([a, b]) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"chain", [], (5..9)) { |a, b| see(0); b.to_s <=> a.to_s } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"lazy") { |a| see(a); $seen.size.odd? } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"deconstruct") { |a| break see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"each") { |a| see(a); nil } }
show([1]) { |it| it.__send__(:"replace", [1, 2, 2, nil, 3])  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"size")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"length")  }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"empty?") { |a| see(a); nil } }
show([1, 2, 3, 4]) { |it| it.__send__(:"at", -7) { |a| see(a).to_s.size > 1 } }
show(["b", "a", "cc"]) { |it| it.__send__(:"[]", 0, -2) { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"slice", -1, 2) { |a, b| see(0); b.to_s <=> a.to_s } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"last")  }
show(["b", "a", "cc"]) { |it| it.__send__(:"fetch", 1) { |a| see(a).to_s.size > 1 } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"fetch_values")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"values_at", -2, 16) { |a, b| see([a, b]) } }
show([3, 1, 2]) { |it| it.__send__(:"dig", 16, [3, 1, 2], ["b", "a", "cc"])  }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"index") { |a| break see(a) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"rindex")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"rfind")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"assoc", ["b", "a", "cc"])  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"rassoc", (1..3)) { |a| see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"bsearch_index")  }
show([1, 2, 3, 4]) { |it| it.__send__(:"bsearch")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"each_index") { |a| see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"==", [1, [2, [3]], 2.0]) { |a| see(a); $seen.size.odd? } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"eql?", 2) { |a| see(a); $seen.size.odd? } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"<=>", 0) { |a, b| see([a, b]) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"inspect")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"to_s") { |a| see(a); $seen.size.odd? } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"join")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"<<", ["b", "a", "cc"])  }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"push", :+, [3, 1, 2]) { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"append", [1, [2, [3]], 2.0], 5)  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"concat", []) { |a| see(a).to_s.size > 1 } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"unshift", [1, [2, [3]], 2.0], -7) { |a, b| see(0); b.to_s <=> a.to_s } }
show([1, 2, 3, 4]) { |it| it.__send__(:"prepend", 16, [1, 2, 2, nil, 3]) { |a| see(a); $seen.size.odd? } }
show([1, 2, 3, 4]) { |it| it.__send__(:"insert", 10, [3, 1, 2])  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"pop") { |a| see(a).to_s.size > 1 } }
show(["b", "a", "cc"]) { |it| it.__send__(:"shift") { |a| see(a); nil } }
show(["b", "a", "cc"]) { |it| it.__send__(:"delete_at", 5) { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"slice!", -7) { |a| break see(a) } }
show([3, 1, 2]) { |it| it.__send__(:"[]=", 16, 0, 16) { |a| break see(a) } }
show([]) { |it| it.__send__(:"clear") { |a| see(a); nil } }
show([3, 1, 2]) { |it| it.__send__(:"fill") { |a| see(a).to_s.size > 1 } }
show([3, 1, 2]) { |it| it.__send__(:"delete", [1, [2, [3]], 2.0]) { |a| see(a) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"select!")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"filter!") { |a| see(a).to_s.size > 1 } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"keep_if") { |*a| see(a).size } }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"reject!")  }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"delete_if") { |a, b| see([a, b]) } }
show([1, 2, 3, 4]) { |it| it.__send__(:"collect!") { |a| see(a).to_s.size > 1 } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"map!") { |a| see(a); nil } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"compact")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"compact!") { |*a| see(a).size } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"reverse")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"rotate") { |a| see(a); nil } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"reverse!") { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"rotate!")  }
show([1]) { |it| it.__send__(:"sort!") { |a, b| see(0); b.to_s <=> a.to_s } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"sort_by!") { |a| see(a); nil } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"flatten", -2) { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"flatten!") { |a| break see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"uniq!") { |a, b| see([a, b]) } }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"difference") { |a| see(a).to_s.size > 1 } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"union") { |a, b| see(0); b.to_s <=> a.to_s } }
show([]) { |it| it.__send__(:"intersection")  }
show([1, 2, 2, nil, 3]) { |it| it.__send__(:"-", [[1, 2], [3, 4]]) { |a, b| see([a, b]) } }
show(["b", "a", "cc"]) { |it| it.__send__(:"|", [1, [2, [3]], 2.0]) { |a| break see(a) } }
show([5, 3, 8, 1, 9, 2]) { |it| it.__send__(:"&", [1, [2, [3]], 2.0]) { |a| see(a) } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"intersect?", []) { |*a| see(a).size } }
show([1, 2, 3, 4]) { |it| it.__send__(:"+", [1, [2, [3]], 2.0]) { |a| see(a); $seen.size.odd? } }
show([[1, 2], [3, 4]]) { |it| it.__send__(:"*", 5) { |a, b| see([a, b]) } }
show([]) { |it| it.__send__(:"transpose") { |a| see(a); $seen.size.odd? } }
show([1, 2, 3, 4]) { |it| it.__send__(:"product") { |*a| see(a).size } }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"permutation")  }
show([1, [2, [3]], 2.0]) { |it| it.__send__(:"combination", 10) { |a| see(a) } }
show([3, 1, 2]) { |it| it.__send__(:"repeated_combination", 2) { |a| see(a); nil } }
show([3, 1, 2]) { |it| it.__send__(:"repeated_permutation", 1)  }
show([1, 2, 3, 4]) { |it| it.__send__(:"pack", "") { |a| break see(a) } }
