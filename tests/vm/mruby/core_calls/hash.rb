# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"all?") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"any?") { |a| see(a) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"none?") { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"one?", {}) { |a| break see(a) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"count", {a: 1, b: 2, c: nil}) { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"include?", nil)  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"member?", {a: 1}) { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"detect")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"find") { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"find_index")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"first") { |a| see(a) } }
show(Hash.new(0)) { |it| it.__send__(:"take", 3)  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"inject", 3, [1]) { |*a| see(a).size } }
show(Hash.new { |hash, key| hash[key] = [key] }) { |it| it.__send__(:"reduce", {"x" => 2, 3 => [4], a: {b: 5}}, :b) { |*a| see(a).size } }
show(Hash.new { |hash, key| hash[key] = [key] }) { |it| it.__send__(:"sum", {"x" => 2, 3 => [4], a: {b: 5}})  }
show({a: 1}) { |it| it.__send__(:"min") { |a| see(a).to_s.size > 1 } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"min_by") { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"max") { |*a| see(a).size } }
show({a: 1}) { |it| it.__send__(:"max_by") { |a| see(a).to_s.size > 1 } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"minmax") { |a, b| see(0); b.to_s <=> a.to_s } }
show({a: 1}) { |it| it.__send__(:"minmax_by") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"each_with_index") { |a| see(a); nil } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"each_with_object", nil)  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"each_entry") { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"reverse_each") { |a| see(a) } }
show(Hash.new(0)) { |it| it.__send__(:"cycle")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"entries") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"to_a")  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"collect")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"map") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"flat_map") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"collect_concat")  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"find_all") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"select") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"filter") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"reject") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"filter_map") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"partition")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"grep", {"x" => 2, 3 => [4], a: {b: 5}}) { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"grep_v", {}) { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"drop", 1) { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"take_while")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"drop_while") { |a| see(a).to_s.size > 1 } }
show({a: 1}) { |it| it.__send__(:"sort") { |a| see(a); nil } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"sort_by") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"group_by") { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"tally") { |a| see(a) } }
show({a: 1}) { |it| it.__send__(:"uniq")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"to_h") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"zip", {"x" => 2, 3 => [4], a: {b: 5}}) { |a| see(a); nil } }
show({a: 1}) { |it| it.__send__(:"each_slice", 1)  }
show({}) { |it| it.__send__(:"each_cons", 3)  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"chunk_while") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"chunk")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"chain", {a: 1}) { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"lazy") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"to_hash") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"dig", {}, {"x" => 2, 3 => [4], a: {b: 5}})  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"each") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"each_pair") { |a, b| see([a, b]) } }
show({a: 1}) { |it| it.__send__(:"replace", {"x" => 2, 3 => [4], a: {b: 5}}) { |a, b| see(0); b.to_s <=> a.to_s } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"default") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"default=", {"x" => 2, 3 => [4], a: {b: 5}}) { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"default_proc") { |a| see(a).to_s.size > 1 } }
show({}) { |it| it.__send__(:"default_proc=", nil) { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"[]", {"x" => 2, 3 => [4], a: {b: 5}}) { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"[]=", 1, {a: 1}) { |a, b| see([a, b]) } }
show({}) { |it| it.__send__(:"store", 3, {"x" => 2, 3 => [4], a: {b: 5}}) { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"fetch", {"x" => 2, 3 => [4], a: {b: 5}}) { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"fetch_values", :a, {}) { |a| see(a); $seen.size.odd? } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"values_at", :b, 10)  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"key?", 3) { |a| break see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"has_key?", "x") { |a| see(a); nil } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"assoc", {}) { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"rassoc", 3) { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"value?", nil) { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"has_value?", 1)  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"key", {}) { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"size") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"length") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"empty?") { |a| see(a); nil } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"keys") { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"each_key") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"values") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"each_value") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"flatten") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"==", :a)  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"eql?", 1)  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"<=", {})  }
show({a: 1}) { |it| it.__send__(:">", {})  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:">=", {a: 1}) { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"inspect") { |a| see(a); nil } }
show({a: 1}) { |it| it.__send__(:"to_s") { |a| see(a).to_s.size > 1 } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"deconstruct_keys", nil) { |a, b| see([a, b]) } }
show({}) { |it| it.__send__(:"clear") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"rehash") { |a| see(a).to_s.size > 1 } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"delete", {"x" => 2, 3 => [4], a: {b: 5}}) { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"shift") { |*a| see(a).size } }
show({a: 1}) { |it| it.__send__(:"merge!") { |a| break see(a) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"update", {a: 1}) { |a| see(a); nil } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"select!")  }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"filter!") { |a| see(a).to_s.size > 1 } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"reject!") { |a| see(a); nil } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"delete_if")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"keep_if") { |*a| see(a).size } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"compact!") { |a| see(a) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"compact") { |a| see(a); $seen.size.odd? } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"slice")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"except", {}, nil) { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"slice!")  }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"invert") { |a| break see(a) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"transform_keys") { |a| see(a) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"transform_keys!") { |a, b| see([a, b]) } }
show({"x" => 2, 3 => [4], a: {b: 5}}) { |it| it.__send__(:"transform_values") { |a, b| see([a, b]) } }
show({a: 1, b: 2, c: nil}) { |it| it.__send__(:"transform_values!") { |a| see(a); $seen.size.odd? } }
